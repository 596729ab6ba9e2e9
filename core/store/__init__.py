"""This package holds the store: its tables, its migrations and the one path that writes to it."""
