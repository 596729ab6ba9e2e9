"""This module lays the hours of all the sheets side by side, whatever their order or overlap."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from core.exchange.formats.history import unit_names
from core.exchange.formats.history.headings import Role
from core.exchange.formats.history.hourly import HourlyColumn
from core.fitting.history import Floats
from core.model.errors import InputError

_SAME_WITHIN = 0.02
_MOST_CONFLICTS = 0.5  # This is a share of the running hours that two sheets both have.
_CONFLICTS_ALWAYS_ALLOWED = 24


@dataclass
class UnitHours:
    """These are one unit's measurements, or the whole plant's, for every hour of the history."""

    name: str
    values: dict[Role, Floats] = field(default_factory=dict)
    bases: set[bool] = field(default_factory=set)  # True if a heading says net, and False if gross

    def has(self, role: Role) -> bool:
        """Return whether the unit's output or fuel is ever above 0."""
        return role in self.values and bool((self.values[role] > 0).any())


def merge_columns(
    columns: Sequence[HourlyColumn], notes: list[str]
) -> tuple[int, dict[str, UnitHours]]:
    """Return the first hour, and each unit's hours by its key.

    Where sheets overlap, the one that reaches later wins, since it is likely to be the newer.
    """
    first_hour = min(column.first_hour for column in columns)
    hour_count = max(map(_end_of, columns)) - first_hour
    units: dict[str, UnitHours] = {}
    for column in sorted(columns, key=lambda column: (_end_of(column), column.source)):
        key = unit_names.unit_key(column.unit_name)
        unit = units.setdefault(key, UnitHours(column.unit_name))
        if column.is_net is not None:
            unit.bases.add(column.is_net)
        if column.role not in unit.values:
            unit.values[column.role] = np.full(hour_count, np.nan)
        hours = slice(column.first_hour - first_hour, _end_of(column) - first_hour)
        earlier = unit.values[column.role][hours]
        _check_overlap(earlier, column, notes)
        np.copyto(earlier, column.values, where=~np.isnan(column.values))
    if all(column.is_epa for column in columns):
        _fill_hours_left_out(list(units.values()), first_hour, notes)
    return first_hour, units


def _end_of(column: HourlyColumn) -> int:
    return column.first_hour + len(column.values)


def _check_overlap(earlier: Floats, column: HourlyColumn, notes: list[str]) -> None:
    """Note where a sheet differs from another, or raise InputError if it is another unit's."""
    larger = np.maximum(earlier, column.values)
    count = int((np.abs(earlier - column.values) > _SAME_WITHIN * larger).sum())
    limit = max(_CONFLICTS_ALWAYS_ALLOWED, _MOST_CONFLICTS * (larger > 0).sum())
    if count > limit and not column.is_epa:
        raise InputError(
            f"{column.source} and another file or sheet give different {column.role.value} for the "
            f"same {count:,} hours. If they are for different units, name each in a column headed "
            "Unit. Otherwise leave one of them out."
        )
    if count:
        notes.append(f"Where {column.source} differs from another file or sheet, it was used.")


def _fill_hours_left_out(units: Sequence[UnitHours], first_hour: int, notes: list[str]) -> None:
    """Take absent hours as off in a download of operating hours only, which has no hour off.

    A month with no row at all may not have been downloaded, and so stays missing.
    """
    burners = [unit for unit in units if Role.FUEL in unit.values]
    fuel = np.array([unit.values[Role.FUEL] for unit in burners])
    running = [unit.values.get(Role.OPERATING_TIME, unit.values[Role.FUEL]) for unit in burners]
    if not burners or (np.array(running) == 0).any():
        return
    months = (first_hour + np.arange(fuel.shape[1])).astype("datetime64[h]").astype("datetime64[M]")
    is_downloaded = np.isin(months, months[~np.isnan(fuel).all(axis=0)])
    for unit in burners:
        is_absent = is_downloaded & np.isnan(list(unit.values.values())).all(axis=0)
        if is_absent.any():
            notes.append("The rows are for operating hours only, so the others were taken as off.")
        for values in unit.values.values():
            values[is_absent] = 0
