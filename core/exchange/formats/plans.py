"""Day plans and energy offers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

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
from core.model.trade_day import REPEATED_HE, hour_named

_HOURLY = list(fields_of(PlanHour).values())
_OFFER = list(fields_of(Offer).values())
_KEYS = [RES_ID, TRADE_DATE, CONFIG_ID]
PLAN_LAYOUT = Layout(
    "PLAN",
    "a day plan",
    [*_KEYS, HE, *_HOURLY],
    needs=[[RES_ID.code], [TRADE_DATE.code], [HE.code], ["MW", "LMP"]],
    telltales=["MW", "Output", "LMP", "SELF_SCHEDULED"],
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
    """The files' hours replace those of each day that they name. Offers are left as they are."""
    days: dict[tuple[str, date], dict[int, PlanHour]] = {}

    def add(endings: Mapping[int, int], row: Row) -> None:
        resource, day = resource_in(row, known), row.needed(TRADE_DATE.code)
        ending = endings.get(row.index) or row.needed(HE.code)
        subject = PlanHour, resource.id, day, ending
        hours = days.setdefault((resource.id, day), {})
        values = row.claim_values(subject, _HOURLY)
        if config := config_in(row, resource):
            row.claim(subject, CONFIG_ID.code, config)
            is_off = config.lower() == "off" and not resource.configuration(config)
            values |= {} if is_off else {"config": config}
        if values and hour_named(day, ending) is None:
            raise CellError(HE.code, f"{day} has no HE{ending}")
        hours[ending] = replace(hours.get(ending) or PlanHour(ending), **values)

    for table in tables:
        table.for_each_row(partial(add, hours_meant(table, TRADE_DATE, HE, [RES_ID], _HOURLY)))
    for (resource_id, day), hours in days.items():
        if hour_named(day, REPEATED_HE) and {2, 3} <= hours.keys() and REPEATED_HE not in hours:
            message = f"The plan for {day} leaves out HE25, the repeated hour, so it is off then."
            tables[0].reading.warn("file.skipped", message, resource_id)
        given = tuple(hour for n, hour in sorted(hours.items()) if hour != PlanHour(n))
        yield replace(known.current(DayPlan(resource_id=resource_id, day=day)), hours=given)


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
