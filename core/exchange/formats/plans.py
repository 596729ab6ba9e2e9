"""This module reads day plans and energy offers."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from core.exchange.formats import meter
from core.exchange.formats.cards.layout import HE, TRADE_DATE
from core.exchange.formats.clock_change import corrected_hour_endings
from core.exchange.formats.references import PendingStore, config_id_of_row, resource_of_row
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.reading.timeseries.hourly import hour_containing
from core.exchange.reading.timeseries.series import Series
from core.model.fields import fields_of
from core.model.plan import DayPlan, Offer, PlanHour
from core.model.resource import Resource
from core.model.trade_day import REPEATED_HE, hour_by_ending, trade_day_of

_KEY_COLUMNS = [RES_ID, TRADE_DATE, CONFIG_ID]
_HOURLY_COLUMNS = list(fields_of(PlanHour).values())
_UNMETERED_COLUMNS = [column for column in _HOURLY_COLUMNS if column.name != "metered"]
_OFFER_COLUMNS = list(fields_of(Offer).values())
_REAL_TIME_CONFIG = replace(
    CONFIG_ID,
    code="RT_CONFIG_ID",
    label="Real-time configuration",
    name="real_time_config",
    aliases=("RT_CONFIG",),
)
_CONFIG_COLUMN_BY_ATTRIBUTE = {"config": CONFIG_ID, "real_time_config": _REAL_TIME_CONFIG}
_SCHEDULE_CODES = {column.code for column in (*_UNMETERED_COLUMNS, CONFIG_ID, _REAL_TIME_CONFIG)}
# A day's day-ahead, real-time and meter data come at different times. So a file replaces a group
# of a plan hour's attributes only if it has one of that group's columns.
_ATTRIBUTES_REPLACED_BY_CODES = {
    ("MW", "LMP"): ("config", "mw", "self_scheduled", "lmp", "services"),
    ("RT_MW", "RT_LMP", "RT_CONFIG_ID"): ("real_time_config", "real_time_mw", "real_time_lmp"),
    meter.READING_CODES: ("metered", "intervals"),
}
PLAN_LAYOUT = Layout(
    "PLAN",
    "a day plan",
    [*_KEY_COLUMNS, HE, *_HOURLY_COLUMNS, _REAL_TIME_CONFIG, *meter.COLUMNS],
    required_groups=[
        [RES_ID.code],
        [TRADE_DATE.code, *meter.TIMESTAMP_CODES],
        [HE.code, *meter.TIMESTAMP_CODES, meter.INTERVAL.code],
        ["MW", "LMP", "RT_MW", "RT_LMP", *meter.READING_CODES],
    ],
    identifying_headings=[
        "MW",
        "Output",
        "LMP",
        "SELF_SCHEDULED",
        "RT_MW",
        "RT_LMP",
        "Metered",
        "Meter",
        *meter.READING_CODES,
    ],
    sheet_wide_codes=[RES_ID.code, TRADE_DATE.code],
    repeats=RepeatPolicy.REFUSED,
    series_codes=[*meter.READING_CODES, *meter.TIMESTAMP_CODES],
)
OFFER_LAYOUT = Layout(
    "OFFERS",
    "a list of energy offers",
    [
        *_KEY_COLUMNS,
        HE,
        *(
            replace(column, aliases=(column.code.removeprefix("OFFER_"),))
            for column in _OFFER_COLUMNS
        ),
    ],
    required_groups=[[RES_ID.code], [TRADE_DATE.code], ["OFFER_TO_MW"], ["OFFER_PRICE"]],
    identifying_headings=["OFFER_PRICE", "PRICE"],
    repeats=RepeatPolicy.BOTH_KEPT,
)


@dataclass
class _PlanChanges:
    """These are what the files give for one resource's day."""

    # An hour is a dict of PlanHour's attributes, and is under its hour ending.
    hours: dict[int, dict[str, Any]] = field(default_factory=dict)
    replaced_attributes: set[str] = field(default_factory=set)

    def set_hour(self, ending: int, values: Mapping[str, Any], codes: Collection[str]) -> None:
        """Add an hour's values, which come from a table that has columns with these codes."""
        self.hours.setdefault(ending, {}).update(values)
        for group, attributes in _ATTRIBUTES_REPLACED_BY_CODES.items():
            if any(code in codes for code in group):
                self.replaced_attributes.update(attributes)


_ChangesByDay = defaultdict[tuple[str, date], _PlanChanges]  # by resource ID and trade day


