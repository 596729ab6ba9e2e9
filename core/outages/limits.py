"""This module combines a resource's cards and published outages into its net limits."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise
from typing import TypeVar

from core.model.outage import Outage
from core.model.resource import Resource
from core.model.segment import SERVICE_FIELDS, Segment
from core.model.trade_day import Hour, hours_of
from core.outages.matching import cards_and_published, without_same_weather
from core.outages.slices import (
    DayLimits,
    HourLimits,
    Interval,
    IntervalsByHour,
    RegisteredLimits,
    Slice,
)
from core.outages.units import apply_resource_outage, apply_unit_outages
from core.outages.validity import counted_curtailment, counted_pmin

KeyedSegment = tuple[str, Segment]  # The key is that of the card that the segment counts under.
T = TypeVar("T")
_ZERO = Decimal(0)


def day_intervals(resource: Resource, outages: Iterable[Outage], day: date) -> IntervalsByHour:
    """Return the intervals of each hour of the trade day, in time order."""
    hours = hours_of(day)
    boundaries = [hour.start for hour in hours] + [hours[-1].end]
    intervals = intervals_between(resource, outages, boundaries)
    starts = [interval.start for interval in intervals]
    return {
        hour: tuple(intervals[bisect_left(starts, hour.start) : bisect_left(starts, hour.end)])
        for hour in hours
    }


def hourly_limits(intervals_by_hour: IntervalsByHour) -> DayLimits:
    """Return each hour's net PMin and PMax for the plant and for each configuration."""
    by_level: dict[str | None, list[HourLimits]] = {}
    for hour, intervals in intervals_by_hour.items():
        for config in intervals[0].slices:
            slices = tuple(interval.slices[config] for interval in intervals)
            by_level.setdefault(config, []).append(HourLimits(hour, slices))
    return {config: tuple(hours) for config, hours in by_level.items()}


def hourly_available_mw(intervals_by_hour: IntervalsByHour) -> list[Decimal]:
    """Return, for each hour, the most MW that the plant can give throughout it."""
    return [
        min(interval.available_mw for interval in intervals)
        for intervals in intervals_by_hour.values()
    ]


def available_mw(resource: Resource, outages: Iterable[Outage], day: date) -> list[Decimal]:
    """Return, for each hour of the day, the most MW that these cards leave throughout it."""
    return hourly_available_mw(day_intervals(resource, outages, day))


def intervals_between(
    resource: Resource, outages: Iterable[Outage], boundaries: Sequence[datetime]
) -> list[Interval]:
    """Return the intervals from the first boundary to the last, in time order.

    A new interval begins at each boundary, and wherever a card's segment starts or ends.
    """
    segments = list(keyed_segments(resource, outages, boundaries[0], boundaries[-1]))
    registered = registered_limits(resource)
    return [
        build_interval(resource, registered, start, end, in_force)
        for (start, end), in_force in in_force_by_span(segments, boundaries)
    ]


def in_force_by_span(
    segments: Sequence[tuple[T, Segment]], boundaries: Sequence[datetime]
) -> Iterator[tuple[tuple[datetime, datetime], list[tuple[T, Segment]]]]:
    """Return each span in which no segment starts or ends, with those in force, in their order.

    Each segment comes with a value of the caller's, such as its card's key, and keeps it.
    """
    edges = segment_edges(segment for _, segment in segments)
    inner_edges = {edge for edge in edges if boundaries[0] < edge < boundaries[-1]}
    cuts = sorted(inner_edges.union(boundaries))
    spans = list(pairwise(cuts))

    segments_by_span: list[list[tuple[T, Segment]]] = [[] for _ in spans]
    for entry in segments:
        _, segment = entry
        first = bisect_left(cuts, segment.start)
        stop = bisect_left(cuts, segment.end) if segment.end else len(cuts)
        for in_force in segments_by_span[first:stop]:
            in_force.append(entry)
    return zip(spans, segments_by_span, strict=True)


def segment_edges(segments: Iterable[Segment]) -> set[datetime]:
    """Return every instant at which one of the segments starts or ends."""
    return {edge for segment in segments for edge in (segment.start, segment.end) if edge}


def lowest_stated_value(
    outages: Iterable[Outage], config: str | None, hour: Hour, name: str
) -> Decimal | None:
    """Return the lowest ramp rate or service limit that the cards give a level in an hour.

    `name` is the segment's field. The plant's value binds each configuration too, and no service
    is left while the whole resource is out. The result is None if no card gives 0 or more.
    """
    values = (
        _ZERO if segment.is_resource_outage and name in SERVICE_FIELDS else getattr(segment, name)
        for outage in outages
        if outage.limits_plant
        for segment in outage.segments_between(hour.start, hour.end)
        if segment.config in (None, config)
    )
    return min((value for value in values if value is not None and value >= 0), default=None)


