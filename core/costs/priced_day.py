"""This module gathers one resource's limits, card statuses and costs for one trade day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from core.costs.commitment import CommitmentCost, MinLoadCost, commitment_costs
from core.costs.energy_bid import BidStep, default_energy_bid
from core.costs.inputs import CostInputs
from core.costs.min_load import HourCost, hourly_min_load_costs
from core.costs.monthly_review import RegisteredCosts
from core.model.adequacy import Adequacy, ra_obligation_mw
from core.model.bids import CostKey, CostKind, DayBids
from core.model.card import Card
from core.model.dated_bids import CurveKey, DatedCurve, curve_for, dated_curves
from core.model.graph import Move
from core.model.outage import Outage, PublishedOutage
from core.model.parameters import Parameters
from core.model.peak import OFF_PEAK, ON_PEAK, peak_of
from core.model.plan import DAY_AHEAD, REAL_TIME
from core.model.prices import DayPrices
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_of
from core.outages.energy import HourEnergy, hourly_energy_limits
from core.outages.limits import day_intervals, hourly_available_mw, hourly_limits
from core.outages.missing_levels import MissingLimit, missing_limits
from core.outages.questions import CardQuestion, next_question
from core.outages.reporting import Deadline, ReportingClock
from core.outages.slices import DayLimits, Interval, IntervalsByHour
from core.outages.statements import CardStatus


@dataclass(frozen=True)
class PricedDay:
    """A priced day holds what is known of one resource on one trade day, and all that follows.

    Each result is computed once, on first use. After an edit, the rules, the sheet and the plots
    all read the same priced day. Its costs are the day-ahead market's; `in_market` gives those of
    the real-time one.
    """

    resource: Resource  # This is the registration that applies on the day.
    cards: tuple[Card, ...]
    prices: DayPrices
    parameters: Parameters
    bids: DayBids | None = None
    revision: Revision | None = None  # If none is in effect, `resource` is the draft.
    adequacy: Adequacy | None = None
    published: tuple[PublishedOutage, ...] = ()
    # These are the outages that CAISO has for other days which this day's unit outages run into.
    other_days_outages: tuple[Outage, ...] = ()
    registered_costs: RegisteredCosts = field(default_factory=RegisteredCosts)
    market: str = DAY_AHEAD  # This picks the dated default energy bids.

    @property
    def day(self) -> date:
        return self.prices.day

    @property
    def hours(self) -> tuple[Hour, ...]:
        return hours_of(self.day)

    @property
    def span(self) -> tuple[datetime, datetime]:
        """Return the instants at which the day begins and ends."""
        return self.hours[0].start, self.hours[-1].end

    @property
    def outages(self) -> tuple[Outage, ...]:
        """Return the day's cards, whatever their states, and then its published outages."""
        return (*self.cards, *self.published)

    @property
    def registration_text(self) -> str:
        """Return a sentence that says which registration the day's figures use."""
        if self.revision:
            return f"Uses revision {self.revision.number}, in effect from {self.revision.effective}"
        if self.resource.limits_only:
            return "Known only from CAISO's outage report"
        return "Uses the draft: no accepted revision is in effect"

    @property
    def ra_obligation(self) -> Decimal:
        """Return the day's resource adequacy obligation, in MW."""
        return ra_obligation_mw(self.resource, self.adequacy, self.day)

    @cached_property
    def _intervals_by_hour(self) -> IntervalsByHour:
        return day_intervals(self.resource, self.outages, self.day)

    @cached_property
    def intervals(self) -> Sequence[tuple[Hour, Interval]]:
        """Return each interval with its hour, in time order. A day with no outages has none."""
        if not self.outages:
            return []
        return [
            (hour, interval)
            for hour, intervals in self._intervals_by_hour.items()
            for interval in intervals
        ]

    @cached_property
    def limits(self) -> DayLimits:
        """Return each hour's net PMin and PMax for the plant and for each configuration."""
        return hourly_limits(self._intervals_by_hour)

    @cached_property
    def available_mw(self) -> Sequence[Decimal]:
        """Return, for each hour, the most MW that the plant can give throughout it."""
        return hourly_available_mw(self._intervals_by_hour)

    @cached_property
    def energy_limits(self) -> Sequence[HourEnergy]:
        """Return, for each hour, the least and the most MWh that a battery can hold."""
        return hourly_energy_limits(self.resource, self.outages, self.day)

    @cached_property
    def card_statuses(self) -> Mapping[str, CardStatus]:
        """Return how each card compares with what CAISO has, by card key."""
        related = (*self.outages, *self.other_days_outages)
        return {card.key: CardStatus(self.resource, card, related, self.day) for card in self.cards}

    @cached_property
    def deadlines(self) -> Mapping[str, Sequence[Deadline]]:
        """Return each card's reporting deadlines, by card key."""
        related = (*self.outages, *self.other_days_outages)
        clock = ReportingClock(self.resource, self.cards, related, self.day, self.parameters)
        return {key: clock.deadlines(status) for key, status in self.card_statuses.items()}

    @cached_property
    def missing_limits(self) -> Mapping[str, Sequence[MissingLimit]]:
        """Return the limits that each editable card ought to state at other levels, by card key."""
        return {
            card.key: missing_limits(self.resource, card, self.span, self.cards)
            for card in self.cards
            if card.limits_plant
        }

    @cached_property
    def commitment(self) -> Mapping[CostKey, CommitmentCost]:
        """Return every minimum load, start-up and transition cost, before any re-rate."""
        lowered = tuple(self.registered_costs.lowered.items())
        return commitment_costs(self.resource, self.prices, self.parameters, self.bids, lowered)

    @cached_property
    def min_load_costs(self) -> Mapping[str | None, Sequence[HourCost | None]]:
        """Return each stage's minimum load cost for each hour, or None where it cannot run.

        The key is a configuration's ID, or None for a single-stage resource. The plant level of a
        multi-stage generator has no cost.
        """
        return {
            key.config: hourly_min_load_costs(
                cost, self.limits[key.config], self._dated_bids_by_hour(key.config)
            )
            for key, cost in self.commitment.items()
            if isinstance(cost, MinLoadCost)
        }

    @cached_property
    def peaks(self) -> Mapping[Hour, str]:
        """Return `ON_PEAK` or `OFF_PEAK` for each hour, in time order."""
        return {hour: peak_of(self.day, hour, self.parameters) for hour in self.hours}

    @cached_property
    def dated_curves(self) -> Sequence[DatedCurve]:
        """Return the default energy bids that are entered for this day, for either market."""
        return dated_curves(self.bids.energy_bids) if self.bids else []

    def in_market(self, market: str) -> "PricedDay":
        """Return this day-ahead day with a market's default energy bids and allowance price."""
        return self._in_real_time if market == REAL_TIME else self

    @cached_property
    def _in_real_time(self) -> "PricedDay":
        has_own_bids = any(curve.key.market for curve in self.dated_curves)
        has_own_price = self.resource.ghg_obligation and self.prices.real_time_ghg
        if not has_own_bids and not has_own_price:
            return self
        return replace(self, prices=self.prices.in_real_time(), market=REAL_TIME)

    def energy_bid(self, stage: Stage, hour: Hour) -> Sequence[BidStep]:
        """Return a stage's default energy bid in an hour."""
        key = stage.config_id, self._dated_bid(stage.config_id, self.peaks[hour])
        if key not in self._energy_bids:
            self._energy_bids[key] = default_energy_bid(self.cost_inputs(stage, hour))
        return self._energy_bids[key]

    @cached_property
    def _energy_bids(self) -> dict[tuple[str | None, DatedCurve | None], Sequence[BidStep]]:
        """Return the default energy bids built so far, by configuration and dated curve."""
        return {}

    def _dated_bid(self, config: str | None, peak: str) -> DatedCurve | None:
        return curve_for(self.dated_curves, CurveKey(config, self.market, peak))

    def _dated_bids_by_hour(self, config: str | None) -> list[DatedCurve | None]:
        by_peak = {peak: self._dated_bid(config, peak) for peak in (ON_PEAK, OFF_PEAK)}
        return [by_peak[peak] for peak in self.peaks.values()]

    def question_about(self, card: Card) -> CardQuestion | None:
        """Return what to ask next about one of the day's cards or a new one, if anything."""
        missing = self.missing_limits.get(card.key)
        return next_question(self.resource, card, self.day, self.cards, missing)

    def cost_inputs(self, stage: Stage, hour: Hour | None = None) -> CostInputs:
        """Return the registered values, prices and dated bid behind a stage's costs in an hour.

        With no hour, the dated bid is that of the on-peak hours, if the day has any.
        """
        usual_peak = ON_PEAK if ON_PEAK in self.peaks.values() else OFF_PEAK
        dated_bid = self._dated_bid(stage.config_id, self.peaks[hour] if hour else usual_peak)
        return CostInputs(self.resource, stage, self.prices, self.parameters, dated_bid=dated_bid)

    def move_cost(self, move: Move) -> CommitmentCost:
        """Return the cost of a transition, or of a hot start if the move is from off."""
        source, target = move
        if source is None:
            return self.commitment[CostKey(CostKind.START_UP, target)]
        return self.commitment[CostKey(CostKind.TRANSITION, source, target)]
