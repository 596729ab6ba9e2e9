"""This module finds a resource's rows in a template, and the registration that they give.

Rows and columns are numbered from 1 here, as Excel numbers them.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from core.changes.field_changes import apply_changes
from core.exchange.formats.template.layout import (
    CONFIG_ID,
    CONFIGURATIONS,
    RDT_TABLES,
    RES_ID,
    RESOURCES,
    TRANSITIONS,
    UNIT_ID,
    UNIT_SET,
    UNITS,
    RdtTable,
)
from core.exchange.formats.template.table import TemplateTable, other_text
from core.exchange.formats.template.writer import RowValues, template_rows
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import CellError
from core.model.configuration import Configuration
from core.model.errors import InputError
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.fields import Field
from core.model.other_columns import heading_key, other_field, with_value
from core.model.resource import Resource

# Each row of these is a record of its own. The other kinds of row make up one field of a level.
RECORD_KINDS = (RESOURCES, CONFIGURATIONS, TRANSITIONS)
_MOVE_CODES = ("FROM_CONFIG", "TO_CONFIG")


class ExistingRow(NamedTuple):
    """This holds a row's parsed values. A cell that cannot be parsed holds its CellError."""

    number: int
    values: RowValues


class TemplateSheet:
    """A template sheet holds one table's columns, and the rows of the resources to be written."""

    def __init__(self, table: TemplateTable, resource_ids: IdIndex) -> None:
        self.table = table
        self.known_fields = {index + 1: field for index, field in table.columns.values()}
        self.other_fields = {
            index + 1: other_field(heading) for heading, index in table.other_columns.items()
        }
        self.field_by_column = self.known_fields | self.other_fields
        self.has_config_column = CONFIG_ID.code in table.columns
        self.cells: dict[int, Sequence[Any]] = {}  # of every row that names any resource
        self.rows_by_resource: dict[str, list[ExistingRow]] = defaultdict(list)
        self._other_codes = {heading_key(heading): heading for heading in table.other_columns}
        id_column, id_field = table.columns[RES_ID.code]
        for index, cells in table.data_rows():
            written_id = self._parse(id_field, cells[id_column])
            if not written_id or not isinstance(written_id, str):
                continue
            self.cells[index + 1] = cells
            if resource_id := resource_ids.find(written_id):
                values = self._values_of(cells) | {RES_ID.code: resource_id}
                self.rows_by_resource[resource_id].append(ExistingRow(index + 1, values))
        self.last_row_number = max(self.cells, default=table.last_heading_row + 1)

    def code_for(self, code: str) -> str | None:
        """Return the code or heading under which this sheet has a column, or None if it has not."""
        return code if code in self.table.columns else self._other_codes.get(heading_key(code))

    def _values_of(self, cells: Sequence[Any]) -> RowValues:
        values = {
            field.code: self._parse(field, cells[column - 1])
            for column, field in self.known_fields.items()
        }
        for column, field in self.other_fields.items():
            try:
                values[field.code] = other_text(cells[column - 1])
            except ValueError:
                values[field.code] = ""  # An import leaves out such a cell too.
        return values

    def _parse(self, field: Field, raw: Any) -> Any:
        try:
            return self.table.parse_cell(field.code, field, raw)
        except CellError as error:
            return error


