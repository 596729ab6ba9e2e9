"""This module turns rows for hot, warm and cold starts into start-up segments, in minutes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from core.exchange.formats.own_curves.basis import hhv_ratio
from core.exchange.formats.own_curves.columns import (
    COOLING_TIME,
    START_FUEL,
    START_TIME,
    START_TYPE,
    START_VALUES,
    unit_in,
)
from core.exchange.formats.own_curves.rows import CurveRow, CurveRows, amount_text
from core.exchange.reading.statements import row_text
from core.exchange.reading.values import as_text, match_key
from core.model.curves import StartSegment
from core.model.fields import Field
from core.model.wording import list_text, rounded

_TYPES = ("hot", "warm", "cold")
_ASSUMED_HOURS = {"hot": 0, "warm": 8, "cold": 48}
_TYPE = re.compile(r"(?i)\s*(hot|warm|cold)([ _-]*start(s|[ -]?ups?)?)?\s*([(\[,:<>≤≥].*)?")
_BELOW = re.compile(r"(?i)\s*(<=?|≤|less than|under|up to|within)\s*(\d.*)")
_ABOVE = re.compile(r"(?i)\s*(>=?|≥|more than|over|after)\s*(\d.*)|\s*(\d.*?)\s*\+\s*")
_RANGE = re.compile(r"(?i)\s*(\d[\d.,]*)\s*([a-z]*?)\s*(?:-|–|to)\s*(\d.*)")
_IN_MINUTES = re.compile(r"(?i)(\bin |\()min(ute)?s?\b")
# With no unit, times up to these are likelier to be hours than minutes.
_MOST_HOURS = {COOLING_TIME: 168, START_TIME: 24}
_LIMIT_CHOICES = {
    "until": "until: a start is of that type until so long off line",
    "after": "after: a start is of that type after so long off line, and the first from 0",
}


def start_type_in(text: str) -> str | None:
    """Return "hot", "warm" or "cold" for a row's name such as 'Hot start', or else None."""
    match = _TYPE.fullmatch(text)
    return match[1].lower() if match else None


def convert_starts(curve: CurveRows) -> list[tuple[str, StartSegment]]:
    """Return each start-up segment, after what the table gave for it in words.

    Raise InputError if the rows contradict each other, and UnansweredError if they leave it open.
    """
    rows = _rows_by_type(curve)
    registered = _registered_by_type(curve, list(rows))
    values = {
        field: _times(curve, rows, field, {name: curve.cell(rows[name], field) for name in rows})
        if field is START_TIME
        else {name: curve.number(row, field) for name, row in rows.items()}
        for field in START_VALUES.values()
        if curve.has(field) and field is not COOLING_TIME
    }
    if START_FUEL in values:
        values[START_FUEL] = _as_hhv(curve, rows, values[START_FUEL])
    values[COOLING_TIME] = _cooling_times(curve, rows, registered)
    converted = {name: ("Not in the table, and kept", old) for name, old in registered.items()}
    for name, row in rows.items():
        given = {field.name: by_type[name] for field, by_type in values.items()}
        filled = {attribute: value for attribute, value in given.items() if value is not None}
        segment = replace(registered.get(name, StartSegment()), **filled)
        converted[name] = _given_text(curve, row), segment
    ordered = [converted[name] for name in _TYPES if name in converted]
    for (_, warmer), (_, colder) in pairwise(ordered):
        if (warmer.cooling_time or 0) >= (colder.cooling_time or 0):
            raise curve.error(
                f"{curve.stage.label}'s cooling times do not rise from hot to cold. Give each "
                "start the time off line after which it applies."
            )
    return ordered


def start_text(segment: StartSegment) -> str:
    """Return a segment's values with their units, such as "cooling time 0 min, fuel 80 MMBtu"."""
    values = ((field, getattr(segment, field.name)) for field in START_VALUES.values())
    return ", ".join(
        f"{field.label.lower()} {amount_text(value, field.unit)}"
        for field, value in values
        if value is not None
    )


