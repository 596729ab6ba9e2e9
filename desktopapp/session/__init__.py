"""This package holds the state that the screens share, and the widgets that depend on it."""
