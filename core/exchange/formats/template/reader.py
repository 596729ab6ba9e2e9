"""Assembles registrations from the tables of resource data templates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import repeat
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
from core.exchange.reading.accounts import SkipError
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Batch, Row
from core.exchange.reading.table import Table
from core.model.configuration import Configuration
from core.model.fields import Field
from core.model.records import records_from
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


def read_registrations(tables: Sequence[Table]) -> list[Resource]:
    reader = _Reader()
    for kind in RDT_TABLES:
        for table in tables:
            if table.layout is kind.layout:
                table.for_each_row(partial(reader.add, kind), partial(reader.add_all, kind))
                if kind in (RESOURCES, CONFIGURATIONS):
                    # Or every row that refers to a refused one would be refused too.
                    table.reading.stop_if_refused()
    return [_assemble(part) for part in reader.parts.values()]


class _Reader:
    """A resource's tables may be in several files. Of two that each define it, the later wins."""

    def __init__(self) -> None:
        self.parts: dict[str, _Part] = {}
        self._owners: dict[tuple[str, str], _Part] = {}  # by the IDs of resource and configuration
        self._ids = Identifiers()
        self._replaced: set[tuple[str, str]] = set()  # resources, each with a file that lost it

    def add(self, kind: RdtTable, row: Row) -> None:
        values = row.attributes(kind.fields)
        if kind is RESOURCES:
            self._add_resource(row, values)
            return
        plant = self._plant(row)
        if (plant.values["id"].casefold(), row.table.sheet.file) in self._replaced:
            raise SkipError("a later file gives the same resource", expected=True)
        keys = [row[each.code] for each in _keys(kind)]
        config = row[CONFIG_ID.code].casefold() if kind.per_stage else ""
        if not row.claim_record((kind, plant.values["id"], config, *keys), kind.fields):
            return
        if _needs_configuration(kind, row.table):
            row.needed(CONFIG_ID.code)
        if kind is CONFIGURATIONS:
            plant.configurations.append(part := _Part(values, row))
            plant.config_ids.add(values["id"])
            self._owners.setdefault((plant.values["id"], values["id"]), part)
        elif kind is UNITS:
            units = _stage(plant, row).units.setdefault(row[UNIT_SET.code], [])
            units.append(row.needed(UNIT_ID.code))
        else:
            owner = _stage(plant, row) if kind.per_stage else plant
            owner.tables[kind.attribute].append(kind.record(**values))

    def add_all(self, kind: RdtTable, batch: Batch) -> bool:
        """Just as `add` would, where each row is new, and names its owner exactly."""
        if kind in (RESOURCES, CONFIGURATIONS) or self._replaced:
            return False
        ids = batch.column(RES_ID)
        configs = batch.column(CONFIG_ID) if kind.per_stage else [""] * len(ids)
        owners = [*filter(None, map(self._owners.get, zip(ids, configs, strict=True)))]
        is_whole = all(configs) or not _needs_configuration(kind, batch.table)
        if (
            len(owners) < len(ids)
            or not is_whole
            or (kind is UNITS and "" in batch.column(UNIT_ID))
        ):
            return False
        keys = map(batch.column, _keys(kind))
        subjects = zip(repeat(kind), ids, map(str.casefold, configs), *keys, strict=False)
        if not batch.claim_records([*subjects], kind.fields):
            return False
        if kind is UNITS:
            for owner, number, unit in zip(owners, *map(batch.column, kind.fields), strict=True):
                owner.units.setdefault(number, []).append(unit)
            return True
        columns = {f.name: batch.columns[f.code] for f in kind.fields if f.code in batch.columns}
        records: list[Any] = records_from(kind.record, columns)
        for owner, record in zip(owners, records, strict=True):
            owner.tables[kind.attribute].append(record)
        return True

    def _add_resource(self, row: Row, values: dict[str, Any]) -> None:
        written, table = row.needed(RES_ID.code), row.table
        known = self._ids.find(written) or written
        if earlier := self.parts.get(known):
            first = earlier.first_seen
            if first.table is table and table.asks_what_tells_apart(first.index, row.index):
                return
            if first.table.sheet.file == table.sheet.file:
                raise CellError(RES_ID.code, f"{written} is also in row {first.index + 1}")
            self._replaced.add((known.casefold(), first.table.sheet.file))
            why = SkipError(f"{table.sheet.file} gives the same resource, and was taken")
            first.table.ledger.skip([first.index], why)
        row.claim((table, row.index), RES_ID.code)
        self.parts[known] = self._owners[known, ""] = _Part(values, row)
        self._ids.add(known)

    def _plant(self, row: Row) -> _Part:
        written = row.needed(RES_ID.code)
        if (known := self._ids.find(written)) is None:
            raise CellError(RES_ID.code, f"{written} is not on the {RESOURCES.sheet} sheet")
        return self.parts[known]


@cache
def _keys(kind: RdtTable) -> list[Field]:
    """Those that tell one of an owner's rows from the next."""
    keys = [each for each in kind.fields if each.required or kind is UNITS]
    return keys[:1] if kind is CONFIGURATIONS else keys


def _needs_configuration(kind: RdtTable, table: Table) -> bool:
    return kind is UNITS or table.sheet.name.upper() == (kind.config_sheet or None)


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
        each
        if (ends := (*map(known, each.ends),)) == each.ends
        else replace(each, source=ends[0], target=ends[1])
        for each in plant.tables.pop("transitions", ())
    )
    return Resource(**plant.all_values(), configurations=configurations, transitions=transitions)