def _given_text(curve: CurveRows, row: CurveRow) -> str:
    """Return a row's name and times as they are written, with the units of their columns."""
    parts = [as_text(curve.cell(row, START_TYPE)).strip()]
    for field in (COOLING_TIME, START_TIME):
        if text := as_text(curve.cell(row, field)).strip():
            unit = "" if unit_in(text) else curve.table.qualifiers[field.code].unit
            parts.append(f"{field.label.lower()} {text} {unit}".strip())
    return ", ".join(part for part in parts if part)


def _rows_by_type(curve: CurveRows) -> dict[str, CurveRow]:
    """Return the rows from hot to cold. Rows with no names are in the order of their cooling."""
    if not curve.has(START_TYPE):
        if len(curve.rows) > len(_TYPES):
            raise curve.error(f"It gives {curve.stage.label} more than three starts.")
        ordered = sorted(curve.rows, key=lambda row: _unnamed_order(curve, row))
        return dict(zip(_TYPES if len(ordered) != 2 else _TYPES[::2], ordered, strict=False))
    rows: dict[str, CurveRow] = {}
    for row in curve.rows:
        text = as_text(curve.cell(row, START_TYPE)).strip()
        name = start_type_in(text)
        if name is None:
            raise curve.error_at(row, START_TYPE, f"'{text}' is not hot, warm or cold")
        if row_text(rows.setdefault(name, row).cells) != row_text(row.cells):
            raise curve.error_at(row, START_TYPE, f"{curve.stage.label} has two {name} starts")
    return {name: rows[name] for name in _TYPES if name in rows}


def _unnamed_order(curve: CurveRows, row: CurveRow) -> Decimal:
    cell = curve.cell(row, COOLING_TIME)
    lower_end = _lower_end(cell)
    return curve.number(row, COOLING_TIME, cell if lower_end is None else lower_end) or Decimal(0)


def _registered_by_type(curve: CurveRows, names: Sequence[str]) -> dict[str, StartSegment]:
    """Return the registered segments by type, as far as it is clear which is which."""
    segments = sorted(curve.stage.starts, key=lambda segment: segment.cooling_time or 0)
    if len(segments) == len(names) and "hot" in names:
        return dict(zip(names, segments, strict=True))
    if len(segments) == len(_TYPES) and curve.has(START_TYPE):
        return dict(zip(_TYPES, segments, strict=True))
    if len(segments) > 1:
        curve.warn(
            f"{curve.stage.label} had {len(segments)} starts and the table has {len(names)}, so "
            "only the first keeps any value that the table leaves out."
        )
    return {"hot": segments[0]} if segments else {}


def _as_hhv(
    curve: CurveRows, rows: Mapping[str, CurveRow], fuels: Mapping[str, Decimal | None]
) -> dict[str, Decimal | None]:
    heading = curve.heading(START_FUEL)
    is_stated = all(curve.states_unit(rows[name], START_FUEL) for name in rows if fuels[name])
    if not (is_stated or _is_stagecards_heading(curve, START_FUEL)):
        curve.warn(f"Column {heading} was taken as MMBtu.")
    ratio = hhv_ratio(curve, [START_FUEL])
    return {
        name: fuel if fuel is None or ratio == 1 else rounded(fuel * ratio)
        for name, fuel in fuels.items()
    }


def _is_stagecards_heading(curve: CurveRows, field: Field) -> bool:
    """Return whether a column is headed as in a template, and so is in the template's unit."""
    names = [field.code] if curve.has(START_TYPE) else [field.code, field.label]
    return match_key(curve.heading(field)) in map(match_key, names)


def _times(
    curve: CurveRows, rows: Mapping[str, CurveRow], field: Field, cells: Mapping[str, Any]
) -> dict[str, Decimal | None]:
    """Return each start's time in minutes, having asked the unit if the table does not say it."""
    times = {name: curve.number(rows[name], field, cell) for name, cell in cells.items()}
    bare = {
        name: time
        for name, time in times.items()
        if time and not curve.states_unit(rows[name], field, cells[name])
    }
    if not bare or _is_stagecards_heading(curve, field):
        return times
    topic = f"{field.label.lower().replace(' ', '-')}-unit"
    # One default serves the whole table, so the first curve that raises the question sets it.
    asked = curve.table.reading.questions.get(f"{topic}@{curve.table.sheet}")
    likelier = "hours" if max(bare.values()) <= _MOST_HOURS[field] else "minutes"
    if any(map(_IN_MINUTES.search, curve.other_texts())):
        likelier = "minutes"
    text = f"Column {curve.heading(field)} has no unit. What is it in?"
    choices = {unit: unit for unit in (likelier, "hours", "minutes")}
    if curve.ask(topic, text, choices, asked.default if asked else likelier) == "hours":
        times |= {name: time * 60 for name, time in bare.items()}
    return times


