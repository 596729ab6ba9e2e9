"""This module lists a sent request's changes one by one, for when CAISO accepts only some."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from core.changes.dependencies import unconfirmed_changes
from core.changes.field_changes import holds
from core.changes.request_review import RequestReview
from core.changes.review import ChangeReview
from core.changes.unsent import groups_of
from core.changes.value_texts import path_code, path_subject
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.field_change import FieldChange, FieldPath
from core.model.request import ChangeRequest, RequestDetails, RequestPart, RequestState
from core.model.revision import CaisoCopy
from core.model.wording import first_few

_MAX_NAMES_LISTED = 40


@dataclass(frozen=True)
class RequestedChange:
    """This is one change of a request that was sent. CAISO may accept it without the others."""

    resource_id: str
    change: FieldChange
    subject: str
    group: FieldPath  # A resource's changes that share this path had to be sent together.
    missing_from: CaisoCopy | None  # This is a later copy that lacks the change.

    @property
    def key(self) -> tuple[str, FieldPath]:
        return self.resource_id, self.change.path

    @property
    def name(self) -> str:
        """Return the name that a command knows it by, such as "MESA:MAX_GEN"."""
        path = self.change.path
        record = path.move or ([path.config] if path.config else [])
        return ":".join([self.resource_id, *record, *([path_code(path)] if path.field else [])])


def requested_changes(request: ChangeRequest, review: RequestReview) -> list[RequestedChange]:
    """Return every change of a request that was sent, given the request's review."""
    parts = {part.resource_id: part for part in request.parts}
    return [change for item in review.reviews for change in _changes_in(parts[item.draft.id], item)]


def changes_named(
    changes: Sequence[RequestedChange], names: Iterable[str]
) -> list[RequestedChange]:
    """Return the changes that have any of the names, or raise InputError if a name fits none.

    A name may leave out any of its pieces, so a resource's ID alone means all of its changes.
    """
    keys: set[tuple[str, FieldPath]] = set()
    for name in names:
        fitting = [item for item in changes if _is_short_for(name, item.name)]
        if not fitting:
            listed = first_few([item.name for item in changes], _MAX_NAMES_LISTED)
            raise InputError(f"The request has no change named {name}. It has {listed}.")
        # The whole name of a plant's field would otherwise fit its configurations' fields too.
        exact = [
            item for item in fitting if item.change.path.field and _is_short_for(item.name, name)
        ]
        keys.update(item.key for item in exact or fitting)
    return [item for item in changes if item.key in keys]


def separated_changes(
    changes: Sequence[RequestedChange], accepted: Collection[RequestedChange]
) -> list[RequestedChange]:
    """Return the changes that are not accepted, though they go with one that is."""
    keys = {item.key for item in accepted}
    groups = {(item.resource_id, item.group) for item in accepted}
    return [
        item
        for item in changes
        if item.key not in keys and (item.resource_id, item.group) in groups
    ]


def is_partly_downloaded(changes: Sequence[RequestedChange]) -> bool:
    """Return whether CAISO's later copies lack some of a request's changes, but not all."""
    return 0 < sum(item.missing_from is not None for item in changes) < len(changes)


def details_of_rest(edit: Edit) -> RequestDetails | None:
    """Return the details of the request that a partial acceptance makes, if it makes one."""
    made = (change.after for change in edit.changes if change.before is None)
    return next((part.details for part in made if isinstance(part, RequestPart)), None)


def _changes_in(part: RequestPart, review: ChangeReview) -> Iterator[RequestedChange]:
    groups = groups_of(part.changes, review.baseline, review.proposed)
    master_file = review.master_file.with_part(part)
    lacking: dict[FieldPath, CaisoCopy] = {}
    if part.details.state is RequestState.ACCEPTED:
        unconfirmed = unconfirmed_changes(master_file)
        lacking = {item.change.path: item.copy for item in unconfirmed if item.part == part}
    elif (copy := master_file.latest_copy) and copy.revision > part.revision:
        lacking = {item.path: copy for item in part.changes if not holds(copy.registration, item)}
    for change, group in zip(part.changes, groups, strict=True):
        subject = path_subject(change.path, review.proposed, review.baseline, review.draft)
        yield RequestedChange(part.resource_id, change, subject, group, lacking.get(change.path))


def _is_short_for(short_name: str, name: str) -> bool:
    """Return whether a name has all the pieces of a shorter one, in their order."""
    pieces = iter(name.casefold().split(":"))
    return all(piece.strip() in pieces for piece in short_name.casefold().split(":"))
