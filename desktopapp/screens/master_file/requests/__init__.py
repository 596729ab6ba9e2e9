"""This package holds the Change requests page."""
