"""How the plant is to run through a day, and what it offers to the market."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, Any, Self

from core.model.curves import Number
from core.model.document import DayDocument, ResourceDocument
from core.model.fields import Column, Kind
from core.model.restructure import Renames, followed
from core.model.trade_day import REPEATED_HE, Hour

DAY_AHEAD, REAL_TIME = "DA", "RT"


@dataclass(frozen=True, slots=True)
class PlanHour:
    """With no configuration and no MW, the plant is off."""

    ending: int
    config: str | None = None
    mw: Annotated[Number, Column("MW", "Output", "MW")] = None
    self_scheduled: Annotated[
        bool | None,
        Column("SELF_SCHEDULED", "Self-scheduled", help="Otherwise it is committed by CAISO."),
    ] = None
    lmp: Annotated[
        Number, Column("LMP", "LMP", "$/MWh", "Blank takes the pricing node's.", signed=True)
    ] = None
    services: Annotated[
        Number, Column("AS_MW", "Ancillary services", "MW", "Awarded, or self-provided.")
    ] = None

    # After the day. Where both of the first two are blank, it ran as it was scheduled.
    real_time_config: str | None = None
    real_time_mw: Annotated[
        Number, Column("RT_MW", "Real-time output", "MW", "As dispatched; 0 if it was shut down.")
    ] = None
    real_time_lmp: Annotated[
        Number,
        Column("RT_LMP", "Real-time LMP", "$/MWh", "Blank takes the node's.", signed=True),
    ] = None
    metered: Annotated[
        Number,
        Column("METERED_MW", "Metered", "MW", "The mean output.", aliases=("Meter",), signed=True),
    ] = None
    intervals: tuple[
        Number, ...
    ] = ()  # finer meter data in place of that, dividing the hour evenly

    @property
    def has_real_time(self) -> bool:
        return self.real_time_config is not None or self.real_time_mw is not None

    @property
    def readings(self) -> tuple[Number, ...]:
        return self.intervals or (self.metered,)

    @property
    def mean_metered(self) -> Number:
        given = [each for each in self.readings if each is not None]
        return sum(given, Decimal(0)) / len(given) if given else None


@dataclass(frozen=True, slots=True)
class Midnight:
    """The plant's state as the day begins."""

    config: str | None = None
    mw: Annotated[Number, Column("", "Output", "MW", "0 if it is off.")] = None
    minutes: Annotated[
        Number, Column("", "In that state for", "min", "Blank for long enough not to matter.")
    ] = None


@dataclass(frozen=True, slots=True)
class Offer:
    """One step of a configuration's energy offer, or its self-schedule."""

    config: str | None = None
    from_mw: Annotated[Number, Column("OFFER_FROM_MW", "From", "MW")] = None
    to_mw: Annotated[Number, Column("OFFER_TO_MW", "To", "MW")] = None
    price: Annotated[Number, Column("OFFER_PRICE", "Price", "$/MWh", signed=True)] = None
    first_hour: Annotated[
        int | None, Column("FIRST_HE", "First HE", help="Blank is from midnight.", kind=Kind.HOUR)
    ] = None
    last_hour: Annotated[
        int | None, Column("LAST_HE", "Last HE", help="Blank is until midnight.", kind=Kind.HOUR)
    ] = None
    market: Annotated[
        str, Column("MARKET", "Market", help="Blank is day-ahead.", codes="market")
    ] = ""
    self_scheduled: Annotated[
        bool | None, Column("SELF_SCHEDULED", "Self-schedule", help="Up to its MW, at any price.")
    ] = None

    def applies(self, market: str, hour: Hour) -> bool:
        first, last, own = (
            _in_order(each) for each in (self.first_hour or 1, self.last_hour or 24, hour.ending)
        )
        return (self.market or DAY_AHEAD) == market and first <= own <= last


@dataclass(frozen=True, kw_only=True)
class DayPlan(DayDocument):
    kind, noun = "plan", "day plans"

    hours: tuple[PlanHour, ...] = ()
    midnight: Midnight | None = None  # with none, it is already settled in the first hour's state
    offers: tuple[Offer, ...] = ()

    @property
    def has_real_time(self) -> bool:
        return any(each.has_real_time for each in self.hours)

    def at(self, hour: Hour) -> PlanHour:
        return next(
            (each for each in self.hours if each.ending == hour.ending), PlanHour(hour.ending)
        )

    def with_hours(self, values: Mapping[int, Mapping[str, Any]]) -> Self:
        hours = {each.ending: each for each in self.hours}
        for n, own in values.items():
            is_turned_off = own.get("config", "") is None  # and off has no output
            given = {"mw": None, **own} if is_turned_off else own
            given = {"intervals": (), **given} if "metered" in given else given
            hours[n] = replace(hours.get(n, PlanHour(n)), **given)
        return replace(self, hours=tuple(h for n, h in sorted(hours.items()) if h != PlanHour(n)))

    def following(self, renames: Renames) -> Self:
        midnight = followed(filter(None, [self.midnight]), renames, "config")
        return replace(
            self,
            hours=followed(self.hours, renames, "config", "real_time_config"),
            midnight=next(iter(midnight), None),
            offers=followed(self.offers, renames, "config"),
        )


@dataclass(frozen=True, kw_only=True)
class PricingNode(ResourceDocument):
    kind, noun = "node", "pricing nodes"

    node: Annotated[
        str,
        Column(
            "PRICING_NODE", "Pricing node", help="As OASIS names it.", aliases=("Node", "PNode")
        ),
    ]


def _in_order(ending: int) -> float:
    return 2.5 if ending == REPEATED_HE else ending
