"""Assembles registrations from the tables of resource data templates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from core.exchange.formats.template.layout import (
    CONFIG_ID,
    CONFIGURATIONS,
    RDT_TABLES,
    RES_ID,
    RESOURCES,
    UNIT_ID,
    UNIT_SET,
    UNITS,
    RdtTable,
)
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Row, Table
from core.model.configuration import Configuration
from core.model.resource import Resource


@dataclass
class _Part:
    """A resource or configuration whose rows are still being gathered."""

    values: dict[str, Any]
    first_seen: Row
    tables: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))
    units: dict[int | None, list[str]] = field(default_factory=dict)
    configurations: list["_Part"] = field(default_factory=list)
    config_ids: Identifiers = field(default_factory=Identifiers)

    def all_values(self) -> dict[str, Any]:
        return self.values | {name: tuple(rows) for name, rows in self.tables.items()}


class RdtReader:
    """Takes one file's tables at a time. A later file's resource replaces an earlier file's."""

    def __init__(self) -> None:
        self._parts: dict[str, _Part] = {}
        self._ids = Identifiers()

    def read(self, tables: Sequence[Table]) -> None:
        for kind in RDT_TABLES:
            for table in tables:
                if table.layout is kind.layout:
                    table.for_each_row(partial(self._add, kind))
                    if kind in (RESOURCES, CONFIGURATIONS):
                        # Or every row that refers to a refused one would be refused too.
                        table.reading.stop_if_refused()

    def resources(self) -> list[Resource]:
        return [_assemble(part) for part in self._parts.values()]

    def _add(self, kind: RdtTable, row: Row) -> None:
        values = row.attributes(kind.fields)
        if kind is RESOURCES:
            self._add_resource(row, values)
            return
        plant = self._plant(row)
        if kind is CONFIGURATIONS:
            plant.configurations.append(_Part(values, row))
            plant.config_ids.add(values["id"])
        elif kind is UNITS:
            row.needed(CONFIG_ID.code)
            units = _stage(plant, row).units.setdefault(row[UNIT_SET.code], [])
            units.append(row.needed(UNIT_ID.code))
        else:
            if kind.config_sheet and row.table.sheet.name.upper() == kind.config_sheet:
                row.needed(CONFIG_ID.code)
            owner = _stage(plant, row) if kind.per_stage else plant
            owner.tables[kind.attribute].append(kind.record(**values))

    def _add_resource(self, row: Row, values: dict[str, Any]) -> None:
        written = row.needed(RES_ID.code)
        known = self._ids.find(written) or written
        earlier = self._parts.get(known)
        if earlier and earlier.first_seen.table.sheet.file == row.table.sheet.file:
            raise CellError(RES_ID.code, f"{written} is also in row {earlier.first_seen.index + 1}")
        self._parts[known] = _Part(values, row)
        self._ids.add(known)

    def _plant(self, row: Row) -> _Part:
        written = row.needed(RES_ID.code)
        if (known := self._ids.find(written)) is None:
            raise CellError(RES_ID.code, f"{written} is not on the {RESOURCES.sheet} sheet")
        return self._parts[known]


def _stage(plant: _Part, row: Row) -> _Part:
    if not (written := row[CONFIG_ID.code]):
        return plant
    if (known := plant.config_ids.find(written)) is None:
        cause = f"{plant.values['id']} has no {written} on the {CONFIGURATIONS.sheet} sheet"
        raise CellError(CONFIG_ID.code, cause)
    return next(each for each in plant.configurations if each.values["id"] == known)


def _assemble(plant: _Part) -> Resource:
    def known(config_id: str) -> str:
        return plant.config_ids.find(config_id) or config_id

    configurations = tuple(
        Configuration(**each.all_values(), unit_sets=tuple(map(tuple, each.units.values())))
        for each in plant.configurations
    )
    transitions = tuple(
        replace(each, source=known(each.source), target=known(each.target))
        for each in plant.tables.pop("transitions", ())
    )
    return Resource(**plant.all_values(), configurations=configurations, transitions=transitions)