class ResourceRows:
    """This holds one resource's rows on all of a template's sheets."""

    def __init__(
        self, sheets: Sequence[TemplateSheet], resource_id: str, config_ids: Iterable[str]
    ) -> None:
        """Find the rows, and spell their IDs as `config_ids` do, so that this is no difference."""
        self.resource_id = resource_id
        self._sheets = {
            kind: [sheet for sheet in sheets if sheet.table.kind is kind] for kind in RDT_TABLES
        }
        self.rows = {sheet: sheet.rows_by_resource.get(resource_id, []) for sheet in sheets}
        self._respell(IdIndex(config_ids))
        for sheet in self._sheets[RESOURCES]:
            if len(self.rows[sheet]) > 1:
                first, second, *_ = self.rows[sheet]
                raise InputError(
                    f"{sheet.table.sheet}: {resource_id} is in rows {first.number} and "
                    f"{second.number}, so Stagecard cannot tell which to fill. Remove one."
                )

    def rows_of_level(self, kind: RdtTable, level: str) -> dict[TemplateSheet, list[ExistingRow]]:
        """Return each sheet's rows for a configuration or, if `level` is blank, for the plant."""
        return {
            sheet: [row for row in self.rows[sheet] if level_of(kind, row.values) == level]
            for sheet in self._sheets[kind]
        }

    def sheet_for(self, kind: RdtTable, level: str = "") -> TemplateSheet | None:
        """Return the sheet to write one level's rows on, or None if no sheet can take them.

        A sheet that has some comes first. After that, a plant's rows keep off a sheet for
        configurations.
        """
        rows = self.rows_of_level(kind, level)
        candidates = [sheet for sheet in rows if sheet.has_config_column or not level]
        candidates = [sheet for sheet in candidates if rows[sheet]] or candidates
        plant_sheets = [sheet for sheet in candidates if not sheet.has_config_column]
        return next(iter(plant_sheets or candidates), None)

    def registration(self) -> tuple[Resource | None, dict[FieldPath, str]]:
        """Return what the rows give, and why each value that is left out could not be read."""
        rows: dict[RdtTable, list[RowValues]] = {}
        for kind, sheets in self._sheets.items():
            rows[kind] = []
            for sheet in sheets:  # A second sheet may repeat the rows of the first.
                given = [row.values for row in self.rows[sheet]]
                rows[kind] += [values for values in given if values not in rows[kind]]
        return self._assemble(rows)

    def as_it_would_hold(self, resource: Resource) -> Resource:
        """Return a registration without the values that the template has no column or sheet for."""
        rows: dict[RdtTable, list[RowValues]] = {}
        for kind in RDT_TABLES:
            rows[kind] = [
                {own: value for code, value in values.items() if (own := sheet.code_for(code))}
                for values in template_rows(kind, resource)
                if (sheet := self.sheet_for(kind, level_of(kind, values)))
            ]
        registration, _ = self._assemble(rows)
        assert registration is not None  # A template with no sheet of resources is refused.
        return registration

    def _respell(self, config_ids: IdIndex) -> None:
        for rows in self.rows.values():
            for _, values in rows:
                for code in (CONFIG_ID.code, *_MOVE_CODES):
                    written = values.get(code)
                    if written and isinstance(written, str):
                        values[code] = config_ids.find(written) or written
                        config_ids.add(values[code])

    def _assemble(
        self, rows: Mapping[RdtTable, Sequence[RowValues]]
    ) -> tuple[Resource | None, dict[FieldPath, str]]:
        records: list[FieldChange] = []
        tables: list[FieldChange] = []
        unreadable: dict[FieldPath, str] = {}
        for kind in RECORD_KINDS:
            for path, values in zip(record_paths(kind, rows[kind]), rows[kind], strict=True):
                records.append(FieldChange(path, None, _record_of(kind, values)))
                for name, cause in _unreadable_fields(kind, values).items():
                    unreadable[replace(path, field=name)] = cause
        for kind in RDT_TABLES[len(RECORD_KINDS) :]:
            for level in dict.fromkeys(level_of(kind, values) for values in rows[kind]):
                path = FieldPath(level or None, field=kind.attribute)
                own = [values for values in rows[kind] if level_of(kind, values) == level]
                if level or kind is not UNITS:
                    tables.append(FieldChange(path, None, _table_of(kind, own)))
                if level and not self._sheets[CONFIGURATIONS]:
                    records.append(FieldChange(path.record, None, Configuration(id=level)))
                for values in own:
                    for cause in _unreadable_fields(kind, values).values():
                        unreadable[path] = cause
        if not rows[RESOURCES]:
            return None, {}
        return apply_changes(None, records + tables), unreadable


def level_of(kind: RdtTable, values: RowValues) -> str:
    """Return the ID of the configuration that a row belongs to, or "" for the plant."""
    return str(values.get(CONFIG_ID.code, "")) if kind.per_stage else ""


def record_paths(kind: RdtTable, rows: Collection[RowValues]) -> list[FieldPath]:
    """Return the path of the plant, configuration or transition in each row."""
    paths = []
    repeats: Counter[FieldPath] = Counter()
    for values in rows:
        path = WHOLE_REGISTRATION
        if kind is CONFIGURATIONS:
            path = FieldPath(config=str(values[CONFIG_ID.code]))
        elif kind is TRANSITIONS:
            source, target = (str(values[code]) for code in _MOVE_CODES)
            path = FieldPath(move=(source, target))
        paths.append(replace(path, repeat=repeats[path]))
        repeats[path] += 1
    return paths


def _record_of(kind: RdtTable, values: RowValues) -> Any:
    """Return the record in a row. A cell that cannot be read gives a blank."""
    readable = {code: value for code, value in values.items() if not isinstance(value, CellError)}
    record = kind.record(
        **{field.name: readable.pop(field.code) for field in kind.fields if field.code in readable}
    )
    if kind in RECORD_KINDS:
        for heading in readable.keys() - {RES_ID.code}:
            record = with_value(record, other_field(heading).name, readable[heading])
    return record


def _table_of(kind: RdtTable, rows: Sequence[RowValues]) -> tuple[Any, ...]:
    if kind is not UNITS:
        return tuple(_record_of(kind, values) for values in rows)
    units_by_set = defaultdict(list)
    for values in rows:
        units_by_set[values.get(UNIT_SET.code)].append(str(values[UNIT_ID.code]))
    return tuple(map(tuple, units_by_set.values()))


def _unreadable_fields(kind: RdtTable, values: RowValues) -> dict[str, str]:
    return {
        field.name: str(values[field.code])
        for field in kind.fields
        if isinstance(values.get(field.code), CellError)
    }
