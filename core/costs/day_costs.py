"""One resource's limits and costs through one trade day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache

from core.costs.commitment import CommitmentCost, commitment_costs
from core.costs.inputs import CostInputs
from core.costs.min_load import HourCost, hour_cost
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
from core.outages.limits import available_mw, day_limits, day_moments
from core.outages.reporting import Deadline, deadlines
from core.outages.slices import DayLimits, Moment
from core.outages.statements import Standing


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
    def moments(self) -> Sequence[tuple[Hour, Moment]]:
        """The same limits in time order. With no cards, there are none worth looking at."""
        hours = day_moments(self.resource, self.cards, self.day) if self.cards else {}
        return [(hour, each) for hour, moments in hours.items() for each in moments]

    @cached_property
    def available_mw(self) -> Sequence[Decimal]:
        return available_mw(self.resource, self.cards, self.day)

    @cached_property
    def commitment(self) -> Mapping[CostKey, CommitmentCost]:
        lowered = tuple(self.registered.lowered.items())
        return commitment_costs(self.resource, self.prices, self.parameters, self.bids, lowered)

    @cached_property
    def costs(self) -> Mapping[str | None, Sequence[HourCost | None]]:
        """Minimum load cost by configuration, an entry an hour. An MSG's plant level has none."""
        bases = tuple(c for key, c in self.commitment.items() if key.kind is CostKind.MIN_LOAD)
        hours = day_moments(self.resource, self.cards, self.day).values()
        by_level = zip(*(_hour_costs(bases, moments) for moments in hours), strict=True)
        return {base.key.config: costs for base, costs in zip(bases, by_level, strict=True)}

    def inputs(self, stage: Stage) -> CostInputs:
        return CostInputs(self.resource, stage, self.prices, self.parameters)

    def cost_of(self, move: Move) -> CommitmentCost:
        """Of a transition, or of a hot start."""
        source, target = move
        if source is None:
            return self.commitment[CostKey(CostKind.START_UP, target)]
        return self.commitment[CostKey(CostKind.TRANSITION, source, target)]


@lru_cache(maxsize=256)
def _hour_costs(
    bases: tuple[CommitmentCost, ...], moments: tuple[Moment, ...]
) -> list[HourCost | None]:
    return [
        hour_cost(base.inputs, base.in_use, [each.parts[base.key.config] for each in moments])
        for base in bases
    ]
