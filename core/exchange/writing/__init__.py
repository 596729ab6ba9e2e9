"""Writes tables to files, whatever they mean."""