def read_plans(tables: Sequence[Table], store: PendingStore) -> Iterable[DayPlan]:
    """Yield each day's plan, with the kinds of data that the files have replaced in every hour.

    The plan's offers are left as they are.
    """
    changes: _ChangesByDay = defaultdict(_PlanChanges)
    meter_series: dict[str, list[Series]] = {}
    for table in tables:
        series_columns = [RES_ID, meter.INTERVAL]
        endings = corrected_hour_endings(table, TRADE_DATE, HE, series_columns, _HOURLY_COLUMNS)
        starts: dict[int, int] = {}
        has_schedule = not _SCHEDULE_CODES.isdisjoint(table.columns)
        for resource_id, series in meter.read_meter_series(table, store, endings).items():
            if series.values:
                meter_series.setdefault(resource_id, []).append(series)
            if has_schedule:
                starts |= series.start_by_row()
        if has_schedule:
            table.for_each_row(partial(_take_schedule, changes, store, starts))
    for resource_id, all_series in meter_series.items():
        for hour, values in meter.metered_hours(resource_id, all_series):
            day_changes = changes[resource_id, trade_day_of(hour.start)]
            day_changes.set_hour(hour.ending, values, meter.READING_CODES)

    for (resource_id, day), day_changes in changes.items():
        hours = day_changes.hours
        if hour_by_ending(day, REPEATED_HE) and {2, 3} <= hours.keys() and REPEATED_HE not in hours:
            message = f"The plan for {day} leaves out HE25, the repeated hour, which stays blank."
            tables[0].reading.warn("file.skipped", message, resource_id)
        stored = store.current(DayPlan(resource_id=resource_id, day=day))
        blank_hour = PlanHour(0)
        blanks = {name: getattr(blank_hour, name) for name in day_changes.replaced_attributes}
        cleared = stored.with_hours({hour.ending: blanks for hour in stored.hours})
        yield cleared.with_hours(hours)


def _take_schedule(
    changes: _ChangesByDay, store: PendingStore, starts: Mapping[int, int], row: Row
) -> None:
    """Take all that a row gives but its meter reading. `starts` has each row's time."""
    resource = resource_of_row(row, store)
    if row.index not in starts:  # Its time has been refused already, unless it gives nothing.
        return
    hour = hour_containing(starts[row.index])
    day = trade_day_of(hour.start)
    subject = PlanHour, resource.id, day, hour.ending
    values = row.claim_values(subject, _UNMETERED_COLUMNS) | _claim_configs(row, subject, resource)
    changes[resource.id, day].set_hour(hour.ending, values, _SCHEDULE_CODES.intersection(row))


def _claim_configs(row: Row, subject: Hashable, resource: Resource) -> dict[str, Any]:
    """Take a row's day-ahead and real-time configurations, and return them by attribute.

    "Off" is no configuration, unless the resource has one of that ID. In real time it means 0 MW.
    """
    values: dict[str, Any] = {}
    for attribute, column in _CONFIG_COLUMN_BY_ATTRIBUTE.items():
        if config_id := config_id_of_row(row, resource, column.code):
            row.claim((subject, attribute), column.code, config_id)
            if config_id.lower() != "off" or resource.configuration(config_id):
                values[attribute] = config_id
            elif column is _REAL_TIME_CONFIG:
                values["real_time_mw"] = Decimal(0)
    return values


def read_offers(tables: Sequence[Table], store: PendingStore) -> Iterable[DayPlan]:
    """Yield the plan of each day in the files, with the files' offers in place of its own."""
    offers_by_day: dict[tuple[str, date], list[Offer]] = {}

    def add_row(row: Row) -> None:
        resource = resource_of_row(row, store)
        day = row.required(TRADE_DATE.code)
        offer = Offer(config_id_of_row(row, resource), **row.values_by_attribute(_OFFER_COLUMNS))
        if row[HE.code]:
            offer = replace(offer, first_hour=row[HE.code], last_hour=row[HE.code])
        subject = resource.id, day, replace(offer, to_mw=None, price=None)
        if row.claim_record(subject, _OFFER_COLUMNS):
            offers_by_day.setdefault((resource.id, day), []).append(offer)

    for table in tables:
        table.for_each_row(add_row)
    for (resource_id, day), offers in offers_by_day.items():
        if len(tables) > 1:  # Sorting keeps the order of the files from mattering.
            offers.sort(key=_offer_sort_key)
        stored = store.current(DayPlan(resource_id=resource_id, day=day))
        yield replace(stored, offers=tuple(offers))


def _offer_sort_key(offer: Offer) -> tuple[Any, ...]:
    return offer.market, offer.config or "", offer.first_hour or 0, offer.from_mw or 0
