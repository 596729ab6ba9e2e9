"""These rules check the limits that a day's cards put on the energy that a battery holds."""

from functools import partial

from core.costs.priced_day import PricedDay
from core.model.fields import Field, fields_of
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, Segment
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.model.wording import mwh_text, uncapitalize
from core.outages.validity import counted_energy
from core.rules.cards.places import card_place
from core.rules.cards.segment_checks import check_segments
from core.rules.rule import ERROR, OUR_READING, Breach, Breaches, rule


@rule(
    "card.energy",
    ERROR,
    OUR_READING,
    "Only a battery's card has energy limits, and they lie within the registered ones. That CAISO "
    "takes such limits is unconfirmed.",
)
def energy(day: PricedDay) -> Breaches:
    for name in ENERGY_FIELDS:
        yield from check_segments(day, name, partial(_check_energy, fields_of(Segment)[name]))


def _check_energy(field: Field, segment: Segment, stage: Stage) -> str | None:
    mwh = getattr(segment, field.name)
    if mwh is None or mwh < 0 or counted_energy(segment, stage, field.name) is not None:
        return None
    value = f"{uncapitalize(field.label)} {mwh_text(mwh)}"
    if not (isinstance(stage, Resource) and stage.is_storage):
        return f"{value} is a battery's limit, and this is not registered as one. Clear it."
    registered = mwh_text(getattr(stage, field.name))
    if field.name == "max_energy":
        return f"{value} is above the registered {registered}. Lower or clear it."
    return f"{value} is below the registered {registered}. Raise or clear it."


@rule(
    "card.energy-order",
    ERROR,
    OUR_READING,
    "The least energy that a battery must hold is at most the most that it can, across all cards.",
)
def energy_order(day: PricedDay) -> Breaches:
    conflicts: dict[tuple[str, str, str], list[Hour]] = {}
    for hour, ranges in day.energy_limits:
        for least, most, minimums, maximums in ranges:
            if least is None or most is None or least <= most:
                continue
            message = (
                f"the battery must hold {mwh_text(least)}, but can hold only {mwh_text(most)}. "
                "Lower the min. energy, or raise the max."
            )
            causes = [(key, "min_energy") for key, mwh in minimums.items() if mwh > most]
            causes = causes or [(key, "max_energy") for key, mwh in maximums.items() if mwh < least]
            for key, field_name in causes:
                conflicts.setdefault((key, field_name, message), []).append(hour)
    for (key, field_name, message), hours in conflicts.items():
        place = card_place(day, key, None, field_name, tuple(dict.fromkeys(hours)))
        yield Breach(place, f"{hours_text(hours)}: {message}")
