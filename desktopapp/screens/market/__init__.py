"""This package is the Day plan screen. Nothing on it is needed for cards or costs."""
