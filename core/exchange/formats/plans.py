"""This module reads day plans and energy offers."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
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
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.fields import fields_of
from core.model.plan import DayPlan, Offer, PlanHour
from core.model.resource import Resource
from core.model.trade_day import REPEATED_HE, hour_by_ending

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
        [HE.code, *meter.TIMESTAMP_CODES],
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
        *meter.READING_CODES,
    ],
    sheet_wide_codes=[RES_ID.code, TRADE_DATE.code],
    repeats=RepeatPolicy.REFUSED,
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


def read_plans(tables: Sequence[Table], store: PendingStore) -> Iterable[DayPlan]:
    """Yield each day's plan, with the kinds of data that the files have replaced in every hour.

    The plan's offers are left as they are.
    """
    # Both are by resource ID and trade day. An hour is a dict of PlanHour's attributes.
    hours_by_day: dict[tuple[str, date], dict[int, dict[str, Any]]] = {}
    replaced_attributes: dict[tuple[str, date], set[str]] = {}

    def add_row(intervals: meter.IntervalReader, endings: Mapping[int, int], row: Row) -> None:
        resource = resource_of_row(row, store)
        day, ending = intervals.day_and_hour(row, endings.get(row.index))
        subject = PlanHour, resource.id, day, ending
        values = row.claim_values(subject, _UNMETERED_COLUMNS)
        values |= _claim_configs(row, subject, resource)
        hour = hours_by_day.setdefault((resource.id, day), {}).setdefault(ending, {})
        values |= intervals.claim_reading(row, subject, hour.get("intervals", ()))
        hour.update(values)
        if hour and hour_by_ending(day, ending) is None:
            raise CellError(HE.code, f"{day} has no HE{ending}")
        replaced = replaced_attributes.setdefault((resource.id, day), set())
        for codes, attributes in _ATTRIBUTES_REPLACED_BY_CODES.items():
            if any(code in row for code in codes):
                replaced.update(attributes)

    for table in tables:
        series_columns = [RES_ID, meter.INTERVAL]
        endings = corrected_hour_endings(table, TRADE_DATE, HE, series_columns, _HOURLY_COLUMNS)
        table.for_each_row(partial(add_row, meter.IntervalReader(table), endings))
    for (resource_id, day), hours in hours_by_day.items():
        if (
            hour_by_ending(day, REPEATED_HE)
            and 2 in hours
            and 3 in hours
            and REPEATED_HE not in hours
        ):
            message = f"The plan for {day} leaves out HE25, the repeated hour, which stays blank."
            tables[0].reading.warn("file.skipped", message, resource_id)
        stored = store.current(DayPlan(resource_id=resource_id, day=day))
        blank_hour = PlanHour(0)
        blanks = {name: getattr(blank_hour, name) for name in replaced_attributes[resource_id, day]}
        cleared = stored.with_hours({hour.ending: blanks for hour in stored.hours})
        yield cleared.with_hours(hours)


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
