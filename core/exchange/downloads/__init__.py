"""This package fetches, from public services, data that could also have come as a file."""
