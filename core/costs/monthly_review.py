"""CAISO's monthly review of registered costs, and their fall to the cap (BPM Attachment G)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from core.costs.commitment import Lowering, commitment_costs
from core.model.bids import CostKey
from core.model.business_days import Calendar
from core.model.parameters import Parameters
from core.model.prices import LAST_DAY_AVERAGED, DayPrices
from core.model.registered import Held, held_after
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.trade_day import DAY, month_after
from core.model.wording import rounded

_MONTHS_AHEAD = 2  # far enough for a cost that takes effect today to be reviewed


@dataclass(frozen=True)
class RegisteredCosts:
    """How those of the revision in effect stand on one day."""

    held: Mapping[CostKey, Held] = field(default_factory=dict)
    lowered: Mapping[CostKey, Lowering] = field(default_factory=dict)
    coming: Mapping[CostKey, Lowering] = field(default_factory=dict)  # unless they are revised


def registered_costs(
    accepted: Sequence[Revision],
    day: date,
    calendar: Calendar,
    prices_for: Callable[[Resource, date], DayPrices],
) -> RegisteredCosts:
    held = held_after(each for each in accepted if each.effective <= day)
    if not held:
        return RegisteredCosts()
    lowered, coming = dict[CostKey, Lowering](), dict[CostKey, Lowering]()
    for key, of, fall in _Reviews(accepted, calendar, prices_for).falls(day):
        if held.get(key) == of and fall.applies <= day:
            lowered[key] = fall
        elif held.get(key) == of:
            coming.setdefault(key, fall)
    return RegisteredCosts(held, lowered, coming)


@dataclass
class _Reviews:
    accepted: Sequence[Revision]
    calendar: Calendar
    prices_for: Callable[[Resource, date], DayPrices]

    def falls(self, day: date) -> list[tuple[CostKey, Held, Lowering]]:
        """In order. CAISO's own change to a cost spares it the next review, as the plant's does."""
        found: list[tuple[CostKey, Held, Lowering]] = []
        month = month_after(self.accepted[0].effective - DAY)
        while month <= month_after(day, _MONTHS_AHEAD):
            held = self._held_on(month)
            changes = [*(each.since for each in held.values()), *(f.applies for *_, f in found)]
            if held and (month - max(changes)).days >= self._limits.cost_lock_days:
                values = {key: each.value for key, each in held.items()}
                values |= {key: fall.cap for key, of, fall in found if held.get(key) == of}
                found += [(key, held[key], fall) for key, fall in self._over(values, month).items()]
            month = month_after(month)
        return [each for each in found if self._held_on(each[2].applies).get(each[0]) == each[1]]

    @property
    def _limits(self) -> Parameters:
        return self.calendar.settings.parameters

    def _held_on(self, day: date) -> dict[CostKey, Held]:
        return held_after(each for each in self.accepted if each.effective <= day)

    def _over(self, values: Mapping[CostKey, Decimal], month: date) -> dict[CostKey, Lowering]:
        """Without a projected price there is no telling what the cap is, and so nothing falls."""
        resource = [each for each in self.accepted if each.effective <= month][-1].registration
        prices = self.prices_for(resource, month.replace(day=LAST_DAY_AVERAGED))
        if resource.burns_gas and "projected_gas" not in prices.quotes:
            return {}
        costs = commitment_costs(resource, prices, self._limits, None)
        due, applies = (
            self.calendar.after(month - DAY, n)
            for n in (self._limits.cost_revision_day, self._limits.cost_lowering_day)
        )
        caps = {key: costs[key].registered_cap.value for key in values if key in costs}
        return {
            key: Lowering(rounded(cap), month, due, applies)
            for key, cap in caps.items()
            if cap is not None and rounded(cap) < values[key]
        }
