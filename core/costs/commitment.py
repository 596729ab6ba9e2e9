"""Minimum load, start-up and transition costs: proxy, capped, bid, registered and in use."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from core.costs import proxy
from core.costs.amount import Amount, Origin, greater
from core.costs.inputs import CostInputs, with_adders
from core.model.bids import CostKey, CostKind, DayBids
from core.model.configuration import Configuration, Transition
from core.model.graph import is_upward, joined, starts_a_unit
from core.model.parameters import Parameters
from core.model.prices import DayPrices
from core.model.registered import election_of
from core.model.resource import REGISTERED, Resource
from core.model.wording import rounded

Bids = Mapping[CostKey, Decimal]
_START_NAMES = {2: ("Hot start", "Cold start"), 3: ("Hot start", "Warm start", "Cold start")}


class Lowering(NamedTuple):
    """Of a registered cost to its cap, by CAISO."""

    cap: Decimal
    review: date
    revision_due: date
    applies: date


class CommitmentCost(ABC):
    """One cost of committing a resource. Each figure is worked out when first asked for."""

    noun: str
    unit = "$"
    source = "Tariff 30.4.1.1"
    bid_source = "Tariff 30.7.9"
    cap_source = "Tariff 39.6.1.6"

    def __init__(self, inputs: CostInputs, key: CostKey, label: str, bids: Bids) -> None:
        self.inputs = inputs
        self.key = key
        self.label = label
        self.bid = bids.get(key)
        self.lowering: Lowering | None = None

    @abstractmethod
    def _parts(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        """The proxy cost without opportunity cost, and the opportunity cost."""

    @property
    @abstractmethod
    def as_entered(self) -> Amount:
        """The registered cost, as the registration has it."""

    @property
    def registered(self) -> Amount:
        if self.lowering is None:
            return self.as_entered
        caveat = f"CAISO lowers the registered cost to its cap from {self.lowering.applies}."
        source = "Tariff 30.4.1.2"
        return replace(self.as_entered, value=self.lowering.cap, source=source).with_caveat(caveat)

    @property
    def is_registered(self) -> bool:
        return bool(getattr(self.inputs.resource, election_of(self.key)) == REGISTERED)

    @cached_property
    def proxy(self) -> Amount:
        cost = with_adders(*self._parts(self.inputs))
        return cost.named(f"Proxy {self.noun}", self.unit, self.source)

    @cached_property
    def bid_cap(self) -> Amount:
        cost, opportunity = self._parts(self.inputs)
        before = " before opportunity cost" if opportunity.value else ""
        cost = cost.named(f"Proxy {self.noun}{before}", self.unit, self.source)
        cap = with_adders(self.inputs.percent("bid_cap_percent") * cost, opportunity)
        return cap.named("Daily bid cap", self.unit, self.bid_source)

    @cached_property
    def registered_cap(self) -> Amount:
        cost = with_adders(*self._parts(replace(self.inputs, projected=True)))
        cost = cost.named(f"Projected proxy {self.noun}", self.unit, self.source)
        cap = self.inputs.percent("registered_cap_percent") * cost
        return cap.named("Registered cost cap", self.unit, self.cap_source)

    @property
    def headroom(self) -> Decimal | None:
        """What is left under the cap that applies. Caps are in cents, as bids are."""
        value = self.registered.value if self.is_registered else self.bid
        if value is None:
            return None
        cap = self.registered_cap if self.is_registered else self.bid_cap
        return None if cap.value is None else rounded(cap.value) - value

    @cached_property
    def in_use(self) -> Amount:
        """Registered under that election; else the day's bid, if it is valid; else proxy."""
        if self.is_registered:
            return self.registered
        if self.bid is not None and self.bid >= 0 and (self.headroom or 0) >= 0:
            return Amount(self.bid, f"Daily bid for the {self.noun}", self.unit, self.bid_source)
        return self.proxy


