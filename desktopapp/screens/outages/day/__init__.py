"""This package holds the pages on which a day's cards are entered and submitted."""
