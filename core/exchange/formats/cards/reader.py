"""This module assembles outage cards from card files, which have their hours down or across."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from core.exchange.formats.cards.grouping import CardGroups
from core.exchange.formats.cards.imported_card import ImportedCard
from core.exchange.formats.cards.layout import (
    AS_APPROVED,
    AS_SUBMITTED,
    END,
    HE,
    HOUR_COLUMNS,
    HOURS_ACROSS,
    LIMIT_COLUMNS,
    PUBLISHED,
    REPORT_TIME,
    ROW_KIND,
    ROW_LIMIT,
    START,
    TRADE_DATE,
    limit_qualifiers,
    parse_level_and_limit,
)
from core.exchange.formats.cards.repeated_hour import RowTimes, times_in_repeated_hour
from core.exchange.formats.cards.schedule_rows import fill_in_what_is_out, is_schedule
from core.exchange.formats.clock_change import corrected_hour_endings, endings_if_counted_in_order
from core.exchange.formats.references import (
    PendingStore,
    config_id_of_row,
    levels_by_name,
    resource_of_row,
)
from core.exchange.formats.stamped_cards import spans_of_stamped_rows
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.headings import FileHeading
from core.exchange.reading.problems import CellError
from core.exchange.reading.qualifying import concerns, why_not_applicable
from core.exchange.reading.row_qualifiers import pacific_hour, said_by_row
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.card import Card
from core.model.fields import Field, FieldKind, fields_of
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import REPEATED_HE, clock_text, hour_by_ending, midnight, trade_day_of
from core.model.wording import list_text

# Rows of one day that agree in these columns are one series of hours.
_SERIES_COLUMNS = [RES_ID, CONFIG_ID, ROW_KIND, fields_of(Card)["name"], fields_of(Card)["nature"]]
_UNIT = fields_of(Segment)["unit"]
_REASON = fields_of(Segment)["reason"]
_VALUE_COLUMNS = [column for column in LIMIT_COLUMNS if column is not _UNIT]


def read_cards(tables: Sequence[Table], store: PendingStore) -> list[ImportedCard]:
    """Collect the tables' rows into cards. One card's rows may be in several tables."""
    groups = CardGroups()

    def add_row(corrected_endings: Mapping[int, int], times: RowTimes, row: Row) -> None:
        row.update(times.get(row.index, {}))
        resource = resource_of_row(row, store)
        if is_schedule(row.table):
            fill_in_what_is_out(row)
        day = _trade_date_of_row(row)
        imported = groups.card_of_row(row, resource, day)
        if row.table.layout is HOURS_ACROSS:
            _add_hours_across_row(row, imported, resource, day)
        else:
            ending = corrected_endings.get(row.index) or row[HE.code]
            _add_hours_down_row(row, imported, resource, day, ending)

    for table in tables:
        corrected_endings = corrected_hour_endings(
            table, TRADE_DATE, HE, _SERIES_COLUMNS, LIMIT_COLUMNS
        )
        times = times_in_repeated_hour(table, _SERIES_COLUMNS)
        times |= spans_of_stamped_rows(table, [*_SERIES_COLUMNS, _UNIT])
        if is_schedule(table):
            table.ledger.read_as = "a schedule of outages"
        groups.note_numbers(table)
        table.for_each_row(partial(add_row, corrected_endings, times))
    return groups.cards


def _trade_date_of_row(row: Row) -> date:
    if row[TRADE_DATE.code] is None and (row.get(START.code) or is_schedule(row.table)):
        return trade_day_of(row.possible_instants(START.code)[0])
    day: date = row.required(TRADE_DATE.code)
    return day


def _add_hours_down_row(
    row: Row, imported: ImportedCard, resource: Resource, day: date, ending: int | None
) -> None:
    """Add a row that gives any limits for one hour, or for one span from START to END."""
    row_kind = row[ROW_KIND.code]
    if row_kind and row_kind not in ROW_KIND.choices:
        raise CellError(ROW_KIND.code, f"it must be blank, {list_text(ROW_KIND.choices, 'or')}")
    filled_columns = [column for column in _VALUE_COLUMNS if row[column.code] not in (None, "")]
    values = {column.name: row[column.code] for column in filled_columns}
    if "pmax" in values and "curtailment" in values:
        raise CellError("CURTAILMENT", "the row has a PMAX too; give one or the other")
    if not values and not row[_UNIT.code]:
        return
    span = _span_of_row(row, resource, day, ending)
    span = replace(span, config=config_id_of_row(row, resource), unit=row[_UNIT.code])
    if row[PUBLISHED.code]:
        _add_published_row(row, imported, replace(span, **values))
        return
    if row_kind:
        _add_untyped_row(row, imported, replace(span, **values))
        return
    if not values:  # The row only names a unit.
        row.claim((imported, span), _UNIT.code)
    for column in filled_columns:
        segment = replace(span, **{column.name: values[column.name]})
        _claim_limit(row, column.code, imported, resource, segment, column)
    imported.add_values(span, values)


def _add_published_row(row: Row, imported: ImportedCard, segment: Segment) -> None:
    """Add a row of a published outage just as it is, unless another table gave it."""
    if row.get(REPORT_TIME.code):
        segment = replace(segment, as_of=row.instant(REPORT_TIME.code))
    if row.claim((imported, segment), PUBLISHED.code):
        imported.published_segments.append(segment)


def _add_untyped_row(row: Row, imported: ImportedCard, segment: Segment) -> None:
    """Add a row that ROW_KIND marks as not typed, unless another table gave it."""
    row_kind = row[ROW_KIND.code]
    if not row.claim((imported, row_kind, segment), ROW_KIND.code):
        return
    if row_kind == AS_SUBMITTED:
        imported.submitted_segments.append(segment)
    elif row_kind == AS_APPROVED:
        imported.approved_segments.append(segment)
    else:
        imported.derived_segments.append(segment)


def _claim_limit(
    row: Row, code: str, imported: ImportedCard, resource: Resource, segment: Segment, limit: Field
) -> None:
    """Record that the cell in column `code` gives a segment's limit, so that conflicts are found.

    A curtailment is recorded as the PMax that it leaves, so that the two can be compared.
    """
    name = limit.name
    value = getattr(segment, name)
    if name == "curtailment":
        stage = resource.stage(segment.config)
        registered_pmax = stage.pmax if stage else None
        name = "pmax"
        value = (registered_pmax or 0) - value
    span = Segment(
        segment.start,
        segment.end,
        segment.config,
        stray_hour=segment.stray_hour,
        unit=segment.unit if name == "unit_out" else "",
    )
    row.claim((imported, span, name), code, value)
    if limit.kind is FieldKind.NUMBER and segment.has_duration:
        imported.record_source(span, name, value, (row.table, row.index, code))


def _span_of_row(row: Row, resource: Resource, day: date, ending: int | None) -> Segment:
    """Return a segment with no values that covers a row's START to END, or else its hour."""
    if row[START.code] is None:
        if row[END.code] is not None:
            raise CellError(START.code, "it is blank")
        time_code = HE.code if HE.code in row else START.code  # the cell to blame for a blank
        return _span_of_hour(day, ending or row.required(time_code))
    if END.code not in row:
        raise CellError(
            END.code,
            "a START needs an END column. Give each row its end, such as an hour later for hourly "
            "values, since a blank END lasts until further notice",
        )
    start = row.instant(START.code, resource.id)
    end = row.instant(END.code, resource.id) if row[END.code] else None
    if end and end < start and is_schedule(row.table) and len(row.possible_instants(END.code)) == 1:
        raise CellError(END.code, f"it is before the start, {clock_text(start)}")
    return Segment(start, end)


