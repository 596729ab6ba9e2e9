"""The user's own cards against CAISO's public record of the same day."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from core.model.card import CANCELLED, Card
from core.model.trade_day import DAY, midnight, span_text
from core.model.wording import mw, plain
from core.outages.limits import moments_between
from core.outages.statements import Standing

_NEAR_ENOUGH = timedelta(minutes=1)  # the report ends a day at 23:59


class Discrepancy(NamedTuple):
    start: datetime
    end: datetime
    own: Decimal  # MW off the plant
    published: Decimal

    def __str__(self) -> str:
        span = span_text(self.start, self.end)
        return f"{span}, {plain(self.own)} against CAISO's {mw(self.published)}"


def counterpart(card: Card, cards: Iterable[Card]) -> Card | None:
    """The published card for one of the user's own, or the reverse."""
    others = (c for c in cards if c.published != card.published and c.state != CANCELLED)
    is_linked = bool(card.oms_id) and card.state != CANCELLED
    return next((c for c in others if is_linked and c.oms_id == card.oms_id), None)


def discrepancies(standing: Standing, published: Card) -> list[Discrepancy]:
    resource, day = standing.resource, standing.day
    stated = (each for each in standing.statement.segments if not each.is_unit_outage)
    own = replace(standing.card, segments=tuple(stated))
    opens, closes = midnight(day), midnight(day + DAY)
    edges = (t for card in (own, published) for s in card.segments for t in (s.start, s.end))
    marks = sorted({opens, closes, *(t for t in edges if t and opens < t < closes)})
    ours, theirs = (moments_between(resource, [card], marks) for card in (own, published))
    found: list[Discrepancy] = []
    for mine, other in zip(ours, theirs, strict=True):
        cuts = [sum(each.plant.curtailments.values(), Decimal(0)) for each in (mine, other)]
        start, last = mine.start, found[-1] if found else None
        if last and (last.end, last.own, last.published) == (start, *cuts):
            start = found.pop().start
        if cuts[0] != cuts[1]:
            found.append(Discrepancy(start, mine.end, *cuts))
    return [each for each in found if each.end - each.start > _NEAR_ENOUGH]
