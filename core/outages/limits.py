"""Combines a resource's cards into the limits in force, moment by moment."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache, partial
from itertools import pairwise, repeat

from core.model.card import CANCELLED, Card, Segment
from core.model.memory import Memory, by_identity
from core.model.resource import Resource
from core.model.trade_day import Hour, hours_of
from core.outages.slices import DayLimits, HourLimits, Moment, Range, Slice
from core.outages.units import without_units
from core.outages.validity import counted_curtailment, counted_pmin

DayMoments = Mapping[Hour, tuple[Moment, ...]]
_Row = tuple[str, Segment]  # with its card's key
_Ranges = Mapping[str | None, Range]
_ZERO = Decimal(0)
_DAYS = Memory[DayMoments](8)  # rules, the sheet and its questions each ask for the same day
_MOMENTS = Memory[Moment](1000)


def day_moments(resource: Resource, cards: Iterable[Card], day: date) -> DayMoments:
    cards = tuple(cards)
    key = id(resource), day, *map(id, cards)
    return _DAYS.recall(key, partial(_day_moments, resource, cards, day), keeping=(resource, cards))


def day_limits(resource: Resource, cards: Iterable[Card], day: date) -> DayLimits:
    """The same moments, level by level."""
    hours = (
        _of_hour(hour, *moments) for hour, moments in day_moments(resource, cards, day).items()
    )
    return dict(zip(_ranges(resource), zip(*hours, strict=True), strict=True))


def available_mw(resource: Resource, cards: Iterable[Card], day: date) -> list[Decimal]:
    """For each hour, the most that the plant can give throughout it."""
    hours = day_moments(resource, cards, day).values()
    return [min(each.most_available for each in moments) for moments in hours]


def moments_between(
    resource: Resource, cards: Iterable[Card], marks: Sequence[datetime]
) -> list[Moment]:
    """From the first mark to the last, cut at each mark and wherever a card starts or ends."""
    opens, closes = marks[0], marks[-1]
    rows, edges, has_unit_out = _forward_rows(*cards)
    cuts = sorted({*marks, *(t for t in edges if t and opens < t < closes)})
    position = {edge: bisect_left(cuts, edge) if edge else len(cuts) for edge in edges}
    in_force: list[list[_Row]] = [[] for _ in cuts[1:]]
    for row in rows:
        for own in in_force[position[row[1].start] : position[row[1].end]]:
            own.append(row)
    # Only with a unit out does any more of the registration than its ranges bear on a moment.
    basis = resource if has_unit_out else _ranges(resource)
    return [
        _MOMENTS.recall(
            (id(basis), span, *[(key, id(segment)) for key, segment in own]),
            partial(_moment, resource, *span, own),
            keeping=(basis, own),
        )
        for span, own in zip(pairwise(cuts), in_force, strict=True)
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


def _counted_segments(cards: Iterable[Card]) -> Iterator[_Row]:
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


@by_identity(8)
def _forward_rows(*cards: Card) -> tuple[list[_Row], set[datetime | None], bool]:
    """With the times at which any starts or ends, and whether any has a unit out."""
    rows = [row for row in _counted_segments(cards) if row[1].runs_forward]
    edges = {each.start for _, each in rows} | {each.end for _, each in rows}
    return rows, edges, any(card.unit_outages for card in cards)


def _day_moments(resource: Resource, cards: Iterable[Card], day: date) -> DayMoments:
    hours = hours_of(day)
    moments = moments_between(resource, cards, [*(hour.start for hour in hours), hours[-1].end])
    starts = [each.start for each in moments]
    return {
        hour: tuple(moments[bisect_left(starts, hour.start) : bisect_left(starts, hour.end)])
        for hour in hours
    }


@lru_cache(maxsize=256)
def _of_hour(hour: Hour, *moments: Moment) -> list[HourLimits]:
    levels = zip(*(each.parts.values() for each in moments), strict=True)
    return [HourLimits(hour, slices) for slices in levels]


@by_identity(8)
def _ranges(resource: Resource) -> _Ranges:
    """The same object for any registration that has the same ranges."""
    return _shared(*((each.config_id, Range(each.pmin, each.pmax)) for each in resource.levels))


@lru_cache(maxsize=8)
def _shared(*levels: tuple[str | None, Range]) -> _Ranges:
    first = dict(reversed(levels))  # of any that have the same ID
    return {config: first[config] for config, _ in levels}


def _moment(resource: Resource, start: datetime, end: datetime, rows: Sequence[_Row]) -> Moment:
    ranges = _ranges(resource)
    by_level: dict[str | None, list[_Row]] = {}
    for row in rows:
        by_level.setdefault(row[1].config, []).append(row)
    own = {c: _slice(start, end, each, by_level.get(c, ())) for c, each in ranges.items()}
    if outages := [row for row in by_level.get(None, ()) if row[1].is_unit_outage]:
        own = without_units(resource, own, outages)
    plant = own[None]
    parts = {c: part if c is None else _within_plant(part, plant) for c, part in own.items()}
    return Moment(start, end, parts, ranges)


def _slice(start: datetime, end: datetime, registered: Range, rows: Sequence[_Row]) -> Slice:
    rerates: dict[str, Decimal] = {}
    curtailments: dict[str, Decimal] = {}
    pmin, pmax = registered
    for key, segment in rows:
        if (raised := counted_pmin(segment, registered)) is not None:
            rerates[key] = max(raised, rerates.get(key, raised))
        if (taken := counted_curtailment(segment, registered)) is not None:
            curtailments[key] = taken  # within a card, the later row wins
    pmin = max(rerates.values()) if rerates else pmin
    pmax = None if pmax is None else max(_ZERO, pmax - sum(curtailments.values()))
    return Slice(start, end, pmin, pmax, rerates, curtailments)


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
