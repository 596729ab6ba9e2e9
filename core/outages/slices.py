"""This module defines the values that hold a resource's net limits over time."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.model.trade_day import Hour

_ZERO = Decimal(0)


class Slice(NamedTuple):
    """A slice holds one level's net limits over an interval in which nothing changes.

    A level is the plant or one configuration.
    """

    start: datetime
    end: datetime
    pmin: Decimal | None  # A limit is None where the registration has none.
    pmax: Decimal | None
    rerates: Mapping[str, Decimal]  # The PMin that each card sets at this level, by card key.
    curtailments: Mapping[str, Decimal]  # The MW that each card takes off it, by card key.
    ruled_out_by: str | None = None  # The key of the card that has a needed unit, or all, out.

    @property
    def seconds(self) -> int:
        return int((self.end - self.start).total_seconds())

    @property
    def available(self) -> bool:
        """Return whether the limits leave room to generate or, for a battery, to charge."""
        if self.pmin is None or self.pmax is None:
            return False
        return self.pmax >= self.pmin and (self.pmax > 0 or self.pmin < 0)


class RegisteredLimits(NamedTuple):
    """These are a level's limits as registered, before any card applies."""

    pmin: Decimal | None
    pmax: Decimal | None


# The key is a configuration's ID, or None for the plant.
SlicesByLevel = Mapping[str | None, Slice]


@dataclass(frozen=True)
class Interval:
    """An interval is a stretch of time in which no limit changes. It has a slice for each level."""

    start: datetime
    end: datetime
    slices: SlicesByLevel
    registered: Mapping[str | None, RegisteredLimits]

    @property
    def plant(self) -> Slice:
        return self.slices[None]

    @property
    def stage_slices(self) -> list[Slice]:
        """Return the configurations' slices, or the plant's if it has no configurations."""
        configurations = [limits for config, limits in self.slices.items() if config is not None]
        return configurations or [self.plant]

    @cached_property
    def unavailable(self) -> SlicesByLevel:
        """Return the slices of the levels that cannot run."""
        return {config: limits for config, limits in self.slices.items() if not limits.available}

    @cached_property
    def available_mw(self) -> Decimal:
        """Return the most MW that the plant can give, in any stage that can run."""
        outputs = (limits.pmax or _ZERO for limits in self.stage_slices if limits.available)
        return max(outputs, default=_ZERO)


class HourLimits(NamedTuple):
    """These are one level's net limits through an hour, as slices in time order."""

    hour: Hour
    slices: tuple[Slice, ...]

    @property
    def pmin(self) -> Decimal | None:
        """Return the highest PMin of the hour."""
        return max((part.pmin for part in self.slices if part.pmin is not None), default=None)

    @property
    def mean_pmin(self) -> Decimal:
        """Return the hour's PMin, averaged over time."""
        weighted = sum(((part.pmin or _ZERO) * part.seconds for part in self.slices), _ZERO)
        return weighted / sum(part.seconds for part in self.slices)

    @property
    def pmax(self) -> Decimal | None:
        """Return the lowest PMax of the hour."""
        return min((part.pmax for part in self.slices if part.pmax is not None), default=None)

    @property
    def available(self) -> bool:
        """Return whether the level can run in any part of the hour."""
        return any(part.available for part in self.slices)

    @property
    def varies(self) -> bool:
        """Return whether PMin or PMax changes within the hour."""
        return self.varies_in("pmin") or self.varies_in("pmax")

    def varies_in(self, name: str) -> bool:
        """Return whether the named limit, "pmin" or "pmax", changes within the hour."""
        return len({getattr(part, name) for part in self.slices}) > 1


# Each level has an entry for every hour. The key is a configuration's ID, or None for the plant.
DayLimits = Mapping[str | None, tuple[HourLimits, ...]]
IntervalsByHour = Mapping[Hour, tuple[Interval, ...]]
