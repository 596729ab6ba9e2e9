"""A day's commitment costs as plain values, for the command, the reports and the Python API."""

from dataclasses import dataclass
from decimal import Decimal

from core.costs.day_costs import PricedDay
from core.model.bids import CostKind
from core.model.wording import cents


@dataclass(frozen=True, slots=True)
class CostFigures:
    """One commitment cost. A missing amount is None."""

    kind: CostKind
    config: str | None
    target: str | None  # of a transition
    segment: int  # of a start-up; 0 is the hot start
    label: str
    proxy: Decimal | None
    bid_cap: Decimal | None
    registered_cap: Decimal | None
    bid: Decimal | None
    registered: Decimal | None
    headroom: Decimal | None
    in_use: Decimal | None
    caveats: tuple[str, ...] = ()  # of the cost in use

    def texts(self) -> list[str]:
        """For each of AMOUNTS. One that does not apply is blank; one that cannot be had says so."""
        optional = ("bid", "registered", "headroom")
        values = ((name, getattr(self, name)) for name in AMOUNTS)
        return [
            cents(v) if v is not None else "" if name in optional else "missing"
            for name, v in values
        ]


AMOUNTS = {
    "proxy": "Proxy",
    "bid": "Daily bid",
    "bid_cap": "Bid cap",
    "registered": "Registered",
    "registered_cap": "Registered cap",
    "headroom": "Headroom",
    "in_use": "In use",
}


def cost_figures(day: PricedDay) -> list[CostFigures]:
    return [
        CostFigures(
            key.kind,
            key.config,
            key.target,
            key.segment,
            cost.label,
            cost.proxy.value,
            cost.bid_cap.value,
            cost.registered_cap.value,
            cost.bid,
            cost.registered.value if cost.is_registered else None,
            cost.headroom,
            cost.in_use.value,
            cost.in_use.caveats,
        )
        for key, cost in day.commitment.items()
    ]
