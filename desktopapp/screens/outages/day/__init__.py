"""This package is the Outage cards screen, where a day's cards are entered and submitted."""
