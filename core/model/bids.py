"""This module holds a day's bids for minimum load, start-up and transition costs."""

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Self

from core.model.document import DayDocument
from core.model.restructure import Renames, apply_renames


class CostKind(StrEnum):
    """These are the three kinds of commitment cost."""

    MIN_LOAD = "MIN_LOAD"
    START_UP = "START_UP"
    TRANSITION = "TRANSITION"


@dataclass(frozen=True, slots=True)
class CostKey:
    """A cost key identifies one of a resource's commitment costs."""

    kind: CostKind
    config: str | None = None  # For a transition, this is the configuration that it leaves.
    target: str | None = None  # Only a transition has one: the configuration that it enters.
    segment: int = 0  # This is a start-up's row in its table, where 0 is the hot start.


@dataclass(frozen=True, kw_only=True)
class DayBids(DayDocument):
    """This document holds one resource's commitment cost bids for one trade day."""

    kind = "bids"
    noun = "daily bids"

    bids: tuple[tuple[CostKey, Decimal], ...] = ()

    def with_bids(self, values: dict[CostKey, Decimal | None]) -> Self:
        """Return a copy with these bids added or replaced. A value of None withdraws a bid."""
        merged = dict(self.bids) | values
        bids = tuple((key, value) for key, value in merged.items() if value is not None)
        return replace(self, bids=bids)

    def with_renamed_configurations(self, renames: Renames) -> Self:
        """Return a copy whose bids follow renamed configurations, less those of deleted ones."""
        bids = []
        for key, value in self.bids:
            renamed_keys = apply_renames([key], renames, "config", "target")
            if renamed_keys:
                bids.append((renamed_keys[0], value))
        return replace(self, bids=tuple(bids))
