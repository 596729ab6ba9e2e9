"""What taking a physical unit out does to a plant and its configurations."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from core.model.card import CANCELLED, Card, Segment
from core.model.configuration import Configuration
from core.model.resource import Resource
from core.model.trade_day import Span


def units_of(resource: Resource) -> list[str]:
    sets = (units for each in resource.configurations for units in each.unit_sets)
    return sorted({unit for units in sets for unit in units})


def ruled_out(resource: Resource, out: Collection[str]) -> list[Configuration]:
    """The configurations with no unit set left whole."""
    names = {unit.casefold() for unit in out}
    return [
        each
        for each in resource.configurations
        if each.unit_sets and all(names & {u.casefold() for u in units} for units in each.unit_sets)
    ]


def units_out(cards: Iterable[Card], instant: datetime) -> set[str]:
    return {
        s.unit for s in _outages(cards) if s.start <= instant and (not s.end or instant < s.end)
    }


def unit_outage(
    resource: Resource, unit: str, span: Span, others: Collection[Card]
) -> tuple[Segment, ...]:
    """Cards' curtailments add, so this gives only what the unit takes beyond others then out."""
    start, end = span
    edges = (t for each in _outages(others) for t in (each.start, each.end))
    starts = sorted({start, *(t for t in edges if t and start < t and (not end or t < end))})
    segments = []
    for opens, closes in zip(starts, [*starts[1:], end], strict=True):
        already = units_out(others, opens)
        before = ruled_out(resource, already)
        after = ruled_out(resource, {unit, *already})
        registered = resource.pmax or Decimal(0)
        was = _best(resource, before) if before else registered
        lost = was - _best(resource, after) if len(after) > len(before) else 0
        segments.append(Segment(opens, closes, pmax=registered - lost, unit=unit, unit_out=True))
        segments += [
            Segment(opens, closes, each.id, pmax=Decimal(0), unit=unit)
            for each in after
            if each not in before
        ]
    return tuple(segments)


def _best(resource: Resource, without: Collection[Configuration]) -> Decimal:
    left = (each.pmax or Decimal(0) for each in resource.configurations if each not in without)
    return min(max(left, default=Decimal(0)), resource.pmax or Decimal(0))


def _outages(cards: Iterable[Card]) -> Iterator[Segment]:
    live = (card for card in cards if card.state != CANCELLED)
    return (s for card in live for s in card.segments if s.unit and s.unit_out)
