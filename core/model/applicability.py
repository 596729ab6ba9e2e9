"""This module says whether a resource has a use for a field or table, as that declares."""

from collections.abc import Callable

from core.model.fields import AppliesTo, Column, Subtable
from core.model.resource import REGISTERED, Resource

# Until the fuel is entered, the fields of gas and those of other fuels both apply.
_TESTS: dict[AppliesTo, Callable[[Resource], bool]] = {
    AppliesTo.ALL: lambda plant: True,
    AppliesTo.STORAGE: lambda plant: plant.is_storage,
    AppliesTo.NOT_STORAGE: lambda plant: not plant.is_storage,
    AppliesTo.GAS: lambda plant: not plant.is_storage and (plant.burns_gas or not plant.fuel),
    AppliesTo.OTHER_FUEL: lambda plant: not plant.is_storage and not plant.burns_gas,
    AppliesTo.MAY_OWE_ALLOWANCES: (
        lambda plant: not plant.is_storage and plant.ghg_obligation is not False
    ),
    AppliesTo.USE_LIMITED: lambda plant: bool(plant.use_limited),
    AppliesTo.REGISTERED_MIN_LOAD_COST: lambda plant: plant.min_load_basis == REGISTERED,
    AppliesTo.REGISTERED_START_COST: lambda plant: plant.start_basis == REGISTERED,
}


def applies(declaration: Column | Subtable, resource: Resource) -> bool:
    """Return whether the resource has a use for a field or a table."""
    return _TESTS[declaration.applies_to](resource)
