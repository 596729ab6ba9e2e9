"""This module lists change requests and unsent changes, and reviews them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.changes.differences import Difference
from core.changes.field_changes import changes_between, row_order_of
from core.changes.partial_acceptance import RequestedChange, requested_changes
from core.changes.request_review import RequestReview
from core.changes.review import ChangeReview
from core.changes.unsent import (
    UnsentChange,
    changes_in_draft_request,
    chosen_changes,
    unsent_changes,
)
from core.costs.moved_costs import MovedCost
from core.model.errors import ConflictError, InputError
from core.model.field_change import FieldChange, FieldPath
from core.model.ordering import natural_order
from core.model.request import (
    ChangeRequest,
    RequestDetails,
    RequestPart,
    RequestState,
    request_key,
)
from core.model.resource import Resource
from core.rules.catalog import ACCEPTANCE_RULES, PARTIAL_ACCEPTANCE_RULES, errors_first, run_rules
from core.rules.finding import Finding
from core.workspace import change_reviews, checks, lookups
from core.workspace.master_files import read_master_file, read_master_files
from core.workspace.use_cases import UseCases

# This gives the paths of the chosen changes, by resource ID. The blank path chooses them all.
ChosenPaths = Mapping[str, Collection[FieldPath]]


class PendingChange(NamedTuple):
    """A pending change is one that CAISO has not accepted, with the request that it is in."""

    difference: Difference
    request: RequestDetails | None  # It may be a draft request, and is None if there is none.

    @property
    def is_sent(self) -> bool:
        return self.request is not None and self.request.state is not RequestState.DRAFT


class RequestReading(UseCases):
    """These use cases read and review change requests, and change nothing."""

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
            chosen = {part.resource_id: paths_of(part.changes) for part in request.parts}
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
            for finding in checks.submission_findings(self._store, resource_review)
        )

    def moved_costs(self, review: RequestReview) -> list[MovedCost]:
        """Return each cost that a request moves, at the prices of its day of submission."""
        return [
            cost
            for item in review.reviews
            for cost in change_reviews.costs_moved(self._store, item, item.baseline, item.proposed)
        ]

    def record_findings(self, resource_ids: Collection[str]) -> list[Finding]:
        """Return warnings of any request for these resources that will not have its effect."""
        drafts = self._drafts(resource_ids).values()
        return [
            item for draft in drafts for item in checks.master_file_findings(self._store, draft)
        ]

    def acceptance_findings(self, number: int) -> list[Finding]:
        """Return warnings of a doubtful date, for a request whose acceptance was just recorded."""
        return run_rules(ACCEPTANCE_RULES, self.with_number(number).parts[0])

    def changes_to_answer(self, request: ChangeRequest) -> list[RequestedChange]:
        """Return a request's changes one by one, or raise InputError if it cannot be accepted."""
        request.details.in_state(RequestState.ACCEPTED)
        return requested_changes(request, self.review(request))

    def partial_acceptance_findings(
        self, changes: Sequence[RequestedChange], accepted: Sequence[RequestedChange]
    ) -> list[Finding]:
        """Return warnings if only some of the changes that go together are accepted."""
        return run_rules(PARTIAL_ACCEPTANCE_RULES, changes, accepted)

    def pending(self, review: ChangeReview) -> list[PendingChange]:
        """Return each waiting request's changes, and then the unsent ones.

        `review` is that of the resource's draft. A field that was sent and then changed again is
        listed for each.
        """
        master_file = read_master_file(self._store, review.draft.id)
        pending = [
            PendingChange(difference, part.details)
            for part in master_file.waiting
            for difference in self.review(ChangeRequest((part,))).own_changes
        ]
        if not changes_between(master_file.as_sent, review.draft):
            return pending
        unsent = unsent_changes(master_file, review.draft, review.parameters)
        request_by_path = {
            change.path: part.details
            for part in reversed(master_file.in_state(RequestState.DRAFT))
            for change in changes_in_draft_request(unsent, part)
        }
        return pending + [
            PendingChange(difference, request_by_path.get(difference.path))
            for difference in review.changes
        ]

    def pending_costs(self, review: ChangeReview) -> list[MovedCost]:
        """Return each cost that differs from what CAISO has accepted to a review's draft."""
        accepted = review.master_file.as_accepted
        return change_reviews.costs_moved(self._store, review, accepted, review.draft)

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
            change_reviews.change_review(
                self._store,
                drafts[resource_id],
                master_files[resource_id],
                details,
                changes[resource_id],
                row_orders[resource_id],
            )
            for resource_id in sorted(changes, key=natural_order)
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


def paths_of(changes: Iterable[FieldChange]) -> list[FieldPath]:
    return [change.path for change in changes]
