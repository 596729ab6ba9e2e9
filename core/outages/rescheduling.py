"""This module changes when a whole card starts and ends."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from core.model.card import Card
from core.model.errors import InputError
from core.model.outage import FORCED
from core.model.trade_day import (
    FIRST_DAY,
    FOREVER,
    LAST_DAY,
    PACIFIC,
    Span,
    clock_text,
    this_minute,
    trade_day_of,
)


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


def rescheduled(card: Card, span: Span) -> Card:
    """Return the card with a new start and end, and with the shape of its hours kept.

    If both ends move alike, or the card leaves its old time altogether, every row moves with them.
    """
    check_span(span)
    start, end = span
    old_start, old_end = card.span
    if start != old_start and end != old_end and len(card.segments) > 1:
        days = (trade_day_of(start) - card.first_day).days
        moved_end = same_clock_time(old_end, days) if old_end else None
        is_elsewhere = start >= (old_end or FOREVER) or (end or FOREVER) <= old_start
        if (same_clock_time(old_start, days), moved_end) == span:
            return moved_by_days(card, days)
        if is_elsewhere or (end and old_end and end - start == old_end - old_start):
            card = moved_by(card, start - old_start)
    return with_span(card, span)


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


def with_discovery_at_start(before: Card | None, after: Card) -> Card:
    """Return a card with the time of discovery that its start implies, unless the user gave one.

    A card with its first rows was discovered now or, if it has begun, at its start. Until a forced
    card is submitted, a discovery that was not after its start keeps up with that start.
    """
    if not after.segments:
        return after
    if before is None or not before.segments:
        return replace(after, discovered=after.discovered or min(after.span[0], this_minute()))
    discovered = after.discovered
    if discovered is None or discovered != before.discovered:
        return after
    if after.was_submitted or after.outage_type != FORCED:
        return after
    old_start = before.span[0]
    start = after.span[0]
    if start < discovered <= old_start or (discovered == old_start and start <= this_minute()):
        return replace(after, discovered=start)
    return after
