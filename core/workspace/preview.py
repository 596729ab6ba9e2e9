"""A priced day as plain rows: what `preview` prints, and what the Python API returns."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from core.costs.day_costs import PricedDay


@dataclass(frozen=True, slots=True)
class PreviewHour:
    """One hour of the plant (config None) or a configuration. A missing amount is None."""

    he: int
    start: datetime
    config: str | None
    pmin: Decimal | None
    pmax: Decimal | None
    available: bool
    varies: bool
    base_cost: Decimal | None
    rerate_cost: Decimal | None
    min_load_cost: Decimal | None


def preview_hours(day: PricedDay) -> list[PreviewHour]:
    rows = []
    for index, hour in enumerate(day.hours):
        for config, hours in day.limits.items():
            limits = hours[index]
            cost = day.costs[config][index] if config in day.costs else None
            rows.append(
                PreviewHour(
                    hour.ending,
                    hour.start,
                    config,
                    limits.pmin,
                    limits.pmax,
                    limits.available,
                    limits.varies,
                    cost.base.value if cost else None,
                    cost.rerate.value if cost else None,
                    cost.total.value if cost else None,
                )
            )
    return rows
