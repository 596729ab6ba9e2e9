"""Combines a resource's cards into the limits in force through one trade day."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.card import CANCELLED, Card, Segment
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_of
from core.outages.validity import counted_curtailment, counted_pmin

_ZERO = Decimal(0)


class Slice(NamedTuple):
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
        return (self.end - self.start).seconds  # it is never as long as a day

    @property
    def available(self) -> bool:
        if self.pmin is None or self.pmax is None:
            return False
        return self.pmax > 0 and self.pmax >= self.pmin


class HourLimits(NamedTuple):
    hour: Hour
    slices: tuple[Slice, ...]

    @property
    def pmin(self) -> Decimal | None:
        return max((part.pmin for part in self.slices if part.pmin is not None), default=None)

    @property
    def mean_pmin(self) -> Decimal:
        weighted = sum(((part.pmin or _ZERO) * part.seconds for part in self.slices), _ZERO)
        return weighted / sum(part.seconds for part in self.slices)

    @property
    def pmax(self) -> Decimal | None:
        return min((part.pmax for part in self.slices if part.pmax is not None), default=None)

    @property
    def available(self) -> bool:
        return any(part.available for part in self.slices)

    @property
    def varies(self) -> bool:
        return self.varies_in("pmin") or self.varies_in("pmax")

    def varies_in(self, name: str) -> bool:
        return len({getattr(part, name) for part in self.slices}) > 1


DayLimits = Mapping[str | None, tuple[HourLimits, ...]]  # by configuration; None is the plant


def day_limits(resource: Resource, cards: Iterable[Card], day: date) -> DayLimits:
    hours = hours_of(day)
    levels = slices_between(resource, cards, [*(hour.start for hour in hours), hours[-1].end])
    cuts = [part.start for part in levels[None]]
    spans = [(h, bisect_left(cuts, h.start), bisect_left(cuts, h.end)) for h in hours]
    return {
        config: tuple(HourLimits(hour, tuple(slices[first:last])) for hour, first, last in spans)
        for config, slices in levels.items()
    }


def slices_between(
    resource: Resource, cards: Iterable[Card], marks: Sequence[datetime]
) -> dict[str | None, list[Slice]]:
    """From the first mark to the last, cut at each mark and wherever a card starts or ends."""
    opens, closes = marks[0], marks[-1]
    in_force = [(key, s) for key, s in _counted_segments(cards) if s.overlaps(opens, closes)]
    edges = (t for _, segment in in_force for t in (segment.start, segment.end))
    cuts = sorted({*marks, *(t for t in edges if t and opens < t < closes)})
    by_level: dict[str | None, list[tuple[str, Segment]]] = {}
    for each in in_force:
        by_level.setdefault(each[1].config, []).append(each)
    plant = _slices(resource, by_level.get(None, ()), cuts)
    levels: dict[str | None, list[Slice]] = {None: plant}
    for configuration in resource.levels[1:]:
        own = _slices(configuration, by_level.get(configuration.id, ()), cuts)
        levels.setdefault(configuration.id, list(map(_within_plant, own, plant)))
    return levels


def available_mw(limits: DayLimits) -> list[Decimal]:
    """For each hour, the most that the plant can give throughout it."""
    stages = [hours for config, hours in limits.items() if config is not None] or [limits[None]]
    return [
        min(
            max((part.pmax or _ZERO for part in parts if part.available), default=_ZERO)
            for parts in zip(*(each.slices for each in same_hour), strict=True)
        )
        for same_hour in zip(*stages, strict=True)
    ]


def lowest_stated(
    cards: Iterable[Card], config: str | None, hour: Hour, name: str
) -> Decimal | None:
    """The ramp rate or service limit in force. The plant's binds each configuration too."""
    values = (
        getattr(segment, name)
        for _, segment in _counted_segments(cards)
        if segment.config in (None, config) and segment.overlaps(hour.start, hour.end)
    )
    return min((value for value in values if value is not None and value >= 0), default=None)


def _counted_segments(cards: Iterable[Card]) -> Iterator[tuple[str, Segment]]:
    """CAISO's record of the user's own outage counts as that card's earlier rows, and so once."""
    live = sorted((c for c in cards if c.state != CANCELLED), key=lambda c: not c.published)
    own = {card.oms_id: card.key for card in live if card.oms_id and not card.published}
    for card in live:
        key = own.get(card.oms_id, card.key) if card.published else card.key
        yield from ((key, segment) for segment in card.segments)


def _slices(
    stage: Stage, in_force: Sequence[tuple[str, Segment]], cuts: Sequence[datetime]
) -> list[Slice]:
    count = len(cuts) - 1
    rerates: list[dict[str, Decimal]] = [{} for _ in range(count)]
    curtailments: list[dict[str, Decimal]] = [{} for _ in range(count)]
    for key, segment in in_force:
        pmin = counted_pmin(segment, stage)
        curtailment = counted_curtailment(segment, stage)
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
    return None if pmax is None else max(_ZERO, pmax - sum(curtailments))


def _within_plant(own: Slice, plant: Slice) -> Slice:
    pmin, pmax = own.pmin, own.pmax
    if pmin is not None and plant.rerates:
        pmin = max(pmin, *plant.rerates.values())
    if pmax is not None and plant.pmax is not None:
        pmax = min(pmax, plant.pmax)
    is_same = (pmin, pmax) == (own.pmin, own.pmax)
    return own if is_same else Slice(own.start, own.end, pmin, pmax, own.rerates, own.curtailments)
