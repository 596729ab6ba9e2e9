"""This module reads templates as updates, which change only the values that they give."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from core.changes.field_changes import Record, changes_between, records_of, with_changes
from core.exchange.formats.references import levels_by_name
from core.exchange.formats.template.curve_updates import filled_values, updated_rows
from core.exchange.formats.template.layout import (
    CONFIG_ID,
    CONFIGURATIONS,
    RES_ID,
    RESOURCES,
    TRANSITIONS,
    UNIT_ID,
    UNITS,
    RdtTable,
)
from core.exchange.formats.template.other_columns import kept_columns, other_values_in
from core.exchange.formats.template.reader import RegistrationCollector, read_in_order
from core.exchange.formats.template.table import TemplateTable
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.reading.values import match_key
from core.model.configuration import Configuration, Transition
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.other_columns import OtherValue, meaning_of_text
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns
from core.model.wording import list_text

_NAMING_ATTRIBUTES = ("id", "source", "target")


class RegistrationUpdate(NamedTuple):
    """An update holds a stored draft, or None for a new resource, and what the files make of it."""

    stored: Resource | None
    updated: Resource

    @property
    def changes(self) -> list[FieldChange]:
        return changes_between(self.stored, self.updated)


def read_updates(
    tables: Sequence[Table],
    columns: TemplateColumns,
    find_drafts: Callable[[Collection[str]], Iterable[Resource]],
) -> list[RegistrationUpdate]:
    """Return an update for each resource that the template tables name.

    `find_drafts` returns the registered drafts for some IDs as they are written. Any other
    resource is new, and is read as in a plain import.
    """
    templates = [table for table in tables if isinstance(table, TemplateTable)]
    written_ids = {written for table in templates for written in table.written_resource_ids()}
    drafts = {draft.id: draft for draft in find_drafts(written_ids)}
    stored_ids = IdIndex(drafts)
    updaters: dict[str, _DraftUpdater] = {}
    new_resources = RegistrationCollector()

    def add_row(table: TemplateTable, other_columns: dict[str, int], row: Row) -> None:
        written_id = row.required(RES_ID.code)
        if resource_id := stored_ids.find(written_id):
            if resource_id not in updaters:
                updaters[resource_id] = _DraftUpdater(drafts[resource_id])
            updaters[resource_id].add_row(table, other_columns, row)
            return
        if new_resources.has(written_id) and table.missing_codes:
            cause = f"{written_id} is new, so this sheet needs {list_text(table.missing_codes)}"
            raise CellError(RES_ID.code, cause)
        if table.missing_codes or not (table.kind is RESOURCES or new_resources.has(written_id)):
            needed = table.missing_codes if table.kind is RESOURCES else []
            raise CellError(RES_ID.code, _describe_unknown_resource(written_id, needed))
        new_resources.add_row(table.kind, other_columns, row)

    read_in_order(templates, lambda table: partial(add_row, table, kept_columns(table, columns)))
    updates = [updater.finish() for updater in updaters.values()]
    return updates + [RegistrationUpdate(None, new) for new in new_resources.resources()]


def _describe_unknown_resource(written_id: str, missing_codes: Sequence[str]) -> str:
    needs = list_text(missing_codes) or f"a row on the {RESOURCES.sheet} sheet"
    return f"{written_id} is not registered. Correct the ID or, to add it, give it {needs}"


class _DraftUpdater:
    """An updater gathers the rows that are about one stored draft."""

    def __init__(self, stored: Resource) -> None:
        self._stored = stored
        self._stored_records = records_of(stored)
        self._records = dict(self._stored_records)
        self._config_ids = IdIndex(config.id for config in stored.configurations)
        self._curve_rows: dict[tuple[FieldPath, RdtTable], list[Row]] = defaultdict(list)
        self._row_counts: Counter[tuple[TemplateTable, FieldPath]] = Counter()
        self._given: dict[FieldPath, list[tuple[Row, dict[str, Any]]]] = defaultdict(list)

    def add_row(self, table: TemplateTable, other_columns: dict[str, int], row: Row) -> None:
        """Take the values in one row of any sheet."""
        if table.keeps_other_columns:
            self._update_record(table, other_columns, row)
            return
        kind = table.kind
        if kind.is_for_configurations(table.sheet.name):
            row.required(CONFIG_ID.code)
        has_config = kind.per_stage and row[CONFIG_ID.code]
        path = FieldPath(config=self._config_id(row, CONFIG_ID.code) if has_config else None)
        if kind is UNITS:
            row.required(UNIT_ID.code)
        rows = self._curve_rows[path, kind]
        if kind.fields[0].code in table.missing_codes:  # Only its order says which point it is.
            table.ledger.mark_taken([row.index])
            rows.append(row)
        elif filled_values(row, kind.fields):
            place = [row[field.code] for field in kind.fields[: 2 if kind is UNITS else 1]]
            if row.claim_record((kind, self._stored.id, path, *place), kind.fields):
                rows.append(row)

    def finish(self) -> RegistrationUpdate:
        """Return the update, once every row has been added."""
        changes = [
            FieldChange(path, self._stored_records.get(path), record)
            for path, record in self._records.items()
            if path != WHOLE_REGISTRATION and record is not self._stored_records.get(path)
        ]
        for (path, kind), rows in self._curve_rows.items():
            if not any(filled_values(row, kind.fields) for row in rows):
                continue
            old = getattr(self._records[path], kind.attribute)
            try:
                new = updated_rows(kind, old, rows, path.config or self._stored.id)
            except CellError as error:
                rows[0].table.refuse_row(rows[0].index, error)
                continue
            if new != old:
                changes.append(FieldChange(replace(path, field=kind.attribute), old, new))
        plant = self._records[WHOLE_REGISTRATION]
        assert isinstance(plant, Resource)
        return RegistrationUpdate(self._stored, with_changes(plant, changes))

    def _update_record(self, table: TemplateTable, other_columns: dict[str, int], row: Row) -> None:
        """Set the values that a row gives for the plant, a configuration or a transition."""
        path = self._path_of_row(table, row)
        # A draft may repeat an ID by mistake, and then so does its export.
        repeated = replace(path, repeat=self._row_counts[table, path])
        self._row_counts[table, path] += 1
        path = repeated if repeated in self._records else path
        values = filled_values(row, table.kind.fields)
        for name in _NAMING_ATTRIBUTES:
            values.pop(name, None)
        others = dict(other_values_in(row, other_columns))
        codes = {field.name: field.code for field in table.kind.fields}
        given = {codes[name]: value for name, value in values.items()} | others
        if not self._agrees_with_earlier_rows(path, row, given):
            return
        record: Record = self._records[path]
        if others:
            merged = dict(record.other_values)
            for heading, text in others.items():
                if meaning_of_text(merged.get(heading, "")) != meaning_of_text(text):
                    merged[heading] = text
            values["other_values"] = tuple(OtherValue(*pair) for pair in sorted(merged.items()))
        self._records[path] = replace(record, **values)
        table.ledger.mark_taken([row.index])

    def _agrees_with_earlier_rows(self, path: FieldPath, row: Row, given: dict[str, Any]) -> bool:
        """Return True, or raise CellError if an earlier row gave a field another value.

        Return False if the user must first say which of the rows to take.
        """
        for earlier, earlier_given in self._given[path]:
            for code, value in given.items():
                if earlier_given.get(code, value) == value:
                    continue
                table = row.table
                if earlier.table is table and table.ask_which_rows_to_take(
                    earlier.index, row.index
                ):
                    return False
                other_cell = earlier.table.cell_name(earlier.index, code)
                raise CellError(code, f"{other_cell} gives {self._stored.id} another value")
        self._given[path].append((row, given))
        return True

    def _path_of_row(self, table: TemplateTable, row: Row) -> FieldPath:
        """Return the path of the record that a row is about, and add the record if it is new."""
        if table.kind is CONFIGURATIONS:
            written_id = row.required(CONFIG_ID.code)
            if self._config_ids.find(written_id) is None:
                if needed := list_text(table.missing_codes):
                    raise CellError(
                        CONFIG_ID.code,
                        f"{self._stored.id} has no configuration {written_id}. Correct the ID or, "
                        f"to add it, give it {needed}",
                    )
                self._config_ids.add(written_id)
                self._records[FieldPath(config=written_id)] = Configuration(id=written_id)
            return FieldPath(config=self._config_ids.find(written_id))
        if table.kind is TRANSITIONS:
            source, target = (field.code for field in TRANSITIONS.fields[:2])
            path = FieldPath(move=(row[source], row[target]))
            if path not in self._records:
                move = self._config_id(row, source), self._config_id(row, target)
                path = FieldPath(move=move)
                self._records.setdefault(path, Transition(*move))
            return path
        return WHOLE_REGISTRATION

    def _config_id(self, row: Row, code: str) -> str:
        """Return the configuration that a cell gives by ID or by name, or raise CellError."""
        written_id = row.required(code)
        config_id = self._config_ids.find(written_id)
        config_id = config_id or levels_by_name(self._stored).get(match_key(written_id))
        if config_id is None:
            raise CellError(code, f"{self._stored.id} has no configuration {written_id}")
        return config_id
