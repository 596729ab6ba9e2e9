"""This module proposes a multi-stage generator's configurations from its equipment.

A proposal states no cost, heat rate or time.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations, pairwise
from typing import Annotated

from core.model.configuration import Configuration, Transition
from core.model.curves import Number
from core.model.errors import InputError
from core.model.fields import Column
from core.model.resource import GAS, Resource
from core.model.wording import rounded

_MAX_GAS_TURBINES = 8
_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Equipment:
    """This describes a plant's turbines and duct firing, as the user enters them."""

    gas_turbines: Annotated[int | None, Column("", "Gas turbines")] = 2
    gas_pmin: Annotated[Number, Column("", "PMin of each", "MW")] = None
    gas_pmax: Annotated[Number, Column("", "PMax of each", "MW")] = None
    steam: Annotated[bool, Column("", "A steam turbine")] = True
    steam_pmin: Annotated[Number, Column("", "Its PMin", "MW")] = None
    steam_pmax: Annotated[
        Number, Column("", "Its PMax", "MW", "With every gas turbine, and no duct firing.")
    ] = None
    bypass: Annotated[bool, Column("", "Gas turbines can run without it")] = False
    duct_firing: Annotated[Number, Column("", "Duct firing adds", "MW", "Blank for none.")] = None


def propose_resource(resource_id: str, name: str, equipment: Equipment) -> Resource:
    """Return a multi-stage resource with the configurations that this equipment allows.

    Steam output is shared equally among the gas turbines, and the duct-fired range starts where
    the unfired one ends. Only the first configuration can start and shut down.
    """
    _validate(equipment)
    turbine_counts = range(1, (equipment.gas_turbines or 0) + 1)
    simple_cycle = []
    if equipment.bypass or not equipment.steam:
        simple_cycle = [
            _unfired_configuration(resource_id, equipment, count, with_steam=False)
            for count in turbine_counts
        ]
    combined_cycle = []
    if equipment.steam:
        combined_cycle = [
            _unfired_configuration(resource_id, equipment, count, with_steam=True)
            for count in turbine_counts
        ]
        if equipment.duct_firing:
            combined_cycle.append(_fired_configuration(combined_cycle[-1], equipment.duct_firing))

    configurations = simple_cycle + combined_cycle
    if len(configurations) == 1:
        raise InputError("That plant runs in one way only. Register it as a single-stage resource.")
    configurations[0] = replace(configurations[0], can_start=True, can_stop=True)
    return Resource(
        id=resource_id,
        name=name,
        msg=True,
        fuel=GAS,
        technology="CCYC" if equipment.steam else "GTUR",
        pmin=min(config.pmin or _ZERO for config in configurations),
        pmax=max(config.pmax or _ZERO for config in configurations),
        configurations=tuple(configurations),
        transitions=_transitions_between(simple_cycle, combined_cycle),
    )


def _transitions_between(
    simple_cycle: list[Configuration], combined_cycle: list[Configuration]
) -> tuple[Transition, ...]:
    """Return transitions, both ways, that add one gas turbine, duct firing or the steam turbine."""
    neighbours = [
        *pairwise(simple_cycle),
        *pairwise(combined_cycle),
        *zip(simple_cycle, combined_cycle, strict=False),
    ]
    transitions = []
    for lower, upper in neighbours:
        transitions.append(Transition(lower.id, upper.id))
        transitions.append(Transition(upper.id, lower.id))
    return tuple(transitions)


def _validate(equipment: Equipment) -> None:
    """Raise `InputError` if the equipment is incomplete or impossible."""
    if not 1 <= (equipment.gas_turbines or 0) <= _MAX_GAS_TURBINES:
        raise InputError(f"Give 1 to {_MAX_GAS_TURBINES} gas turbines.")
    _validate_range("a gas turbine", equipment.gas_pmin, equipment.gas_pmax)
    if equipment.steam:
        _validate_range("the steam turbine", equipment.steam_pmin, equipment.steam_pmax)
    if (equipment.duct_firing or 0) < 0:
        raise InputError("Duct firing cannot take MW away.")


def _validate_range(turbine_name: str, pmin: Number, pmax: Number) -> None:
    if pmin is None or pmax is None:
        raise InputError(f"Give the PMin and PMax of {turbine_name}.")
    if not 0 <= pmin <= pmax:
        raise InputError(f"The PMin of {turbine_name} must be from 0 up to its PMax.")


def _unfired_configuration(
    resource_id: str, equipment: Equipment, running_count: int, *, with_steam: bool
) -> Configuration:
    """Return the configuration in which any `running_count` of the gas turbines run."""
    turbine_count = equipment.gas_turbines or 0
    turbines = [f"GT{number}" for number in range(1, turbine_count + 1)]
    unit_sets = tuple(combinations(turbines, running_count))
    pmin = running_count * (equipment.gas_pmin or _ZERO)
    pmax = running_count * (equipment.gas_pmax or _ZERO)
    if with_steam:
        steam_pmin = equipment.steam_pmin or _ZERO
        steam_share = rounded((equipment.steam_pmax or _ZERO) * running_count / turbine_count)
        pmin += steam_pmin
        pmax += max(steam_pmin, steam_share)
        unit_sets = tuple((*units, "ST") for units in unit_sets)
    name = f"{running_count}x{1 if with_steam else 0}"
    return Configuration(
        id=f"{resource_id}_{name.upper()}", name=name, pmin=pmin, pmax=pmax, unit_sets=unit_sets
    )


def _fired_configuration(unfired: Configuration, added_mw: Decimal) -> Configuration:
    """Return the configuration that adds duct burners (DB) on top of an unfired one."""
    return Configuration(
        id=f"{unfired.id}_DF",
        name=f"{unfired.name} fired",
        pmin=unfired.pmax,
        pmax=(unfired.pmax or _ZERO) + added_mw,
        unit_sets=tuple((*units, "DB") for units in unfired.unit_sets),
    )
