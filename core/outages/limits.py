"""Combines a resource's cards into the limits in force through one trade day."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import repeat
from typing import TypeVar

from core.model.card import CANCELLED, Card, Segment
from core.model.memory import Memory
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_of
from core.outages.slices import DayLimits, HourLimits, Slice
from core.outages.units import take_units_out
from core.outages.validity import counted_curtailment, counted_pmin

T = TypeVar("T")
_ZERO = Decimal(0)
_DAYS = Memory[DayLimits](8)  # rules, the sheet and its questions each ask for the same day
_LEVELS = Memory[list[Slice]](100)  # an edit is mostly to one level


def day_limits(resource: Resource, cards: Iterable[Card], day: date) -> DayLimits:
    cards = tuple(cards)
    key = id(resource), day, *map(id, cards)
    return _DAYS.recall(key, partial(_day_limits, resource, cards, day), keeping=(resource, cards))


def _day_limits(resource: Resource, cards: Iterable[Card], day: date) -> DayLimits:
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
    edges = {each.start for _, each in in_force} | {each.end for _, each in in_force}
    cuts = tuple(sorted({*marks, *(t for t in edges if t and opens < t < closes)}))
    by_level: dict[str | None, list[tuple[str, Segment]]] = {}
    for each in in_force:
        by_level.setdefault(each[1].config, []).append(each)
    levels: dict[str | None, list[Slice]] = {}
    for stage in resource.levels:
        rows = by_level.get(stage.config_id, ())
        key = stage.pmin, stage.pmax, cuts, *[(card, id(row)) for card, row in rows]
        found = _LEVELS.recall(key, partial(_slices, stage, rows, cuts), keeping=rows)
        levels.setdefault(stage.config_id, [*found])
    if outages := [each for each in by_level.get(None, ()) if each[1].is_unit_outage]:
        take_units_out(resource, levels, outages)
    return {
        config: own if config is None else list(map(_within_plant, own, levels[None]))
        for config, own in levels.items()
    }


def most_available(parts: Iterable[Slice]) -> Decimal:
    """What the plant can give, from each configuration's slice of the same time."""
    return max((part.pmax or _ZERO for part in parts if part.available), default=_ZERO)


def running_levels(levels: Mapping[str | None, T]) -> list[T]:
    """The configurations', or else a single-stage resource's own."""
    return [each for config, each in levels.items() if config is not None] or [levels[None]]


def available_mw(limits: DayLimits) -> list[Decimal]:
    """For each hour, the most that the plant can give throughout it."""
    return [
        min(map(most_available, zip(*(each.slices for each in same_hour), strict=True)))
        for same_hour in zip(*running_levels(limits), strict=True)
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
    # One order for every caller, as it settles a tie between unit outages.
    live = [card for card in cards if card.state != CANCELLED]
    live.sort(key=lambda card: (not card.published, card.identity))
    own = {card.oms_id: card.key for card in live if card.oms_id and not card.published}
    for card in live:
        key = own.get(card.oms_id, card.key) if card.published else card.key
        if card.oms_id and not card.published:  # its own statement will take the record's place
            yield from (
                (key, Segment(s.start, s.end, curtailment=_ZERO)) for s in card.unit_outages
            )
        yield from zip(repeat(key), card.segments)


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
    if own.out_by:
        return own
    pmin, pmax = own.pmin, own.pmax
    if pmin is not None and plant.rerates:
        pmin = max(pmin, *plant.rerates.values())
    if pmax is not None and plant.pmax is not None:
        pmax = min(pmax, plant.pmax)
    is_same = (pmin, pmax) == (own.pmin, own.pmax)
    return own if is_same else Slice(own.start, own.end, pmin, pmax, own.rerates, own.curtailments)
