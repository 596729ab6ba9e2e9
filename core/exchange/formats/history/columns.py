"""This module finds a history's row of headings in a sheet, and chooses the columns to read."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from core.exchange.formats.history import unit_names
from core.exchange.formats.history.headings import Meaning, Role, is_measure_unit, meaning_of
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import ROWS_SEARCHED
from core.exchange.reading.sheet import RawSheet, column_letters
from core.exchange.reading.times import clock_hour, parse_datetime
from core.exchange.reading.values import as_text, match_key, tidy_text
from core.model.errors import InputError
from core.model.wording import first_few

MEASURED_ROLES = (Role.OUTPUT, Role.FUEL, Role.HEAT_CONTENT)
_ROWS_SAMPLED = 30
_MOST_HEADINGS_NAMED = 12
_ADVICE = {
    Role.STAMP: "Head it Timestamp, or give two columns headed Date and Hour.",
    Role.OUTPUT: "Head it such as Net MW or Gross Load (MW).",
    Role.FUEL: "Head it with its unit, such as Fuel (MMBtu/h), Heat Input (MMBtu) or Gas (kscf/h).",
}


class HistoryColumn(NamedTuple):
    """A history column is one column of a sheet, with what its heading means."""

    position: int
    heading: str
    meaning: Meaning


@dataclass(frozen=True)
class HistoryHeader:
    """A history header holds the columns that one sheet's headings name."""

    sheet: RawSheet
    row: int  # the index of the last row of headings
    headings: Sequence[str]
    columns: Sequence[HistoryColumn]

    def with_role(self, role: Role) -> list[HistoryColumn]:
        return [column for column in self.columns if column.meaning.role is role]

    def best(self, role: Role) -> HistoryColumn | None:
        """Return the column to read for a role that needs only one, or None if there is none."""
        return min(self.with_role(role), key=lambda column: column.meaning.rank, default=None)

    @property
    def missing_roles(self) -> list[Role]:
        """Return which of time, output and fuel the sheet has no column for."""
        roles = {column.meaning.role for column in self.columns}
        if Role.DATE in roles:
            roles.add(Role.STAMP)
        return [role for role in _ADVICE if role not in roles]

    @property
    def is_epa(self) -> bool:
        """Return whether these are EPA's headings, under which a blank hour means off."""
        keys = {match_key(column.heading) for column in self.columns}
        has_load = any(key.startswith(("GLOAD", "GROSSLOAD")) for key in keys)
        has_heat = any(key.startswith(("HEATINPUT", "HEATCONTENTMMBTU")) for key in keys)
        has_epa_rows = self.best(Role.HOUR) or self.best(Role.PLANT_ID)
        return has_load and has_heat and bool(has_epa_rows)

    def why_incomplete(self) -> str:
        """Return a message that names the first column that is missing, and how to head it."""
        role = self.missing_roles[0]
        headings = first_few([text for text in self.headings if text], _MOST_HEADINGS_NAMED)
        return f"{self.sheet} has no {role.value} column. {_ADVICE[role]} It has {headings}."

    def measured_columns(self) -> list[HistoryColumn]:
        """Return each unit's best column for each measurement, or raise InputError for a tie."""
        outputs = self.with_role(Role.OUTPUT)
        net_units = {_unit_of(column) for column in outputs if column.meaning.is_net}
        gross_units = {_unit_of(column) for column in outputs if column.meaning.is_net is False}
        prefers_net = gross_units <= net_units

        def preference(column: HistoryColumn) -> tuple[bool, bool, int]:
            meaning = column.meaning
            wants_net = prefers_net or not _unit_of(column)  # The units are scaled to the plant's.
            return meaning.scale is None, meaning.is_net is not wants_net, meaning.rank

        chosen: dict[tuple[Role, str], HistoryColumn] = {}
        for column in sorted(self.columns, key=preference):
            role = column.meaning.role
            if role not in MEASURED_ROLES or (self.is_epa and column.meaning.unit_name):
                continue
            first = chosen.setdefault((role, _unit_of(column)), column)
            if first is not column and preference(first) == preference(column):
                raise InputError(
                    f"{self.sheet}: columns {column_letters(first.position)} ({first.heading}) and "
                    f"{column_letters(column.position)} ({column.heading}) both give the "
                    f"{role.value}. Remove one, or begin each heading with its unit's name."
                )
        return sorted(chosen.values(), key=lambda column: column.position)


def _unit_of(column: HistoryColumn) -> str:
    return unit_names.unit_key(column.meaning.unit_name)


