"""This package holds the Prices page."""
