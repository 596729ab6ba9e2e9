"""This package holds plain Qt widgets, which know nothing of the session or the store."""
