"""This module records how the plant is to run through a day, and what it offers to the market."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, Any, Self

from core.model.curves import Number
from core.model.document import DayDocument, ResourceDocument
from core.model.fields import Column, FieldKind
from core.model.restructure import Renames, apply_renames
from core.model.trade_day import REPEATED_HE, Hour, hours_of

DAY_AHEAD = "DA"
REAL_TIME = "RT"


@dataclass(frozen=True, slots=True)
class PlanHour:
    """A plan hour says how the plant is scheduled in one hour, and afterwards how it ran.

    With no configuration and no MW, the plant is off.
    """

    ending: int
    config: str | None = None
    mw: Annotated[Number, Column("MW", "Output", "MW")] = None
    self_scheduled: Annotated[
        bool | None,
        Column(
            "SELF_SCHEDULED",
            "Self-scheduled",
            help="You schedule this hour yourself. Otherwise CAISO commits the plant.",
        ),
    ] = None
    lmp: Annotated[
        Number,
        Column(
            "LMP", "LMP", "$/MWh", "If this is blank, the pricing node's LMP is used.", signed=True
        ),
    ] = None
    services: Annotated[
        Number,
        Column(
            "AS_MW",
            "Ancillary services",
            "MW",
            "The MW of ancillary services that are awarded or self-provided.",
        ),
    ] = None

    # The rest is entered after the day. If the next two are blank, the plant ran as scheduled.
    real_time_config: str | None = None
    real_time_mw: Annotated[
        Number,
        Column(
            "RT_MW",
            "Real-time output",
            "MW",
            "The output that CAISO dispatched. Enter 0 if the plant was shut down.",
        ),
    ] = None
    real_time_lmp: Annotated[
        Number,
        Column(
            "RT_LMP",
            "Real-time LMP",
            "$/MWh",
            "If this is blank, the pricing node's real-time LMP is used.",
            signed=True,
        ),
    ] = None
    metered: Annotated[
        Number,
        Column("METERED_MW", "Metered", "MW", "The mean output.", aliases=("Meter",), signed=True),
    ] = None
    # These finer meter readings divide the hour evenly, and take the place of `metered`.
    intervals: tuple[Number, ...] = ()

    @property
    def has_real_time(self) -> bool:
        """Return whether a real-time configuration or output was entered."""
        return self.real_time_config is not None or self.real_time_mw is not None

    @property
    def meter_readings(self) -> tuple[Number, ...]:
        """Return the meter's interval readings, or else the one for the hour, which may be None."""
        return self.intervals or (self.metered,)

    @property
    def mean_metered(self) -> Number:
        """Return the mean of the meter readings that are not blank, or None if all are."""
        known_readings = [reading for reading in self.meter_readings if reading is not None]
        if not known_readings:
            return None
        return sum(known_readings, Decimal(0)) / len(known_readings)


@dataclass(frozen=True, slots=True)
class MidnightState:
    """This records the plant's state as the day begins."""

    config: str | None = None
    mw: Annotated[Number, Column("", "Output", "MW", "0 if it is off.")] = None
    minutes: Annotated[
        Number,
        Column(
            "",
            "In that state for",
            "min",
            "Leave this blank if it has been so long that no minimum time applies.",
        ),
    ] = None


@dataclass(frozen=True, slots=True)
class Offer:
    """An offer is one step of a configuration's energy offer, or its self-schedule."""

    config: str | None = None
    from_mw: Annotated[Number, Column("OFFER_FROM_MW", "From", "MW")] = None
    to_mw: Annotated[Number, Column("OFFER_TO_MW", "To", "MW")] = None
    price: Annotated[Number, Column("OFFER_PRICE", "Price", "$/MWh", signed=True)] = None
    first_hour: Annotated[
        int | None,
        Column(
            "FIRST_HE",
            "First HE",
            help="If this is blank, the offer begins at midnight.",
            kind=FieldKind.HOUR,
        ),
    ] = None
    last_hour: Annotated[
        int | None,
        Column(
            "LAST_HE",
            "Last HE",
            help="If this is blank, the offer runs until midnight.",
            kind=FieldKind.HOUR,
        ),
    ] = None
    market: Annotated[
        str, Column("MARKET", "Market", help="Blank is day-ahead.", codes="market")
    ] = ""
    self_scheduled: Annotated[
        bool | None,
        Column(
            "SELF_SCHEDULED",
            "Self-schedule",
            help="The plant runs up to this offer's MW at any price.",
        ),
    ] = None

    def applies_to(self, market: str, hour: Hour) -> bool:
        """Return whether the offer is for this market and covers this hour."""
        if (self.market or DAY_AHEAD) != market:
            return False
        first = _time_order(self.first_hour or 1)
        last = _time_order(self.last_hour or 24)
        return first <= _time_order(hour.ending) <= last


