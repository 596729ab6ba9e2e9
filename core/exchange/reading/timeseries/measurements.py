"""This module parses a row's measured value, and tells a real one from a stand-in for none."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from core.exchange.reading.numbers import parse_number
from core.exchange.reading.problems import CellError
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.sheet import MAX_CELL_LENGTH, Unreadable
from core.exchange.reading.timeseries.columns import QUALITY
from core.exchange.reading.timeseries.stamps import column_of
from core.exchange.reading.units import PERCENT, can_convert, convert, parse_unit
from core.exchange.reading.values import as_text, tidy_text

# Loggers write these where they have no reading: runs of nines, and the ends of 16 and 32 bits.
_SENTINELS = frozenset(
    Decimal(f"{sign}{digits}")
    for sign in "+-"
    for digits in (
        *("9" * count + fraction for count in range(4, 11) for fraction in ("", ".9", ".99")),
        *("32767", "32768", "65535", "2147483647", "2147483648", "4294967295"),
    )
) | {Decimal("-999"), Decimal("-999.9"), Decimal("-999.99"), Decimal("-999.25")}
_SMALLEST_SENTINEL = min(abs(sentinel) for sentinel in _SENTINELS)
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,11}(?:\.[0-9]{1,20})?")
# An error word has no digit, apart from a code such as PI's [-11059], or is a spreadsheet's error.
_ERROR_WORD = re.compile(r"(\[-?\d+\])?\D+|#DIV/0!|-?1\.#\w+")
_HUGE_NUMBER = re.compile(r"[-+]?\d([.,]\d+)?e\+?0?(1[2-9]|[2-9]\d|[1-3]\d\d)", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,)][^\d)]*)")
_PREFIX_BY_LETTER = {"m": "M", "k": "k"}  # A meter's file may give only the prefix as its unit.
_GOOD_QUALITY = re.compile(
    r"(good.*|ok|valid|a|actual|e|estimated?|192)?", re.IGNORECASE
)  # OPC's 192
_LONGEST_QUOTE = 40


@dataclass(frozen=True)
class Measure:
    """A measure says what one column's values are, and which unit they are wanted in."""

    code: str
    unit: str  # of the values that are returned, such as MW
    total_unit: str = ""  # of what that rate adds up to in an hour, such as MWh
    is_total: bool = False  # whether the column holds such totals, if nothing gives its unit
    # This reads the column in its own way, given a row's index and cells. None is no reading.
    parse: Callable[[int, Sequence[Any]], Decimal | None] | None = None


class NoReadingError(Exception):
    """A cell stands for a missing reading. The message says so in a few words, quoting it."""


def is_good_quality(text: str) -> bool:
    """Return whether a quality cell is blank, or says that its row's reading can be used."""
    return _GOOD_QUALITY.fullmatch(text) is not None


def unit_column_of(table: RawTable, code: str) -> int | None:
    """Return the index of the column that gives the unit of each of this column's cells."""
    columns = {
        column.code: column.position for column in table.qualifier_columns if not column.is_zone
    }
    return columns.get(code, columns.get(None))


class NumberParser:
    """A number parser reads a table's measured numbers, whatever their unit."""

    def __init__(self, table: RawTable, code: str) -> None:
        self._table = table
        self._code = code

    def parse(self, raw: Any) -> tuple[Decimal | None, str]:
        """Return a cell's number, or None if it is blank, and any unit that follows the number.

        Raise NoReadingError for an error word or a sentinel, and CellError for any other text.
        """
        unit = ""
        if isinstance(raw, str) and self._is_plain(raw):
            number = Decimal(raw) or Decimal(0)
        else:
            text = self._text(raw)
            if not text:
                return None, ""
            if _ERROR_WORD.fullmatch(text) and "$" not in text:  # "$ -" is an accountant's zero.
                raise NoReadingError(f"'{text[:_LONGEST_QUOTE]}' is not a number")
            if _HUGE_NUMBER.fullmatch(text):
                raise NoReadingError(f"{text} stands for no reading")
            if (parts := _NUMBER_AND_UNIT.fullmatch(text)) and (named := parse_unit(parts[2])):
                raw, unit = parts[1], named
            try:
                cell = tidy_text(raw) if isinstance(raw, str) else raw
                number = parse_number(cell, self._table.conventions)
            except ValueError as error:
                raise CellError(self._code, str(error)) from error
        # Hashing a Decimal takes longer than parsing it, so its size is tested first.
        if number.copy_abs() >= _SMALLEST_SENTINEL and number in _SENTINELS:
            raise NoReadingError(f"{number} stands for no reading")
        return number, unit

    def _is_plain(self, text: str) -> bool:
        """Return whether a text is a number just as it stands, which 1.234 may not be."""
        if not _PLAIN_NUMBER.fullmatch(text):
            return False
        return text[-4:-3] != "." or self._has_decimal_points

    def _text(self, raw: Any) -> str:
        if isinstance(raw, Unreadable):
            if "#" in raw.cause:
                raise NoReadingError(raw.cause)
            raise CellError(self._code, raw.cause)
        text = tidy_text(as_text(raw))
        if len(text) > MAX_CELL_LENGTH:
            raise CellError(self._code, f"it is longer than {MAX_CELL_LENGTH:,} characters")
        return text

    @cached_property
    def _has_decimal_points(self) -> bool:
        return bool(self._table.conventions.is_decimal_mark("."))


