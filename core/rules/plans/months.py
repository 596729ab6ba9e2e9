"""This module finds the months that a table by month gives more than once."""

from collections.abc import Iterable
from datetime import date


def repeated_months(months: Iterable[date | None]) -> dict[date, list[int]]:
    """Return the rows of each month that is in more than one, given the month of every row."""
    rows_by_month: dict[date, list[int]] = {}
    for row, month in enumerate(months):
        if month:
            rows_by_month.setdefault(month, []).append(row)
    return {month: rows for month, rows in rows_by_month.items() if len(rows) > 1}