class MinLoadCost(CommitmentCost):
    noun, unit = "minimum load cost", "$/h"
    bid_source = "Tariff 30.7.10.1"

    def __init__(self, inputs: CostInputs, bids: Bids) -> None:
        key = CostKey(CostKind.MIN_LOAD, inputs.stage.config_id)
        super().__init__(inputs, key, "Minimum load", bids)

    def _parts(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        return proxy.min_load(inputs), inputs.opportunity_cost("run_opportunity_cost")

    @property
    def as_entered(self) -> Amount:
        return self.inputs.of_stage("min_load_cost")


class StartUpCost(CommitmentCost):
    noun = "start-up cost"

    def __init__(self, inputs: CostInputs, segment: int, bids: Bids) -> None:
        count = len(inputs.stage.starts)
        names = _START_NAMES.get(count) or [f"Start {n + 1}" for n in range(count)]
        key = CostKey(CostKind.START_UP, inputs.stage.config_id, segment=segment)
        super().__init__(inputs, key, names[segment] if count > 1 else "Start-up", bids)
        self.cooling_time = inputs.stage.starts[segment].cooling_time if count else None

    def _parts(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        opportunity = inputs.opportunity_cost("start_opportunity_cost")
        return proxy.start_up(inputs, self.key.segment), opportunity

    @property
    def as_entered(self) -> Amount:
        row = self.key.segment if self.inputs.stage.starts else None
        return self.inputs.of_row("starts", row, "cost", "Registered start-up cost")


class TransitionCost(CommitmentCost):
    noun = "transition cost"
    source = bid_source = "Tariff 30.4.1.1.5"
    cap_source = "Tariff 39.6.1.7"

    def __init__(
        self, inputs: CostInputs, transition: Transition, target: Configuration, bids: Bids
    ) -> None:
        source = inputs.stage
        assert isinstance(source, Configuration)
        key = CostKey(CostKind.TRANSITION, source.id, target.id)
        super().__init__(inputs, key, f"Transition to {target.label}", bids)
        self._transition, self._target = transition, target
        self.is_upward, self._starts_a_unit = (
            is_upward(source, target),
            starts_a_unit(source, target),
        )

    def _parts(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        if not self.is_upward:
            return Amount(Decimal(0), "Cost of a move that is not upward", "$"), Amount(Decimal(0))
        ends = replace(inputs, stage=self._target), inputs
        higher, lower = map(_start_for_transitions, ends)
        dearer, cheaper = (each.opportunity_cost("start_opportunity_cost") for each in ends)
        opportunity = greater(0, dearer - cheaper).named("Added start opportunity cost", "$")
        if self._starts_a_unit and not opportunity.value:  # our reading of draft 30.4.1.1.6.2.2
            opportunity = dearer
        return greater(0, higher - lower), opportunity

    @property
    def as_entered(self) -> Amount:
        row = self.inputs.resource.transitions.index(self._transition)
        value = self._transition.cost if self.is_upward else Decimal(0)
        origin = Origin("cost", table="transitions", row=row)
        return Amount(value, "Registered transition cost", "$", origin=origin)


def _start_for_transitions(inputs: CostInputs) -> Amount:
    wanted = min(inputs.parameters.transition_start_segment, len(inputs.stage.starts))
    cost = proxy.start_up(inputs, max(0, wanted - 1))
    return cost.named(f"Start-up cost of {inputs.stage.label}", "$", CommitmentCost.source)


@lru_cache(maxsize=8)
def commitment_costs(
    resource: Resource,
    prices: DayPrices,
    parameters: Parameters,
    day_bids: DayBids | None,
    lowered: tuple[tuple[CostKey, Lowering], ...] = (),
) -> Mapping[CostKey, CommitmentCost]:
    """For each stage in turn: its minimum load, its starts, and the transitions from it."""
    costs, bids = list[CommitmentCost](), dict(day_bids.bids if day_bids else ())
    transitions = joined(resource) if resource.msg else []
    for stage in () if resource.limits_only or resource.is_storage else resource.stages:
        inputs = CostInputs(resource, stage, prices, parameters)
        costs.append(MinLoadCost(inputs, bids))
        costs += [StartUpCost(inputs, n, bids) for n in range(len(stage.starts) or 1)]
        costs += [TransitionCost(inputs, t, to, bids) for t, of, to in transitions if of is stage]
    found: dict[CostKey, CommitmentCost] = {}
    for cost in costs:
        found.setdefault(cost.key, cost)
    for key, lowering in lowered:
        if key in found:
            found[key].lowering = lowering
    return found
