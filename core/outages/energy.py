"""This module combines a battery's cards into the least and the most energy that it can hold.

That CAISO takes such limits on a card is unconfirmed, and how they combine is our own reading.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.outage import Outage
from core.model.resource import Resource
from core.model.trade_day import Hour, hours_of
from core.outages.limits import segment_edges
from core.outages.validity import counted_energy


class EnergyRange(NamedTuple):
    """An energy range holds a battery's net limits in MWh, at a time. One not known is None."""

    min_energy: Decimal | None
    max_energy: Decimal | None
    # These are the values that the cards give, by card key.
    stated_minimums: Mapping[str, Decimal]
    stated_maximums: Mapping[str, Decimal]


class HourEnergy(NamedTuple):
    """These are a battery's energy ranges through one hour, in time order."""

    hour: Hour
    ranges: tuple[EnergyRange, ...]

    @property
    def min_energy(self) -> Decimal | None:
        """Return the highest minimum of the hour."""
        minimums = (part.min_energy for part in self.ranges)
        return max((mwh for mwh in minimums if mwh is not None), default=None)

    @property
    def max_energy(self) -> Decimal | None:
        """Return the lowest maximum of the hour."""
        maximums = (part.max_energy for part in self.ranges)
        return min((mwh for mwh in maximums if mwh is not None), default=None)

    def card_keys(self, name: str) -> list[str]:
        """Return the keys of the cards that give "min_energy" or "max_energy" in the hour."""
        keys: list[str] = []
        for part in self.ranges:
            keys += part.stated_minimums if name == "min_energy" else part.stated_maximums
        return list(dict.fromkeys(keys))

    def varies_in(self, name: str) -> bool:
        """Return whether "min_energy" or "max_energy" changes within the hour."""
        return len({getattr(part, name) for part in self.ranges}) > 1


def hourly_energy_limits(
    resource: Resource, outages: Sequence[Outage], day: date
) -> list[HourEnergy]:
    """Return the net energy limits of each hour. Only a battery has any."""
    if not resource.is_storage:
        return [HourEnergy(hour, ()) for hour in hours_of(day)]
    outages = [outage for outage in outages if outage.limits_plant]
    edges = segment_edges(segment for outage in outages for segment in outage.segments_on(day))
    hours = []
    for hour in hours_of(day):
        starts = [hour.start, *sorted(edge for edge in edges if hour.start < edge < hour.end)]
        ranges = tuple(_range_at(resource, outages, hour, start) for start in starts)
        hours.append(HourEnergy(hour, ranges))
    return hours


def _range_at(
    battery: Resource, outages: Sequence[Outage], hour: Hour, instant: datetime
) -> EnergyRange:
    """Return the narrowest range of all the cards. Within one card, the later row wins."""

    def stated(name: str) -> dict[str, Decimal]:
        return {
            outage.key: mwh
            for outage in outages
            for segment in outage.segments_between(hour.start, hour.end)
            if segment.config is None and segment.covers(instant)
            if (mwh := counted_energy(segment, battery, name)) is not None
        }

    minimums = stated("min_energy")
    maximums = stated("max_energy")
    return EnergyRange(
        max(minimums.values(), default=battery.min_energy),
        min(maximums.values(), default=battery.max_energy),
        minimums,
        maximums,
    )