@dataclass(frozen=True, kw_only=True)
class DayPlan(DayDocument):
    """This document holds one resource's hourly plan and offers for one trade day."""

    kind = "plan"
    noun = "day plans"

    hours: tuple[PlanHour, ...] = ()  # Blank hours are left out.
    # With None, the day begins as the plan of the day before ends. If there is no such plan, the
    # plant has long been in the first hour's state.
    midnight: MidnightState | None = None
    offers: tuple[Offer, ...] = ()

    @property
    def has_real_time(self) -> bool:
        """Return whether any hour has a real-time configuration or output."""
        return any(plan_hour.has_real_time for plan_hour in self.hours)

    @property
    def says_how_it_runs(self) -> bool:
        """Return whether this plans the day, rather than only holding offers or meter readings."""
        return self.midnight is not None or any(
            replace(plan_hour, metered=None, intervals=()) != PlanHour(plan_hour.ending)
            for plan_hour in self.hours
        )

    @property
    def last_hour(self) -> PlanHour:
        return self.for_hour(hours_of(self.day)[-1])

    def for_hour(self, hour: Hour) -> PlanHour:
        """Return the plan for an hour, which is blank (off) if nothing was entered."""
        for plan_hour in self.hours:
            if plan_hour.ending == hour.ending:
                return plan_hour
        return PlanHour(hour.ending)

    def with_hours(self, values: Mapping[int, Mapping[str, Any]]) -> Self:
        """Return a copy with new values, which are given by hour ending and then by field name."""
        by_ending = {plan_hour.ending: plan_hour for plan_hour in self.hours}
        for ending, hour_values in values.items():
            by_ending[ending] = _with_values(by_ending.get(ending, PlanHour(ending)), hour_values)
        hours = tuple(
            plan_hour
            for ending, plan_hour in sorted(by_ending.items())
            if plan_hour != PlanHour(ending)
        )
        return replace(self, hours=hours)

    def with_renamed_configurations(self, renames: Renames) -> Self:
        """Return a copy that follows renamed configurations, less whatever names a deleted one."""
        midnights = apply_renames([self.midnight], renames, "config") if self.midnight else ()
        return replace(
            self,
            hours=apply_renames(self.hours, renames, "config", "real_time_config"),
            midnight=midnights[0] if midnights else None,
            offers=apply_renames(self.offers, renames, "config"),
        )


@dataclass(frozen=True, kw_only=True)
class PricingNode(ResourceDocument):
    """This document names the node whose LMPs a resource is paid."""

    kind = "node"
    noun = "pricing nodes"

    node: Annotated[
        str,
        Column(
            "PRICING_NODE",
            "Pricing node",
            help="The plant's pricing node, as OASIS names it.",
            aliases=("Node", "PNode"),
        ),
    ]


def _with_values(plan_hour: PlanHour, values: Mapping[str, Any]) -> PlanHour:
    """Return the hour with these fields replaced, and any that they make stale cleared."""
    changes = dict(values)
    is_turned_off = "config" in values and values["config"] is None
    if is_turned_off:
        changes.setdefault("mw", None)
    if "metered" in values:
        changes.setdefault("intervals", ())
    return replace(plan_hour, **changes)


def _time_order(ending: int) -> float:
    """Return a number that sorts hour endings by time: autumn's HE25 comes between HE2 and HE3."""
    return 2.5 if ending == REPEATED_HE else ending
