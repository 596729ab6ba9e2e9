"""This module shares out the energy that a plant loses among its outages.

The method is our own reading: outages apply in order of their start, and each takes the fall that
it causes in the most that the plant can give.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal

from core.model.card import Card
from core.model.outage import PLANNED, Outage
from core.model.resource import Resource
from core.outages.capability import Capability, LimitsInForce

# A minute is no exact decimal of an hour. So each instant, and not each length of time, is rounded
# to this many places of an hour. Lengths then add up exactly, however a period is divided.
_HOUR_PLACES = 12
_TICKS_PER_HOUR: int = 10**_HOUR_PLACES


def in_order_of_start(outages: Iterable[Outage]) -> list[Outage]:
    """Return outages as they apply. Of two that start together, a planned or older one is first."""

    def position(outage: Outage) -> tuple[datetime, bool, int, str]:
        number = outage.number if isinstance(outage, Card) else 0
        return outage.span[0], outage.outage_type != PLANNED, number, outage.key

    return sorted(outages, key=position)


class Attribution:
    """This shares out one registration's losses. `ranks` gives each outage's place in order."""

    def __init__(self, resource: Resource, ranks: Mapping[str, int]) -> None:
        self.capability = Capability(resource)
        self._ranks = ranks
        self._falls_by_limits: dict[LimitsInForce, list[Decimal]] = {}

    def mwh_by_rank(
        self, outages: Iterable[Outage], start: datetime, end: datetime
    ) -> dict[int, Decimal]:
        """Return the MWh that each outage takes between two instants, if it takes any."""
        mw_ticks: defaultdict[int, Decimal] = defaultdict(Decimal)
        for span in self.capability.limited_spans(outages, start, end):
            ranks = sorted({self._ranks[key] for key, _ in span.segments})
            limits = tuple((ranks.index(self._ranks[key]), number) for key, number in span.segments)
            falls = self._falls_by_limits.get(limits)
            if falls is None:
                falls = self._falls_by_limits[limits] = self._falls(limits, len(ranks))
            ticks = _ticks(span.end) - _ticks(span.start)
            for rank, mw in zip(ranks, falls, strict=True):
                if mw:
                    mw_ticks[rank] += mw * ticks
        return {rank: amount / _TICKS_PER_HOUR for rank, amount in mw_ticks.items()}

    def _falls(self, limits: LimitsInForce, outage_count: int) -> list[Decimal]:
        """Return the MW that each outage in force takes, in their order.

        A later outage can give MW back, as when a unit's outage ends a re-rate that no
        configuration could meet. Those MW were never lost, so they come off the falls just before
        it, and no part is negative.
        """
        falls = []
        after = self.capability.available_mw(limits)
        for place in reversed(range(outage_count)):
            earlier = tuple(limit for limit in limits if limit[0] < place)
            before = max(after, self.capability.available_mw(earlier))
            falls.append(before - after)
            after = before
        return falls[::-1]


def _ticks(instant: datetime) -> int:
    """Return an instant as a whole number of ticks, which are tiny equal parts of an hour."""
    return int(instant.timestamp()) * _TICKS_PER_HOUR // 3600
