"""Day plans and energy offers."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from core.exchange.formats.cards.layout import HE, TRADE_DATE
from core.exchange.formats.references import Known, config_in, resource_in
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Row, Table
from core.model.fields import fields_of
from core.model.plan import DayPlan, Offer, PlanHour
from core.model.trade_day import hour_named

_HOURLY = list(fields_of(PlanHour).values())
_OFFER = list(fields_of(Offer).values())
_KEYS = [RES_ID, TRADE_DATE, CONFIG_ID]
PLAN_LAYOUT = Layout(
    "PLAN",
    "a day plan",
    [*_KEYS, HE, *_HOURLY],
    needs=[[RES_ID.code], [TRADE_DATE.code], [HE.code], ["MW", "LMP"]],
    telltales=["MW", "Output", "LMP", "SELF_SCHEDULED"],
)
OFFER_LAYOUT = Layout(
    "OFFERS",
    "a list of energy offers",
    [*_KEYS, HE, *(replace(each, aliases=(each.code.removeprefix("OFFER_"),)) for each in _OFFER)],
    needs=[[RES_ID.code], [TRADE_DATE.code], ["OFFER_TO_MW"], ["OFFER_PRICE"]],
    telltales=["OFFER_PRICE", "PRICE"],
)


def read_plans(table: Table, known: Known) -> Iterable[DayPlan]:
    """The file's hours replace those of each day that it names. Offers are left as they are."""
    days: dict[tuple[str, date], dict[int, PlanHour]] = {}

    def add(row: Row) -> None:
        resource = resource_in(row, known)
        day = row.needed(TRADE_DATE.code)
        ending = row.needed(HE.code)
        config = config_in(row, resource)
        is_off = (
            config is not None and config.lower() == "off" and not resource.configuration(config)
        )
        hour = PlanHour(ending, None if is_off else config, **row.attributes(_HOURLY))
        if hour_named(day, ending) is None and hour != PlanHour(ending):
            raise CellError(HE.code, f"{day} has no HE{ending}")
        if days.setdefault((resource.id, day), {}).setdefault(ending, hour) != hour:
            raise CellError(HE.code, f"an earlier row has another plan for HE{ending}")

    table.for_each_row(add)
    for (resource_id, day), hours in days.items():
        given = tuple(hour for n, hour in sorted(hours.items()) if hour != PlanHour(n))
        yield replace(known.current(DayPlan(resource_id=resource_id, day=day)), hours=given)


def read_offers(table: Table, known: Known) -> Iterable[DayPlan]:
    """The file's offers replace those of each day that it names."""
    days: dict[tuple[str, date], list[Offer]] = {}

    def add(row: Row) -> None:
        resource, day = resource_in(row, known), row.needed(TRADE_DATE.code)
        offer = Offer(config_in(row, resource), **row.attributes(_OFFER))
        if row[HE.code]:
            offer = replace(offer, first_hour=row[HE.code], last_hour=row[HE.code])
        days.setdefault((resource.id, day), []).append(offer)

    table.for_each_row(add)
    for (resource_id, day), offers in days.items():
        yield replace(
            known.current(DayPlan(resource_id=resource_id, day=day)), offers=tuple(offers)
        )
