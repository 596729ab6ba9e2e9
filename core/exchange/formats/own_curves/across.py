"""This module reads heat rate curves that run across the top, with one row for each curve.

Production cost models keep them so: as a minimum with blocks of MW above it, or as shares of PMax.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from core.exchange.formats.own_curves.columns import (
    FUEL_INPUT,
    FUELS,
    HEAT_RATE,
    HEAT_TABLE,
    INCREMENTAL,
    OUTPUT,
    column_for,
    heading_with_unit,
    name_words,
)
from core.exchange.formats.own_curves.rows import CurveRow, CurveRows
from core.exchange.reading.values import as_text
from core.model.fields import Field

_POINT_NUMBER = re.compile(r"(?<![\dx])(\d\d?)(?=\s*($|[(\[]))")
_WIDTH = re.compile(r"(inc|incr|incremental|block) ?(cap|capacity|size|width)?")
_SHARE = re.compile(r"(output|load) (pct|percent|fraction)")
_MINIMUM = re.compile(r"(io ?)?(p ?min|min(imum)? ?(cap|capacity|load|gen))")
_MINIMUM_FUEL = re.compile(r"min(imum)? ?(load )?(fuel|(heat )?input)")
_MAXIMUM = re.compile(r"p ?max|max(imum)? ?(cap|capacity|gen)")


class PointColumns(NamedTuple):
    """These are the columns of one point, from 0, and how its output is given."""

    by_field: dict[Field, int]
    is_width: bool = False  # Its output is the MW above the point before.
    share_of: int | None = None  # Its output is a share of the MW in this column.


def points_across(texts: Sequence[str]) -> list[PointColumns]:
    """Return each point's columns if the headings number two or more points, or else nothing."""
    named: dict[int, dict[Field, int]] = defaultdict(dict)
    words = [name_words(_POINT_NUMBER.sub(" ", text)) for text in texts]
    for column, text in enumerate(texts):
        match = _POINT_NUMBER.search(text)
        if match and (field := _field_of(_POINT_NUMBER.sub(" ", text), words[column])):
            named[int(match[1])][field] = column
    maximum = _first_column(words, _MAXIMUM)
    points = []
    for _, columns in sorted(named.items()):
        if OUTPUT in columns and len(columns) > 1:
            name = words[columns[OUTPUT]]
            if _SHARE.fullmatch(name) and maximum is None:
                return []
            share_of = maximum if _SHARE.fullmatch(name) else None
            points.append(PointColumns(columns, bool(_WIDTH.fullmatch(name)), share_of))
    if points and points[0].is_width:
        minimum, fuel = _first_column(words, _MINIMUM), _first_column(words, _MINIMUM_FUEL)
        if minimum is None or fuel is None:
            return []
        points.insert(0, PointColumns({OUTPUT: minimum, FUEL_INPUT: fuel}))
    return points if len(points) > 1 and _has_one_unit_a_field(points, texts) else []


def first_columns(points: Sequence[PointColumns]) -> dict[Field, int]:
    """Return each field's first column, under which all its values are read."""
    return {field: index for point in reversed(points) for field, index in point.by_field.items()}


def with_a_row_a_point(curve: CurveRows, points: Sequence[PointColumns]) -> CurveRows:
    """Return a curve's one row as a row for each point. Blank or zero points are not in use."""
    row, *others = curve.rows
    if others:
        raise curve.error(
            f"Rows {row.position + 1} and {others[0].position + 1} are each a whole curve. Give "
            "each row its resource or configuration, or keep only one."
        )
    targets = first_columns(points)
    rows = []
    mw = Decimal(0)
    for point in points:
        output = curve.number(row, OUTPUT, row.cells[point.by_field[OUTPUT]])
        if not output:
            continue
        if point.share_of is not None:
            pmax = curve.number(row, OUTPUT, row.cells[point.share_of])
            if output > 1 or not pmax:
                raise curve.error_at(row, OUTPUT, "each output must be a share of PMax, up to 1")
            output = round(output * pmax, 3)
        mw = mw + output if point.is_width else output
        cells: list[Any] = list(row.cells)
        for field, target in targets.items():
            cells[target] = row.cells[point.by_field[field]] if field in point.by_field else ""
        cells[targets[OUTPUT]] = float(mw)
        rows.append(CurveRow(row.position, cells))
    return replace(curve, rows=rows)


def _field_of(text: str, words: str) -> Field | None:
    if _WIDTH.fullmatch(words) and "MW" in text.upper() and "/" not in text:
        return OUTPUT
    if _SHARE.fullmatch(words):
        return OUTPUT
    column = column_for(HEAT_TABLE, text.strip(" _"))
    is_plain = column and not (column.heading.leftovers or column.heading.is_percent)
    return column.field if column and is_plain and column.field in (OUTPUT, *FUELS) else None


def _first_column(words: Sequence[str], pattern: re.Pattern[str]) -> int | None:
    return next((column for column, name in enumerate(words) if pattern.fullmatch(name)), None)


def _has_one_unit_a_field(points: Sequence[PointColumns], texts: Sequence[Any]) -> bool:
    """Return whether each field's columns agree on its unit, and the outputs are in MW."""
    units: dict[Field, set[str]] = {OUTPUT: {"MW"}, FUEL_INPUT: set()}
    units |= {HEAT_RATE: set(), INCREMENTAL: set()}
    for point in points:
        for field, column in point.by_field.items():
            units[field].add(heading_with_unit(as_text(texts[column]), field).unit)
    units[OUTPUT].discard("")
    return all(len(field_units) <= 1 for field_units in units.values())
