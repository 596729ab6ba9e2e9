"""This package reads sheets that operators lay out for themselves.

Such a sheet says its resource, date or level once, where Stagecard's files say it on every row.
"""
