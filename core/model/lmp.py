"""Locational marginal prices: one node's hours of one day."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Self

from core.model.document import Document


@dataclass(frozen=True, kw_only=True)
class LmpDay(Document):
    kind, noun = "lmp", "daily LMPs"

    node: str
    day: date
    prices: tuple[tuple[int, Decimal], ...] = ()  # by hour ending

    @property
    def key(self) -> str:
        return f"{self.node}/{self.day}"

    def with_prices(self, values: Mapping[int, Decimal]) -> Self:
        return replace(self, prices=tuple(sorted({**dict(self.prices), **values}.items())))
