"""This module defines a resource's registration, which is read and written whole."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

from core.model.configuration import Configuration, ConfigurationGroup, Transition
from core.model.curves import Number
from core.model.fields import AppliesTo, Column, FieldKind, Section, Subtable
from core.model.stage import Stage

GAS = "GAS"  # This is a fuel type.
REGISTERED = "REGC"  # This is the cost election that is not Proxy.


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource(Stage):
    """A resource is everything that one plant registers with CAISO.

    It is also a stage: the plant as a whole, with its own range, curves and costs.
    """

    id: Annotated[str, Column("RES_ID", "Resource ID", aliases=("Resource",), required=True)] = ""
    name: Annotated[str, Column("RES_NAME", "Name", aliases=("Resource name",))] = ""
    coordinator: Annotated[str, Column("SC_ID", "Scheduling coordinator")] = ""
    msg: Annotated[
        bool | None,
        Column("MSG_YN", "Multi-stage", help="The plant runs in one of several configurations."),
    ] = None
    category: Annotated[
        str,
        Column(
            "RES_CATEGORY",
            "Category",
            help="The kind of resource. If this is blank, it is a generating unit.",
            codes="category",
        ),
    ] = ""
    technology: Annotated[
        str, Column("GEN_TECH_TYPE", "Technology", codes="technology", allows_other_codes=True)
    ] = ""
    fuel: Annotated[
        str,
        Column(
            "FUEL_TYPE",
            "Fuel",
            help="Gas is priced from heat rates; any other fuel from average costs.",
            codes="fuel",
            allows_other_codes=True,
        ),
    ] = ""
    fuel_region: Annotated[
        str,
        Column(
            "FUEL_REGN",
            "Fuel region",
            help="The region whose gas prices this plant uses.",
            kind=FieldKind.CODE,
            allows_other_codes=True,
            applies_to=AppliesTo.NOT_STORAGE,
        ),
    ] = ""
    use_limited: Annotated[
        bool | None,
        Column(
            "USE_LIMIT",
            "Use-limited",
            help="Only a use-limited resource may elect registered costs.",
            section=Section.OPERATION,
        ),
    ] = None
    min_load_basis: Annotated[
        str,
        Column(
            "ML_COST_BASIS_TYPE",
            "Min. load cost election",
            help="If this is blank, Proxy applies. The election covers every configuration.",
            section=Section.COSTS,
            codes="cost_basis",
            applies_to=AppliesTo.NOT_STORAGE,
        ),
    ] = ""
    start_basis: Annotated[
        str,
        Column(
            "SU_COST_BASIS_TYPE",
            "Start-up cost election",
            help="If this is blank, Proxy applies. The election covers every configuration, and "
            "transitions.",
            section=Section.COSTS,
            codes="cost_basis",
            applies_to=AppliesTo.NOT_STORAGE,
        ),
    ] = ""
    om_cost: Annotated[
        Number,
        Column(
            "OPER_MAINT_COST",
            "O&M adder",
            "$/MWh",
            "Variable operation and maintenance cost, believed to be named VOM-EN since 2022.",
            Section.COSTS,
            aliases=("VOM-EN",),
        ),
    ] = None
    ghg_obligation: Annotated[
        bool | None,
        Column(
            "GHG_COMPLIANCE_OBLIG",
            "GHG obligation",
            help="The plant must hold greenhouse gas allowances.",
            section=Section.COSTS,
            applies_to=AppliesTo.NOT_STORAGE,
        ),
    ] = None
    ghg_rate: Annotated[
        Number,
        Column(
            "GHG_EMISSION_RATE",
            "GHG emission rate",
            "t/MMBtu",
            section=Section.COSTS,
            applies_to=AppliesTo.MAY_OWE_ALLOWANCES,
        ),
    ] = None
    energy_opportunity_cost: Annotated[
        Number,
        Column(
            "ENERGY_OPPORTUNITY_COST",
            "Energy opportunity cost",
            "$/MWh",
            "The opportunity cost of a limit on output. It adds to the default energy bid.",
            Section.COSTS,
            applies_to=AppliesTo.USE_LIMITED,
        ),
    ] = None
    bid_adder: Annotated[
        Number,
        Column(
            "BID_ADDER",
            "Bid adder",
            "$/MWh",
            "The adder of a frequently mitigated unit. It adds to the default energy bid.",
            Section.COSTS,
        ),
    ] = None
    ra_obligation: Annotated[
        Number,
        Column(
            "RA_OBLIGATION",
            "RA obligation",
            "MW",
            "The resource adequacy capacity that the plant must offer.",
            Section.ADEQUACY,
        ),
    ] = None
    max_energy: Annotated[
        Number,
        Column(
            "MAX_ENERGY",
            "Max. energy",
            "MWh",
            "The most that a battery can hold. What CAISO calls this field is unconfirmed.",
            Section.STORAGE,
            applies_to=AppliesTo.STORAGE,
        ),
    ] = None
    min_energy: Annotated[
        Number,
        Column(
            "MIN_ENERGY",
            "Min. energy",
            "MWh",
            "The least that a battery must hold. What CAISO calls this field is unconfirmed.",
            Section.STORAGE,
            applies_to=AppliesTo.STORAGE,
        ),
    ] = None

    configurations: Annotated[
        tuple[Configuration, ...], Subtable("Configurations", "MSG_CONFIG")
    ] = ()
    transitions: Annotated[tuple[Transition, ...], Subtable("Transitions", "TRANSITION")] = ()
    groups: Annotated[tuple[ConfigurationGroup, ...], Subtable("Groups", "CONFIG_GROUP")] = ()

    # The resource is known only from CAISO's public outage report, so it has a PMax but no
    # registration to check.
    limits_only: bool = False

    @property
    def burns_gas(self) -> bool:
        return self.fuel == GAS

    @property
    def is_storage(self) -> bool:
        return self.fuel == "LESR" or self.category == "STORAGE"

    @property
    def is_intermittent(self) -> bool:
        """Return whether the resource is solar or wind."""
        return self.fuel in ("SOLR", "WIND")

    @property
    def stages(self) -> tuple[Stage, ...]:
        """Return what has curves and costs: an MSG's configurations, or else the resource."""
        return self.configurations if self.msg else (self,)

    @property
    def levels(self) -> tuple[Stage, ...]:
        """Return what has hourly limits: the plant, then each configuration of an MSG."""
        return (self, *self.configurations) if self.msg else (self,)

    def configuration(self, config_id: str | None) -> Configuration | None:
        """Return the first configuration with this ID, or None if there is none."""
        for configuration in self.configurations:
            if configuration.id == config_id:
                return configuration
        return None

    def stage(self, config_id: str | None) -> Stage | None:
        """Return the plant for an ID of None, and otherwise that configuration, if it exists."""
        return self if config_id is None else self.configuration(config_id)

    def level_label(self, config_id: str | None) -> str:
        """Return "Plant" for None, a configuration's label, or the ID itself if it is unknown."""
        if config_id is None:
            return "Plant"
        configuration = self.configuration(config_id)
        return configuration.label if configuration else config_id

    def transition(self, source: str, target: str) -> Transition | None:
        """Return the first transition from one configuration ID to the other, if there is one."""
        for transition in self.transitions:
            if transition.endpoints == (source, target):
                return transition
        return None

    def with_stage(self, config_id: str | None, **values: Any) -> Self:
        """Return a copy with these fields of the plant (None), or of one configuration, set."""
        if config_id is None:
            return replace(self, **values)
        chosen = self.configuration(config_id)
        configurations = tuple(
            replace(config, **values) if config is chosen else config
            for config in self.configurations
        )
        return replace(self, configurations=configurations)


@dataclass(frozen=True, slots=True)
class FleetEntry:
    """A fleet entry holds what is known of a resource without reading its registration."""

    id: str
    name: str
    configurations: int
    limits_only: bool

    @classmethod
    def from_resource(cls, resource: Resource) -> Self:
        return cls(resource.id, resource.name, len(resource.configurations), resource.limits_only)

    @property
    def label(self) -> str:
        return self.name or self.id


def distinct_labels(fleet: Sequence[FleetEntry]) -> dict[str, str]:
    """Return a label for each resource ID. Resources that share a name show their IDs too."""
    labels = {entry.id: entry.label for entry in fleet}
    label_counts = Counter(labels.values())
    return {
        resource_id: label if label_counts[label] == 1 else f"{label} ({resource_id})"
        for resource_id, label in labels.items()
    }
