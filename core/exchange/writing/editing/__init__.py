"""Edits someone else's workbook in place. A part with nothing to change keeps its bytes."""
