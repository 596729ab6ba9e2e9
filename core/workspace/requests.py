"""This module makes change requests from unsent changes, and records what becomes of them."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

from core.changes.dependencies import premature_changes
from core.changes.master_file import MasterFile
from core.changes.references import adds
from core.changes.request_review import RequestReview
from core.changes.review import ChangeReview
from core.model.edit import Change, Edit
from core.model.errors import ConflictError, InputError
from core.model.field_change import WHOLE_REGISTRATION, FieldPath
from core.model.request import (
    ChangeRequest,
    RequestDetails,
    RequestPart,
    RequestState,
)
from core.store.journal import current_user
from core.workspace.master_files import next_request_number, read_master_files
from core.workspace.request_reading import RequestReading, paths_of
from core.workspace.use_cases import tracks_reads


class Requests(RequestReading):
    """These use cases move change requests through their life cycle.

    Each raises InputError if the request's state forbids the move.
    """

    @tracks_reads
    def edit_to_save_draft(self, review: RequestReview) -> Edit:
        """Return an edit that keeps the reviewed changes as a draft request, to be sent later."""
        return self._edit_to_store("Save", review, review.details.in_state(RequestState.DRAFT))

    @tracks_reads
    def edit_to_submit(self, review: RequestReview) -> Edit:
        """Return an edit that records the reviewed changes as a request that was sent to CAISO."""
        details = review.details.in_state(RequestState.SUBMITTED)
        deciding = review.deciding_review
        if deciding:
            details = replace(details, submitted=deciding.submit_date, wanted=deciding.effective)
        return self._edit_to_store("Submit", review, details)

    @tracks_reads
    def edit_to_accept(self, request: ChangeRequest, effective: date, reference: str = "") -> Edit:
        """Return an edit that records that CAISO accepted a request from a date."""
        details = _as_accepted(request.details, effective, reference)
        return self._edit_to_change_details("Accept", request, details)

    @tracks_reads
    def edit_to_accept_part(
        self,
        request: ChangeRequest,
        accepted: Collection[tuple[str, FieldPath]],
        effective: date,
        reference: str = "",
        *,
        rest_waits: bool = False,
    ) -> Edit:
        """Return an edit that records that CAISO accepted only some of a request's changes.

        `accepted` has the resource ID and the path of each. The others move to a new request,
        which is rejected, or else still waits for an answer.
        """
        details = _as_accepted(request.details, effective, reference)
        keys = {(part.resource_id, item.path) for part in request.parts for item in part.changes}
        accepted = keys.intersection(accepted)
        if accepted == keys:
            return self._edit_to_change_details("Accept", request, details)
        if not accepted:
            raise InputError(
                f"That leaves no accepted change. Record {details.label.lower()} as rejected, "
                "if CAISO accepted none."
            )
        rest = _details_of_rest(request.details, next_request_number(self._store), rest_waits)
        rest = replace(rest, reference=details.reference)
        note = f"(accepted in part; the rest is request {rest.number})"
        details = replace(details, reason=f"{details.reason} {note}".strip())

        master_files = read_master_files(self._store, request.resource_ids)
        changes: list[Change[RequestPart]] = []
        for part in request.parts:
            paths = {path for resource_id, path in accepted if resource_id == part.resource_id}
            changes += _changes_to_split(master_files[part.resource_id], part, paths, details, rest)
        label = f"Accept part of request {details.number}, with the rest as request {rest.number}"
        return Edit.from_changes(label, *changes)

    @tracks_reads
    def edit_to_reject(self, request: ChangeRequest) -> Edit:
        """Return an edit that records a request as rejected. Its changes are then unsent."""
        return self._edit_to_change_details("Reject", request, _as_rejected(request.details))

    @tracks_reads
    def edit_to_withdraw(self, request: ChangeRequest) -> Edit:
        """Return an edit that records a request as withdrawn. Its changes are then unsent."""
        details = request.details.in_state(RequestState.WITHDRAWN)
        return self._edit_to_change_details("Withdraw", request, details)

    @tracks_reads
    def edit_to_describe(self, request: ChangeRequest, reason: str, reference: str) -> Edit:
        """Return an edit that sets a request's reason and CAISO's reference, in any state."""
        details = replace(request.details, reason=reason.strip(), reference=reference.strip())
        if details.reason != request.details.reason:
            details = replace(details, reviewer="")
        return self._edit_to_change_details("Describe", request, details)

    @tracks_reads
    def edit_to_mark_reviewed(self, request: ChangeRequest) -> Edit:
        """Return an edit that marks a request as reviewed by this user, who is not its author."""
        details = request.details
        if not details.can_become(RequestState.WITHDRAWN):
            raise InputError(f"{details.label} is {details.state}, so it is too late to review it.")
        if details.author == current_user():
            raise InputError(
                f"You wrote {details.label.lower()}, so a second person must review it."
            )
        details = replace(details, reviewer=current_user())
        current = self._current_changes(request)
        changes = (
            Change(part, replace(part, details=details, changes=current[part.resource_id]))
            for part in request.parts
        )
        return Edit.from_changes(f"Review request {details.number}", *changes)

    def _edit_to_store(self, verb: str, review: RequestReview, details: RequestDetails) -> Edit:
        """Return an edit that stores the reviewed changes under these details."""
        if not review.reviews:
            raise InputError("There is no change to put in a request.")
        chosen = {item.draft.id: paths_of(item.field_changes) for item in review.reviews}
        if _contents(self.review_unsent(chosen, review.details)) != _contents(review):
            raise ConflictError("The changes, or another request, have just changed. Look again.")
        earlier = self.with_number(details.number) if details.number else self._draft_within(review)
        details = self._details_after(earlier, review, details)

        old_parts = {part.resource_id: part for part in earlier.parts} if earlier else {}
        changes = [
            Change(old_parts.pop(item.draft.id, None), _part(item, details))
            for item in review.reviews
        ]
        changes += [Change(part, None) for part in old_parts.values()]
        return Edit.from_changes(f"{verb} request {details.number}", *changes)

    def _draft_within(self, review: RequestReview) -> ChangeRequest | None:
        """Return the first draft request that the reviewed changes would leave with nothing."""
        changes = {item.draft.id: item.field_changes for item in review.reviews}
        numbers = {
            part.details.number
            for item in review.reviews
            for part in item.master_file.in_state(RequestState.DRAFT)
        }
        for request in map(self.with_number, sorted(numbers)):
            current = self._current_changes(request)
            if any(current.values()) and all(
                change in changes.get(resource_id, ())
                for resource_id, own in current.items()
                for change in own
            ):
                return request
        return None

    def _details_after(
        self, earlier: ChangeRequest | None, review: RequestReview, details: RequestDetails
    ) -> RequestDetails:
        """Return the details to store, with their number and author, and any review that holds."""
        reason = details.reason.strip()
        if earlier is None:
            number = next_request_number(self._store)
            return replace(details, number=number, author=current_user(), reason=reason)
        stored = earlier.details
        stored.in_state(details.state)  # Someone else may have sent it meanwhile.
        reason = reason if details.number else reason or stored.reason
        is_as_reviewed = (reason, review.details.wanted) == (stored.reason, stored.wanted) and {
            part.resource_id: part.changes for part in earlier.parts
        } == {item.draft.id: tuple(item.field_changes) for item in review.reviews}
        return replace(
            details,
            number=stored.number,
            author=stored.author,
            reason=reason,
            reviewer=stored.reviewer if is_as_reviewed else "",
        )

    def _edit_to_change_details(
        self, verb: str, request: ChangeRequest, details: RequestDetails
    ) -> Edit:
        """Return an edit of a request's details, unless it puts a change before what that needs."""
        master_files = read_master_files(self._store, request.resource_ids)
        changes = []
        for part in request.parts:
            before = master_files[part.resource_id]
            after = replace(part, details=details)
            if premature := _newly_premature(before, before.with_part(after)):
                raise InputError(_refusal(after, *premature))
            changes.append(Change(part, after))
        return Edit.from_changes(f"{verb} request {details.number}", *changes)


