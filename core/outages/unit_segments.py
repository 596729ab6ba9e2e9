"""This module keeps a card's unit outages as one segment, with no MW, for each time out."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import combinations

from core.model.card import Card
from core.model.configuration import Configuration
from core.model.indexed_spans import indexed
from core.model.outage import Outage
from core.model.resource import Resource
from core.model.segment import Segment, unit_outages_among
from core.model.trade_day import FOREVER, Span
from core.outages.units import ruled_out_configurations

_MAX_OTHER_UNITS = 6  # With more units than this out at once, not every order of entry is tried.


def normalize_unit_outages(segments: Iterable[Segment]) -> tuple[Segment, ...]:
    """Return the segments with the unit outages first, merged where they touch or overlap.

    Any value that was typed on a unit outage's segment moves to a segment of its own.
    """
    segments = indexed(segments)
    present_outages = unit_outages_among(segments)
    are_first = list(segments[: len(present_outages)]) == present_outages
    are_bare = all(_has_only_a_unit(replace(outage, unit_out=None)) for outage in present_outages)
    if are_first and are_bare and _merge_outages(present_outages) == present_outages:
        return segments

    outages = []
    typed = []
    for segment in segments:
        if segment.is_unit_outage and segment.has_duration:
            outages.append(Segment(segment.start, segment.end, unit=segment.unit, unit_out=True))
            remainder = replace(segment, unit_out=None)
            if not _has_only_a_unit(remainder):
                typed.append(remainder)
        else:
            typed.append(segment)
    return (*_merge_outages(outages), *typed)


def _has_only_a_unit(segment: Segment) -> bool:
    return replace(segment, unit="").is_blank


def _merge_outages(outages: Iterable[Segment]) -> list[Segment]:
    """Sort outages by unit and start, and join those of one unit that touch or overlap."""
    merged: list[Segment] = []
    for outage in sorted(outages, key=lambda outage: (outage.unit, outage.start)):
        last = merged[-1] if merged else None
        if last and last.unit == outage.unit and (last.end is None or outage.start <= last.end):
            end = max(last.end, outage.end) if last.end and outage.end else None
            merged[-1] = replace(last, end=end)
        else:
            merged.append(outage)
    return merged


def with_outage_moved(card: Card, outage: Segment, span: Span) -> Card:
    """Return the card with one of its unit outages moved to a new span.

    Whatever else is typed for that unit during the outage follows its start and end, and is
    dropped if no time is left for it.
    """
    new_start, new_end = span

    def move(segment: Segment) -> Segment:
        if segment.unit != outage.unit or not segment.overlaps(outage.start, outage.end or FOREVER):
            return segment
        start = new_start if segment.start == outage.start else max(segment.start, new_start)
        outlasts_outage = new_end is not None and new_end < (segment.end or FOREVER)
        end = new_end if segment.end == outage.end or outlasts_outage else segment.end
        return replace(segment, start=start, end=end)

    segments = []
    for segment in card.segments:
        moved = move(segment)
        if moved.has_duration or moved == segment:
            segments.append(moved)
    return replace(card, segments=tuple(segments))


def without_derived_mw(card: Card, resource: Resource, others: Iterable[Outage]) -> Card:
    """Return the card without the MW that store format 0001 derived and saved for a unit outage.

    Any other value stays as it was typed. `others` are the cards that may have had units out too.
    """
    outages = card.unit_outages
    if not outages:
        return card
    other_outages = [
        outage for other in others if other.key != card.key for outage in other.unit_outages
    ]
    segments = []
    for segment in card.segments:
        if not _has_derived_pmax(resource, segment, outages, other_outages):
            segments.append(segment)
            continue
        remainder = replace(segment, pmax=None)
        if not _has_only_a_unit(remainder):
            segments.append(remainder)
    return replace(card, segments=normalize_unit_outages(segments))


def _has_derived_pmax(
    resource: Resource,
    segment: Segment,
    outages: Sequence[Segment],
    other_outages: Sequence[Segment],
) -> bool:
    """Return whether the segment's PMax is, throughout its span, what format 0001 derived."""
    if not segment.unit or segment.pmax is None:
        return False
    instants = {segment.start}
    for outage in (*outages, *other_outages):
        instants.update(
            edge for edge in (outage.start, outage.end) if edge and segment.covers(edge)
        )
    return all(
        _matches_derived_pmax(
            resource,
            segment,
            _units_out_at(outages, instant),
            _units_out_at(other_outages, instant),
        )
        for instant in instants
    )


def _units_out_at(outages: Iterable[Segment], instant: datetime) -> set[str]:
    return {outage.unit for outage in outages if outage.covers(instant)}


def _matches_derived_pmax(
    resource: Resource, segment: Segment, units: set[str], other_units: set[str]
) -> bool:
    """Return whether format 0001 could have derived the segment's PMax for these units.

    It stated the loss beyond whichever other outages had been entered earlier. That order is not
    recorded, so each subset of the other units is tried.
    """
    candidates = sorted(other_units)[:_MAX_OTHER_UNITS]
    for count in range(len(candidates) + 1):
        for earlier_units in combinations(candidates, count):
            out_before = ruled_out_configurations(resource, earlier_units)
            out_after = ruled_out_configurations(resource, {*earlier_units, *units})
            if segment.config is None:
                lost = _pmax_without(resource, out_before) - _pmax_without(resource, out_after)
                if segment.is_unit_outage and segment.pmax == (resource.pmax or Decimal(0)) - lost:
                    return True
            elif segment.pmax == 0 and any(
                configuration.id == segment.config and configuration not in out_before
                for configuration in out_after
            ):
                return True
    return False


def _pmax_without(resource: Resource, ruled_out: Collection[Configuration]) -> Decimal:
    """Return the plant's PMax when these configurations cannot run."""
    registered = resource.pmax or Decimal(0)
    if not ruled_out:
        return registered
    remaining = (
        configuration.pmax or Decimal(0)
        for configuration in resource.configurations
        if configuration not in ruled_out
    )
    return min(max(remaining, default=Decimal(0)), registered)
