"""This module copies a day's entries, or a column of values, onto a day of 23, 24 or 25 hours."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from enum import Enum
from typing import TypeVar

from core.model.card import Card
from core.model.segment import Segment
from core.model.trade_day import REPEATED_HE, Hour, hours_of

T = TypeVar("T")
HOURS_IN_NORMAL_DAY = 24
LOOKBACK_DAYS = 7
_MIN_DAYS_TO_RECUR = 4


class HourAlignment(Enum):
    """An hour alignment is a way to fit 24 values to a day on which the clocks change."""

    BY_CLOCK = "By hour ending"
    IN_ORDER = "In order"

    def effect_text(self, day: date) -> str:
        """Describe what this alignment does to the values on a day of 23 or 25 hours."""
        is_short = len(hours_of(day)) < HOURS_IN_NORMAL_DAY
        if self is HourAlignment.BY_CLOCK:
            return "the value for HE3 is left out" if is_short else "HE25 takes the value for HE2"
        return "the last value is left out" if is_short else "HE24 gets no value"


def align_to_hours(values: Sequence[T], day: date, alignment: HourAlignment) -> dict[Hour, T]:
    """Assign 24 values to the hours of a day of any length."""
    hours = hours_of(day)
    if alignment is HourAlignment.IN_ORDER:
        return dict(zip(hours, values, strict=False))
    by_hour = {}
    for hour in hours:
        ending = 2 if hour.ending == REPEATED_HE else hour.ending
        by_hour[hour] = values[ending - 1]
    return by_hour


def copy_segments_to_day(card: Card, source: date, target: date) -> tuple[Segment, ...]:
    """Return the card's segments on the source day, moved to the same clock times on the target.

    An hour that the source day lacks repeats the source's HE2.
    """
    source_hours = {hour.ending: hour for hour in hours_of(source)}
    hour_pairs = [
        (source_hours.get(hour.ending, source_hours[2]), hour) for hour in hours_of(target)
    ]
    moved: list[Segment] = []
    for segment in card.segments:
        pieces: list[Segment] = []
        for source_hour, target_hour in hour_pairs:
            if not segment.overlaps(source_hour.start, source_hour.end):
                continue
            piece = segment.clipped(source_hour.start, source_hour.end)
            shift = target_hour.start - source_hour.start
            start = piece.start + shift
            end = (piece.end or source_hour.end) + shift
            if pieces and pieces[-1].end == start:
                start = pieces.pop().start
            pieces.append(replace(segment, start=start, end=end))
        moved += pieces
    return tuple(moved)


def is_recurring(filed_days: Collection[date], day: date) -> bool:
    """Return whether a card that was filed on these days is to be expected on `day` too.

    It is if it was filed on both of the two days before, or on four of the seven before.
    """
    days_ago = {(day - filed).days for filed in filed_days}
    recent = [age for age in days_ago if 0 < age <= LOOKBACK_DAYS]
    return days_ago.issuperset({1, 2}) or len(recent) >= _MIN_DAYS_TO_RECUR
