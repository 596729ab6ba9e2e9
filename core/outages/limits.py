"""Combines a resource's cards into the limits in force through one trade day."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from core.model.card import CANCELLED, Card, Segment
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_of
from core.outages.validity import counted_curtailment, counted_pmin


@dataclass(frozen=True, slots=True)
class Slice:
    """A stretch of an hour in which nothing changes, for the plant or one configuration."""

    start: datetime
    end: datetime
    pmin: Decimal | None  # None where the registration has none
    pmax: Decimal | None
    # What each card asks at this level, by card key.
    rerates: Mapping[str, Decimal]
    curtailments: Mapping[str, Decimal]

    @property
    def seconds(self) -> int:
        return int((self.end - self.start).total_seconds())

    @property
    def available(self) -> bool:
        if self.pmin is None or self.pmax is None:
            return False
        return self.pmax > 0 and self.pmax >= self.pmin


@dataclass(frozen=True, slots=True)
class HourLimits:
    hour: Hour
    slices: tuple[Slice, ...]

    @property
    def pmin(self) -> Decimal | None:
        return max((part.pmin for part in self.slices if part.pmin is not None), default=None)

    @property
    def pmax(self) -> Decimal | None:
        return min((part.pmax for part in self.slices if part.pmax is not None), default=None)

    @property
    def available(self) -> bool:
        return any(part.available for part in self.slices)

    @property
    def varies(self) -> bool:
        return len({(part.pmin, part.pmax) for part in self.slices}) > 1


DayLimits = Mapping[str | None, tuple[HourLimits, ...]]  # by configuration; None is the plant


def day_limits(resource: Resource, cards: Iterable[Card], day: date) -> DayLimits:
    hours = hours_of(day)
    opens, closes = hours[0].start, hours[-1].end
    in_force = [
        (card.key, segment)
        for card in cards
        if card.state != CANCELLED
        for segment in card.segments
        if segment.overlaps(opens, closes)
    ]
    edges = {hour.start for hour in hours} | {closes}
    for _, segment in in_force:
        edges.update(t for t in (segment.start, segment.end) if t and opens < t < closes)
    cuts = sorted(edges)

    plant = _slices(resource, in_force, cuts)
    levels: dict[str | None, list[Slice]] = {None: plant}
    for configuration in resource.levels[1:]:
        own = _slices(configuration, in_force, cuts)
        levels.setdefault(configuration.id, list(map(_within_plant, own, plant)))

    spans = [(h, bisect_left(cuts, h.start), bisect_left(cuts, h.end)) for h in hours]
    return {
        config: tuple(HourLimits(hour, tuple(slices[first:last])) for hour, first, last in spans)
        for config, slices in levels.items()
    }


def _slices(
    stage: Stage, in_force: Sequence[tuple[str, Segment]], cuts: Sequence[datetime]
) -> list[Slice]:
    count = len(cuts) - 1
    rerates: list[dict[str, Decimal]] = [{} for _ in range(count)]
    curtailments: list[dict[str, Decimal]] = [{} for _ in range(count)]
    config = stage.config_id
    for key, segment in in_force:
        if segment.config != config:
            continue
        pmin, curtailment = counted_pmin(segment, stage), counted_curtailment(segment, stage)
        last = count if segment.end is None else min(count, bisect_left(cuts, segment.end))
        for index in range(bisect_left(cuts, segment.start), last):
            if pmin is not None:
                rerates[index][key] = max(pmin, rerates[index].get(key, pmin))
            if curtailment is not None:
                curtailments[index][key] = curtailment  # within a card, the later row wins
    return [
        Slice(
            cuts[index],
            cuts[index + 1],
            max(rerates[index].values(), default=stage.pmin),
            _less(stage.pmax, curtailments[index].values()),
            rerates[index],
            curtailments[index],
        )
        for index in range(count)
    ]


def _less(pmax: Decimal | None, curtailments: Iterable[Decimal]) -> Decimal | None:
    return None if pmax is None else max(Decimal(0), pmax - sum(curtailments))


def _within_plant(own: Slice, plant: Slice) -> Slice:
    pmin, pmax = own.pmin, own.pmax
    if pmin is not None and plant.rerates:
        pmin = max(pmin, *plant.rerates.values())
    if pmax is not None and plant.pmax is not None:
        pmax = min(pmax, plant.pmax)
    return Slice(own.start, own.end, pmin, pmax, own.rerates, own.curtailments)
