"""Fetches from public services what could also have come as a file."""
