"""Moves a day's entries, or a column of values, onto a day of 23, 24 or 25 hours."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from enum import Enum
from typing import TypeVar

from core.model.card import Card, Segment
from core.model.trade_day import REPEATED_HE, Hour, hours_of

T = TypeVar("T")
USUAL_HOURS = 24
DAYS_LOOKED_BACK, _USUALLY = 7, 4


class LineUp(Enum):
    BY_CLOCK = "By hour ending"
    IN_ORDER = "In order"

    def effect(self, day: date) -> str:
        is_short = len(hours_of(day)) < USUAL_HOURS
        if self is LineUp.BY_CLOCK:
            return "the value for HE3 is left out" if is_short else "HE25 takes the value for HE2"
        return "the last value is left out" if is_short else "HE24 gets no value"


def lined_up(values: Sequence[T], day: date, how: LineUp) -> dict[Hour, T]:
    """Gives 24 values to the hours of any day."""
    hours = hours_of(day)
    if how is LineUp.IN_ORDER:
        return dict(zip(hours, values, strict=False))
    return {hour: values[(2 if hour.ending == REPEATED_HE else hour.ending) - 1] for hour in hours}


def moved_segments(card: Card, source: date, target: date) -> tuple[Segment, ...]:
    """The same clock times on another day. An hour that the source lacks repeats its HE2."""
    by_ending = {hour.ending: hour for hour in hours_of(source)}
    pairs = [(by_ending.get(hour.ending, by_ending[2]), hour) for hour in hours_of(target)]
    moved: list[Segment] = []
    for segment in card.segments:
        pieces: list[Segment] = []
        for old, new in pairs:
            if not segment.overlaps(old.start, old.end):
                continue
            part, shift = segment.clipped(old.start, old.end), new.start - old.start
            start, end = part.start + shift, (part.end or old.end) + shift
            if pieces and pieces[-1].end == start:
                start = pieces.pop().start
            pieces.append(replace(segment, start=start, end=end))
        moved += pieces
    return tuple(moved)


def recurs(days: Collection[date], on: date) -> bool:
    """Whether what was filed on these days is to be expected again."""
    ago = {(on - day).days for day in days}
    return ago >= {1, 2} or sum(0 < each <= DAYS_LOOKED_BACK for each in ago) >= _USUALLY
