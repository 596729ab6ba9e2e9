"""Something laid out to be read, whether in a workbook or on paper."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from core.model.wording import cents, plain

NOT_IMPORTED = "This sheet is for reading, and is not imported."

Shown = str | Decimal | None


class Block(NamedTuple):
    """Any of a heading, some lines and a table, in that order."""

    heading: str = ""
    lines: Sequence[str] = ()
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[Shown]] = ()
    marked: Collection[tuple[int, int]] = ()  # rows and columns
    money: Collection[int] = ()  # columns

    def is_numeric(self, column: int) -> bool:
        return "(MW" in self.columns[column] or column in self.money

    def text(self, row: int, column: int) -> str:
        value = self.rows[row][column]
        if isinstance(value, Decimal):
            return cents(value) if column in self.money else plain(value)
        return value or ""


class Page(NamedTuple):
    sheet: str
    title: str
    blocks: Sequence[Block]
