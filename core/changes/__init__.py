"""This package finds what a draft changes, how much that matters, and when it can take effect."""
