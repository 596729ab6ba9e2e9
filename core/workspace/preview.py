"""This module turns a priced day into the rows that `preview` prints and the Python API returns."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.segment import ENERGY_FIELDS


@dataclass(frozen=True, slots=True)
class PreviewHour:
    """A preview hour holds one level's net limits and minimum load cost in one hour.

    An amount that is missing is None.
    """

    he: int  # hour ending
    start: datetime
    config: str | None  # None for the plant
    pmin: Decimal | None
    pmax: Decimal | None
    available: bool
    varies: bool  # whether a limit changes within the hour
    base_cost: Decimal | None
    rerate_cost: Decimal | None
    min_load_cost: Decimal | None
    # Only a battery has these, in MWh.
    min_energy: Decimal | None = None
    max_energy: Decimal | None = None


def preview_hours(day: PricedDay) -> list[PreviewHour]:
    """Return a row for the plant and for each configuration, hour by hour."""
    rows = []
    for index, hour in enumerate(day.hours):
        energy = day.energy_limits[index]
        for config, hourly_limits in day.limits.items():
            limits = hourly_limits[index]
            cost = day.min_load_costs[config][index] if config in day.min_load_costs else None
            rows.append(
                PreviewHour(
                    he=hour.ending,
                    start=hour.start,
                    config=config,
                    pmin=limits.pmin,
                    pmax=limits.pmax,
                    available=limits.available,
                    varies=limits.varies or any(energy.varies_in(name) for name in ENERGY_FIELDS),
                    base_cost=cost.base.value if cost else None,
                    rerate_cost=cost.rerate.value if cost else None,
                    min_load_cost=cost.total.value if cost else None,
                    min_energy=energy.min_energy if config is None else None,
                    max_energy=energy.max_energy if config is None else None,
                )
            )
    return rows
