"""Rules on resource adequacy."""

from collections import Counter
from dataclasses import replace

from core.costs.day_costs import PricedDay
from core.model.adequacy import Adequacy, Contract
from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.trade_day import hours_text
from core.model.wording import month_name, mw
from core.planning.adequacy import shortfalls
from core.rules.cards.places import card_place, live_cards
from core.rules.registration import paths
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule, tariff


@rule(
    "ra.over-nqc",
    ERROR,
    tariff("40.5"),
    "A month's RA contracts total no more than its net qualifying capacity.",
)
def over_nqc(adequacy: Adequacy) -> Breaches:
    last_rows = {each.month: row for row, each in enumerate(adequacy.contracts) if each.month}
    for month, row in last_rows.items():
        sold, nqc = adequacy.contracted(month) or 0, adequacy.nqc(month)
        place = Place(adequacy.resource_id, None, Area.ADEQUACY, row, fields_of(Contract)["mw"])
        total = f"The contracts for {month_name(month)} total {mw(sold)}"
        if nqc is None:
            yield Breach(place, f"{total}, and the month has no NQC. Enter it.", severity=WARNING)
        elif sold > nqc:
            yield Breach(place, f"{total}, above the NQC of {mw(nqc)}. Lower one.")


@rule("field.range", ERROR, OUR_READING, "A contract has a month, and MW that are not negative.")
def in_range(adequacy: Adequacy) -> Breaches:
    for row, each in enumerate(adequacy.contracts):
        if each.month is None or each.mw is None or each.mw < 0:
            field = fields_of(Contract)["mw" if each.month else "month"]
            place = Place(adequacy.resource_id, None, Area.ADEQUACY, row, field)
            yield Breach(place, f"Contract {row + 1} needs a month, and 0 MW or more.")


@rule(
    "ra.shortfall",
    WARNING,
    tariff("40.6A.2"),
    "Available MW covers the month's RA obligation in every hour.",
)
def shortfall(day: PricedDay) -> Breaches:
    short = {hour: each for hour, each in zip(day.hours, shortfalls(day), strict=True) if each}
    if not short:
        return
    causes = (
        c
        for c in live_cards(day)
        if any(s.overlaps(h.start, h.end) for s in c.segments for h in short)
    )
    taken = Counter[str]()
    for hour, moment in day.moments:
        if hour in short:
            taken.update(moment.plant.curtailments)
    card = min(causes, key=lambda each: (each.published, -taken[each.key]), default=None)
    place = Place(day.resource.id, table=Area.ADEQUACY, day=day.day, hours=tuple(short))
    yield Breach(
        card_place(day, card.key, None, "pmax", tuple(short)) if card else place,
        f"{hours_text(short)}: up to {mw(max(short.values()))} short of the RA obligation of "
        f"{mw(day.obligation)}.",
    )


@rule(
    "msg.ra-path",
    ERROR,
    tariff("27.8.2"),
    "The default RA configuration and its path also serve the month's contracts.",
)
def contracted_path(day: PricedDay) -> Breaches:
    as_registered = list(paths.adequacy_path.breaches(day.resource, day.parameters))
    obliged = replace(day.resource, ra_obligation=day.obligation)
    if not as_registered:
        yield from paths.adequacy_path.breaches(obliged, day.parameters)
