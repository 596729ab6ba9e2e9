"""This module parses a column of temperatures, and keeps what is wrong with any of its cells."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from core.exchange.formats.weather.columns import DEGREES
from core.exchange.formats.weather.series import believable_degrees, parse_scale
from core.exchange.reading.problems import CellError
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.timeseries.measurements import NoReadingError, NumberParser
from core.model.forecast import TemperatureScale

# A number may be followed by a bare degree sign, or by NOAA's "s" for "suspect".
_NUMBER_SUFFIX = re.compile(r"(?<=\d)\s*[s°º]$", re.IGNORECASE)


class BadCell(NamedTuple):
    """A bad cell has no temperature. That matters only on its own day."""

    message: str
    is_left_out: bool  # An error word only leaves a gap, but a mistyped number is refused.


class DegreesParser:
    """A degrees parser reads a table's temperatures, in whichever scale they are."""

    def __init__(self, table: RawTable) -> None:
        self._table = table
        self._column, _ = table.columns[DEGREES.code]
        self._numbers = NumberParser(table, DEGREES.code)
        self.bad_cells: dict[int, BadCell] = {}  # by row
        self.rows_by_scale: dict[TemperatureScale, set[int]] = {}  # where a cell gives its own

    def is_blank(self, cells: Sequence[Any]) -> bool:
        raw = cells[self._column]
        return isinstance(raw, str) and not raw.strip()

    def parse(self, row: int, cells: Sequence[Any]) -> Decimal | None:
        """Return a row's temperature, or None if its cell is bad, which is then recorded."""
        try:
            return self._parse_cell(row, cells[self._column])
        except (NoReadingError, CellError) as error:
            message = f"{self._table.cell_name(row, DEGREES.code)}: {error}."
            self.bad_cells[row] = BadCell(message, isinstance(error, NoReadingError))
            return None

    def _parse_cell(self, row: int, raw: Any) -> Decimal:
        if isinstance(raw, str) and not raw[-1:].isdigit():
            raw = _NUMBER_SUFFIX.sub("", raw.strip())
        degrees, unit = self._numbers.parse(raw)
        if degrees is None:
            raise CellError(DEGREES.code, "it is blank")
        if unit:
            scale = parse_scale(unit)
            if scale is None:
                raise CellError(DEGREES.code, f"'{raw}' is not a temperature")
            self.rows_by_scale.setdefault(scale, set()).add(row)
        return believable_degrees(degrees)
