"""This package holds the rules on costs: their inputs, elections, bids and caps."""
