"""The SQLite store: its tables, its migrations and the one path that writes to it."""
