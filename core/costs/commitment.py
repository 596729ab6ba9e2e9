"""This module computes minimum load, start-up and transition costs, and the caps on them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from core.costs import proxy
from core.costs.amount import Amount, Origin, greater
from core.costs.energy_bid import BidStep, default_energy_bid
from core.costs.inputs import CostInputs, with_adders
from core.model.bids import CostKey, CostKind, DayBids
from core.model.configuration import Configuration, Transition
from core.model.graph import is_upward, valid_transitions
from core.model.parameters import Parameters
from core.model.prices import DayPrices
from core.model.registered import election_field_name
from core.model.resource import REGISTERED, Resource
from core.model.start_counts import starts_used
from core.model.wording import rounded

Bids = Mapping[CostKey, Decimal]
# The tariff's limits are in 39.6.1.6 and 39.6.1.7, whose text we lack. The manual gives the 150%.
_REGISTERED_CAP_SOURCE = "Tariff 30.4.1.2(a); BPM Attachment G"
_START_COUNT_SOURCE = "Our reading of draft tariff 30.4.1.1.6.2.2"
_START_NAMES = {
    1: ("Start-up",),
    2: ("Hot start", "Cold start"),
    3: ("Hot start", "Warm start", "Cold start"),
}


class Lowering(NamedTuple):
    """CAISO lowers a registered cost to its cap if a monthly review finds it too high."""

    cap: Decimal
    review_month: date  # This is the first day of the month of the review.
    revision_due: date  # The plant has until this day to revise the cost itself.
    effective: date  # Otherwise the cap is used from this day.


class CommitmentCost(ABC):
    """A commitment cost is one cost of committing a stage, with its proxy value, bid and caps."""

    noun: str
    unit = "$"
    source = "Tariff 30.4.1.1"
    bid_section = "30.7.9(c)"
    is_bid_section_draft = True  # The filed text that we have is older than daily start-up bids.

    def __init__(self, inputs: CostInputs, key: CostKey, label: str, bids: Bids) -> None:
        self.inputs = inputs
        self.key = key
        self.label = label
        self.bid = bids.get(key)
        self.lowering: Lowering | None = None

    @abstractmethod
    def _proxy_and_opportunity(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        """Return the proxy cost without opportunity cost, and the opportunity cost."""

    @property
    @abstractmethod
    def as_entered(self) -> Amount:
        """Return the registered cost as the registration has it, even if CAISO has lowered it."""

    @property
    def registered(self) -> Amount:
        """Return the registered cost, or the cap that CAISO has lowered it to."""
        if self.lowering is None:
            return self.as_entered
        lowered = replace(self.as_entered, value=self.lowering.cap, source="Tariff 30.4.1.2")
        caveat = f"CAISO lowers the registered cost to its cap from {self.lowering.effective}."
        return lowered.with_caveat(caveat)

    @property
    def is_registered(self) -> bool:
        """Return whether the resource has elected registered costs for this kind of cost."""
        return bool(getattr(self.inputs.resource, election_field_name(self.key)) == REGISTERED)

    @cached_property
    def is_bid_cap_from_draft(self) -> bool:
        """Return whether the bid cap rests on the draft tariff, as any opportunity cost does."""
        _, opportunity = self._proxy_and_opportunity(self.inputs)
        return self.is_bid_section_draft or bool(opportunity.value)

    @property
    def bid_source(self) -> str:
        return f"{'Draft tariff' if self.is_bid_cap_from_draft else 'Tariff'} {self.bid_section}"

    @cached_property
    def proxy(self) -> Amount:
        """Return the proxy cost at the day's prices, including any opportunity cost."""
        cost, opportunity = self._proxy_and_opportunity(self.inputs)
        source = self.source
        if opportunity.value:
            source += "; Draft tariff 30.4.1.1.6"
        return with_adders(cost, opportunity).named(f"Proxy {self.noun}", self.unit, source)

    @cached_property
    def bid_cap(self) -> Amount:
        """Return the highest valid daily bid: a multiple of proxy cost, plus opportunity cost."""
        cost, opportunity = self._proxy_and_opportunity(self.inputs)
        qualifier = " before opportunity cost" if opportunity.value else ""
        cost = cost.named(f"Proxy {self.noun}{qualifier}", self.unit, self.source)
        cap = with_adders(self.inputs.percent_as_factor("bid_cap_percent") * cost, opportunity)
        return cap.named("Daily bid cap", self.unit, self.bid_source)

    @cached_property
    def registered_cap(self) -> Amount:
        """Return the highest valid registered cost: a multiple of the projected proxy cost."""
        cost, opportunity = self._proxy_and_opportunity(replace(self.inputs, projected=True))
        projected = with_adders(cost, opportunity)
        projected = projected.named(f"Projected proxy {self.noun}", self.unit, self.source)
        cap = self.inputs.percent_as_factor("registered_cap_percent") * projected
        return cap.named("Registered cost cap", self.unit, _REGISTERED_CAP_SOURCE)

    @property
    def headroom(self) -> Decimal | None:
        """Return how far the registered cost, or else the bid, is under its cap.

        The cap is rounded to cents, as bids are. The result is None if either figure is missing.
        """
        value = self.registered.value if self.is_registered else self.bid
        if value is None:
            return None
        cap = self.registered_cap if self.is_registered else self.bid_cap
        return None if cap.value is None else rounded(cap.value) - value

    @cached_property
    def in_use(self) -> Amount:
        """Return the registered cost if that is elected, or else a valid bid, or else the proxy."""
        if self.is_registered:
            return self.registered
        if self.bid is not None and self.bid >= 0 and (self.headroom or 0) >= 0:
            return Amount(self.bid, f"Daily bid for the {self.noun}", self.unit, self.bid_source)
        return self.proxy


