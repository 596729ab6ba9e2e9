"""This module checks that an edit made late leaves no record without its configuration.

An undo is such an edit, and so may be any other in a store that someone else is editing.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from sqlalchemy import Connection

from core.changes.master_file import MasterFile
from core.model.card import Card
from core.model.document import DayDocument, ResourceDocument
from core.model.edit import Edit, StoredValue
from core.model.errors import ConflictError
from core.model.request import RequestPart
from core.model.resource import Resource
from core.model.revision import CaisoCopy
from core.model.trade_day import today
from core.store import journal, queries
from core.store.applying import conflict_message
from core.store.mapper import Query
from core.store.mappers import DOCUMENTS, RESOURCES, mapper_for

_Record = Card | ResourceDocument
_MAX_DRAFTS_SEARCHED = 50


def check_none_removed_while_in_use(connection: Connection, edit: Edit) -> None:
    """Raise ConflictError if the edit removes a configuration that a record outside it names."""
    for change in edit.changes:
        before = change.before
        after = change.after
        if not (isinstance(before, Resource) and isinstance(after, Resource)):
            continue
        removed_ids = _config_ids(before) - _config_ids(after)
        if not removed_ids:
            continue
        replaced = {_stored_as(value) for value in edit.befores}
        documents = DOCUMENTS.load(connection, DOCUMENTS.columns.owner == before.id)
        master_file = _load_master_file(connection, before.id)
        for record in (*queries.load_cards(connection, before.id, None), *documents):
            if not isinstance(record, _Record) or _stored_as(record) in replaced:
                continue
            if lost := (_named_ids(record) & removed_ids) - _accepted_ids(master_file, record):
                raise ConflictError(
                    f"{_describe(connection, record)} uses the configuration {min(lost)}, which "
                    "this would take away, so nothing was changed. Rename or delete the "
                    "configuration under Master File › Configurations instead, and what uses it "
                    "will follow."
                )


def check_none_named_since_removed(connection: Connection, edit: Edit) -> None:
    """Raise ConflictError if a record would begin to name a configuration that has since gone."""
    drafts: dict[str, list[Resource]] = {}
    for record, new_ids in _newly_named(edit):
        if record.resource_id not in drafts:
            drafts[record.resource_id] = queries.load_resource(connection, record.resource_id)
        for draft in drafts[record.resource_id]:
            if unknown_ids := new_ids - _config_ids(draft):
                _check_not_removed_since(connection, record, unknown_ids)


def queries_to_check(edit: Edit) -> Iterator[Query]:
    """Yield the queries that `check_none_named_since_removed` executes if all is well."""
    for resource_id in {record.resource_id for record, _ in _newly_named(edit)}:
        yield from RESOURCES.queries(RESOURCES.columns.id == resource_id)


def _newly_named(edit: Edit) -> Iterator[tuple[_Record, set[str]]]:
    """Yield each record with the IDs that it begins to name, unless its draft changes with it."""
    rewritten_ids = {value.id for value in edit.afters if isinstance(value, Resource)}
    for change in edit.changes:
        record = change.after
        if not isinstance(record, _Record) or record.resource_id in rewritten_ids:
            continue
        if new_ids := _named_ids(record) - _named_ids(change.before):
            yield record, new_ids


def _check_not_removed_since(connection: Connection, record: _Record, ids: set[str]) -> None:
    """Raise ConflictError if the draft lost one of these IDs after the record last changed.

    A record that named an unknown configuration all along may be put back as it was.
    """
    master_file = _load_master_file(connection, record.resource_id)
    ids = ids - _accepted_ids(master_file, record)
    mapper = mapper_for(record)
    last_change = journal.latest_entry_for(connection, mapper, mapper.primary_key(record))
    earlier_drafts = journal.earlier_drafts(connection, record.resource_id)
    for entry, draft in islice(earlier_drafts, _MAX_DRAFTS_SEARCHED):
        if draft is None or (last_change and entry.id <= last_change.id):
            return
        if lost := ids & _config_ids(draft):
            problem = f"The configuration {min(lost)} was renamed or deleted"
            raise ConflictError(conflict_message(problem, entry))


class _NoRenames(dict[str, str | None]):
    """These renames change nothing, and note each ID that a document looks for in them."""

    def __init__(self) -> None:
        super().__init__()
        self.ids_sought: set[object] = set()

    def __contains__(self, config_id: object) -> bool:
        self.ids_sought.add(config_id)
        return False


def _named_ids(value: StoredValue | None) -> set[str]:
    """Return the IDs of the configurations that a card or a document names."""
    ids: set[object] = set()
    if isinstance(value, Card):
        ids = {segment.config for segment in (*value.segments, *value.submitted_segments)}
    elif isinstance(value, ResourceDocument):
        renames = _NoRenames()
        value.with_renamed_configurations(renames)
        ids = renames.ids_sought
    return {config_id for config_id in ids if isinstance(config_id, str)}


def _config_ids(resource: Resource) -> set[str]:
    return {config.id for config in resource.configurations}


def _load_master_file(connection: Connection, resource_id: str) -> MasterFile:
    return MasterFile(
        queries.load_documents(connection, CaisoCopy, resource_id, "", ""),
        queries.load_documents(connection, RequestPart, resource_id, "", ""),
    )


def _accepted_ids(master_file: MasterFile, record: _Record) -> set[str]:
    """Return the configurations' IDs in the revision that is in effect on the record's day."""
    if isinstance(record, Card):
        day = record.first_day
    else:
        day = record.day if isinstance(record, DayDocument) else today()
    revision = master_file.in_effect(day)
    return _config_ids(revision.registration) if revision else set()


def _stored_as(value: StoredValue) -> tuple[Any, ...]:
    mapper = mapper_for(value)
    return mapper.table.name, *mapper.primary_key(value)


def _describe(connection: Connection, record: _Record) -> str:
    """Return the words that name a record and who last changed it, to begin a message."""
    if isinstance(record, Card):
        name = mapper_for(record).describe(record)
    else:
        day = f" for {record.day}" if isinstance(record, DayDocument) else ""
        name = f"An entry{day} in the {record.noun} of {record.resource_id}"
    mapper = mapper_for(record)
    entry = journal.latest_entry_for(connection, mapper, mapper.primary_key(record))
    return f"{name}, last changed by {entry.author}," if entry else name
