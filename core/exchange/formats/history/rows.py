"""This module parses a history's rows into each unit's readings, for the plants that are wanted."""

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from math import inf, nan
from typing import Any

from core.exchange.formats.history import unit_names
from core.exchange.formats.history.columns import HistoryColumn, HistoryHeader
from core.exchange.formats.history.headings import Role, meaning_of
from core.exchange.formats.history.questions import Plant
from core.exchange.formats.history.table import ClockReader, code_of, open_table
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.timeseries.measurements import (
    NoReadingError,
    NumberParser,
    is_good_quality,
)
from core.exchange.reading.values import as_text, tidy_text
from core.model.errors import InputError
from core.model.wording import pluralize

BLANK = -inf  # A blank cell may mean off, so it is kept apart from a bad reading, which is NaN.
_LABEL_ROLES = (Role.PLANT_NAME, Role.PLANT_ID, Role.UNIT, Role.UNIT_TYPE)
_OTHER_ROLES = (Role.STAMP, Role.DATE, Role.HOUR, Role.QUALITY)
_MOST_UNITS = 100


@dataclass
class UnitRows:
    """These are the rows of one unit, or of a whole plant, in one sheet and in its order."""

    plant: Plant
    unit_name: str
    unit_type: str
    values: list["array[float]"]  # for each of the sheet's measured columns
    times: "array[int]" = field(default_factory=lambda: array("q"))
    bad_count: int = 0
    first_bad: str = ""  # This names the first cell that holds no reading, and says why.


class SheetRows:
    """A sheet's rows are parsed into `units`, with a value for each of the `measured` columns."""

    def __init__(self, header: HistoryHeader, reading: ReadingState) -> None:
        self.header = header
        self.measured = header.measured_columns()
        if header.is_epa and (operating_time := header.best(Role.OPERATING_TIME)):
            self.measured.append(operating_time)
        self._labels = {role: header.best(role) for role in _LABEL_ROLES}
        others = [*self._labels.values(), *map(header.best, _OTHER_ROLES)]
        self.table = open_table(header, [*self.measured, *filter(None, others)], reading)
        self.clock = ClockReader(header, self.table)
        self._units: dict[tuple[Plant, str], UnitRows] = {}
        self._quality = header.best(Role.QUALITY)
        self._parsers = [
            lru_cache(4096)(
                partial(_parse_number, NumberParser(self.table, code_of(column)), column)
            )
            for column in self.measured
        ]

    @property
    def units(self) -> list[UnitRows]:
        return [unit for unit in self._units.values() if unit.times]

    def parse(self, is_wanted: Callable[[Plant], bool]) -> None:
        """Parse the rows of the wanted plants, and record a problem for each that is unreadable."""
        positions = [column.position for column in self._labels.values() if column]
        unit_for = lru_cache(4096)(partial(self._unit_for, is_wanted))
        first = min(column.position for column in self.measured)
        headings = {column.heading for column in self.header.columns} - {""}
        for index, cells in self.table.data_rows():
            if cells[first] in headings:
                self._check_repeated_headings(index, cells)
            elif unit := unit_for(*[cells[position] for position in positions]):
                try:
                    self._add_row(unit, index, cells)
                except CellError as error:
                    self._refuse(index, error)

    def _unit_for(self, is_wanted: Callable[[Plant], bool], *cells: Any) -> UnitRows | None:
        """Return where the rows with these labels go, or None if their plant is not wanted."""
        roles = [role for role, column in self._labels.items() if column]
        labels = {role: tidy_text(as_text(cell)) for role, cell in zip(roles, cells, strict=True)}
        plant = Plant(labels.get(Role.PLANT_NAME, ""), labels.get(Role.PLANT_ID, ""))
        if not is_wanted(plant):
            return None
        tab = self.header.sheet.name
        name = labels.get(Role.UNIT, tab if unit_names.names_a_unit(tab) else "")
        key = plant, unit_names.unit_key(name)
        if key not in self._units:
            if Counter(plant for plant, _ in self._units)[plant] >= _MOST_UNITS:
                raise InputError(
                    f"{self.header.sheet} names more than {_MOST_UNITS} units. Check that its "
                    "unit column holds the names of generating units."
                )
            values = [array("d") for _ in self.measured]
            self._units[key] = UnitRows(plant, name, labels.get(Role.UNIT_TYPE, ""), values)
        return self._units[key]

    def _add_row(self, unit: UnitRows, index: int, cells: Sequence[Any]) -> None:
        seconds = self.clock.seconds(cells)
        quality = as_text(cells[self._quality.position]).strip() if self._quality else ""
        is_good = not quality or is_good_quality(quality)
        numbers = []
        for column, parse in zip(self.measured, self._parsers, strict=True):
            try:
                if not is_good:
                    raise NoReadingError(f"its quality is '{quality}'")
                numbers.append(parse(cells[column.position]))
            except NoReadingError as error:
                numbers.append(nan)
                unit.bad_count += 1
                if not unit.first_bad:
                    cell = self.header.sheet.cell_name(index, column.position)
                    unit.first_bad = f"{cell}: {error}"
        unit.times.append(seconds)
        for values, number in zip(unit.values, numbers, strict=True):
            values.append(number)

    def _refuse(self, index: int, error: CellError) -> None:
        position, _ = self.table.columns[error.code]
        cell = self.header.sheet.cell_name(index, position)
        heading = self.header.headings[position] or "time"
        self.table.reading.add_problem(f"{cell} ({heading}): {error}.")

    def _check_repeated_headings(self, index: int, cells: Sequence[Any]) -> None:
        """Refuse a later row of headings that differs, as where unlike files were joined."""
        for column in self.header.columns:
            if column.heading and tidy_text(as_text(cells[column.position])) != column.heading:
                raise InputError(
                    f"{self.header.sheet}, row {index + 1} has other headings than row "
                    f"{self.header.row + 1}. Put the rows under it in a file of their own."
                )

    def unread_columns(self) -> list[HistoryColumn]:
        """Return the columns of output or fuel that were passed over for a better one."""
        columns = self.header.with_role(Role.OUTPUT) + self.header.with_role(Role.FUEL)
        return [column for column in columns if column not in self.measured]


def _parse_number(parser: NumberParser, column: HistoryColumn, raw: Any) -> float:
    """Return a cell's number, or raise CellError if it names a unit that its heading does not."""
    number, unit = parser.parse(raw)
    if unit:
        meant = meaning_of(unit)
        if meant is None or meant.scale != column.meaning.scale:
            raise CellError(code_of(column), f"it is in {unit}, which its heading does not say")
    return BLANK if number is None else float(number)


def bad_readings_note(units: Sequence[UnitRows]) -> list[str]:
    """Return a sentence on the cells that held no reading, if there were any."""
    count = sum(unit.bad_count for unit in units)
    if not count:
        return []
    first = next(unit.first_bad for unit in units if unit.first_bad)
    return [f"Left out {pluralize(count, 'cell')} with no reading, such as {first}."]
