"""Day plans and energy offers."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from core.exchange.formats import meter
from core.exchange.formats.cards.layout import HE, TRADE_DATE
from core.exchange.formats.clock_change import hours_meant
from core.exchange.formats.references import Known, config_in, resource_in
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout, Repeats
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.fields import fields_of
from core.model.plan import DayPlan, Offer, PlanHour
from core.model.resource import Resource
from core.model.trade_day import REPEATED_HE, hour_named

_HOURLY = list(fields_of(PlanHour).values())
_OFFER = list(fields_of(Offer).values())
_KEYS = [RES_ID, TRADE_DATE, CONFIG_ID]
_REAL_TIME_CONFIG = replace(
    CONFIG_ID,
    code="RT_CONFIG_ID",
    label="Real-time configuration",
    name="real_time_config",
    aliases=("RT_CONFIG",),
)
_CONFIGS = {"config": CONFIG_ID, "real_time_config": _REAL_TIME_CONFIG}
# A file replaces only the parts of a day that it has columns for, as they come at different times.
_PARTS = {
    ("MW", "LMP"): ("config", "mw", "self_scheduled", "lmp", "services"),
    ("RT_MW", "RT_LMP", "RT_CONFIG_ID"): ("real_time_config", "real_time_mw", "real_time_lmp"),
    meter.READINGS: ("metered", "intervals"),
}
PLAN_LAYOUT = Layout(
    "PLAN",
    "a day plan",
    [*_KEYS, HE, *_HOURLY, _REAL_TIME_CONFIG, *meter.FIELDS],
    needs=[
        [RES_ID.code],
        [TRADE_DATE.code, *meter.STAMPS],
        [HE.code, *meter.STAMPS],
        ["MW", "LMP", "RT_MW", "RT_LMP", *meter.READINGS],
    ],
    telltales=[
        "MW",
        "Output",
        "LMP",
        "SELF_SCHEDULED",
        "RT_MW",
        "RT_LMP",
        "Metered",
        *meter.READINGS,
    ],
    said_once=[RES_ID.code, TRADE_DATE.code],
    repeats=Repeats.REFUSED,
)
OFFER_LAYOUT = Layout(
    "OFFERS",
    "a list of energy offers",
    [*_KEYS, HE, *(replace(each, aliases=(each.code.removeprefix("OFFER_"),)) for each in _OFFER)],
    needs=[[RES_ID.code], [TRADE_DATE.code], ["OFFER_TO_MW"], ["OFFER_PRICE"]],
    telltales=["OFFER_PRICE", "PRICE"],
    repeats=Repeats.BOTH_KEPT,
)


def read_plans(tables: Sequence[Table], known: Known) -> Iterable[DayPlan]:
    """Offers are left as they are."""
    days: dict[tuple[str, date], dict[int, dict[str, Any]]] = {}
    replaced: dict[tuple[str, date], set[str]] = {}

    def add(clock: meter.Clock, endings: Mapping[int, int], row: Row) -> None:
        resource, (day, ending) = (
            resource_in(row, known),
            clock.hour_of(row, endings.get(row.index)),
        )
        subject = PlanHour, resource.id, day, ending
        values = row.claim_values(subject, [each for each in _HOURLY if each.name != "metered"])
        values |= _configs(row, subject, resource)
        hour = days.setdefault((resource.id, day), {}).setdefault(ending, {})
        hour |= values | clock.metered(row, subject, hour.get("intervals", ()))
        if hour and hour_named(day, ending) is None:
            raise CellError(HE.code, f"{day} has no HE{ending}")
        parts = (names for codes, names in _PARTS.items() if not row.keys().isdisjoint(codes))
        replaced.setdefault((resource.id, day), set()).update(*parts)

    for table in tables:
        endings = hours_meant(table, TRADE_DATE, HE, [RES_ID, meter.INTERVAL], _HOURLY)
        table.for_each_row(partial(add, meter.Clock(table), endings))
    for (resource_id, day), hours in days.items():
        if hour_named(day, REPEATED_HE) and {2, 3} <= hours.keys() and REPEATED_HE not in hours:
            message = f"The plan for {day} leaves out HE25, the repeated hour, which stays blank."
            tables[0].reading.warn("file.skipped", message, resource_id)
        stored = known.current(DayPlan(resource_id=resource_id, day=day))
        blanks = {name: getattr(PlanHour(0), name) for name in replaced[resource_id, day]}
        yield stored.with_hours({each.ending: blanks for each in stored.hours}).with_hours(hours)


def _configs(row: Row, subject: Hashable, resource: Resource) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, column in _CONFIGS.items():
        if config := config_in(row, resource, column.code):
            row.claim((subject, name), column.code, config)
            if config.lower() != "off" or resource.configuration(config):
                values[name] = config
            elif column is _REAL_TIME_CONFIG:
                values["real_time_mw"] = Decimal(0)
    return values


def read_offers(tables: Sequence[Table], known: Known) -> Iterable[DayPlan]:
    """The files' offers replace those of each day that they name."""
    days: dict[tuple[str, date], list[Offer]] = {}

    def add(row: Row) -> None:
        resource, day = resource_in(row, known), row.needed(TRADE_DATE.code)
        offer = Offer(config_in(row, resource), **row.attributes(_OFFER))
        if row[HE.code]:
            offer = replace(offer, first_hour=row[HE.code], last_hour=row[HE.code])
        if row.claim_record((resource.id, day, replace(offer, to_mw=None, price=None)), _OFFER):
            days.setdefault((resource.id, day), []).append(offer)

    for table in tables:
        table.for_each_row(add)
    for (resource_id, day), offers in days.items():
        if tables[1:]:  # so that the order of the files does not matter
            offers.sort(key=lambda o: (o.market, o.config or "", o.first_hour or 0, o.from_mw or 0))
        stored = known.current(DayPlan(resource_id=resource_id, day=day))
        yield replace(stored, offers=tuple(offers))