def premature_message(subject: str, resource_id: str, path: FieldPath) -> str:
    """Return the error for changes that would take effect before a record that they need."""
    return (
        f"{subject} needs {_record_text(resource_id, path)}, which would not be in effect by its "
        "date. Record that first, from the same date or an earlier one. Nothing was changed."
    )


def _as_accepted(details: RequestDetails, effective: date, reference: str) -> RequestDetails:
    accepted = details.in_state(RequestState.ACCEPTED)
    return replace(accepted, effective=effective, reference=reference.strip() or details.reference)


def _as_rejected(details: RequestDetails) -> RequestDetails:
    return replace(details.in_state(RequestState.REJECTED), effective=None, wanted=details.expected)


def _details_of_rest(details: RequestDetails, number: int, waits: bool) -> RequestDetails:
    """Return the details of the new request that takes the changes which CAISO did not accept."""
    if waits and details.state is not RequestState.SUBMITTED:
        raise InputError(f"{details.label} is {details.state}, so no part of it can still wait.")
    reason = f"{details.reason} (the rest of request {details.number})".strip()
    return replace(details if waits else _as_rejected(details), number=number, reason=reason)


def _changes_to_split(
    master_file: MasterFile,
    part: RequestPart,
    accepted_paths: Collection[FieldPath],
    accepted_details: RequestDetails,
    rest_details: RequestDetails,
) -> list[Change[RequestPart]]:
    """Return the changes that share one resource's part between the two requests."""
    kept = tuple(change for change in part.changes if change.path in accepted_paths)
    moved = tuple(change for change in part.changes if change.path not in accepted_paths)
    accepted = replace(part, details=accepted_details, changes=kept) if kept else None
    revision = master_file.next_revision if kept else part.revision
    rest = replace(part, details=rest_details, changes=moved, revision=revision) if moved else None

    after = master_file.without_request(part.details.number)
    for new_part in filter(None, (accepted, rest)):
        after = after.with_part(new_part)
    if premature := _newly_premature(master_file, after):
        number, path = premature
        if not any(adds(change, path) for change in moved):
            raise InputError(_refusal(replace(part, details=accepted_details), number, path))
        subject = "An accepted change" if number == part.details.number else f"Request {number}"
        raise InputError(
            f"{subject} needs {_record_text(part.resource_id, path)}, which would not be "
            "accepted. Give both the same answer. Nothing was changed."
        )
    return [Change(part, accepted), Change(None, rest)]


