"""An MSG reports at the plant, and at each configuration that is affected (Tariff 9.7)."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

from core.model.card import Card
from core.model.resource import Resource
from core.model.trade_day import Hour
from core.model.wording import rounded
from core.outages.hourly import with_hours
from core.outages.limits import day_moments
from core.outages.slices import Moment, Range, Slice
from core.outages.validity import REASONS

_Level = tuple[str, Range, Slice]  # a configuration
_ZERO = Decimal(0)


class Gap(NamedTuple):
    """A value that a card lacks at one level."""

    config: str | None
    span: tuple[datetime, datetime]
    limit: str  # pmin or pmax
    mw: Decimal


def missing_levels(
    resource: Resource, card: Card, day: date, of_day: Iterable[Card] = ()
) -> list[Gap]:
    """A re-rate lacks none while a unit that is out on another of the day's cards idles it."""
    gaps = [gap for moment in _moments(resource, card, day) for gap in _gaps_in(moment)]
    if not (outages := [each for each in of_day if each.key != card.key and each.unit_outages]):
        return gaps
    moments = [*chain.from_iterable(day_moments(resource, [card, *outages], day).values())]
    return [
        gap
        for gap in gaps
        if gap.limit == "pmax" or any(_is_lifted(gap, card.key, each) for each in moments)
    ]


def proportional_derates(resource: Resource, card: Card, day: date) -> list[Gap]:
    """For each level with no PMax, the share that the plant, or else its largest one, is left."""
    by_size = sorted(resource.levels[1:], key=lambda each: each.pmax or _ZERO, reverse=True)
    sizes = [(each.config_id, each.pmax) for each in (resource, *by_size) if each.pmax]
    gaps = []
    for moment in _moments(resource, card, day):
        levels = [(config, pmax, moment.parts[config].curtailments) for config, pmax in sizes]
        model = next(((pmax, taken[card.key]) for _, pmax, taken in levels if taken), None)
        if not (model and 0 < model[1] <= model[0]):
            continue
        whole, left = model[0], model[0] - model[1]
        places = 0 if left == int(left) else 2
        for config, pmax, taken in levels:
            if not taken:
                share = left if pmax == whole else rounded(pmax * left / whole, places)
                gaps.append(Gap(config, (moment.start, moment.end), "pmax", min(share, pmax)))
    return gaps


def filled(card: Card, gaps: Iterable[Gap]) -> Card:
    entries: dict[tuple[str | None, Hour], dict[str, Any]] = {}
    raised = [each for each in card.segments if each.pmin is not None and each.reason in REASONS]
    for gap in gaps:
        values = entries.setdefault((gap.config, Hour(0, *gap.span)), {})
        values[gap.limit] = gap.mw
        if gap.limit == "pmin":
            values["reason"] = next((s.reason for s in raised if s.holds_at(gap.span[0])), "")
    return with_hours(card, entries) if entries else card


def _moments(resource: Resource, card: Card, day: date) -> Iterator[Moment]:
    """With this card and no other, and no unit out, as every level then follows from the unit."""
    outages = card.unit_outages
    for moments in day_moments(resource, [card], day).values() if resource.levels[1:] else ():
        yield from (m for m in moments if not any(each.holds_at(m.start) for each in outages))


def _is_lifted(gap: Gap, key: str, moment: Moment) -> bool:
    if not gap.span[0] <= moment.start < gap.span[1]:
        return False
    if gap.config is None:
        return any(key in part.rerates for part in moment.parts.values())
    return key in moment.plant.rerates and not moment.parts[gap.config].out_by


@lru_cache(maxsize=256)
def _gaps_in(moment: Moment) -> list[Gap]:
    levels = [(c, moment.registered[c], part) for c, part in moment.parts.items() if c is not None]
    return [
        Gap(config, (moment.start, moment.end), limit, mw)
        for limit, missing in (("pmax", _missing_derates), ("pmin", _missing_rerates))
        for config, mw in missing(moment.plant, levels).items()
    ]


def _missing_derates(plant: Slice, levels: list[_Level]) -> dict[str | None, Decimal]:
    best = max(registered.pmax or _ZERO for _, registered, _ in levels)
    left = max(part.pmax or _ZERO for *_, part in levels)
    if not plant.curtailments:
        return {None: left} if left < min(best, plant.pmax or _ZERO) else {}
    return {
        config: part.pmax
        for config, registered, part in levels
        if part.pmax is not None and part.pmax != registered.pmax and not part.curtailments
    }


def _missing_rerates(plant: Slice, levels: list[_Level]) -> dict[str | None, Decimal]:
    least = min(registered.pmin or _ZERO for _, registered, _ in levels)
    lowest = min(part.pmin or _ZERO for *_, part in levels)
    if not plant.rerates:
        return {None: lowest} if lowest > max(least, plant.pmin or _ZERO) else {}
    return {
        config: part.pmin
        for config, registered, part in levels
        if part.pmin is not None and part.pmin != registered.pmin
        if part.available and not part.rerates
    }
