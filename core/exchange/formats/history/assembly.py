"""This module decides which of the units that were read make up the history."""

from collections.abc import Mapping, Sequence

import numpy as np

from core.exchange.formats.history import cross_checks, unit_names
from core.exchange.formats.history.headings import Role
from core.exchange.formats.history.merging import UnitHours
from core.model.errors import InputError
from core.model.ordering import natural_order
from core.model.wording import list_text

_LEAST_STEAM_SHARE = 0.15  # of a plant's output, for what its units lack to be a steam turbine's


def choose_units(
    by_key: Mapping[str, UnitHours], notes: list[str], warnings: list[str]
) -> list[UnitHours]:
    """Return the units, each with output and fuel, or one with no name for a plant total."""
    plant = by_key.get(unit_names.WHOLE_PLANT, UnitHours(""))
    named = sorted(
        (unit for unit in by_key.values() if unit is not plant),
        key=lambda unit: natural_order(unit_names.unit_key(unit.name)),
    )
    for role in (Role.OUTPUT, Role.FUEL):
        if not any(unit.has(role) for unit in by_key.values()):
            raise InputError(
                f"The history has no hour with {role.value} above 0, so there is nothing to fit. "
                "Check that the plant ran and made electricity in this period."
            )
    idle = [unit for unit in named if not unit.has(Role.OUTPUT) and not unit.has(Role.FUEL)]
    unread = [unit for unit in idle if _has_no_reading(unit)]
    _check_unread(unread, plant, warnings)
    _note_left_out([unit for unit in idle if not _has_no_reading(unit)], "never ran", notes)
    warnings += [
        f"{unit.name} shows no output in any hour. If that steam turbine ran, PMin and PMax are "
        "too low and the heat rates too high."
        for unit in idle
        if unit_names.is_steam_turbine(unit.name) and not _has_no_reading(unit)
    ]
    fired = [unit for unit in named if unit.has(Role.OUTPUT) and unit.has(Role.FUEL)]
    unfired = [unit for unit in named if unit.has(Role.OUTPUT) and not unit.has(Role.FUEL)]
    burners = [unit for unit in named if unit.has(Role.FUEL) and not unit.has(Role.OUTPUT)]
    lacks_a_unit = not all(unit_names.is_steam_turbine(unit.name) for unit in unread)
    if not fired or (lacks_a_unit and plant.has(Role.OUTPUT) and plant.has(Role.FUEL)):
        output = _total(plant, unfired, Role.OUTPUT, notes, warnings)
        fuel = _total(plant, burners, Role.FUEL, notes, warnings)
        return [UnitHours("", {**plant.values, **output.values, **fuel.values}, output.bases)]
    _add_duct_burners(fired, burners, notes, warnings)
    steam = _steam_turbines(unfired, notes) or _steam_in_total(plant, fired, notes)
    if plant.has(Role.FUEL) or (plant.has(Role.OUTPUT) and not steam):
        notes.append("The units were fitted, and not the plant's total.")
    is_plant_off = np.sum([unit.values[Role.FUEL] for unit in fired], axis=0) == 0
    for unit in steam:
        mw = unit.values[Role.OUTPUT]
        mw[is_plant_off & np.isnan(mw)] = 0
        unit.values[Role.FUEL] = mw * 0  # It is missing where the output is.
    units = fired + steam
    others = [unit for unit in unfired if all(unit is not kept for kept in steam)]
    if not cross_checks.scale_to_net(plant, units, notes):
        warnings += cross_checks.total_warnings(plant, units, Role.OUTPUT)
    if not plant.has(Role.OUTPUT):
        warnings += cross_checks.left_out_warnings(others, units, Role.OUTPUT)
    warnings += cross_checks.total_warnings(plant, fired, Role.FUEL)
    warnings += cross_checks.gap_warnings(units)
    return units


def _has_no_reading(unit: UnitHours) -> bool:
    return all(np.isnan(values).all() for values in unit.values.values())


def _check_unread(units: Sequence[UnitHours], plant: UnitHours, warnings: list[str]) -> None:
    """Raise InputError for a unit with no reading, unless the plant's own columns include it."""
    for unit in units:
        is_steam = unit_names.is_steam_turbine(unit.name)
        has_total = plant.has(Role.OUTPUT) and (
            is_steam or Role.FUEL not in unit.values or plant.has(Role.FUEL)
        )
        if Role.OUTPUT in unit.values and not has_total:
            raise InputError(
                f"The history has no good reading for {unit.name}, so the plant's output is not "
                "known. Export it again or, if it never ran, remove it from the file."
            )
        warnings.append(
            f"{unit.name} has no good reading, and was left out. Check that the other columns "
            "hold all of the plant's output and fuel."
        )