def keyed_segments(
    resource: Resource, outages: Iterable[Outage], start: datetime, end: datetime
) -> Iterator[KeyedSegment]:
    """Yield the segments that overlap a span, each with the key that it counts under.

    A denied or cancelled card has none.
    CAISO's record of one of the user's outages comes first and takes the key of the user's card.
    The outage therefore counts once, and the user's values win.
    """
    cards, published = cards_and_published(outage for outage in outages if outage.limits_plant)
    # The order breaks ties between unit outages, so it must be the same for every caller.
    cards.sort(key=lambda card: (card.nature, card.name, card.number))
    card_keys = {card.oms_id: card.key for card in cards if card.oms_id}
    for outage in published:
        segments = outage.segments_between(start, end)
        if outage.oms_id not in card_keys:
            segments = without_same_weather(resource, outage, segments, cards)
        for segment in segments:
            yield card_keys.get(outage.oms_id, outage.key), segment
    for card in cards:
        segments = card.segments_between(start, end)
        if card.oms_id:
            # The MW derived from a unit outage take the place of those in CAISO's record.
            for segment in segments:
                if segment.is_unit_outage:
                    yield card.key, Segment(segment.start, segment.end, curtailment=_ZERO)
        for segment in segments:
            yield card.key, segment


def registered_limits(resource: Resource) -> dict[str | None, RegisteredLimits]:
    """Return each level's registered limits. If two have the same ID, the first counts."""
    limits: dict[str | None, RegisteredLimits] = {}
    for stage in resource.levels:
        limits.setdefault(stage.config_id, RegisteredLimits(stage.pmin, stage.pmax))
    return limits


def build_interval(
    resource: Resource,
    registered: Mapping[str | None, RegisteredLimits],
    start: datetime,
    end: datetime,
    in_force: Sequence[KeyedSegment],
) -> Interval:
    """Apply the segments to their own levels, then what is out, then the plant's limits."""
    by_level: dict[str | None, list[KeyedSegment]] = {}
    for key, segment in in_force:
        by_level.setdefault(segment.config, []).append((key, segment))
    slices = {
        config: _build_slice(start, end, limits, by_level.get(config, ()))
        for config, limits in registered.items()
    }
    plant_rows = by_level.get(None, ())
    if units_out := [(key, segment) for key, segment in plant_rows if segment.is_unit_outage]:
        slices = apply_unit_outages(resource, slices, units_out)
    for key, segment in plant_rows:
        if segment.resource_out:
            slices = apply_resource_outage(registered, slices, key)
    net = {
        config: limits if config is None else _bounded_by_plant(limits, slices[None])
        for config, limits in slices.items()
    }
    return Interval(start, end, net, registered)


def _build_slice(
    start: datetime, end: datetime, registered: RegisteredLimits, in_force: Sequence[KeyedSegment]
) -> Slice:
    """Apply one level's segments to it: the highest re-rate wins, and cards' curtailments add."""
    rerates: dict[str, Decimal] = {}
    curtailments: dict[str, Decimal] = {}
    for key, segment in in_force:
        rerate = counted_pmin(segment, registered)
        if rerate is not None:
            rerates[key] = max(rerate, rerates.get(key, rerate))
        curtailment = counted_curtailment(segment, registered)
        if curtailment is not None:
            curtailments[key] = curtailment  # Within one card, the later segment wins.
    pmin = max(rerates.values()) if rerates else registered.pmin
    pmax = registered.pmax
    if pmax is not None:
        pmax = max(_ZERO, pmax - sum(curtailments.values()))
    return Slice(start, end, pmin, pmax, rerates, curtailments)


def _bounded_by_plant(configuration: Slice, plant: Slice) -> Slice:
    """Raise a configuration's PMin to the plant's re-rates, and lower its PMax to the plant's."""
    if configuration.ruled_out_by:
        return configuration
    pmin = configuration.pmin
    if pmin is not None and plant.rerates:
        pmin = max(pmin, *plant.rerates.values())
    pmax = configuration.pmax
    if pmax is not None and plant.pmax is not None:
        pmax = min(pmax, plant.pmax)
    return configuration._replace(pmin=pmin, pmax=pmax)
