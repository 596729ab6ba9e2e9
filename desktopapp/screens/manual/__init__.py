"""This package shows the manual, and generates its reference pages from the code."""
