"""A day's bids for minimum load, start-up and transition costs."""

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Self

from core.model.document import DayDocument
from core.model.restructure import Renames, followed


class CostKind(StrEnum):
    MIN_LOAD = "MIN_LOAD"
    START_UP = "START_UP"
    TRANSITION = "TRANSITION"


@dataclass(frozen=True, slots=True)
class CostKey:
    """Names one of a resource's commitment costs."""

    kind: CostKind
    config: str | None = None  # for a transition, the one that it leaves
    target: str | None = None
    segment: int = 0  # of a start-up: 0 is the hot start


@dataclass(frozen=True, kw_only=True)
class DayBids(DayDocument):
    kind, noun = "bids", "daily bids"

    bids: tuple[tuple[CostKey, Decimal], ...] = ()

    def with_bids(self, values: dict[CostKey, Decimal | None]) -> Self:
        """A blank value withdraws that bid."""
        merged = dict(self.bids) | values
        return replace(self, bids=tuple((k, v) for k, v in merged.items() if v is not None))

    def following(self, renames: Renames) -> Self:
        kept = (
            (k, v) for key, v in self.bids for k in followed([key], renames, "config", "target")
        )
        return replace(self, bids=tuple(kept))
