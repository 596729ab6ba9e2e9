"""This package is the Market screen. Nothing on it is needed for cards or costs."""
