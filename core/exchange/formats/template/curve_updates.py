"""This module merges an update's rows into a stored curve, or into another such table.

A curve is one field, so the file's rows become its points. What they leave blank is taken from
the stored point at the same place. Rows that only amend stored points, because there is just one
or because they leave values out, do not remove the other points.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core.exchange.formats.template.layout import UNIT_ID, UNIT_SET, UNITS, RdtTable
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.model.fields import Field, FieldKind, UnitSets
from core.model.wording import list_text, pluralize


def filled_values(row: Row, fields: Sequence[Field]) -> dict[str, Any]:
    """Return a row's values that are not blank, by attribute."""
    return {
        field.name: value
        for field in fields
        if (value := row.get(field.code)) not in (None, "", ())
    }


def updated_rows(kind: RdtTable, stored: Sequence[Any], rows: Sequence[Row], owner: str) -> Any:
    """Return a table with an update's rows merged in, or raise CellError if they cannot be placed.

    `owner` names the plant or the configuration, for messages.
    """
    if kind is UNITS:
        return _unit_sets(rows)
    key = kind.fields[0]  # It says where a point is, or what a row is for.
    given = [filled_values(row, kind.fields) for row in rows]
    if any(key.name not in values for values in given):
        return _merged_in_order(kind, stored, given, owner)
    unlisted = list(stored)
    merged = []
    for values in given:
        match = next((old for old in unlisted if getattr(old, key.name) == values[key.name]), None)
        if match is not None:
            unlisted.remove(match)
        merged.append(replace(match or kind.record(), **values))
    if key.kind is not FieldKind.NUMBER:
        return _with_unlisted_rows(key, stored, merged, unlisted)
    if not unlisted:
        return tuple(merged)
    has_new_points = len(merged) + len(unlisted) > len(stored)
    has_whole_rows = merged == [kind.record(**values) for values in given]
    is_whole_curve = has_new_points or (has_whole_rows and len(given) > 1)
    points = list_text(key.format_value(getattr(old, key.name)) for old in unlisted)
    outcome = "A curve is replaced whole, so that is gone" if is_whole_curve else "That was kept"
    rows[0].table.reading.warn(
        "file.assumed",
        f"{rows[0].table.sheet} does not list what {owner} has at {points} {key.unit} under "
        f"{kind.label}. {outcome}.",
    )
    return tuple(merged) if is_whole_curve else _with_unlisted_rows(key, stored, merged, unlisted)


def _merged_in_order(
    kind: RdtTable, stored: Sequence[Any], given: Sequence[dict[str, Any]], owner: str
) -> tuple[Any, ...]:
    """Return the stored rows with the values of as many rows that do not say where they belong."""
    if len(given) != len(stored):
        raise CellError(
            kind.fields[0].code,
            f"{owner} has {pluralize(len(stored), 'row')} under {kind.label} and the file has "
            f"{len(given)}, so each row needs this value to say which it is",
        )
    return tuple(replace(old, **values) for old, values in zip(stored, given, strict=True))


def _with_unlisted_rows(
    key: Field, stored: Sequence[Any], merged: Sequence[Any], unlisted: Sequence[Any]
) -> tuple[Any, ...]:
    """Return the merged rows and the unlisted ones in their stored order, with new rows last."""
    order = {getattr(old, key.name): index for index, old in enumerate(stored)}
    rows = [*unlisted, *merged]
    return tuple(sorted(rows, key=lambda row: order.get(getattr(row, key.name), len(stored))))


def _unit_sets(rows: Sequence[Row]) -> UnitSets:
    units_by_set: dict[int | None, list[str]] = {}
    for row in rows:
        units_by_set.setdefault(row[UNIT_SET.code], []).append(row[UNIT_ID.code])
    return tuple(tuple(units) for units in units_by_set.values())
