"""This module reads a plant's history from any number of files."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from core.exchange.formats.history.assembly import choose_units
from core.exchange.formats.history.columns import HistoryHeader, find_history_header
from core.exchange.formats.history.headings import Role
from core.exchange.formats.history.heating_value import check_heating_value
from core.exchange.formats.history.hourly import HourlyColumn, hourly_columns
from core.exchange.formats.history.merging import UnitHours, merge_columns
from core.exchange.formats.history.questions import Plant, btu_per_scf, choose_plant
from core.exchange.formats.history.rows import SheetRows, UnitRows, bad_readings_note
from core.exchange.formats.history.table import EPOCH
from core.exchange.formats.history.tags import with_tags_as_columns
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.streams import stream_sheets
from core.exchange.reading.values import match_key
from core.fitting.history import Floats, History
from core.model.errors import InputError
from core.model.progress import Progress, ignore_progress
from core.model.wording import first_few

_ROWS_PER_PROGRESS = 5000
_MOST_NAMED = 5
_FOOTNOTE_ROWS = 10
_NO_TABLE = (
    "has no row of headings for time, MW and fuel. A history is one of EPA's hourly files, or a "
    "table with headings such as Timestamp, Net MW and Fuel (MMBtu/h)."
)


def read_history(
    paths: Iterable[Path],
    *,
    facility: str | None = None,
    heat_content: float | None = None,
    progress: Progress = ignore_progress,
) -> History:
    """Return one plant's hours from EPA's files or a historian's exports, or raise InputError.

    `facility` is the plant's ID, or all or part of its name. `heat_content` is in Btu/scf. Where
    one is needed and not given, the error is a PlantNotChosenError or a HeatContentNeededError.
    """
    files = sorted(set(paths))
    if not files:
        raise InputError("Give at least one file of history.")
    if heat_content is not None:
        heat_content = btu_per_scf(heat_content)
    if facility is not None and not match_key(facility):
        facility = None
    found = _ParsedFiles(files, facility, progress)
    plant = choose_plant(found.plants, facility) if found.plants else Plant("", "")
    if plant.key in found.keys_passed_over:  # It has another name in some rows.
        found = _ParsedFiles(files, plant.id, progress)
    notes, warnings = found.notes, found.warnings
    columns: list[HourlyColumn] = []
    parts = found.parts_of(plant)
    for rows, unit in parts:
        progress("Adding up the hours", 1)
        columns += hourly_columns(rows, unit, heat_content, notes, warnings)
    if not columns:
        raise InputError(f"{files[0].name} has headings, and no readings under them.")
    notes += bad_readings_note([unit for _, unit in parts])
    first_hour, by_key = merge_columns(columns, notes)
    units = choose_units(by_key, notes, warnings)
    is_net = _is_net(units, notes)
    return History(
        plant_name=plant.name or plant.id,
        units=tuple(unit.name for unit in units if unit.name),
        first_hour=EPOCH + timedelta(hours=first_hour),
        mw=np.array([unit.values[Role.OUTPUT] for unit in units]),
        fuel=np.array([unit.values[Role.FUEL] for unit in units]),
        operating_time=_operating_time(units),
        is_net=is_net,
        is_combined_cycle=_is_combined_cycle(units, [unit.unit_type for _, unit in parts]),
        notes=tuple(dict.fromkeys(notes)),
        warnings=tuple(dict.fromkeys(warnings)),
    )


class _ParsedFiles:
    """These are all the plants in some files, and the rows of those that may be the one meant.

    The rows of the others are never parsed, so a state's file takes little time and memory.
    """

    def __init__(self, files: Sequence[Path], facility: str | None, progress: Progress) -> None:
        self.plants: list[Plant] = []
        self.keys_passed_over: set[str] = set()
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._last_rows: deque[Sequence[Any]] = deque(maxlen=_FOOTNOTE_ROWS)
        self._sheets: list[SheetRows] = []
        self._facility = facility
        self._reading = ReadingState()
        self._progress = progress
        self._file_count = len(files)
        for number, path in enumerate(files):
            self._files_done = number
            self._read_file(path)
        self._reading.raise_if_problems()

    def parts_of(self, plant: Plant) -> list[tuple[SheetRows, UnitRows]]:
        """Return a plant's rows, with any that name no plant, by sheet and unit."""
        return [
            (rows, unit)
            for rows in self._sheets
            for unit in rows.units
            if unit.plant.key in (plant.key, "")
        ]

    def _read_file(self, path: Path) -> None:
        """Parse a file's tables, or raise InputError if it has none."""
        report_opening = partial(self._report, f"Opening {path.name}", 0)
        report_opening()
        count_before = len(self._sheets)
        incomplete: list[HistoryHeader] = []
        for sheet in stream_sheets(path, report_opening):
            watched = replace(sheet, rows=partial(self._rows_with_progress, sheet))
            header = None if sheet.is_hidden else find_history_header(with_tags_as_columns(watched))
            if header and not header.missing_roles:
                self._read_sheet(header)
            elif header:
                incomplete.append(header)
                self.notes.append(f"Not read: {header.why_incomplete()}")
            elif sheet.row_count:
                reason = "is hidden" if sheet.is_hidden else "has no table of time, MW and fuel"
                self.notes.append(f"Not read: {sheet} {reason}.")
        if len(self._sheets) == count_before:
            cause = incomplete[0].why_incomplete() if incomplete else f"{path.name} {_NO_TABLE}"
            raise InputError(cause)

    def _read_sheet(self, header: HistoryHeader) -> None:
        rows = SheetRows(header, self._reading)
        rows.parse(self._is_wanted)
        if not header.is_epa:
            check_heating_value(header, rows.measured, list(self._last_rows), self.warnings)
        self._sheets.append(rows)
        if unread := [column.heading for column in rows.unread_columns()]:
            names = first_few(unread, _MOST_NAMED)
            self.notes.append(f"Not read, since another column says the same: {names}.")
        self.notes += [
            f"{header.sheet}: {message}"
            for message, why in rows.table.ledger.skip_messages()
            if not why.expected
        ]

    def _is_wanted(self, plant: Plant) -> bool:
        """Record a plant, and return whether its rows may be needed."""
        if not plant.key:
            return True
        if plant not in self.plants:
            self.plants.append(plant)
        if self._facility:
            is_wanted = plant.may_be_called(self._facility)
        else:  # If there is a second plant, the user will be asked which.
            is_wanted = plant.key == self.plants[0].key
        if not is_wanted:
            self.keys_passed_over.add(plant.key)
        return is_wanted

    def _rows_with_progress(self, sheet: RawSheet) -> Iterator[Sequence[Any]]:
        for count, cells in enumerate(sheet.rows(), start=1):
            if count % _ROWS_PER_PROGRESS == 0:
                self._report(f"Reading {sheet}", count / sheet.row_count)
            self._last_rows.append(cells)
            yield cells

    def _report(self, task: str, share_of_file: float) -> None:
        self._progress(task, (self._files_done + min(share_of_file, 1)) / self._file_count)


