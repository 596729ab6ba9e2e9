"""Proposes an MSG's configurations from its equipment. It states no cost, heat rate or time."""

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

_MOST_TURBINES = 8
_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Equipment:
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


def proposed(resource_id: str, name: str, equipment: Equipment) -> Resource:
    """Steam output is shared equally among the gas turbines; firing starts where unfired ends."""
    _check(equipment)
    counts = range(1, (equipment.gas_turbines or 0) + 1)
    has_simple = equipment.bypass or not equipment.steam
    simple = [_running(resource_id, equipment, n, False) for n in counts if has_simple]
    combined = [_running(resource_id, equipment, n, True) for n in counts if equipment.steam]
    if combined and equipment.duct_firing:
        combined.append(_fired(combined[-1], equipment.duct_firing))
    links = [*pairwise(simple), *pairwise(combined), *zip(simple, combined, strict=False)]
    first, *rest = configurations = (*simple, *combined)
    if not rest:
        raise InputError("That plant runs in one way only. Register it as a single-stage resource.")
    return Resource(
        id=resource_id,
        name=name,
        msg=True,
        fuel=GAS,
        technology="CCYC" if equipment.steam else "GTUR",
        pmin=min(each.pmin or _ZERO for each in configurations),
        pmax=max(each.pmax or _ZERO for each in configurations),
        configurations=(replace(first, can_start=True, can_stop=True), *rest),
        transitions=tuple(
            Transition(*ends)
            for low, high in links
            for ends in ((low.id, high.id), (high.id, low.id))
        ),
    )


def _check(equipment: Equipment) -> None:
    if not 1 <= (equipment.gas_turbines or 0) <= _MOST_TURBINES:
        raise InputError(f"Give 1 to {_MOST_TURBINES} gas turbines.")
    sizes = [("a gas turbine", equipment.gas_pmin, equipment.gas_pmax)]
    sizes += [("the steam turbine", equipment.steam_pmin, equipment.steam_pmax)] * equipment.steam
    for what, pmin, pmax in sizes:
        if pmin is None or pmax is None:
            raise InputError(f"Give the PMin and PMax of {what}.")
        if not 0 <= pmin <= pmax:
            raise InputError(f"The PMin of {what} must be from 0 up to its PMax.")
    if (equipment.duct_firing or 0) < 0:
        raise InputError("Duct firing cannot take MW away.")


def _running(resource_id: str, equipment: Equipment, count: int, steam: bool) -> Configuration:
    turbines = [f"GT{n + 1}" for n in range(equipment.gas_turbines or 0)]
    pmin, pmax = (count * (each or _ZERO) for each in (equipment.gas_pmin, equipment.gas_pmax))
    if steam:
        least = equipment.steam_pmin or _ZERO
        pmin += least
        pmax += max(least, rounded((equipment.steam_pmax or _ZERO) * count / len(turbines)))
    name = f"{count}x{int(steam)}"
    return Configuration(
        id=f"{resource_id}_{name.upper()}",
        name=name,
        pmin=pmin,
        pmax=pmax,
        unit_sets=tuple((*some, *["ST"] * steam) for some in combinations(turbines, count)),
    )


def _fired(unfired: Configuration, added: Decimal) -> Configuration:
    return Configuration(
        id=f"{unfired.id}_DF",
        name=f"{unfired.name} fired",
        pmin=unfired.pmax,
        pmax=(unfired.pmax or _ZERO) + added,
        unit_sets=tuple((*units, "DB") for units in unfired.unit_sets),
    )