def _lower_end(cell: Any) -> str | None:
    """Return where a span such as '<8', '8-48 h' or '>48' begins, or None if it is no span."""
    text = as_text(cell)
    if _BELOW.fullmatch(text):
        return "0"
    if match := _ABOVE.fullmatch(text):
        return match[2] or match[3]
    if match := _RANGE.fullmatch(text):
        return f"{match[1]} {match[2] or unit_in(match[3])}".strip()
    return None


def _cooling_times(
    curve: CurveRows, rows: Mapping[str, CurveRow], registered: Mapping[str, StartSegment]
) -> dict[str, Decimal | None]:
    """Return the minutes off line after which each start applies: given, registered or assumed."""
    times = _given_cooling_times(curve, rows)
    kept, assumed = [], []
    for name in rows:
        old = registered.get(name, StartSegment()).cooling_time
        is_first = name == next(other for other in _TYPES if other in rows or other in registered)
        if times.get(name) is not None:
            continue
        if is_first:
            times[name] = Decimal(0)
        elif old is not None:
            times[name] = old
            kept.append(name)
        else:
            times[name] = Decimal(_ASSUMED_HOURS[name] * 60)
            assumed.append(f"{name} after {_ASSUMED_HOURS[name]} h")
    if kept:
        curve.note("Where the table gives no cooling time, the registered one was kept.")
    if assumed:
        curve.warn(
            f"No cooling time is given or registered, so {curve.stage.label} was assumed to be "
            f"{list_text(assumed)} off line. Check that."
        )
    return times


def _given_cooling_times(
    curve: CurveRows, rows: Mapping[str, CurveRow]
) -> dict[str, Decimal | None]:
    """Return the cooling times in their own column or, as in 'Warm (8-48 h)', in the names."""
    if not curve.has(COOLING_TIME):
        return {name: _cooling_time_in_name(curve, row) for name, row in rows.items()}
    cells = {name: curve.cell(row, COOLING_TIME) for name, row in rows.items()}
    upper_ends = {
        name: match[2] for name, cell in cells.items() if (match := _BELOW.fullmatch(as_text(cell)))
    }
    lower_ends = {name: end for name, cell in cells.items() if (end := _lower_end(cell))}
    # A start that gives only where it ends, as '<48' does, begins where the one before it ends.
    for warmer, name in pairwise(rows):
        if name in upper_ends:
            lower_ends[name] = upper_ends.get(warmer, "")
    times = _times(curve, rows, COOLING_TIME, cells | lower_ends)
    first, *others = rows
    if not times[first] or first != "hot":
        return times
    text = f"The first start has a time in column {curve.heading(COOLING_TIME)}. What does it mean?"
    is_open_ended = bool(others) and (times[others[-1]] is None or others[-1] in lower_ends)
    if curve.ask("cooling", text, _LIMIT_CHOICES, "until" if is_open_ended else None) == "until":
        return dict(zip(rows, [Decimal(0), *times.values()], strict=False))
    return times | {first: Decimal(0)}


def _cooling_time_in_name(curve: CurveRows, row: CurveRow) -> Decimal | None:
    name = as_text(curve.cell(row, START_TYPE))
    match = _TYPE.fullmatch(name)
    span = re.sub(r"(?i)[()\[\]:]|^,|off ?-?(line)?|down", "", match[4] or "") if match else ""
    lower_end = _lower_end(span.strip())
    if lower_end in (None, "0") or not unit_in(span):
        return None
    try:
        minutes: Decimal = curve.table.parse_cell(COOLING_TIME.code, COOLING_TIME, lower_end)
    except ValueError as cause:
        raise curve.error_at(row, START_TYPE, str(cause)) from cause
    return minutes
