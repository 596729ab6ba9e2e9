"""This module finds how one resource's requests need, and get in the way of, each other."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.changes.field_changes import holds, records_of
from core.changes.master_file import MasterFile
from core.changes.references import adds, builds_on, records_referred_to
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.request import RequestPart, RequestState
from core.model.resource import Resource
from core.model.revision import CaisoCopy, Revision


class UndoneChange(NamedTuple):
    """This is a request's change that the draft still has, and that something dated later lacks."""

    part: RequestPart
    change: FieldChange
    undone_by: Revision


def needed_requests(master_file: MasterFile, changes: Sequence[FieldChange]) -> list[RequestPart]:
    """Return the accepted or waiting requests that must be in effect first, in their order."""
    needed: list[RequestPart] = []
    later_changes = list(changes)
    for revision in reversed(master_file.expected):
        part = revision.source
        if not isinstance(part, RequestPart):
            break  # The copy holds all that came before it.
        if builds_on(later_changes, part.changes):
            needed.append(part)
            later_changes += part.changes
    return needed[::-1]


def premature_changes(master_file: MasterFile) -> dict[int, FieldPath]:
    """Return a record that each accepted request refers to before it exists, by request number."""
    accepted = master_file.in_state(RequestState.ACCEPTED)
    return _missing_records(master_file, accepted, master_file.accepted)


def stranded_changes(master_file: MasterFile) -> dict[int, FieldPath]:
    """Return a record that each waiting request needs and only a failed one added, by number."""
    return _missing_records(master_file, master_file.waiting, master_file.expected)


def undone_changes(master_file: MasterFile, draft: Resource) -> Iterator[UndoneChange]:
    """Yield the changes that were sent, and are unsent again because of the order of the dates."""
    revisions = master_file.expected
    for index, revision in enumerate(revisions[:-1]):
        part = revision.source
        if not isinstance(part, RequestPart):
            continue
        for change in part.changes:
            if holds(revisions[-1].registration, change) or not holds(draft, change):
                continue
            later = next(item for item in revisions[index:] if not holds(item.registration, change))
            # A request that was made afterwards changed the value on purpose.
            if isinstance(later.source, CaisoCopy) or later.number < part.revision:
                yield UndoneChange(part, change, later)


def _missing_records(
    master_file: MasterFile, parts: Sequence[RequestPart], revisions: Sequence[Revision]
) -> dict[int, FieldPath]:
    missing: dict[int, FieldPath] = {}
    for part in parts:
        known: set[FieldPath] = set()
        for revision in revisions:
            known.update(records_of(revision.registration))
            if revision.number == part.revision:
                break
        else:
            known = set()  # No registration is under it, so it has no revision.
        for change in part.changes:
            for path in records_referred_to(change):
                if path not in known and _is_added_by_a_request(master_file, path):
                    missing.setdefault(part.details.number, path)
    return missing


def _is_added_by_a_request(master_file: MasterFile, path: FieldPath) -> bool:
    changes = (change for part in master_file.parts for change in part.changes)
    return path == WHOLE_REGISTRATION or any(adds(change, path) for change in changes)
