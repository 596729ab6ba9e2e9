"""This module makes change requests from unsent changes, and records what becomes of them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from core.changes.dependencies import premature_changes
from core.changes.field_changes import row_order_of
from core.changes.request_review import RequestReview
from core.changes.review import ChangeReview
from core.changes.unsent import (
    UnsentChange,
    changes_in_draft_request,
    chosen_changes,
    unsent_changes,
)
from core.model.edit import Change, Edit
from core.model.errors import ConflictError, InputError
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.request import (
    ChangeRequest,
    RequestDetails,
    RequestPart,
    RequestState,
    request_key,
)
from core.model.resource import Resource
from core.rules.catalog import errors_first
from core.rules.finding import Finding
from core.store.journal import current_user
from core.workspace import lookups
from core.workspace.master_files import next_request_number, read_master_files
from core.workspace.use_cases import UseCases, tracks_reads

# This gives the paths of the chosen changes, by resource ID. The blank path chooses them all.
ChosenPaths = Mapping[str, Collection[FieldPath]]


class Requests(UseCases):
    """These use cases read change requests, and move them through their life cycle.

    Each raises InputError if the request's state forbids the move.
    """

    def unsent(self, drafts: Sequence[Resource]) -> dict[str, list[UnsentChange]]:
        """Return the unsent changes of each draft that has any, by resource ID."""
        parameters = lookups.settings(self._store).parameters
        master_files = read_master_files(self._store, [draft.id for draft in drafts])
        return {
            draft.id: unsent
            for draft in drafts
            if (unsent := unsent_changes(master_files[draft.id], draft, parameters))
        }

    def listed(self, resource_ids: Collection[str] = ()) -> list[ChangeRequest]:
        """Return the requests that cover any of these resources, or all requests, by number."""
        parts_by_number = defaultdict(list)
        for part in self._store.documents(RequestPart):
            parts_by_number[part.details.number].append(part)
        requests = [ChangeRequest(tuple(parts)) for _, parts in sorted(parts_by_number.items())]
        wanted = set(resource_ids)
        return [request for request in requests if not wanted or wanted & {*request.resource_ids}]

    def with_number(self, number: int) -> ChangeRequest:
        """Return the request that has this number, or raise InputError if there is none."""
        parts = self._store.documents(RequestPart, None, request_key(number))
        if not parts:
            raise InputError(f"There is no request number {number}.")
        return ChangeRequest(tuple(parts))

    def review_unsent(self, chosen: ChosenPaths, details: RequestDetails) -> RequestReview:
        """Return the review of some unsent changes, with all that must go with them.

        `details` are those of a new request, or of the draft request that is being changed.
        """
        drafts = self._drafts(chosen)
        unsent = self.unsent(list(drafts.values()))
        changes = {
            resource_id: chosen_changes(unsent.get(resource_id, []), paths)
            for resource_id, paths in chosen.items()
        }
        orders = {draft.id: row_order_of(draft) for draft in drafts.values()}
        return self._review(details, drafts, changes, orders)

    def review(self, request: ChangeRequest) -> RequestReview:
        """Return a request's review. A draft request has the values that the drafts have now."""
        if request.details.state is RequestState.DRAFT:
            chosen = {part.resource_id: _paths(part.changes) for part in request.parts}
            details = replace(request.details, reviewer=self.reviewer_of(request))
            return self.review_unsent(chosen, details)
        changes = {part.resource_id: part.changes for part in request.parts}
        orders = {part.resource_id: part.row_order for part in request.parts}
        return self._review(request.details, self._drafts(changes), changes, orders)

    def reviewer_of(self, request: ChangeRequest) -> str:
        """Return who marked a request as reviewed, or "" if nobody has since it last changed."""
        details = request.details
        if details.reviewer and details.state is RequestState.DRAFT:
            current = self._current_changes(request)
            if any(current[part.resource_id] != part.changes for part in request.parts):
                return ""
        return details.reviewer

    def findings(self, review: RequestReview) -> list[Finding]:
        """Return the findings on sending a request as it was reviewed, errors first."""
        return errors_first(
            finding
            for resource_review in review.reviews
            for finding in lookups.submission_findings(self._store, resource_review)
        )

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
        details = request.details.in_state(RequestState.ACCEPTED)
        reference = reference.strip() or details.reference
        details = replace(details, effective=effective, reference=reference)
        return self._edit_to_change_details("Accept", request, details)

    @tracks_reads
    def edit_to_reject(self, request: ChangeRequest) -> Edit:
        """Return an edit that records a request as rejected. Its changes are then unsent."""
        details = replace(request.details.in_state(RequestState.REJECTED), effective=None)
        details = replace(details, wanted=request.details.expected)
        return self._edit_to_change_details("Reject", request, details)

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

    def _drafts(self, resource_ids: Collection[str]) -> dict[str, Resource]:
        drafts = self._store.resources(list(resource_ids))
        if missing := set(resource_ids) - set(drafts):
            raise ConflictError(f"Resource {min(missing)} has been renamed or deleted.")
        return drafts

    def _review(
        self,
        details: RequestDetails,
        drafts: Mapping[str, Resource],
        changes: Mapping[str, Sequence[FieldChange]],
        row_orders: Mapping[str, Sequence[FieldPath]],
    ) -> RequestReview:
        master_files = read_master_files(self._store, list(changes))
        reviews = [
            lookups.change_review(
                self._store,
                drafts[resource_id],
                master_files[resource_id],
                details,
                changes[resource_id],
                row_orders[resource_id],
            )
            for resource_id in sorted(changes)
            if changes[resource_id]
        ]
        return RequestReview.on_one_date(details, reviews)

    def _current_changes(self, request: ChangeRequest) -> dict[str, tuple[FieldChange, ...]]:
        """Return the changes that a request holds now, by resource ID."""
        if request.details.state is not RequestState.DRAFT:
            return {part.resource_id: part.changes for part in request.parts}
        unsent = self.unsent(list(self._drafts(request.resource_ids).values()))
        return {
            part.resource_id: tuple(
                changes_in_draft_request(unsent.get(part.resource_id, []), part)
            )
            for part in request.parts
        }

    def _edit_to_store(self, verb: str, review: RequestReview, details: RequestDetails) -> Edit:
        """Return an edit that stores the reviewed changes under these details."""
        if not review.reviews:
            raise InputError("There is no change to put in a request.")
        chosen = {item.draft.id: _paths(item.field_changes) for item in review.reviews}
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
            if all(
                change in changes.get(resource_id, ())
                for resource_id, own in self._current_changes(request).items()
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
            already_premature = premature_changes(before)
            for number, path in premature_changes(before.with_part(after)).items():
                if number not in already_premature:
                    raise InputError(premature_message(f"Request {number}", part.resource_id, path))
            changes.append(Change(part, after))
        return Edit.from_changes(f"{verb} request {details.number}", *changes)


def premature_message(subject: str, resource_id: str, path: FieldPath) -> str:
    """Return the error for changes that would take effect before a record that they need."""
    if path == WHOLE_REGISTRATION:
        needed = f"a registration of {resource_id}"
    elif path.move:
        needed = f"{resource_id}'s transition from {path.move[0]} to {path.move[1]}"
    else:
        needed = f"{resource_id}'s configuration {path.config}"
    return (
        f"{subject} needs {needed}, which would not be in effect by its date. Record that first, "
        "from the same date or an earlier one. Nothing was changed."
    )


def _paths(changes: Iterable[FieldChange]) -> list[FieldPath]:
    return [change.path for change in changes]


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
