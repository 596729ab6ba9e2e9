"""Writes registrations into a copy of the user's own workbook, and leaves the rest of it be."""
