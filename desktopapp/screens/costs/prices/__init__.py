"""This package holds the Prices screen."""
