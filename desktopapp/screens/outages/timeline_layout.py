"""This module decides where a timeline's days and bars go. It draws nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from enum import Enum, auto
from functools import cached_property
from typing import Self

from core.model.trade_day import DAY, FIRST_DAY, FOREVER, LAST_DAY, Span, midnight
from core.outages.rescheduling import same_clock_time
from core.outages.summary import OutageOutline


@dataclass(frozen=True)
class ShownDays:
    """These are the trade days that a timeline shows, which make up its period."""

    first: date
    days: int

    @classmethod
    def around(cls, day: date, days: int, share_before: float = 0.15) -> Self:
        """Return a period with about this share of its days before a day."""
        first = day - int(days * share_before) * DAY
        return cls(max(FIRST_DAY, min(first, LAST_DAY - days * DAY)), days)

    @property
    def last(self) -> date:
        return self.first + (self.days - 1) * DAY

    @cached_property
    def start(self) -> datetime:
        return midnight(self.first)

    @cached_property
    def end(self) -> datetime:
        return midnight(self.last + DAY)

    def moved(self, days: int) -> Self:
        return self.around(self.first + days * DAY, self.days, 0)


@dataclass(frozen=True)
class TimeScale:
    """A time scale lays a period out between two x coordinates."""

    period: ShownDays
    left: float
    right: float

    @property
    def day_width(self) -> float:
        return (self.right - self.left) / self.period.days

    def x_of(self, instant: datetime | None) -> float:
        """Return where an instant lies, or the nearer edge if it is outside. None is no end."""
        period = self.period
        share = ((instant or FOREVER) - period.start) / (period.end - period.start)
        return self.left + min(max(share, 0), 1) * (self.right - self.left)

    def instant_at(self, x: float) -> datetime:
        period = self.period
        return period.start + (x - self.left) / (self.right - self.left) * (
            period.end - period.start
        )


@dataclass(frozen=True)
class PlantRow:
    """A plant's row has a lane for each of its outages that overlap."""

    resource_id: str
    name: str
    lanes: Sequence[Sequence[OutageOutline]] = field(default=((),))

    @property
    def outages(self) -> list[OutageOutline]:
        """Return the row's outages by start."""
        return sorted((outage for lane in self.lanes for outage in lane), key=lambda o: o.start)

    def with_outages(self, outages: Sequence[OutageOutline]) -> "PlantRow":
        """Return the row with these outages, which are in order. The cards take the top lanes."""
        cards = _in_lanes(outage for outage in outages if not outage.is_published)
        published = _in_lanes(outage for outage in outages if outage.is_published)
        return replace(self, lanes=[*cards, *published] or [[]])


def _in_lanes(outages: Iterable[OutageOutline]) -> list[list[OutageOutline]]:
    """Put each outage in the first lane whose last outage has ended by its start."""
    lanes: list[list[OutageOutline]] = []
    for outage in outages:
        lane = next((lane for lane in lanes if (lane[-1].end or FOREVER) <= outage.start), None)
        if lane is None:
            lanes.append([outage])
        else:
            lane.append(outage)
    return lanes


class Grip(Enum):
    """A grip is the part of a bar that is moved."""

    WHOLE = auto()
    START = auto()
    END = auto()


@dataclass(frozen=True)
class BarMove:
    """A bar move shifts a card, or one of its ends, by whole days."""

    outage: OutageOutline
    grip: Grip
    days: int = 0

    @property
    def span(self) -> Span:
        """Return the card's span after the move, with the same Pacific clock times."""
        start, end = self.outage.start, self.outage.end
        if self.grip is not Grip.END:
            start = same_clock_time(start, self.days)
        if end and self.grip is not Grip.START:
            end = same_clock_time(end, self.days)
        return start, end

    @property
    def leaves_time(self) -> bool:
        start, end = self.span
        return end is None or start < end
