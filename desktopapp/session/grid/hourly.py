"""This module holds the base class of sheets that have a row for each hour of a trade day."""

from datetime import date
from functools import lru_cache

from core.exchange.formats.pasted.hourly_grid import HourlyGrid
from core.exchange.formats.pasted.hours import read_hours
from core.exchange.formats.pasted.paste import Paste
from core.model.resource import Resource
from core.model.trade_day import hours_of, span_text, trade_day_of
from desktopapp.session.grid.pasting import start_paste
from desktopapp.session.grid.sheet import Heading, PlacedTexts, Sheet, TextBlock


@lru_cache(maxsize=8)
def _hour_headings(day: date) -> tuple[Heading, ...]:
    """Return a heading for each hour of a day. Every edit builds a sheet that needs them."""
    return tuple(Heading(str(hour), span_text(hour.start, hour.end)) for hour in hours_of(day))


class HourlySheet(Sheet):
    """An hourly sheet has a row for each hour of a day, and takes hours pasted down or across."""

    resource: Resource  # A subclass sets it.

    def __init__(self, day: date) -> None:
        self.day = day
        self.hours = hours_of(day)
        # This is the hour of each row. A paste of several days extends it past the rows shown.
        self.row_hours = list(self.hours)
        self.rows = list(_hour_headings(day))

    def place_block(self, block: TextBlock, top: int, left: int) -> PlacedTexts:
        """Put each value that is read from a pasted block in the row of its hour."""
        paste, grid = self.paste_target(top, left)
        texts = read_hours(paste, grid, block)
        other_hours = {hour for hour, _ in texts} - set(self.hours)
        self.row_hours = [*self.hours, *sorted(other_hours, key=lambda hour: hour.start)]
        rows = {hour: row for row, hour in enumerate(self.row_hours)}
        placed = {(rows[hour], column): text for (hour, column), text in texts.items()}
        return PlacedTexts(placed, paste.remarks)

    def paste_target(self, top: int, left: int) -> tuple[Paste, HourlyGrid]:
        """Return what the reader needs to know of this sheet's columns and of its day."""
        return start_paste(self, top, left), HourlyGrid(self.day, self.resource)

    @property
    def max_pasted_rows(self) -> float:
        return len(self.row_hours)

    def cell_name(self, row: int, column: int) -> str:
        """Return what a message calls a cell, with the date if it is on another day."""
        if row < len(self.hours):
            return super().cell_name(row, column)
        column_name = super().cell_name(0, column).rpartition(",")[0]
        hour = self.row_hours[row]
        return f"{column_name}, {hour} of {trade_day_of(hour.start)}"
