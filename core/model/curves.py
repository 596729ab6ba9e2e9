"""This module defines the table rows of a single-stage resource and of each configuration."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from core.model.fields import AppliesTo, Column

Number = Decimal | None  # None is a value that was left blank.


@dataclass(frozen=True, slots=True)
class HeatPoint:
    """A heat point gives the average heat rate, or the average cost, at one output."""

    mw: Annotated[Number, Column("HEAT_MW_OUTPUT", "Output", "MW", required=True)] = None
    heat_rate: Annotated[
        Number,
        Column(
            "HEAT_HEAT_RATE",
            "Heat rate",
            "Btu/kWh",
            "The average heat rate, and not the incremental one. It is for units that burn gas.",
            applies_to=AppliesTo.GAS,
        ),
    ] = None
    average_cost: Annotated[
        Number,
        Column(
            "HEAT_AVG_COST",
            "Average cost",
            "$/MWh",
            "The cost of fuel and any greenhouse gas allowances. It is for units that do not "
            "burn gas.",
            applies_to=AppliesTo.OTHER_FUEL,
        ),
    ] = None


@dataclass(frozen=True, slots=True)
class StartSegment:
    """A start segment gives the time and cost of a start after some time off line."""

    cooling_time: Annotated[
        Number,
        Column(
            "STRT_COOLING_TIME",
            "Cooling time",
            "min",
            "The row applies once the plant has been off line for longer than this. Enter 0 for "
            "a hot start.",
            required=True,
        ),
    ] = None
    start_time: Annotated[Number, Column("STRT_STARTUP_TIME", "Start time", "min")] = None
    fuel: Annotated[
        Number,
        Column(
            "STRT_STARTUP_FUEL",
            "Fuel",
            "MMBtu",
            "The fuel burned in one start. For any fuel, it sets the greenhouse gas allowances.",
        ),
    ] = None
    auxiliary_energy: Annotated[
        Number,
        Column(
            "STRT_STARTUP_AUX",
            "Auxiliary",
            "MWh",
            "The electricity that the plant draws in one start.",
        ),
    ] = None
    cost: Annotated[
        Number,
        Column(
            "STRT_STARTUP_COST",
            "Start cost",
            "$",
            "Used when the start-up cost election is Registered.",
            applies_to=AppliesTo.REGISTERED_START_COST,
        ),
    ] = None
    maintenance_adder: Annotated[
        Number,
        Column(
            "STRT_STARTUP_MMA",
            "Maintenance",
            "$",
            "The cost of major maintenance for each start, believed to be named VOM-SU since 2022.",
            aliases=("VOM-SU",),
        ),
    ] = None
    fuel_cost: Annotated[
        Number,
        Column(
            "STRT_FUEL_COST",
            "Fuel cost",
            "$",
            "The fuel cost of one start, without allowances, for a unit that does not burn gas. "
            "Under the Proxy election, blank takes the start cost.",
            applies_to=AppliesTo.OTHER_FUEL,
        ),
    ] = None


@dataclass(frozen=True, slots=True)
class RampPoint:
    """A ramp point gives the ramp rates from one output up to the next point's."""

    mw: Annotated[
        Number,
        Column(
            "RAMP_MW_OUTPUT",
            "Output",
            "MW",
            "The row's rates hold from here up to the next row.",
            required=True,
        ),
    ] = None
    worst: Annotated[Number, Column("WORST_RAMP_RATE", "Worst rate", "MW/min")] = None
    best: Annotated[Number, Column("BEST_RAMP_RATE", "Best rate", "MW/min")] = None
    design: Annotated[
        Number,
        Column(
            "DESIGN_RAMP_RATE",
            "Design rate",
            "MW/min",
            "The rate that the equipment can reach, where the market values are lower.",
        ),
    ] = None


@dataclass(frozen=True, slots=True)
class BidSegment:
    """A bid segment is one step of an entered default energy bid."""

    from_mw: Annotated[Number, Column("FROM_MW", "From", "MW", required=True)] = None
    to_mw: Annotated[Number, Column("TO_MW", "To", "MW", required=True)] = None
    price: Annotated[Number, Column("PRICE", "Price", "$/MWh", required=True)] = None


@dataclass(frozen=True, slots=True)
class ForbiddenRegion:
    """A forbidden region is a range of output that the plant may cross but not stay in."""

    low: Annotated[
        Number, Column("FORBID_LOW_MW", "From", "MW", aliases=("LOW_MW_OUTPUT",), required=True)
    ] = None
    high: Annotated[
        Number, Column("FORBID_HIGH_MW", "To", "MW", aliases=("HIGH_MW_OUTPUT",), required=True)
    ] = None
    crossing_time: Annotated[Number, Column("FORBID_CROSSING_TIME", "Crossing time", "min")] = None


@dataclass(frozen=True, slots=True)
class RegulatingRange:
    """A regulating range is a range of output in which the plant can provide regulation."""

    low: Annotated[
        Number, Column("REG_LOW_MW", "From", "MW", aliases=("LOW_MW",), required=True)
    ] = None
    high: Annotated[
        Number, Column("REG_HIGH_MW", "To", "MW", aliases=("HIGH_MW",), required=True)
    ] = None


@dataclass(frozen=True, slots=True)
class Certification:
    """A certification gives the MW and ramp rate certified for one ancillary service."""

    service: Annotated[str, Column("AS_TYPE", "Service", codes="service", required=True)] = ""
    capacity: Annotated[Number, Column("AS_CAPACITY", "Certified", "MW", required=True)] = None
    ramp_rate: Annotated[
        Number,
        Column("AS_RAMP_RATE", "Ramp rate", "MW/min", "The regulation or operating reserve rate."),
    ] = None
    design_ramp_rate: Annotated[
        Number,
        Column(
            "AS_DESIGN_RAMP_RATE",
            "Design rate",
            "MW/min",
            "The rate that the equipment can reach, where the market value is lower.",
        ),
    ] = None
