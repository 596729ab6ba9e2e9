"""This module describes a page that is laid out for people to read, in a workbook or on paper."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from core.model.wording import cents, plain

NOT_IMPORTED = "This sheet is for reading, and is not imported."

Shown = str | Decimal | None


class Block(NamedTuple):
    """A block has a heading, some lines of text and a table, in that order. Each is optional."""

    heading: str = ""
    lines: Sequence[str] = ()
    columns: Sequence[str] = ()  # the table's headings
    rows: Sequence[Sequence[Shown]] = ()
    marked: Collection[tuple[int, int]] = ()  # the row and column of each cell to highlight
    money: Collection[int] = ()  # the columns to show to the cent

    def is_numeric(self, column: int) -> bool:
        """Return whether a column holds MW, MWh or money, and so is aligned to the right."""
        return "(MW" in self.columns[column] or column in self.money

    def text(self, row: int, column: int) -> str:
        """Return a cell of the table as it is printed."""
        value = self.rows[row][column]
        if isinstance(value, Decimal):
            return cents(value) if column in self.money else plain(value)
        return value or ""


class Page(NamedTuple):
    """A report page is a title and some blocks. In a workbook, it is a sheet of its own."""

    sheet: str  # the name of that sheet
    title: str
    blocks: Sequence[Block]
