"""This module replays CAISO's monthly review of registered costs (BPM Attachment G).

A review lowers a registered cost to its cap if it is above that.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.costs.commitment import Lowering, commitment_costs
from core.model.bids import CostKey
from core.model.business_days import BusinessCalendar
from core.model.parameters import Parameters
from core.model.prices import LAST_DAY_AVERAGED, DayPrices
from core.model.registered import RegisteredValue, registered_values_with_dates
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.trade_day import DAY, month_start_after
from core.model.wording import rounded

_MONTHS_AHEAD = 2  # This is far enough for a cost that takes effect today to be reviewed.


@dataclass(frozen=True)
class RegisteredCosts:
    """These are the registered costs in effect on one day, and what CAISO's reviews do to them."""

    # Each has a value and a start date.
    in_effect: Mapping[CostKey, RegisteredValue] = field(default_factory=dict)
    lowered: Mapping[CostKey, Lowering] = field(default_factory=dict)  # These apply by that day.
    # These will apply on a later day, unless the plant revises the cost first.
    upcoming: Mapping[CostKey, Lowering] = field(default_factory=dict)


class _LoweredCost(NamedTuple):
    """A lowered cost ties a lowering to the registered value that the review found too high."""

    key: CostKey
    registered: RegisteredValue
    lowering: Lowering


def registered_costs(
    revisions: Sequence[Revision],
    day: date,
    calendar: BusinessCalendar,
    prices_for: Callable[[Resource, date], DayPrices],
) -> RegisteredCosts:
    """Return the registered costs in effect on a day, given the accepted revisions in order."""
    in_effect = _costs_in_effect(revisions, day)
    if not in_effect:
        return RegisteredCosts()
    lowered: dict[CostKey, Lowering] = {}
    upcoming: dict[CostKey, Lowering] = {}
    reviews = _MonthlyReviews(revisions, calendar, prices_for)
    for key, registered, lowering in reviews.lowered_costs(month_start_after(day, _MONTHS_AHEAD)):
        if in_effect.get(key) != registered:
            continue
        if lowering.effective <= day:
            lowered[key] = lowering
        else:
            upcoming.setdefault(key, lowering)
    return RegisteredCosts(in_effect, lowered, upcoming)


def _costs_in_effect(revisions: Sequence[Revision], day: date) -> dict[CostKey, RegisteredValue]:
    """Return each registered cost's value on a day, with the date since which it has held."""
    return registered_values_with_dates(
        revision for revision in revisions if revision.effective <= day
    )


@dataclass
class _MonthlyReviews:
    """This class replays the reviews of one resource, from its first accepted revision on."""

    revisions: Sequence[Revision]
    calendar: BusinessCalendar
    prices_for: Callable[[Resource, date], DayPrices]

    def lowered_costs(self, last_month: date) -> list[_LoweredCost]:
        """Return what the reviews up to `last_month` lower, in time order.

        A cost that the plant revises before its lowering applies is left out.
        """
        lowered: list[_LoweredCost] = []
        month = month_start_after(self.revisions[0].effective - DAY)
        while month <= last_month:
            lowered += self._review_month(month, lowered)
            month = month_start_after(month)
        return [
            cost
            for cost in lowered
            if _costs_in_effect(self.revisions, cost.lowering.effective).get(cost.key)
            == cost.registered
        ]

    @property
    def _parameters(self) -> Parameters:
        return self.calendar.settings.parameters

    def _review_month(self, month: date, earlier: Sequence[_LoweredCost]) -> list[_LoweredCost]:
        """Return what one month's review lowers, given what the earlier reviews did.

        There is no review while the latest change to any cost is in its lock period. CAISO's own
        change counts, as the plant's does.
        """
        in_effect = _costs_in_effect(self.revisions, month)
        if not in_effect:
            return []
        change_dates = [registered.since for registered in in_effect.values()]
        change_dates += [cost.lowering.effective for cost in earlier]
        if (month - max(change_dates)).days < self._parameters.cost_lock_days:
            return []
        values = {key: registered.value for key, registered in in_effect.items()}
        for cost in earlier:
            if in_effect.get(cost.key) == cost.registered:
                values[cost.key] = cost.lowering.cap
        return [
            _LoweredCost(key, in_effect[key], lowering)
            for key, lowering in self._lowerings_to_cap(values, month).items()
        ]

    def _lowerings_to_cap(
        self, values: Mapping[CostKey, Decimal], month: date
    ) -> dict[CostKey, Lowering]:
        """Return a lowering for each value that is above its cap at the month's projected prices.

        A gas plant's caps are unknown without a projected gas price, so nothing is then lowered.
        """
        effective = [revision for revision in self.revisions if revision.effective <= month]
        resource = effective[-1].registration
        prices = self.prices_for(resource, month.replace(day=LAST_DAY_AVERAGED))
        if resource.burns_gas and "projected_gas" not in prices.quotes:
            return {}
        costs = commitment_costs(resource, prices, self._parameters, None)
        revision_due = self.calendar.add_business_days(
            month - DAY, self._parameters.cost_revision_day
        )
        applies = self.calendar.add_business_days(month - DAY, self._parameters.cost_lowering_day)
        lowerings = {}
        for key, value in values.items():
            cap = costs[key].registered_cap.value if key in costs else None
            if cap is not None and rounded(cap) < value:
                lowerings[key] = Lowering(rounded(cap), month, revision_due, applies)
        return lowerings
