"""This module reads the meter data in a plan's file: hourly, or in numbered or timed intervals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

from core.exchange.formats.cards.layout import END, HE, START, TRADE_DATE
from core.exchange.formats.references import PendingStore, resource_of_row
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.table import Table
from core.exchange.reading.timeseries.columns import LENGTH, QUALITY, TimeColumns
from core.exchange.reading.timeseries.hourly import DividedHour, divided_hours
from core.exchange.reading.timeseries.measurements import Measure
from core.exchange.reading.timeseries.reader import Bounds, SeriesFormat, read_series
from core.exchange.reading.timeseries.series import Series
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS
from core.model.fields import Field, FieldKind
from core.model.resource import Resource
from core.model.trade_day import Hour, hours_of, hours_text, trade_day_of
from core.model.wording import first_few, mw_text
from core.planning.metering import believable_output

INTERVAL = Field(
    "INTERVAL",
    "Interval",
    help="The interval's number, for meter data finer than an hour. It is counted within the "
    "hour or through the day.",
    aliases=("OPR_INTERVAL", "INTERVAL_NUM", "Interval number"),
    name="interval",
    kind=FieldKind.INTEGER,
)
_ENERGY = Field(
    "METERED_MWH",
    "Metered energy",
    "MWh",
    "The energy of the interval, which may be given in place of MW.",
    name="energy",
    kind=FieldKind.NUMBER,
)
_START = replace(
    START,
    help="When the interval starts. Give it in place of the date and hour, or as a time of day "
    "beside the date.",
    aliases=(
        "Interval start",
        "Start time",
        "Interval start time",
        "Interval beginning",
        "Period start",
        "Period beginning",
        "Timestamp",
        "Date time",
    ),
)
_END = replace(
    END,
    help="When the interval ends, written in the same way as a start.",
    aliases=(
        "Interval end",
        "End time",
        "Interval end time",
        "Interval ending",
        "Period end",
        "Period ending",
    ),
)
_STAMP = replace(
    START,
    code="TIME",
    label="Time",
    name="stamp",
    help="The interval's time, written in the same way as a start. You are asked whether it is "
    "the start or the end.",
    aliases=("Time of day",),
)
COLUMNS = (INTERVAL, _ENERGY, _START, _END, _STAMP, LENGTH, QUALITY)
TIMESTAMP_CODES = (START.code, END.code, _STAMP.code)
READING_CODES = ("METERED_MW", _ENERGY.code)
_TIMES = TimeColumns(*TIMESTAMP_CODES, TRADE_DATE.code, HE.code, INTERVAL.code)
_MEASURES = (
    Measure("METERED_MW", "MW", "MWh"),
    Measure(_ENERGY.code, "MW", "MWh", is_total=True),
)
_MOST_DAYS_NAMED = 3


def read_meter_series(
    table: Table, store: PendingStore, corrected_endings: Mapping[int, int]
) -> dict[str, Series]:
    """Return a table's intervals and any meter readings in them, by resource ID."""
    for code in READING_CODES:
        if code in table.columns and not table.qualifiers[code].name:
            sentence = (
                f"Column {table.qualifiers[code].text} was taken as meter data. If it is a "
                "schedule, give it in MW under the heading MW."
            )
            table.reading.warn_about_sheet(table.sheet, "file.assumed", sentence)
    form = SeriesFormat(
        _TIMES,
        _MEASURES,
        key_codes=[RES_ID.code],
        key_of=lambda row: resource_of_row(row, store).id,
        bounds_of=lambda resource_id: _meter_bounds(store.find_resource(resource_id)),
        corrected_endings=corrected_endings,
    )
    return read_series(table, form)


def metered_hours(
    resource_id: str, all_series: Sequence[Series]
) -> Iterator[tuple[Hour, dict[str, Any]]]:
    """Yield each hour that a resource's series touch, with what they set on its `PlanHour`."""
    hours = list(divided_hours(all_series))
    _report_gaps(resource_id, all_series[0], hours)
    for divided in hours:
        if not divided.seconds_read:
            yield divided.hour, {}
        elif len(divided.values) == 1:
            yield divided.hour, {"metered": divided.values[0]}
        else:
            yield divided.hour, {"intervals": divided.values}


def _meter_bounds(resource: Resource | None) -> Bounds | None:
    """Return the MW that a plant's meter could show, or None if its PMax is not known."""
    limits = believable_output(resource) if resource else None
    if resource is None or resource.pmax is None or limits is None:
        return None
    return Bounds(*limits, f"{resource.id}, whose PMax is {mw_text(resource.pmax)}")


def _report_gaps(resource_id: str, series: Series, hours: Sequence[DividedHour]) -> None:
    """Warn of the hours that are read only in part, and of those skipped between two of a day."""
    reading = series.table.reading
    if any(divided.is_averaged for divided in hours):
        series.table.ledger.add_note("Readings finer than 5 minutes were averaged over 5 minutes.")
    if partial := [divided.hour for divided in hours if 0 < divided.seconds_read < HOUR_SECONDS]:
        message = (
            f"The meter data covers only part of {_days_and_hours_text(partial)}. The rest of "
            "that time has no reading."
        )
        reading.warn("file.part-hour", message, resource_id)
    skipped = []
    for earlier, later in pairwise(divided.hour for divided in hours):
        day = trade_day_of(earlier.start)
        if day == trade_day_of(later.start):
            skipped += [hour for hour in hours_of(day) if earlier.start < hour.start < later.start]
    if skipped:
        message = f"The meter data has no rows for {_days_and_hours_text(skipped)}."
        reading.warn("file.no-reading", message, resource_id)


def _days_and_hours_text(hours: Sequence[Hour]) -> str:
    """Return hours that are in time order as text such as 'HE3-4 of 2025-07-15'."""
    by_day = groupby(hours, lambda hour: trade_day_of(hour.start))
    return first_few([f"{hours_text(group)} of {day}" for day, group in by_day], _MOST_DAYS_NAMED)
