"""A card's rows for a unit outage: one bare row for each time that a unit is out."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import combinations
from operator import attrgetter

from core.model.card import Card, Segment
from core.model.configuration import Configuration
from core.model.resource import Resource
from core.model.trade_day import FOREVER, Span
from core.outages.units import ruled_out_configurations

_MOST_OTHERS = 6  # units out at once, beyond which not every order is tried


def tidied(segments: Iterable[Segment]) -> tuple[Segment, ...]:
    """Values typed on a unit outage's row get a row of their own, and its pieces are joined."""
    rows = tuple(segments)
    if not any(map(attrgetter("unit_out"), rows)):
        return rows
    facts, typed = list[Segment](), list[Segment]()
    for each in rows:
        if each.is_unit_outage and each.runs_forward:
            facts.append(Segment(each.start, each.end, unit=each.unit, unit_out=True))
            each = replace(each, unit_out=None)
            if replace(each, unit="").is_blank:
                continue
        typed.append(each)
    joined: list[Segment] = []
    for each in sorted(facts, key=lambda fact: (fact.unit, fact.start)):
        last = joined[-1] if joined else None
        if last and last.unit == each.unit and each.start <= (last.end or each.start):
            joined[-1] = replace(last, end=last.end and each.end and max(last.end, each.end))
        else:
            joined.append(each)
    return (*joined, *typed)


def with_times(card: Card, outage: Segment, span: Span) -> Card:
    """An outage has one start and one end, so whatever else is typed for its unit follows."""
    start, end = span

    def moved(row: Segment) -> Segment:
        if row.unit != outage.unit or not row.overlaps(outage.start, outage.end or FOREVER):
            return row
        is_cut = row.end == outage.end or (end and end < (row.end or FOREVER))
        first = start if row.start == outage.start else max(row.start, start)
        return replace(row, start=first, end=end if is_cut else row.end)

    rows = ((row, moved(row)) for row in card.segments)
    return replace(card, segments=tuple(new for old, new in rows if new.runs_forward or new == old))


def as_facts(card: Card, resource: Resource, others: Iterable[Card]) -> Card:
    """Without the MW that format 0001 stored for a unit outage. Any other value stays as typed."""
    if not (own := card.unit_outages):
        return card
    theirs = [s for other in others if other.key != card.key for s in other.unit_outages]
    kept = []
    for row in card.segments:
        edges = (t for s in (*own, *theirs) for t in (s.start, s.end) if t and row.holds_at(t))
        if row.unit and row.pmax is not None:
            instants = {row.start, *edges}
            if all(_was_worked_out(resource, row, _out(own, t), _out(theirs, t)) for t in instants):
                row = replace(row, pmax=None)
                if replace(row, unit="").is_blank:
                    continue
        kept.append(row)
    return replace(card, segments=tidied(kept))


def _out(outages: Iterable[Segment], instant: datetime) -> set[str]:
    return {each.unit for each in outages if each.holds_at(instant)}


def _was_worked_out(resource: Resource, row: Segment, units: set[str], others: set[str]) -> bool:
    """It stated the loss beyond whichever other outages had been entered before it."""
    registered = resource.pmax or Decimal(0)

    def best(without: Collection[Configuration]) -> Decimal:
        left = (each.pmax or Decimal(0) for each in resource.configurations if each not in without)
        return min(max(left, default=Decimal(0)), registered) if without else registered

    names = sorted(others)[:_MOST_OTHERS]
    for earlier in (some for n in range(len(names) + 1) for some in combinations(names, n)):
        before, after = (
            ruled_out_configurations(resource, earlier),
            ruled_out_configurations(resource, {*earlier, *units}),
        )
        if row.config is None:
            is_same = row.is_unit_outage and row.pmax == registered - best(before) + best(after)
        else:
            is_same = row.pmax == 0 and any(c.id == row.config and c not in before for c in after)
        if is_same:
            return True
    return False
