"""The Prices screen."""
