"""This package holds the Reports screen: what was lost, and what a change is worth."""