def find_history_header(sheet: RawSheet) -> HistoryHeader | None:
    """Return the first row that heads time, output and fuel, or else the first with two of them."""
    rows = list(islice(sheet.rows(), ROWS_SEARCHED + _ROWS_SAMPLED))
    texts = [[_heading_text(cell) for cell in cells] for cells in rows]
    nearest = None
    for index, headings in enumerate(texts[:ROWS_SEARCHED]):
        if len(set(headings) - {""}) < 2:
            continue
        below = texts[index + 1] if index + 1 < len(texts) else []
        last_row = index
        if _continues_headings(headings, below):
            headings = _joined(headings, below)
            last_row += 1
        samples = rows[last_row + 1 : last_row + 1 + _ROWS_SAMPLED]
        header = HistoryHeader(sheet, last_row, headings, _columns(headings, samples))
        if not header.missing_roles:
            return header
        if len(header.missing_roles) == 1:
            nearest = nearest or header
    return nearest


def _heading_text(cell: Any) -> str:
    """Return a cell's text if it could be a heading, which a number or a date could not."""
    text = tidy_text(cell) if isinstance(cell, str) else ""
    return text if any(character.isalpha() for character in text) else ""


def _continues_headings(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Return whether the lower row gives the upper's units of measure, or its units' columns."""
    if any(unit_names.names_a_unit(cell) for cell in upper):
        return {Role.OUTPUT, Role.FUEL} <= _roles(lower)
    has_units = any(is_measure_unit(cell) for cell in lower)
    is_whole_header = not _roles(lower).isdisjoint((Role.STAMP, Role.DATE))
    return has_units and not is_whole_header


def _roles(headings: Sequence[str]) -> set[Role]:
    return {meaning.role for heading in headings if (meaning := meaning_of(heading))}


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Return two rows of headings as one. A unit's name reaches over the blanks to its right."""
    headings = []
    unit_name = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        meaning = meaning_of(below)
        if meaning and meaning.role in MEASURED_ROLES:
            unit_name = above or unit_name
            headings.append(f"{unit_name} {below}".strip())
        elif meaning_of(above):
            is_own_heading = meaning or meaning_of(f"{above} ({below})") is None
            headings.append(above if is_own_heading or not below else f"{above} ({below})")
        else:
            headings.append(below if meaning else f"{above} {below}".strip())
    return headings


def _columns(headings: Sequence[str], samples: Sequence[Sequence[Any]]) -> list[HistoryColumn]:
    """Return the columns whose headings mean something, judging those of time by their cells."""
    columns = []
    for position, heading in enumerate(headings):
        if meaning := meaning_of(heading):
            cells = [row[position] for row in samples if position < len(row)]
            if role := _role_of_cells(meaning, cells):
                columns.append(HistoryColumn(position, heading, replace(meaning, role=role)))
    columns = _without_plant_name(columns)
    roles = {column.meaning.role for column in columns}
    is_first_free = all(column.position for column in columns)
    lacks_time = bool(columns) and roles.isdisjoint((Role.STAMP, Role.DATE))
    if lacks_time and is_first_free and any(_has_date(row[0]) for row in samples if row):
        columns.insert(0, HistoryColumn(0, headings[0], Meaning(Role.STAMP)))
    return columns


def _without_plant_name(columns: Sequence[HistoryColumn]) -> list[HistoryColumn]:
    """Return the columns with a plant's name taken off their units', so that a total is seen."""
    names = unit_names.without_plant_name(
        {meaning.unit_name for *_, meaning in columns if meaning.role in (Role.OUTPUT, Role.FUEL)}
    )
    renamed = []
    for position, heading, meaning in columns:
        name = names.get(meaning.unit_name, meaning.unit_name)
        renamed.append(HistoryColumn(position, heading, replace(meaning, unit_name=name)))
    return renamed


def _role_of_cells(meaning: Meaning, cells: Sequence[Any]) -> Role | None:
    """Return a column's role: one headed Hour may hold timestamps, and Interval only numbers."""
    texts = [text for cell in cells if (text := as_text(cell).strip())]
    if meaning.role is Role.HOUR:
        has_clock = any(":" in text or clock_hour(text) is not None for text in texts)
        return Role.STAMP if has_clock or any(map(_has_date, cells)) else Role.HOUR
    if meaning.role is Role.STAMP and texts and all(map(_is_small_number, texts)):
        return Role.HOUR if max(map(int, texts)) > 12 else None
    return meaning.role


def _has_date(cell: Any) -> bool:
    """Return whether a cell holds a date in this century or the last, with or without a time."""
    with suppress(ValueError):
        return parse_datetime(cell, Conventions().with_date_order(False)).year > 1970
    return False


def _is_small_number(text: str) -> bool:
    return text.isdecimal() and len(text) < 3
