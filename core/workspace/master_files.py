"""This module reads resources' copies and requests from a store."""

from collections import defaultdict
from collections.abc import Collection

from core.changes.master_file import MasterFile
from core.model.edit import Change
from core.model.request import RequestPart, RetiredNumber
from core.model.revision import CaisoCopy
from core.store.store import Store

_MAX_READ_SINGLY = 3  # Reads of one resource are cached. For more, one read of all is quicker.


def read_master_file(store: Store, resource_id: str) -> MasterFile:
    """Return one resource's copies and requests."""
    return MasterFile(
        store.documents(CaisoCopy, resource_id), store.documents(RequestPart, resource_id)
    )


def read_master_files(store: Store, resource_ids: Collection[str]) -> dict[str, MasterFile]:
    """Return the copies and requests of each of these resources, by ID."""
    if len(resource_ids) <= _MAX_READ_SINGLY:
        return {resource_id: read_master_file(store, resource_id) for resource_id in resource_ids}
    copies = defaultdict(list)
    for copy in store.documents_of_owners(CaisoCopy, resource_ids):
        copies[copy.resource_id].append(copy)
    parts = defaultdict(list)
    for part in store.documents_of_owners(RequestPart, resource_ids):
        parts[part.resource_id].append(part)
    return {
        resource_id: MasterFile(copies[resource_id], parts[resource_id])
        for resource_id in resource_ids
    }


def next_request_number(store: Store) -> int:
    keys = (*store.document_keys(RequestPart), *store.document_keys(RetiredNumber))
    return max(map(int, keys), default=0) + 1


def changes_to_retire_numbers(store: Store, resource_id: str) -> list[Change[RetiredNumber]]:
    """Return the change, if one is needed, that keeps a deleted resource's request numbers used."""
    numbers = [part.details.number for part in store.documents(RequestPart, resource_id)]
    retired = map(int, store.document_keys(RetiredNumber))
    if max(numbers, default=0) <= max(retired, default=0):
        return []
    return [Change(None, RetiredNumber(number=max(numbers)))]