class MinLoadCost(CommitmentCost):
    """A minimum load cost is what an hour at a stage's registered PMin costs."""

    noun = "minimum load cost"
    unit = "$/h"
    bid_section = "30.7.10.1"
    is_bid_section_draft = False

    def __init__(self, inputs: CostInputs, bids: Bids) -> None:
        key = CostKey(CostKind.MIN_LOAD, inputs.stage.config_id)
        super().__init__(inputs, key, "Minimum load", bids)

    def _proxy_and_opportunity(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        return proxy.min_load_cost(inputs), inputs.opportunity_cost("run_opportunity_cost")

    @property
    def as_entered(self) -> Amount:
        return self.inputs.stage_value("min_load_cost")

    @cached_property
    def energy_bid(self) -> Sequence[BidStep]:
        """Return the default energy bid that prices a raised PMin in hours with no dated one."""
        return default_energy_bid(self.inputs)


class StartUpCost(CommitmentCost):
    """A start-up cost is what one of a stage's starts costs. Segment 0 is the hot start."""

    noun = "start-up cost"

    def __init__(self, inputs: CostInputs, segment: int, bids: Bids) -> None:
        starts = inputs.stage.starts
        names = _START_NAMES.get(len(starts) or 1)
        label = names[segment] if names else f"Start {segment + 1}"
        key = CostKey(CostKind.START_UP, inputs.stage.config_id, segment=segment)
        super().__init__(inputs, key, label, bids)
        self.cooling_time = starts[segment].cooling_time if starts else None

    def _proxy_and_opportunity(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        return proxy.start_up_cost(inputs, self.key.segment), _start_opportunity_cost(inputs)

    @property
    def as_entered(self) -> Amount:
        row = self.key.segment if self.inputs.stage.starts else None
        return self.inputs.table_value("starts", row, "cost", "Registered start-up cost")


class TransitionCost(CommitmentCost):
    """A transition costs the rise in start-up cost between two configurations, if it is upward."""

    noun = "transition cost"
    source = "Tariff 30.4.1.1.5"
    bid_section = "30.4.1.1.5"
    is_bid_section_draft = False

    def __init__(
        self, inputs: CostInputs, transition: Transition, target: Configuration, bids: Bids
    ) -> None:
        source = inputs.stage
        assert isinstance(source, Configuration)
        key = CostKey(CostKind.TRANSITION, source.id, target.id)
        super().__init__(inputs, key, f"Transition to {target.label}", bids)
        self._transition = transition
        self._target = target
        self.is_upward = is_upward(source, target)

    def _proxy_and_opportunity(self, inputs: CostInputs) -> tuple[Amount, Amount]:
        if not self.is_upward:
            return Amount(Decimal(0), "Cost of a move that is not upward", "$"), Amount(Decimal(0))
        target_inputs = replace(inputs, stage=self._target)
        added_cost = _start_cost_for_transition(target_inputs) - _start_cost_for_transition(inputs)
        return greater(0, added_cost), _transition_opportunity_cost(inputs, target_inputs)

    @property
    def as_entered(self) -> Amount:
        row = self.inputs.resource.transitions.index(self._transition)
        value = self._transition.cost if self.is_upward else Decimal(0)
        origin = Origin("cost", table="transitions", row=row)
        return Amount(value, "Registered transition cost", "$", origin=origin)


def _start_opportunity_cost(inputs: CostInputs) -> Amount:
    """Return a configuration's own start adder, or else the plant's for each start that it uses."""
    if _has_own_start_adder(inputs):
        return inputs.opportunity_cost("start_opportunity_cost")
    return _adder_for_each_start(inputs, None)


def _transition_opportunity_cost(source: CostInputs, target: CostInputs) -> Amount:
    """Return the rise between two configurations' own adders, or else an adder for each start.

    This is our reading of draft tariff 30.4.1.1.6.2.2.
    """
    if _has_own_start_adder(source) or _has_own_start_adder(target):
        rise = _start_opportunity_cost(target) - _start_opportunity_cost(source)
        if rise.value and rise.value > 0:
            return rise.named("Added start opportunity cost", "$", _START_COUNT_SOURCE)
    return _adder_for_each_start(target, source.stage.config_id)


def _has_own_start_adder(inputs: CostInputs) -> bool:
    return inputs.stage.config_id is not None and inputs.stage.start_opportunity_cost is not None


def _adder_for_each_start(inputs: CostInputs, source_id: str | None) -> Amount:
    """Return the stage's start adder times the starts used to reach it, from off if None."""
    adder = inputs.opportunity_cost("start_opportunity_cost")
    if not adder.value:
        return adder
    count = starts_used(inputs.resource, source_id, inputs.stage.config_id)
    if count == 1:
        return adder
    return adder * Amount(Decimal(count), "Starts used", source=_START_COUNT_SOURCE)


def _start_cost_for_transition(inputs: CostInputs) -> Amount:
    """Return the proxy cost of the start that prices transitions, or of the stage's last start."""
    number = min(inputs.parameters.transition_start_segment, len(inputs.stage.starts))
    cost = proxy.start_up_cost(inputs, max(0, number - 1))
    return cost.named(f"Start-up cost of {inputs.stage.label}", "$", CommitmentCost.source)


@lru_cache(maxsize=8)  # An edit to a card changes none of the arguments.
def commitment_costs(
    resource: Resource,
    prices: DayPrices,
    parameters: Parameters,
    day_bids: DayBids | None,
    lowered: tuple[tuple[CostKey, Lowering], ...] = (),
) -> Mapping[CostKey, CommitmentCost]:
    """Return each stage's minimum load cost, its start-up costs and its transitions' costs.

    `lowered` lists the registered costs that CAISO has lowered. A battery has no such costs, and
    nor has a resource that is known only by its limits.
    """
    if resource.limits_only or resource.is_storage:
        return {}
    bids = dict(day_bids.bids) if day_bids else {}
    transitions = valid_transitions(resource) if resource.msg else []
    costs: list[CommitmentCost] = []
    for stage in resource.stages:
        inputs = CostInputs(resource, stage, prices, parameters)
        costs.append(MinLoadCost(inputs, bids))
        for segment in range(len(stage.starts) or 1):
            costs.append(StartUpCost(inputs, segment, bids))
        for transition, source, target in transitions:
            if source is stage:
                costs.append(TransitionCost(inputs, transition, target, bids))

    by_key: dict[CostKey, CommitmentCost] = {}
    for cost in costs:
        by_key.setdefault(cost.key, cost)  # If a draft has duplicates, the first counts.
    for key, lowering in lowered:
        if key in by_key:
            by_key[key].lowering = lowering
    return by_key
