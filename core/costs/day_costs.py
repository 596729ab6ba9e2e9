"""One resource's limits and costs through one trade day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from core.costs.commitment import CommitmentCost, commitment_costs
from core.costs.inputs import CostInputs
from core.costs.min_load import HourCost, hourly_costs
from core.costs.monthly_review import RegisteredCosts
from core.model.adequacy import Adequacy, obligation_of
from core.model.bids import CostKey, CostKind, DayBids
from core.model.card import Card
from core.model.graph import Move
from core.model.parameters import Parameters
from core.model.prices import DayPrices
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_of
from core.outages.limits import day_limits
from core.outages.reporting import Deadline, deadlines
from core.outages.slices import DayLimits, Slice
from core.outages.statements import Standing

Moment = tuple[Hour, Mapping[str | None, Slice]]  # a stretch of an hour, at every level


@dataclass(frozen=True)
class PricedDay:
    """What is known of a day. Its limits and costs are worked out when first asked for."""

    resource: Resource  # as registered on the day
    cards: tuple[Card, ...]
    prices: DayPrices
    parameters: Parameters
    bids: DayBids | None = None
    revision: Revision | None = None  # with none in effect, the resource is the draft
    adequacy: Adequacy | None = None
    beyond: tuple[Card, ...] = ()  # CAISO's, of other days that the day's unit outages run into
    registered: RegisteredCosts = field(default_factory=RegisteredCosts)

    @property
    def day(self) -> date:
        return self.prices.day

    @property
    def hours(self) -> tuple[Hour, ...]:
        return hours_of(self.day)

    @property
    def basis(self) -> str:
        """Says which registration the day's figures rest on."""
        if self.revision:
            return f"Uses revision {self.revision.number}, in effect from {self.revision.effective}"
        if self.resource.limits_only:
            return "Known only from CAISO's outage report"
        return "Uses the draft: no accepted revision is in effect"

    @property
    def obligation(self) -> Decimal:
        return obligation_of(self.resource, self.adequacy, self.day)

    @cached_property
    def limits(self) -> DayLimits:
        return day_limits(self.resource, self.cards, self.day)

    @cached_property
    def standings(self) -> Mapping[str, Standing]:
        """By card key."""
        every = (*self.cards, *self.beyond)
        return {card.key: Standing(self.resource, card, every, self.day) for card in self.cards}

    @cached_property
    def deadlines(self) -> Mapping[str, Sequence[Deadline]]:
        return {key: deadlines(each, self.parameters) for key, each in self.standings.items()}

    @cached_property
    def moments(self) -> Sequence[Moment]:
        """The same limits in time order. With no cards, there are none worth looking at."""
        return [
            (hour, dict(zip(self.limits, parts, strict=True)))
            for position, hour in enumerate(self.hours if self.cards else ())
            for parts in zip(
                *(hours[position].slices for hours in self.limits.values()), strict=True
            )
        ]

    @cached_property
    def commitment(self) -> Mapping[CostKey, CommitmentCost]:
        lowered = tuple(self.registered.lowered.items())
        return commitment_costs(self.resource, self.prices, self.parameters, self.bids, lowered)

    @cached_property
    def costs(self) -> Mapping[str | None, Sequence[HourCost | None]]:
        """Minimum load cost by configuration, an entry an hour. An MSG's plant level has none."""
        return {
            key.config: hourly_costs(cost.inputs, cost.in_use, self.limits[key.config])
            for key, cost in self.commitment.items()
            if key.kind is CostKind.MIN_LOAD
        }

    def inputs(self, stage: Stage) -> CostInputs:
        return CostInputs(self.resource, stage, self.prices, self.parameters)

    def cost_of(self, move: Move) -> CommitmentCost:
        """Of a transition, or of a hot start."""
        source, target = move
        if source is None:
            return self.commitment[CostKey(CostKind.START_UP, target)]
        return self.commitment[CostKey(CostKind.TRANSITION, source, target)]
