"""This module describes a page that is laid out for people to read, in a workbook or on paper."""

from collections.abc import Collection, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.wording import cents_text, number_text

NOT_IMPORTED = "This sheet is for reading, and is not imported."

ReportValue = str | Decimal | datetime | None  # A time has no zone, and is shown to the minute.


class ReportBlock(NamedTuple):
    """A block has a heading, some lines of text and a table, in that order. Each is optional."""

    heading: str = ""
    lines: Sequence[str] = ()
    columns: Sequence[str] = ()  # the table's headings
    rows: Sequence[Sequence[ReportValue]] = ()
    # the row and column of each cell to highlight
    highlighted_cells: Collection[tuple[int, int]] = ()
    money_columns: Collection[int] = ()  # the columns to show to the cent

    def is_numeric(self, column: int) -> bool:
        """Return whether a column holds MW, MWh or money, and so is aligned to the right."""
        return "(MW" in self.columns[column] or column in self.money_columns

    def text(self, row: int, column: int) -> str:
        """Return a cell of the table as it is printed."""
        value = self.rows[row][column]
        if isinstance(value, Decimal):
            return cents_text(value) if column in self.money_columns else number_text(value)
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%d %H:%M}"
        return value or ""


class ReportPage(NamedTuple):
    """A report page is a title and some blocks. In a workbook, it is a sheet of its own."""

    sheet: str  # the name of that sheet
    title: str
    blocks: Sequence[ReportBlock]
    # A list is a workbook's first sheet. Its last table can be filtered, and its headings stay.
    is_list: bool = False
