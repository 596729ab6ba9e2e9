"""This module holds locational marginal prices (LMPs), by pricing node and trade day."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Self

from core.model.document import Document
from core.model.trade_day import Hour, hour_at, hours_of
from core.model.wording import rounded

# These are the real-time markets, as they appear in brackets after a node's name.
HOUR_AHEAD = "hour-ahead"
FIFTEEN_MINUTE = "15-minute"
FIVE_MINUTE = "5-minute"

_MEAN_DECIMAL_PLACES = 5


@dataclass(frozen=True, kw_only=True)
class LmpDay(Document):
    """This document holds one node's prices in one market for one trade day."""

    kind = "lmp"
    noun = "daily LMPs"

    node: str
    day: date
    prices: tuple[tuple[int, Decimal], ...] = ()  # Each is (hour ending, price).
    # Each is (hour ending, minute, price). A real-time market's intervals are stored so that a
    # later file can complete an hour.
    intervals: tuple[tuple[int, int, Decimal], ...] = ()

    @property
    def key(self) -> str:
        return f"{self.node}/{self.day}"

    def with_prices(self, values: Mapping[int, Decimal]) -> Self:
        """Return a copy with these prices, by hour ending, added or replaced."""
        merged = {**dict(self.prices), **values}
        return replace(self, prices=tuple(sorted(merged.items())))

    def with_intervals(self, values: Mapping[datetime, Decimal]) -> Self:
        """Return a copy with these interval prices, by start time, added or replaced.

        The price of each hour that has intervals becomes their mean.
        """
        merged = {(ending, minute): price for ending, minute, price in self.intervals}
        for start, price in values.items():
            merged[hour_at(start).ending, start.minute] = price

        prices_by_ending: dict[int, list[Decimal]] = {}
        for (ending, _), price in merged.items():
            prices_by_ending.setdefault(ending, []).append(price)
        means = {
            ending: rounded(sum(prices, Decimal(0)) / len(prices), _MEAN_DECIMAL_PLACES)
            for ending, prices in prices_by_ending.items()
        }
        intervals = sorted((ending, minute, price) for (ending, minute), price in merged.items())
        return replace(self.with_prices(means), intervals=tuple(intervals))

    @property
    def partial_hours(self) -> list[Hour]:
        """Return the hours that have some of their intervals, but not all."""
        counts = Counter(ending for ending, _, _ in self.intervals)
        full_count = self._intervals_per_hour()
        return [hour for hour in hours_of(self.day) if 0 < counts[hour.ending] < full_count]

    def _intervals_per_hour(self) -> int:
        """Return how many intervals make a whole hour: 1 if they all start on the hour."""
        if all(minute == 0 for _, minute, _ in self.intervals):
            return 1
        return 12 if self.node.endswith(f"({FIVE_MINUTE})") else 4


def market_node_name(node: str, market: str) -> str:
    """Return the name that a node's prices in a market are stored under. Blank is day-ahead."""
    return f"{node} ({market})" if market else node


def is_day_ahead(node: str) -> bool:
    """Return whether a stored node name is day-ahead, having no market in brackets after it."""
    return not node.endswith(")")
