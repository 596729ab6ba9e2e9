"""This package holds the one grid widget, which behaves as Excel does and shows any Sheet."""