class MeasureParser:
    """A measure parser reads one column, in the unit that the cell, the row or the heading has."""

    def __init__(self, table: RawTable, measure: Measure, is_only_measure: bool) -> None:
        self._measure = measure
        self._is_only_measure = is_only_measure
        self._numbers = NumberParser(table, measure.code)
        self._column, _ = table.columns[measure.code]
        self._unit_column = unit_column_of(table, measure.code)
        self._quality_column = column_of(table, QUALITY.code)
        heading = table.qualifiers[measure.code]
        self._heading_unit = PERCENT if heading.is_percent else heading.unit
        self._note = table.ledger.add_note
        self._conversion = lru_cache(64)(self._find_conversion)

    def parse(self, row: int, cells: Sequence[Any]) -> tuple[Decimal | None, bool]:
        """Return a row's value, or None if it is blank, and whether it is its interval's total."""
        if self._measure.parse:
            return self._measure.parse(row, cells), False
        number, cell_unit = self._numbers.parse(cells[self._column])
        if number is None:
            return None, False
        if self._quality_column is not None:
            quality = as_text(cells[self._quality_column]).strip()
            if not is_good_quality(quality):
                raise NoReadingError(f"its quality is '{quality[:_LONGEST_QUOTE]}'")
        row_unit = "" if self._unit_column is None else cells[self._unit_column]
        factor, is_total = self._conversion(cell_unit, row_unit)
        return number * factor, is_total

    def _find_conversion(self, cell_unit: str, unit_cell: Any) -> tuple[Decimal, bool]:
        """Return what to multiply a value by, and whether the result is a total and not a rate."""
        measure = self._measure
        usual_unit = measure.total_unit if measure.is_total else measure.unit
        row_unit = self._row_unit(as_text(unit_cell).strip(), self._heading_unit or usual_unit)
        # A heading in the usual unit, as METERED_MWH is, may only be naming the column.
        heading_unit = "" if self._heading_unit == usual_unit else self._heading_unit
        stated = list(dict.fromkeys(unit for unit in (cell_unit, row_unit, heading_unit) if unit))
        if len(stated) > 1:
            raise CellError(measure.code, f"it is said to be in both {stated[0]} and {stated[1]}")
        unit = stated[0] if stated else usual_unit
        targets = [target for target in (measure.unit, measure.total_unit) if target]
        for target in targets:
            if can_convert(unit, target):
                if unit not in (usual_unit, "$"):
                    self._note(f"{measure.code} was read as {unit}.")
                return convert(Decimal(1), unit, target), target == measure.total_unit
        raise CellError(measure.code, f"it is in {unit}, and not in {' or '.join(targets)}")

    def _row_unit(self, text: str, column_unit: str) -> str:
        """Return the unit in a row's unit cell, or "" if it is blank or is another column's."""
        if not text:
            return ""
        if text.lower() in _PREFIX_BY_LETTER and "W" in column_unit:
            return _PREFIX_BY_LETTER[text.lower()] + column_unit.lstrip("kMG")
        unit = parse_unit(text.strip("()[]"))
        if unit is None:
            raise CellError(
                self._measure.code, f"its unit '{text}' is not one such as {column_unit}"
            )
        return unit if self._is_only_measure or can_convert(unit, column_unit) else ""
