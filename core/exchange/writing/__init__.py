"""This package writes tables to files, without knowing what the tables mean."""
