"""This module changes when a whole card starts and ends, and what it limits throughout."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

from core.model.card import Card
from core.model.errors import InputError
from core.model.segment import Segment
from core.model.trade_day import FIRST_DAY, FOREVER, LAST_DAY, PACIFIC, Span, clock_text

# A PMax and a curtailment are two ways to say one thing, so each replaces the other.
_EQUIVALENT_LIMIT = {"pmax": "curtailment", "curtailment": "pmax"}


def check_span(span: Span) -> None:
    """Raise InputError unless the span ends after it starts, or has no end."""
    start, end = span
    if end is not None and end <= start:
        raise InputError(
            f"The end, {clock_text(end)}, is not after the start, {clock_text(start)}. "
            "Nothing was changed."
        )


def with_span(card: Card, span: Span) -> Card:
    """Return the card with a new start and end.

    The rows that begin or end with the card do so still. Any other keeps its times, and is cut or
    dropped where it falls outside.
    """
    check_span(span)
    new_start, new_end = span
    old_start, old_end = card.span
    segments = []
    for segment in card.segments:
        start = new_start if segment.start == old_start else max(segment.start, new_start)
        outlasts_card = (segment.end or FOREVER) > (new_end or FOREVER)
        end = new_end if segment.end == old_end or outlasts_card else segment.end
        moved = replace(segment, start=start, end=end)
        if moved.has_duration:
            segments.append(moved)
    if not segments:
        raise InputError(f"{card.title} limits nothing in that time. Nothing was changed.")
    return replace(card, segments=tuple(segments))


def moved_by_days(card: Card, days: int) -> Card:
    """Return the card moved by whole days, with the same Pacific clock times.

    A row is dropped if the clock change leaves it no time, as with HE3 on the spring day.
    """
    start, end = card.span
    earliest = (FIRST_DAY - card.first_day).days
    latest = (LAST_DAY - (end or start).date()).days
    if not earliest <= days <= latest:
        raise InputError(f"A card must lie between {FIRST_DAY} and {LAST_DAY}.")
    if days == 0:
        return card
    segments = []
    for segment in card.segments:
        moved_end = same_clock_time(segment.end, days) if segment.end else None
        moved = replace(segment, start=same_clock_time(segment.start, days), end=moved_end)
        if moved.has_duration or not segment.has_duration:
            segments.append(moved)
    if card.segments and not segments:
        raise InputError(f"The clocks change on that day, and {card.title} would last no time.")
    return replace(card, segments=tuple(segments), first_day=card.first_day + timedelta(days=days))


def moved_by(card: Card, shift: timedelta) -> Card:
    """Return the card with every time later by this much, or earlier if it is negative."""
    segments = tuple(
        replace(segment, start=segment.start + shift, end=segment.end and segment.end + shift)
        for segment in card.segments
    )
    return replace(card, segments=segments)


def same_clock_time(instant: datetime, days: int) -> datetime:
    """Return the instant at which Pacific clocks show the same time, so many days later."""
    return (instant.astimezone(PACIFIC) + timedelta(days=days)).astimezone(UTC)


def with_values_throughout(card: Card, config: str | None, values: dict[str, Any]) -> Card:
    """Return the card with these segment fields set for one level, from its start to its end."""
    cleared_names = {*values, *(_EQUIVALENT_LIMIT.get(name, name) for name in values)}
    start, end = card.span
    segments = list(_without_values(card.segments, config, cleared_names))
    for index, segment in enumerate(segments):
        is_whole_span = (segment.start, segment.end, segment.config) == (start, end, config)
        if is_whole_span and not segment.is_unit_outage:
            segments[index] = replace(segment, **values)
            break
    else:
        segments.append(Segment(start, end, config, **values))
    return replace(card, segments=tuple(segment for segment in segments if not segment.is_blank))


def _without_values(
    segments: Iterable[Segment], config: str | None, names: Iterable[str]
) -> Iterable[Segment]:
    blank = Segment(FOREVER, None)
    blanks = {name: getattr(blank, name) for name in names}
    return (
        replace(segment, **blanks) if segment.config == config else segment for segment in segments
    )
