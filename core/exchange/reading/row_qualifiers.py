"""This module applies the qualifiers that take a whole row: its unit, and the zone of its hour."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from core.exchange.reading.headings import UNQUALIFIED, FileHeading
from core.exchange.reading.problems import CellError
from core.exchange.reading.qualifier_columns import row_qualifiers
from core.exchange.reading.qualifying import (
    CLOCK_KINDS,
    NUMERIC_KINDS,
    concerns,
    why_not_applicable,
)
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.row_kinds import is_empty
from core.exchange.reading.rows import Batch
from core.model.fields import Field, FieldKind


def said_by_row(table: RawTable, cells: Sequence[Any], code: str) -> FileHeading:
    """Return what a row's unit and zone columns say of its cell in the column `code`."""
    if not table.qualifier_columns:
        return UNQUALIFIED
    position, field = table.columns[code]
    columns = [
        column
        for column in table.qualifier_columns
        if column.code in (None, code)
        and field.kind not in (NUMERIC_KINDS if column.is_zone else CLOCK_KINDS)
    ]
    for column in columns:
        if (
            column.is_required
            and is_empty(cells[column.position])
            and not is_empty(cells[position])
        ):
            raise CellError(code, f"column {column.heading} is blank here, and not in other rows")
    try:
        return row_qualifiers(columns, cells, code)
    except ValueError as error:
        raise CellError(code, str(error)) from error


def check_units_are_used(batch: Batch) -> None:
    """Raise CellError for a row whose unit fits none of the numbers that it may be about."""
    if not batch.table.qualifier_columns:
        return
    fields = _parsed_fields(batch, *NUMERIC_KINDS)
    for position, cells in enumerate(batch.cells):
        filled = [field for field in fields if batch.columns[field.code][position] is not None]
        check_unit_is_used(batch.table, cells, filled)


def check_unit_is_used(table: RawTable, cells: Sequence[Any], filled: Sequence[Field]) -> None:
    """Raise CellError if one row's unit fits none of these fields, in which it has numbers."""
    for unit_column in table.qualifier_columns:
        fields = [field for field in filled if unit_column.code in (None, field.code)]
        if unit_column.is_zone or not fields:
            continue
        said = said_by_row(table, cells, fields[0].code)
        cause = why_not_applicable(said, fields[0])
        if cause and not any(concerns(said, field) for field in fields):
            raise CellError(fields[0].code, f"by column {unit_column.heading} it {cause}")


def move_hours_to_pacific(batch: Batch) -> None:
    """Replace each date and hour that is in another zone by its trade date and hour ending."""
    table = batch.table
    has_zone = any(column.is_zone for column in table.qualifier_columns) or any(
        heading.zone for heading in table.qualifiers.values()
    )
    if not has_zone:
        return
    hour_fields = _parsed_fields(batch, FieldKind.HOUR)
    days = next(
        (batch.columns[field.code] for field in _parsed_fields(batch, FieldKind.DATE)), None
    )
    for field in hour_fields:
        endings = batch.columns[field.code]
        for position, cells in enumerate(batch.cells):
            if days is None or not (days[position] and endings[position]):
                continue
            hour = days[position], endings[position]
            moved = pacific_hour(
                table, field.code, field, said_by_row(table, cells, field.code), hour
            )
            if moved != hour and field.code != "HE":  # A range of hours has only the one date.
                raise CellError(field.code, "it is in another time zone; give it in Pacific time")
            days[position], endings[position] = moved


def pacific_hour(
    table: RawTable, code: str, field: Field, said: FileHeading, hour: tuple[date, int]
) -> tuple[date, int]:
    """Return the trade date and hour ending of a date and hour in their own zone, if they have one.

    The hour is in the column `code`, or heads it. `said` is what its row says.
    """
    date_zones = (
        table.qualifiers[date_code].zone
        for date_code, (_, date_field) in table.columns.items()
        if date_field.kind is FieldKind.DATE
    )
    try:
        zone = table.heading_for(code, field, said).zone or next(date_zones, None)
        return table.parser.pacific_hour(*hour, zone) if zone else hour
    except ValueError as error:
        raise CellError(code, str(error)) from error


def _parsed_fields(batch: Batch, *kinds: FieldKind) -> list[Field]:
    """Return the fields of these kinds for which a batch has values."""
    fields = batch.table.layout.fields
    return [field for field in fields if field.kind in kinds and field.code in batch.columns]
