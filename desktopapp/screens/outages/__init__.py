"""This package is the Outages screen: the list of every card, and its timeline."""