def _total(
    plant: UnitHours, units: Sequence[UnitHours], role: Role, notes: list[str], warnings: list[str]
) -> UnitHours:
    """Return the plant's own output or fuel, or else the sum of its units'."""
    if plant.has(role):
        _note_left_out(units, f"was passed over for the plant's {role.value}", notes)
        if role is Role.FUEL:
            warnings += cross_checks.passed_over_warnings(plant, units)
        return UnitHours("", {role: plant.values[role]}, plant.bases)
    if len(units) > 1:
        names = list_text(unit.name for unit in units)
        notes.append(f"The plant's {role.value} was taken as the sum of {names}.")
    meters = [unit for unit in units if not unit_names.names_a_unit(unit.name)]
    warnings += cross_checks.twin_warnings(meters, role)
    total = cross_checks.sum_of(units, role)
    return UnitHours("", {role: total}, set().union(*(unit.bases for unit in units)))


def _add_duct_burners(
    fired: Sequence[UnitHours], burners: Sequence[UnitHours], notes: list[str], warnings: list[str]
) -> None:
    """Share each duct burner's fuel among the units that are running, and leave out any boiler."""
    ducts = [unit for unit in burners if unit_names.is_duct_burner(unit.name)]
    for unit in burners:
        if unit_names.is_gas_turbine(unit.name) and not unit_names.is_duct_burner(unit.name):
            raise InputError(f"The history has fuel for {unit.name}, and no MW. Add its output.")
    others = [unit for unit in burners if not unit_names.is_duct_burner(unit.name)]
    _note_left_out(others, "burned fuel and has no MW", notes)
    warnings += cross_checks.left_out_warnings(others, fired, Role.FUEL)
    if not ducts:
        return
    duct_fuel = np.sum([unit.values[Role.FUEL] for unit in ducts], axis=0)
    turbine_fuel = np.nansum([unit.values[Role.FUEL] for unit in fired], axis=0)
    share = np.divide(duct_fuel, turbine_fuel, np.zeros_like(duct_fuel), where=turbine_fuel > 0)
    for unit in fired:
        unit.values[Role.FUEL] *= 1 + share
    names = list_text(unit.name for unit in ducts)
    notes.append(f"The fuel of {names} was added to that of the units that were running.")


def _steam_turbines(unfired: Sequence[UnitHours], notes: list[str]) -> list[UnitHours]:
    """Return the units with output and no fuel that are steam turbines, and leave out the rest."""
    steam, others = [], []
    for unit in unfired:
        is_steam = unit_names.is_steam_turbine(unit.name)
        if unit_names.is_gas_turbine(unit.name) and not is_steam:
            raise InputError(f"The history has MW for {unit.name}, and no fuel. Add its fuel.")
        # A unit that has rows of its own has a fuel column too, though it is empty.
        if is_steam or Role.FUEL in unit.values or unit_names.names_a_unit(unit.name):
            steam.append(unit)
            notes.append(f"{unit.name} has MW and no fuel, and was taken as a steam turbine.")
        else:
            others.append(unit)
    _note_left_out(others, "has MW and no fuel, and is not named as a steam turbine", notes)
    return steam


def _steam_in_total(
    plant: UnitHours, fired: Sequence[UnitHours], notes: list[str]
) -> list[UnitHours]:
    """Return a steam turbine for the output that the plant has beyond its units', if it is much."""
    if not plant.has(Role.OUTPUT):
        return []
    total = plant.values[Role.OUTPUT]
    rest = np.maximum(total - np.sum([unit.values[Role.OUTPUT] for unit in fired], axis=0), 0)
    is_known = ~np.isnan(rest)
    if rest[is_known].sum() <= _LEAST_STEAM_SHARE * total[is_known].sum():
        return []
    notes.append("The plant's MW beyond that of its units was taken as a steam turbine's.")
    for unit in fired:  # The rows now add up to the plant's column, and so are net if it is.
        unit.bases = plant.bases
    return [UnitHours("Steam turbine", {Role.OUTPUT: rest}, plant.bases)]


def _note_left_out(units: Sequence[UnitHours], reason: str, notes: list[str]) -> None:
    notes.extend(f"Left out {unit.name}, which {reason}." for unit in units)
