"""This module assembles registrations from the tables of resource data templates."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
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
from core.exchange.formats.template.other_columns import kept_columns, other_values_in
from core.exchange.formats.template.table import TemplateTable
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.configuration import Configuration, Transition
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns


@dataclass
class _PartialStage:
    """A partial stage is a resource or a configuration whose rows are still being collected."""

    values: dict[str, Any]  # from its own row, by attribute
    defining_row: Row
    # Its curves' points and other child records, by the attribute that will hold them.
    records: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))
    units_by_set: dict[int | None, list[str]] = field(default_factory=dict)
    configurations: list["_PartialStage"] = field(default_factory=list)
    config_ids: IdIndex = field(default_factory=IdIndex)

    def constructor_arguments(self) -> dict[str, Any]:
        """Return its own values and its child records, by attribute."""
        return self.values | {name: tuple(records) for name, records in self.records.items()}


def read_registrations(tables: Sequence[Table], columns: TemplateColumns) -> list[Resource]:
    """Return the resources that the template tables define. Other tables are passed over.

    `columns` says how the store spells the headings that Stagecard does not know.
    """
    collector = RegistrationCollector()
    read_in_order(
        [table for table in tables if isinstance(table, TemplateTable)],
        lambda table: partial(collector.add_row, table.kind, kept_columns(table, columns)),
    )
    return collector.resources()


def read_in_order(
    tables: Sequence[TemplateTable], row_reader: Callable[[TemplateTable], Callable[[Row], None]]
) -> None:
    """Give each table's rows to its reader, with resources and configurations first."""
    for table in sorted(tables, key=lambda table: RDT_TABLES.index(table.kind)):
        table.for_each_row(row_reader(table))
        if table.kind in (RESOURCES, CONFIGURATIONS):
            # Otherwise every row that refers to a refused one would be refused too.
            table.reading.raise_if_problems()


class RegistrationCollector:
    """The collector files each template row under its resource or configuration.

    A resource's tables may be in several files. Of two files that each define it, the later wins.
    """

    def __init__(self) -> None:
        self.plants: dict[str, _PartialStage] = {}  # by resource ID
        self._resource_ids = IdIndex()
        # Each is a case-folded resource ID, with a file whose definition a later file replaced.
        self._superseded: set[tuple[str, str]] = set()

    def has(self, written_id: str) -> bool:
        """Return whether a row has defined this resource."""
        return self._resource_ids.find(written_id) is not None

    def resources(self) -> list[Resource]:
        return [_build_resource(plant) for plant in self.plants.values()]

    def add_row(self, kind: RdtTable, other_columns: dict[str, int], row: Row) -> None:
        """Add one row of any kind, unless another table has already given the same record."""
        values = row.values_by_attribute(kind.fields)
        if other_columns:
            values["other_values"] = other_values_in(row, other_columns)
        if kind is RESOURCES:
            self._add_resource(row, values)
            return
        plant = self._plant_of_row(row)
        resource_id = plant.values["id"]
        if (resource_id.casefold(), row.table.sheet.file) in self._superseded:
            raise SkipError("a later file gives the same resource", expected=True)
        keys = [row[code] for code in _key_codes(kind)]
        config_id = row[CONFIG_ID.code].casefold() if kind.per_stage else ""
        if not row.claim_record((kind, resource_id, config_id, *keys), kind.fields):
            return
        if kind.is_for_configurations(row.table.sheet.name):
            row.required(CONFIG_ID.code)
        if kind is CONFIGURATIONS:
            plant.configurations.append(_PartialStage(values, row))
            plant.config_ids.add(values["id"])
        elif kind is UNITS:
            units = _stage_of_row(plant, row).units_by_set.setdefault(row[UNIT_SET.code], [])
            units.append(row.required(UNIT_ID.code))
        else:
            owner = _stage_of_row(plant, row) if kind.per_stage else plant
            owner.records[kind.attribute].append(kind.record(**values))

    def _add_resource(self, row: Row, values: dict[str, Any]) -> None:
        """Start a resource. It replaces one from an earlier file, but not one from its own file."""
        table = row.table
        written_id = row.required(RES_ID.code)
        resource_id = self._resource_ids.find(written_id) or written_id
        if earlier := self.plants.get(resource_id):
            first = earlier.defining_row
            if first.table is table and table.ask_which_rows_to_take(first.index, row.index):
                return
            if first.table.sheet.file == table.sheet.file:
                raise CellError(RES_ID.code, f"{written_id} is also in row {first.index + 1}")
            self._superseded.add((resource_id.casefold(), first.table.sheet.file))
            reason = SkipError(f"{table.sheet.file} gives the same resource, and was taken")
            first.table.ledger.mark_skipped([first.index], reason)
        row.claim((table, row.index), RES_ID.code)
        self.plants[resource_id] = _PartialStage(values, row)
        self._resource_ids.add(resource_id)

    def _plant_of_row(self, row: Row) -> _PartialStage:
        """Return the resource that a row names, or raise CellError if no sheet defines it."""
        written_id = row.required(RES_ID.code)
        resource_id = self._resource_ids.find(written_id)
        if resource_id is None:
            raise CellError(RES_ID.code, f"{written_id} is not on the {RESOURCES.sheet} sheet")
        return self.plants[resource_id]


@cache
def _key_codes(kind: RdtTable) -> list[str]:
    """Return the codes of the columns that tell one of a stage's rows from the next."""
    codes = [column.code for column in kind.fields if column.required or kind is UNITS]
    return codes[:1] if kind is CONFIGURATIONS else codes


def _stage_of_row(plant: _PartialStage, row: Row) -> _PartialStage:
    """Return the configuration that a row names, or the plant if it names none."""
    written_id = row[CONFIG_ID.code]
    if not written_id:
        return plant
    config_id = plant.config_ids.find(written_id)
    if config_id is None:
        cause = f"{plant.values['id']} has no {written_id} on the {CONFIGURATIONS.sheet} sheet"
        raise CellError(CONFIG_ID.code, cause)
    return next(config for config in plant.configurations if config.values["id"] == config_id)


def _build_resource(plant: _PartialStage) -> Resource:
    configurations = tuple(_build_configuration(config) for config in plant.configurations)
    transitions = tuple(
        _with_registered_spelling(transition, plant.config_ids)
        for transition in plant.records.pop("transitions", ())
    )
    return Resource(
        **plant.constructor_arguments(), configurations=configurations, transitions=transitions
    )


def _build_configuration(config: _PartialStage) -> Configuration:
    unit_sets = tuple(tuple(units) for units in config.units_by_set.values())
    return Configuration(**config.constructor_arguments(), unit_sets=unit_sets)


def _with_registered_spelling(transition: Transition, config_ids: IdIndex) -> Transition:
    """Return a transition whose ends are spelled as the configurations' own rows spell them."""
    source = config_ids.find(transition.source) or transition.source
    target = config_ids.find(transition.target) or transition.target
    if (source, target) == transition.endpoints:
        return transition
    return replace(transition, source=source, target=target)