def _newly_premature(before: MasterFile, after: MasterFile) -> tuple[int, FieldPath] | None:
    """Return an accepted request that would now lack a record, and that record's path."""
    premature = premature_changes(after)
    # The latest comes first, since it may itself need the others.
    number = max(premature.keys() - premature_changes(before).keys(), default=None)
    return (number, premature[number]) if number else None


def _refusal(changed: RequestPart, number: int, path: FieldPath) -> str:
    """Return the error for new details that would leave request `number` without a record."""
    details = changed.details
    if number == details.number:
        return premature_message(details.label, changed.resource_id, path)
    remedy = f"Give request {number} a date from {details.effective} on first."
    if details.state is RequestState.REJECTED:
        remedy = f"Reject request {number} first."
    return (
        f"Request {number} needs {_record_text(changed.resource_id, path)}, which request "
        f"{details.number} adds. {remedy} Nothing was changed."
    )


def _record_text(resource_id: str, path: FieldPath) -> str:
    if path == WHOLE_REGISTRATION:
        return f"a registration of {resource_id}"
    if path.move:
        return f"{resource_id}'s transition from {path.move[0]} to {path.move[1]}"
    return f"{resource_id}'s configuration {path.config}"


def _contents(review: RequestReview) -> list[object]:
    """Return what a review says, to tell whether it still holds."""
    return [(item.field_changes, item.proposed, item.effective) for item in review.reviews]


def _part(review: ChangeReview, details: RequestDetails) -> RequestPart:
    is_sent = details.state is not RequestState.DRAFT
    return RequestPart(
        resource_id=review.draft.id,
        details=details,
        revision=review.master_file.next_revision if is_sent else 0,
        changes=tuple(review.field_changes),
        row_order=tuple(review.row_order),
    )