def _span_of_hour(day: date, ending: int) -> Segment:
    """Return a segment that covers an hour. If the day lacks it, the span is empty and says so."""
    if hour := hour_by_ending(day, ending):
        return Segment(hour.start, hour.end)
    return Segment(midnight(day), midnight(day), stray_hour=ending)


def _add_hours_across_row(row: Row, imported: ImportedCard, resource: Resource, day: date) -> None:
    """Add a row that gives one limit of one level, with a column for each hour."""
    table = row.table
    level_name, limit = parse_level_and_limit(row.required(ROW_LIMIT.code))
    levels = levels_by_name(resource)
    if limit is None or (level_name and level_name not in levels):
        raise CellError(ROW_LIMIT.code, "it must be PMIN, PMAX, CURTAILMENT or REASON")
    config_id = levels[level_name] if level_name else config_id_of_row(row, resource)
    headed_endings = _hour_endings_across(row)
    endings = endings_if_counted_in_order(headed_endings, day, table.sheet, table.reading)
    for headed_ending, ending in zip(headed_endings, endings or headed_endings, strict=True):
        code = HOUR_COLUMNS[headed_ending].code
        said = _said_of_row_across(row, code, limit)
        value = table.parse_cell(code, limit, row[code], said)
        if value == limit.blank_value:
            continue
        trade_day, trade_ending = pacific_hour(table, code, HE, said, (day, ending))
        if trade_day != day:
            cause = f"in its time zone, that hour is on trade date {trade_day}"
            raise CellError(code, f"{cause}; give the hours in Pacific time, or down a column")
        span = replace(_span_of_hour(day, trade_ending), config=config_id)
        values = {limit.name: value}
        _claim_limit(row, code, imported, resource, replace(span, **values), limit)
        if limit.name == "pmin" and row[_REASON.code]:
            values[_REASON.name] = row[_REASON.code]
        imported.add_values(span, values)


def _said_of_row_across(row: Row, code: str, limit: Field) -> FileHeading:
    """Return what a row's label, and any unit or zone column, say of its cell under `code`."""
    label = limit_qualifiers(row[ROW_LIMIT.code])
    said = said_by_row(row.table, row.cells, code)
    if label.unit and said.unit not in ("", label.unit):
        raise CellError(ROW_LIMIT.code, f"it says {label.unit}, but the row's unit is {said.unit}")
    corner = row.table.qualifiers[ROW_LIMIT.code]
    if not (label.unit or said.unit):
        label = replace(label, is_percent=label.is_percent or corner.is_percent)
    unit = label.unit or said.unit or (corner.unit if concerns(corner, limit) else "")
    said = replace(said, unit=unit, is_percent=said.is_percent or label.is_percent)
    if cause := why_not_applicable(said, limit):
        raise CellError(ROW_LIMIT.code, f"the row {cause}")
    return said


def _hour_endings_across(row: Row) -> list[int]:
    """Return the hour endings that head a row's columns, left to right, without a blank HE25."""
    ending_by_position = {}
    for ending, column in HOUR_COLUMNS.items():
        if column.code in row and (ending != REPEATED_HE or row[column.code]):
            position, _ = row.table.columns[column.code]
            ending_by_position[position] = ending
    return [ending_by_position[position] for position in sorted(ending_by_position)]
