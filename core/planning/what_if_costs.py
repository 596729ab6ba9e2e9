"""This module prices a registration at what running it costs the plant.

An election, a registered cost, an adder or a markup changes what CAISO is told, and not what the
plant burns. If those were counted, a change to one alone would seem to earn money.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from core.costs.amount import Amount
from core.costs.commitment import CommitmentCost
from core.costs.energy_bid import BidStep, bid_at_variable_cost
from core.costs.priced_day import PricedDay
from core.model.bids import CostKind
from core.model.configuration import Configuration
from core.model.registered import election_field_name
from core.model.resource import REGISTERED, Resource
from core.model.stage import Stage
from core.planning.schedule import Schedule

_COSTS_BY_ELECTION = {
    "min_load_basis": "minimum load costs",
    "start_basis": "start-up and transition costs",
}


class TrueCostSchedule(Schedule):
    """This schedule prices energy by the heat-rate curve, whatever bid is entered."""

    def energy_prices(self, state: int, position: int) -> Sequence[BidStep]:
        """Return what a stage's energy costs, which is the same in every hour."""
        return self._steps_by_state[state]

    @cached_property
    def _steps_by_state(self) -> list[Sequence[BidStep]]:
        return [self._steps(stage) for stage in self.operation.stages]

    def _steps(self, stage: Stage) -> Sequence[BidStep]:
        """Return a step between each two points of the curve or, with no curve, the entered bid."""
        if _has_only_entered_bid(stage):
            return self.day.energy_bid(stage, self.day.hours[0])
        inputs = self.day.cost_inputs(stage)
        steps = []
        for step in bid_at_variable_cost(inputs, "Variable cost"):
            # A bid's rates are capped and may not fall. With those, a new and lower PMin would
            # change the cost of all the output above it.
            _, _, incremental_rate, _, _ = step.rates
            fee = inputs.price("segment_fee") / Amount(step.high - step.low)
            price = inputs.fuel_cost(incremental_rate) + inputs.running_adders + fee
            steps.append(BidStep(step.low, step.high, price))
        return steps

    @cached_property
    def amounts(self) -> list[Amount]:
        """Return every cost that a plan for the day might incur."""
        commitment = [cost.in_use for cost in _usable_costs(self.day)]
        return commitment + [step.price for steps in self._steps_by_state for step in steps]


def at_true_cost(days: Sequence[PricedDay]) -> list[Resource]:
    """Return each day's registration under proxy costs, with no opportunity costs.

    Where one lacks the data for a kind of proxy cost, all that have entered costs of that kind
    use those, so that like is compared with like. The days' prices do not matter.
    """
    resources = [
        replace(day.resource, min_load_basis="", start_basis="", use_limited=None) for day in days
    ]
    for election in _COSTS_BY_ELECTION:
        costs_by_day = [
            [
                cost
                for cost in _usable_costs(replace(day, resource=resource))
                if election_field_name(cost.key) == election
            ]
            for day, resource in zip(days, resources, strict=True)
        ]
        if not any(_lacks_data(cost.proxy) for costs in costs_by_day for cost in costs):
            continue
        for index, costs in enumerate(costs_by_day):
            if all(cost.as_entered.value is not None for cost in costs):
                resources[index] = resources[index].with_stage(None, **{election: REGISTERED})
    return resources


def stand_in_notes(resource: Resource) -> Iterator[str]:
    """Yield a sentence for each entered value that stands in for a cost, after `at_true_cost`."""
    warning = "A change to those shows as profit, though it may save nothing."
    for election, costs in _COSTS_BY_ELECTION.items():
        if getattr(resource, election) == REGISTERED:
            yield (
                f"The entered {costs} are used, because data for proxy costs is missing. {warning}"
            )
    for stage in resource.stages:
        if _has_only_entered_bid(stage):
            yield (
                f"{stage.label} has no heat-rate curve, so the default energy bids that you "
                f"entered are used. {warning}"
            )


def missing_prices(amounts: Sequence[Amount]) -> list[Amount]:
    """Return the prices, such as that of gas, for want of which any of the amounts is missing."""
    return [item for amount in amounts for item in amount.missing_inputs if _is_price(item)]


def _usable_costs(day: PricedDay) -> Iterator[CommitmentCost]:
    """Yield the day's commitment costs, except the starts of configurations that cannot start."""
    for key, cost in day.commitment.items():
        stage = cost.inputs.stage
        can_start = not isinstance(stage, Configuration) or stage.can_start
        if can_start or key.kind is not CostKind.START_UP:
            yield cost


def _has_only_entered_bid(stage: Stage) -> bool:
    return len(stage.heat) < 2 and bool(stage.deb)


def _lacks_data(amount: Amount) -> bool:
    return not all(map(_is_price, amount.missing_inputs))


def _is_price(amount: Amount) -> bool:
    return bool(amount.origin and amount.origin.is_price)
