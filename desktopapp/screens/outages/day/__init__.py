"""This package holds the pages of the Outages screen on which a day's cards are entered and submitted."""
