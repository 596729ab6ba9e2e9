"""An MSG reports at the plant, and at each configuration that is affected (Tariff 9.7)."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from core.model.card import Card
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.model.wording import rounded
from core.outages.hourly import with_hours
from core.outages.slices import DayLimits, Slice
from core.outages.validity import REASONS

_ZERO = Decimal(0)


class Gap(NamedTuple):
    """A value that a card lacks at one level."""

    config: str | None
    span: tuple[datetime, datetime]
    limit: str  # pmin or pmax
    mw: Decimal


def missing_levels(resource: Resource, card: Card, alone: DayLimits) -> list[Gap]:
    """`alone` is the day with this card and no other."""
    gaps = []
    for plant, parts in _moments(resource, card, alone):
        lacking = {
            **{(c, "pmax"): mw for c, mw in _missing_derates(plant, parts).items()},
            **{(c, "pmin"): mw for c, mw in _missing_rerates(plant, parts).items()},
        }
        gaps += [Gap(c, (plant.start, plant.end), limit, mw) for (c, limit), mw in lacking.items()]
    return gaps


def proportional_derates(resource: Resource, card: Card, alone: DayLimits) -> list[Gap]:
    """For each level with no PMax, the share that the plant, or else its largest one, is left."""
    gaps = []
    for plant, parts in _moments(resource, card, alone):
        by_size = sorted(parts, key=lambda each: each[0].pmax or _ZERO, reverse=True)
        levels = [(s, p) for s, p in ((resource, plant), *by_size) if s.pmax]
        model = next(
            ((s.pmax, p.curtailments[card.key]) for s, p in levels if p.curtailments), None
        )
        if not (model and model[0] and 0 < model[1] <= model[0]):
            continue
        whole, left = model[0], model[0] - model[1]
        places = 0 if left == int(left) else 2
        for stage, part in levels:
            if stage.pmax and not part.curtailments:
                share = left if stage.pmax == whole else rounded(stage.pmax * left / whole, places)
                span = plant.start, plant.end
                gaps.append(Gap(stage.config_id, span, "pmax", min(share, stage.pmax)))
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


def _moments(
    resource: Resource, card: Card, alone: DayLimits
) -> Iterator[tuple[Slice, list[tuple[Stage, Slice]]]]:
    """Those in which it has no unit out, as every level then follows from the unit."""
    levels = {c: [part for hour in hours for part in hour.slices] for c, hours in alone.items()}
    stages, outages = resource.levels[1:], card.unit_outages
    for n, plant in enumerate(levels[None] if stages else ()):
        if not any(each.holds_at(plant.start) for each in outages):
            yield plant, [(stage, levels[stage.config_id][n]) for stage in stages]


def _missing_derates(plant: Slice, parts: list[tuple[Stage, Slice]]) -> dict[str | None, Decimal]:
    best = max(stage.pmax or _ZERO for stage, _ in parts)
    left = max(part.pmax or _ZERO for _, part in parts)
    if not plant.curtailments:
        return {None: left} if left < min(best, plant.pmax or _ZERO) else {}
    return {
        stage.config_id: part.pmax
        for stage, part in parts
        if part.pmax is not None and part.pmax != stage.pmax and not part.curtailments
    }


def _missing_rerates(plant: Slice, parts: list[tuple[Stage, Slice]]) -> dict[str | None, Decimal]:
    least = min(stage.pmin or _ZERO for stage, _ in parts)
    lowest = min(part.pmin or _ZERO for _, part in parts)
    if not plant.rerates:
        return {None: lowest} if lowest > max(least, plant.pmin or _ZERO) else {}
    return {
        stage.config_id: part.pmin
        for stage, part in parts
        if part.pmin is not None and part.pmin != stage.pmin and part.available and not part.rerates
    }
