"""This package edits a user's workbook as XML. A part with nothing to change keeps its bytes."""
