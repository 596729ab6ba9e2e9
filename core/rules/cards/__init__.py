"""This package holds the rules that check a day's outage cards."""
