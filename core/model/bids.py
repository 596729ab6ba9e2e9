"""This module holds a day's commitment cost bids, and its entered default energy bids."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Self

from core.model.dated_bids import DatedBidSegment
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
    """This document holds one resource's commitment cost bids and default energy bids for a day."""

    kind = "bids"
    noun = "daily bids"

    bids: tuple[tuple[CostKey, Decimal], ...] = ()
    energy_bids: tuple[DatedBidSegment, ...] = ()

    def with_bids(self, values: dict[CostKey, Decimal | None]) -> Self:
        """Return a copy with these bids added or replaced. A value of None withdraws a bid."""
        merged = dict(self.bids) | values
        bids = tuple((key, value) for key, value in merged.items() if value is not None)
        return replace(self, bids=bids)

    def with_energy_curves(self, segments: Sequence[DatedBidSegment]) -> Self:
        """Return a copy with these default energy bids, in place of every curve that they cover.

        A narrower curve must go too, or it would still win over the new one.
        """
        new_keys = {segment.curve_key for segment in segments}
        kept = [
            segment
            for segment in self.energy_bids
            if not any(key.covers(segment.curve_key) for key in new_keys)
        ]
        return replace(self, energy_bids=(*kept, *segments))

    def with_renamed_configurations(self, renames: Renames) -> Self:
        """Return a copy whose bids follow renamed configurations, less those of deleted ones."""
        bids = []
        for key, value in self.bids:
            renamed_keys = apply_renames([key], renames, "config", "target")
            if renamed_keys:
                bids.append((renamed_keys[0], value))
        energy_bids = apply_renames(self.energy_bids, renames, "config")
        return replace(self, bids=tuple(bids), energy_bids=energy_bids)
