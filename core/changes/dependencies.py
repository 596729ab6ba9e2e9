"""This module finds how one resource's requests need, and get in the way of, each other."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.changes.field_changes import holds, means_the_same, records_of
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


class UnconfirmedChange(NamedTuple):
    """This is an accepted change whose old value is still in the first download after it."""

    part: RequestPart
    change: FieldChange
    copy: CaisoCopy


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


def changes_in_force(revisions: Sequence[Revision]) -> Iterator[tuple[RequestPart, FieldChange]]:
    """Yield the requests' changes that the last revision has, and that nothing since has set."""
    later_paths: set[FieldPath] = set()
    for revision in reversed(revisions):
        part = revision.source
        if not isinstance(part, RequestPart):
            continue
        for change in part.changes:
            if change.path not in later_paths and holds(revisions[-1].registration, change):
                yield part, change
        later_paths.update(change.path for change in part.changes)


def unconfirmed_changes(master_file: MasterFile) -> Iterator[UnconfirmedChange]:
    """Yield the accepted changes that CAISO may never have made, to judge by its downloads."""
    since_copy: list[Revision] = []
    for revision in master_file.accepted:
        copy = revision.source
        if not isinstance(copy, CaisoCopy):
            since_copy.append(revision)
            continue
        for part, change in changes_in_force(since_copy) if copy.download else ():
            if holds(copy.registration, change.reversed()):
                yield UnconfirmedChange(part, change, copy)
        since_copy = []


def earlier_rejections(
    master_file: MasterFile, changes: Sequence[FieldChange]
) -> dict[FieldPath, int]:
    """Return the request in which CAISO rejected each of these very changes, by path.

    A change that has been sent again since then is left out.
    """
    if not master_file.in_state(RequestState.REJECTED):
        return {}
    last_sent = {
        change.path: (part.details, change)
        for part in sorted(master_file.parts, key=lambda part: part.revision)
        if part.details.state not in (RequestState.DRAFT, RequestState.WITHDRAWN)
        for change in part.changes
    }
    rejections = {}
    for change in changes:
        if change.path in last_sent:
            details, sent = last_sent[change.path]
            is_same = means_the_same(change.path, change.new, sent.new)
            if is_same and details.state is RequestState.REJECTED:
                rejections[change.path] = details.number
    return rejections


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
