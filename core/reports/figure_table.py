"""This module defines a table of figures, which the workbook and the PDF both know how to show."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from core.model.trade_day import clock_text
from core.model.wording import cents_text, number_text, rounded
from core.reports.results import (
    percent_text,
)
from core.reports.summary import energy_text

TableValue = str | Decimal | int | datetime | None  # A time is a UTC instant.


class FigureKind(Enum):
    """This says what a column holds. Any column may also hold text that says why it is blank."""

    TEXT = auto()
    TIME = auto()
    ENERGY = auto()
    SHARE = auto()
    COUNT = auto()
    DECIMAL = auto()
    MONEY = auto()


class TableColumn(NamedTuple):
    heading: str
    kind: FigureKind = FigureKind.TEXT

    @property
    def is_numeric(self) -> bool:
        return self.kind not in (FigureKind.TEXT, FigureKind.TIME)

    def text(self, value: TableValue) -> str:
        """Return one of the column's values as it is printed."""
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, datetime):
            return clock_text(value)
        if isinstance(value, int):
            return f"{value:,}"
        if self.kind is FigureKind.ENERGY:
            return energy_text(value)
        if self.kind is FigureKind.SHARE:
            return percent_text(value)
        return cents_text(value) if self.kind is FigureKind.MONEY else number_text(rounded(value))


class FigureTable(NamedTuple):
    """A figure table has a title, some sentences, and rows. With no rows, it has no headings."""

    title: str
    lines: Sequence[str] = ()
    columns: Sequence[TableColumn] = ()
    rows: Sequence[Sequence[TableValue]] = ()
    total: Sequence[TableValue] = ()  # This is a last row, if the table has one.


def column_total(table: FigureTable, index: int) -> Decimal:
    """Return the sum of the amounts in one column of a table's rows."""
    values = (row[index] for row in table.rows)
    return sum((value for value in values if isinstance(value, Decimal)), Decimal(0))