def _is_net(units: Sequence[UnitHours], notes: list[str]) -> bool:
    """Return whether the output is net, or raise InputError if only some of it is."""
    bases = {basis for unit in units for basis in unit.bases}
    if len(bases) > 1:
        raise InputError(
            "Some of the history's output is headed as net, and some as gross. Give all of it as "
            "one or the other."
        )
    if not bases:
        notes.append("No heading says whether the output is net, so it was taken as gross.")
    return True in bases


def _operating_time(units: Sequence[UnitHours]) -> Floats | None:
    """Return the share of each hour that each unit ran. Where it is not given, that is 0 or 1."""
    if not any(unit.has(Role.OPERATING_TIME) for unit in units):
        return None
    shares = []
    for unit in units:
        whole_hours = np.sign(np.fmax(unit.values[Role.OUTPUT], unit.values[Role.FUEL]))
        given = unit.values.get(Role.OPERATING_TIME, whole_hours)
        shares.append(np.where((given >= 0) & (given <= 1), given, whole_hours))
    return np.array(shares)


def _is_combined_cycle(units: Sequence[UnitHours], unit_types: Sequence[str]) -> bool | None:
    has_steam_turbine = any(not unit.has(Role.FUEL) for unit in units)
    if has_steam_turbine or any("COMBINEDCYCLE" in match_key(text) for text in unit_types):
        return True
    return False if any(unit_types) else None
