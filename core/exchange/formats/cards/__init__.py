"""Outage card files."""
