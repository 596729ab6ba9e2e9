"""Locational marginal prices: one node's hours of one day."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Self

from core.model.document import Document
from core.model.trade_day import Hour, hour_at, hours_of
from core.model.wording import rounded

HOUR_AHEAD, FIFTEEN_MINUTE, FIVE_MINUTE = "hour-ahead", "15-minute", "5-minute"
_PLACES = 5


@dataclass(frozen=True, kw_only=True)
class LmpDay(Document):
    kind, noun = "lmp", "daily LMPs"

    node: str
    day: date
    prices: tuple[tuple[int, Decimal], ...] = ()  # by hour ending
    # Of a real-time market, by hour ending and minute, so that a later file can complete an hour.
    intervals: tuple[tuple[int, int, Decimal], ...] = ()

    @property
    def key(self) -> str:
        return f"{self.node}/{self.day}"

    def with_prices(self, values: Mapping[int, Decimal]) -> Self:
        return replace(self, prices=tuple(sorted({**dict(self.prices), **values}.items())))

    def with_intervals(self, values: Mapping[datetime, Decimal]) -> Self:
        """From prices by their start. An hour's price is the mean of its intervals."""
        given = {(hour_at(start).ending, start.minute): price for start, price in values.items()}
        merged = {(ending, minute): price for ending, minute, price in self.intervals} | given
        hours: dict[int, list[Decimal]] = {}
        for (ending, _), price in merged.items():
            hours.setdefault(ending, []).append(price)
        means = {n: rounded(sum(own, Decimal(0)) / len(own), _PLACES) for n, own in hours.items()}
        intervals = tuple(sorted((*when, price) for when, price in merged.items()))
        return replace(self.with_prices(means), intervals=intervals)

    @property
    def partial_hours(self) -> list[Hour]:
        counts = Counter(ending for ending, _, _ in self.intervals)
        is_hourly = not any(minute for _, minute, _ in self.intervals)
        whole = 1 if is_hourly else 12 if self.node.endswith(f"({FIVE_MINUTE})") else 4
        return [hour for hour in hours_of(self.day) if 0 < counts[hour.ending] < whole]


def node_in(node: str, market: str) -> str:
    """The name that a market's prices are kept under. The day-ahead market is blank."""
    return f"{node} ({market})" if market else node


def is_day_ahead(node: str) -> bool:
    return not node.endswith(")")
