"""What taking a physical unit out does to a plant and its configurations."""

from collections.abc import Collection, Iterable, Iterator, Set
from datetime import datetime
from decimal import Decimal

from core.model.card import CANCELLED, Card, Segment
from core.model.configuration import Configuration
from core.model.resource import Resource
from core.model.trade_day import Span
from core.outages.hourly import with_span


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
    return {each.unit for each in _outages(cards) if _at(each, instant)}


def unit_outage(
    resource: Resource, unit: str, span: Span, others: Collection[Card]
) -> tuple[Segment, ...]:
    """Cards' curtailments add, so this gives only what the unit takes beyond others then out."""
    start, end = span
    edges = (t for each in _outages(others) for t in (each.start, each.end))
    starts = sorted({start, *(t for t in edges if t and start < t and (not end or t < end))})
    segments = []
    for opens, closes in zip(starts, [*starts[1:], end], strict=True):
        pmax, gone = _further_loss(resource, units_out(others, opens), {unit})
        segments.append(Segment(opens, closes, pmax=pmax, unit=unit, unit_out=True))
        segments += [Segment(opens, closes, each, pmax=Decimal(0), unit=unit) for each in gone]
    return tuple(segments)


def held_out(resource: Resource, cards: Iterable[Card], instant: datetime) -> set[str]:
    """The configurations that cards with a unit out hold at 0 MW, on account of a unit."""
    outages = (card for card in cards if units_out([card], instant))
    held = {
        s.config for c in outages for s in c.segments if s.unit and s.pmax == 0 and _at(s, instant)
    }
    return {each.id for each in resource.configurations if each.unit_sets and each.id in held}


def restated(resource: Resource, cards: Iterable[Card], span: Span) -> Iterator[Card]:
    """The cards with their unit outages worked out afresh, for a span in which none changes."""
    already = set[str]()
    for card in cards:
        if units := units_out([card], span[0]):
            pmax, gone = _further_loss(resource, already, units)
            for config in sorted(held_out(resource, [card], span[0]) - {*gone}):
                card = with_span(card, config, span, {"pmax": None, "unit": ""})
            for config in gone:
                card = with_span(card, config, span, {"pmax": Decimal(0), "unit": min(units)})
            card = with_span(card, None, span, {"pmax": pmax})
            already |= units
        yield card


def _further_loss(
    resource: Resource, already: Set[str], units: Set[str]
) -> tuple[Decimal, list[str]]:
    """The plant PMax to state, and the configurations to rule out, for these further units."""
    before, after = ruled_out(resource, already), ruled_out(resource, already | units)
    gone = [each.id for each in after if each not in before]
    registered = resource.pmax or Decimal(0)
    was = _best(resource, before) if before else registered
    return registered - (was - _best(resource, after) if gone else 0), gone


def _at(segment: Segment, instant: datetime) -> bool:
    return segment.start <= instant and (not segment.end or instant < segment.end)


def _best(resource: Resource, without: Collection[Configuration]) -> Decimal:
    left = (each.pmax or Decimal(0) for each in resource.configurations if each not in without)
    return min(max(left, default=Decimal(0)), resource.pmax or Decimal(0))


def _outages(cards: Iterable[Card]) -> Iterator[Segment]:
    live = (card for card in cards if card.state != CANCELLED)
    return (s for card in live for s in card.segments if s.unit and s.unit_out)
