"""This package edits outage cards, and computes the limits and deadlines that follow from them."""
