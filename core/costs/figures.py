"""This module gives a day's commitment costs as plain values, for commands, reports and the API."""

from dataclasses import dataclass
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.bids import CostKind
from core.model.wording import cents_text

# These are the column headings of the amounts in `CostFigures`, by field name and in order.
AMOUNT_HEADINGS = {
    "proxy": "Proxy",
    "bid": "Daily bid",
    "bid_cap": "Bid cap",
    "registered": "Registered",
    "registered_cap": "Registered cap",
    "headroom": "Headroom",
    "in_use": "In use",
}
_OPTIONAL_AMOUNTS = ("bid", "registered", "headroom")


@dataclass(frozen=True, slots=True)
class CostFigures:
    """These are the figures of one commitment cost. One that is missing is None."""

    kind: CostKind
    config: str | None
    target: str | None  # This is the configuration that a transition goes to.
    segment: int  # This is a start-up's segment, where 0 is the hot start.
    label: str
    proxy: Decimal | None
    bid_cap: Decimal | None
    registered_cap: Decimal | None
    bid: Decimal | None
    registered: Decimal | None
    headroom: Decimal | None
    in_use: Decimal | None
    caveats: tuple[str, ...] = ()  # These concern the cost in use.

    def texts(self) -> list[str]:
        """Return the text of each amount, in column order.

        An amount that need not apply is blank when absent. Any other reads 'missing'.
        """
        texts = []
        for name in AMOUNT_HEADINGS:
            value = getattr(self, name)
            if value is not None:
                texts.append(cents_text(value))
            elif name in _OPTIONAL_AMOUNTS:
                texts.append("")
            else:
                texts.append("missing")
        return texts


def cost_figures(day: PricedDay) -> list[CostFigures]:
    """Return the figures of each of the day's minimum load, start-up and transition costs."""
    return [
        CostFigures(
            kind=key.kind,
            config=key.config,
            target=key.target,
            segment=key.segment,
            label=cost.label,
            proxy=cost.proxy.value,
            bid_cap=cost.bid_cap.value,
            registered_cap=cost.registered_cap.value,
            bid=cost.bid,
            registered=cost.registered.value if cost.is_registered else None,
            headroom=cost.headroom,
            in_use=cost.in_use.value,
            caveats=cost.in_use.caveats,
        )
        for key, cost in day.commitment.items()
    ]
