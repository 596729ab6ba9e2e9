"""This package holds the Settings dialog."""
