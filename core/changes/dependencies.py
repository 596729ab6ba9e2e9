"""This module finds the other requests that a set of changes needs, and so cannot come before."""

from collections.abc import Iterator, Sequence

from core.changes.field_changes import means_the_same, records_of
from core.changes.master_file import MasterFile
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.request import RequestPart, RequestState


def needed_requests(master_file: MasterFile, changes: Sequence[FieldChange]) -> list[RequestPart]:
    """Return the accepted or waiting requests that must be in effect first, in their order.

    A change needs a request that adds what it refers to, or whose change it takes back.
    """
    needed: list[RequestPart] = []
    later_changes = list(changes)
    for revision in reversed(master_file.expected):
        part = revision.source
        if not isinstance(part, RequestPart):
            break  # The copy holds all that came before it.
        if any(_needs(later, earlier) for later in later_changes for earlier in part.changes):
            needed.append(part)
            later_changes += part.changes
    return needed[::-1]


def premature_changes(master_file: MasterFile) -> dict[int, FieldPath]:
    """Return a record that each accepted request refers to before it exists, by request number."""
    premature: dict[int, FieldPath] = {}
    for part in master_file.in_state(RequestState.ACCEPTED):
        known: set[FieldPath] = set()
        for revision in master_file.accepted:
            known.update(records_of(revision.registration))
            if revision.number == part.revision:
                break
        else:
            known = set()  # No registration is under it, so it has no revision.
        for change in part.changes:
            for path in _records_referred_to(change):
                if path not in known and _is_added_by_a_request(master_file, path):
                    premature.setdefault(part.details.number, path)
    return premature


def _is_added_by_a_request(master_file: MasterFile, path: FieldPath) -> bool:
    changes = (change for part in master_file.parts for change in part.changes)
    return path == WHOLE_REGISTRATION or any(_adds(change, path) for change in changes)


def _needs(later: FieldChange, earlier: FieldChange) -> bool:
    if later.path == earlier.path:
        return not later.path.field or means_the_same(later.path, later.new, earlier.old)
    return any(_adds(earlier, path) for path in _records_referred_to(later))


def _adds(change: FieldChange, path: FieldPath) -> bool:
    if change.path == WHOLE_REGISTRATION:
        return path in records_of(change.new)
    return change.adds_record and change.path == path


def _records_referred_to(change: FieldChange) -> Iterator[FieldPath]:
    """Yield the paths of the records that must exist for a change to make sense."""
    path = change.path
    if path == WHOLE_REGISTRATION:
        return
    yield WHOLE_REGISTRATION
    if not change.adds_record:
        yield path.record
    elif path.move:
        yield from (FieldPath(config=config_id) for config_id in path.move)
    if path == FieldPath(field="groups"):
        yield from (FieldPath(config=member) for group in change.new for member in group.members)
