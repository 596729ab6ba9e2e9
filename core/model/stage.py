"""This module defines what a resource and a configuration have in common."""

from dataclasses import dataclass
from typing import Annotated

from core.model.curves import (
    BidSegment,
    Certification,
    ForbiddenRegion,
    HeatPoint,
    Number,
    RampPoint,
    RegulatingRange,
    StartSegment,
)
from core.model.fields import AppliesTo, Column, Section, Subtable
from core.model.other_columns import OtherValues

_FALLBACK_HELP = "A configuration with none takes the plant's."


@dataclass(frozen=True, slots=True, kw_only=True)
class Stage:
    """A stage is the plant or one configuration, with its range, times, costs and curves."""

    id: str = ""
    name: str = ""
    pmin: Annotated[
        Number,
        Column(
            "MIN_GEN",
            "PMin",
            "MW",
            "The lowest stable output at any temperature. A battery's is negative.",
            Section.LIMITS,
            required=True,
        ),
    ] = None
    pmax: Annotated[
        Number,
        Column(
            "MAX_GEN",
            "PMax",
            "MW",
            "The highest output at any temperature.",
            Section.LIMITS,
            required=True,
        ),
    ] = None
    min_up: Annotated[
        Number, Column("MIN_ON", "Minimum up time", "min", section=Section.OPERATION)
    ] = None
    min_down: Annotated[
        Number, Column("MIN_OFF", "Minimum down time", "min", section=Section.OPERATION)
    ] = None
    max_starts: Annotated[
        int | None,
        Column(
            "MAX_STRT",
            "Starts a day",
            help="The most starts a day that the market may use.",
            section=Section.OPERATION,
        ),
    ] = None
    design_max_starts: Annotated[
        int | None,
        Column(
            "DESIGN_MAX_STRT",
            "Design starts a day",
            help="The most starts a day that the equipment can make.",
            section=Section.OPERATION,
        ),
    ] = None
    min_load_cost: Annotated[
        Number,
        Column(
            "MIN_LOAD_COST",
            "Registered min. load cost",
            "$/h",
            "Used when the minimum load cost election is Registered.",
            Section.COSTS,
            applies_to=AppliesTo.REGISTERED_MIN_LOAD_COST,
        ),
    ] = None
    maintenance_adder: Annotated[
        Number,
        Column(
            "ML_MMA",
            "Maintenance adder",
            "$/h",
            "The cost of major maintenance for each hour of running, believed to be named "
            "VOM-ML since 2022.",
            Section.COSTS,
            aliases=("VOM-ML",),
            applies_to=AppliesTo.NOT_STORAGE,
        ),
    ] = None

    run_opportunity_cost: Annotated[
        Number,
        Column(
            "ML_OPPORTUNITY_COST",
            "Run-hour opportunity cost",
            "$/h",
            f"The opportunity cost of a limit on run-hours. {_FALLBACK_HELP}",
            Section.COSTS,
            applies_to=AppliesTo.USE_LIMITED,
        ),
    ] = None
    start_opportunity_cost: Annotated[
        Number,
        Column(
            "SU_OPPORTUNITY_COST",
            "Start opportunity cost",
            "$",
            f"The opportunity cost of a limit on starts. {_FALLBACK_HELP}",
            Section.COSTS,
            applies_to=AppliesTo.USE_LIMITED,
        ),
    ] = None

    heat: Annotated[
        tuple[HeatPoint, ...],
        Subtable("Heat rate", "HEATRATE", "CONFIG_HEAT", applies_to=AppliesTo.NOT_STORAGE),
    ] = ()
    starts: Annotated[
        tuple[StartSegment, ...],
        Subtable("Start-up", "STARTUP", "CONFIG_STRT", applies_to=AppliesTo.NOT_STORAGE),
    ] = ()
    ramp: Annotated[tuple[RampPoint, ...], Subtable("Ramp rate", "RAMPRATE", "CONFIG_RAMP")] = ()
    deb: Annotated[tuple[BidSegment, ...], Subtable("Default energy bid", "DEB")] = ()
    forbidden: Annotated[
        tuple[ForbiddenRegion, ...], Subtable("Forbidden regions", "FORBIDDEN")
    ] = ()
    regulating: Annotated[
        tuple[RegulatingRange, ...], Subtable("Regulating ranges", "REGULATION")
    ] = ()
    services: Annotated[tuple[Certification, ...], Subtable("Ancillary services", "ANCILLARY")] = ()
    other_values: OtherValues = ()

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def config_id(self) -> str | None:
        """Return the ID by which cards and findings refer to this stage. None is the plant."""
        return None
