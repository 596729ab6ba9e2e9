"""This module defines a multi-stage generator's configurations, transitions and groups."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from core.model.curves import Number
from core.model.fields import Column, Names, Section, UnitSets
from core.model.other_columns import OtherValues
from core.model.stage import Stage


@dataclass(frozen=True, slots=True, kw_only=True)
class Configuration(Stage):
    """A configuration is one way in which a multi-stage generator can run, such as 2x1."""

    id: Annotated[
        str,
        Column(
            "CONFIG_ID",
            "Configuration ID",
            aliases=("Configuration", "Config", "Level"),
            required=True,
        ),
    ] = ""
    name: Annotated[str, Column("CONFIG_NAME", "Name", help="A short name, such as 2x1.")] = ""
    unit_sets: Annotated[
        UnitSets,
        Column(
            "UNITS",
            "Physical units",
            help="Join units with +, and alternative sets with 'or': GT1+ST or GT2+ST.",
            section=Section.LIMITS,
        ),
    ] = ()
    can_start: Annotated[
        bool | None,
        Column(
            "STARTUP_YN",
            "Can start",
            help="The plant can go from off straight to this configuration.",
            section=Section.LIMITS,
        ),
    ] = None
    can_stop: Annotated[
        bool | None,
        Column(
            "SHUTDOWN_YN",
            "Can shut down",
            help="The plant can go from this configuration straight to off.",
            section=Section.LIMITS,
        ),
    ] = None
    ra_default: Annotated[
        bool | None,
        Column(
            "RA_DEFAULT_YN",
            "RA default",
            help="The configuration that meets the resource adequacy obligation.",
            section=Section.ADEQUACY,
        ),
    ] = None
    ra_path_order: Annotated[
        int | None,
        Column(
            "RA_PATH_ORDER",
            "RA path step",
            help="Number the configurations 1, 2, 3 along the way from off to the RA default. "
            "Leave the others blank.",
            section=Section.ADEQUACY,
        ),
    ] = None

    @property
    def config_id(self) -> str:
        return self.id


@dataclass(frozen=True, slots=True)
class Transition:
    """A transition is a registered move from one configuration to another."""

    source: Annotated[str, Column("FROM_CONFIG", "From configuration", required=True)] = ""
    target: Annotated[str, Column("TO_CONFIG", "To configuration", required=True)] = ""
    time: Annotated[
        Number,
        Column(
            "TRANSITION_RAMP_TIME",
            "Transition time",
            "min",
            "How long the plant takes to ramp from one configuration to the other.",
        ),
    ] = None
    notification: Annotated[
        Number,
        Column(
            "NOTIFICATION_TIME",
            "Notification time",
            "min",
            "The whole transition, ramp included: from the order until the new PMin is reached.",
        ),
    ] = None
    cost: Annotated[
        Number,
        Column("TRANSITION_COST", "Transition cost", "$", "The registered cost of a move upward."),
    ] = None
    max_daily: Annotated[
        int | None,
        Column(
            "MAX_DAILY_TRANSITIONS",
            "Daily limit",
            help="The most times a day that the market may use this transition.",
        ),
    ] = None
    design_max_daily: Annotated[
        int | None,
        Column(
            "DESIGN_MAX_DAILY_TRANSITIONS",
            "Design daily limit",
            help="The most times a day that the equipment can make this transition.",
        ),
    ] = None
    other_values: OtherValues = ()

    @property
    def endpoints(self) -> tuple[str, str]:
        """Return the IDs of the configuration that it leaves and the one that it enters."""
        return self.source, self.target

    @property
    def total_minutes(self) -> Decimal:
        """Return the longer of the transition and notification times, taking a blank as 0."""
        return max(self.time or Decimal(0), self.notification or Decimal(0))


@dataclass(frozen=True, slots=True)
class ConfigurationGroup:
    """A group's configurations share one minimum up time and one minimum down time.

    An example is a 2x1 with and without duct firing.
    """

    id: Annotated[str, Column("GROUP_ID", "Group", required=True)] = ""
    members: Annotated[
        Names,
        Column(
            "GROUP_CONFIGS",
            "Configurations",
            help="The IDs of the group's configurations, with commas between them.",
            required=True,
        ),
    ] = ()
    min_up: Annotated[Number, Column("GROUP_MIN_ON", "Minimum up time", "min")] = None
    min_down: Annotated[Number, Column("GROUP_MIN_OFF", "Minimum down time", "min")] = None
