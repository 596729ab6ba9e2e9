"""Stretches of time in which limits do not change: at one level, and at all of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.model.trade_day import Hour

_ZERO = Decimal(0)


class Slice(NamedTuple):
    """A stretch of an hour in which nothing changes, for the plant or one configuration."""

    start: datetime
    end: datetime
    pmin: Decimal | None  # None where the registration has none
    pmax: Decimal | None
    # What each card asks at this level, by card key.
    rerates: Mapping[str, Decimal]
    curtailments: Mapping[str, Decimal]
    out_by: str | None = None  # the card whose unit outage rules this configuration out

    @property
    def seconds(self) -> int:
        return int((self.end - self.start).total_seconds())

    @property
    def available(self) -> bool:
        if self.pmin is None or self.pmax is None:
            return False
        return self.pmax >= self.pmin and (self.pmax > 0 or self.pmin < 0)


class Range(NamedTuple):
    """A level's limits as they are registered."""

    pmin: Decimal | None
    pmax: Decimal | None


Parts = Mapping[str | None, Slice]  # by configuration; None is the plant


@dataclass(frozen=True, eq=False)
class Moment:
    """Every level's slice of the same time. A moment that an edit does not touch stays the same
    object, so what follows from one can be cached on it, and is not worked out again."""

    start: datetime
    end: datetime
    parts: Parts
    registered: Mapping[str | None, Range]

    @property
    def plant(self) -> Slice:
        return self.parts[None]

    @property
    def running(self) -> list[Slice]:
        """The configurations' slices, or else a single-stage resource's own."""
        return [part for config, part in self.parts.items() if config is not None] or [self.plant]

    @cached_property
    def stopped(self) -> Parts:
        """The levels that cannot run."""
        return {config: part for config, part in self.parts.items() if not part.available}

    @cached_property
    def most_available(self) -> Decimal:
        """What the plant can give."""
        return max((part.pmax or _ZERO for part in self.running if part.available), default=_ZERO)


class HourLimits(NamedTuple):
    hour: Hour
    slices: tuple[Slice, ...]

    @property
    def pmin(self) -> Decimal | None:
        return max((part.pmin for part in self.slices if part.pmin is not None), default=None)

    @property
    def mean_pmin(self) -> Decimal:
        weighted = sum(((part.pmin or _ZERO) * part.seconds for part in self.slices), _ZERO)
        return weighted / sum(part.seconds for part in self.slices)

    @property
    def pmax(self) -> Decimal | None:
        return min((part.pmax for part in self.slices if part.pmax is not None), default=None)

    @property
    def available(self) -> bool:
        return any(part.available for part in self.slices)

    @property
    def varies(self) -> bool:
        return self.varies_in("pmin") or self.varies_in("pmax")

    def varies_in(self, name: str) -> bool:
        return len({getattr(part, name) for part in self.slices}) > 1


DayLimits = Mapping[str | None, tuple[HourLimits, ...]]  # by configuration; None is the plant
