"""This module reads from a store what a review of one resource's changes needs."""

from collections.abc import Sequence
from datetime import date

from core.changes.differences import Difference, find_differences
from core.changes.field_changes import changes_between, row_order_of
from core.changes.master_file import MasterFile
from core.changes.review import ChangeReview
from core.changes.unsent import changes_in_draft_request, unsent_changes
from core.costs.moved_costs import MovedCost, moved_costs
from core.costs.priced_day import PricedDay
from core.model.business_days import BusinessCalendar
from core.model.field_change import FieldChange, FieldPath
from core.model.registered import election_field_name, registered_values
from core.model.request import RequestDetails, RequestState
from core.model.resource import Resource
from core.model.trade_day import today
from core.rules.costs.elections import registered_costs_below_proxy
from core.store.store import Store
from core.workspace.lookups import (
    price_as_submitted,
    price_registration,
    registered_costs_on,
    settings,
)
from core.workspace.master_files import read_master_file


def change_review(
    store: Store,
    draft: Resource,
    master_file: MasterFile,
    details: RequestDetails,
    changes: Sequence[FieldChange],
    row_order: Sequence[FieldPath],
) -> ChangeReview:
    """Return the review of some changes to one resource, on a request's dates."""
    submit = details.submitted or today()
    store_settings = settings(store)
    others = master_file.without_request(details.number)
    own_revisions = (
        part.revision for part in master_file.parts if part.details.number == details.number
    )
    costs_under_proxy = []
    if others.as_accepted and registered_values(others.as_accepted):
        priced = price_registration(store, others.as_accepted, submit)
        costs_under_proxy = registered_costs_below_proxy(priced)
    return ChangeReview(
        draft=draft,
        field_changes=changes,
        master_file=others,
        revision=next(own_revisions, 0),
        submit_date=submit,
        requested_date=details.expected,
        parameters=store_settings.parameters,
        calendar=BusinessCalendar(store_settings),
        row_order=row_order,
        elections_passed_by_proxy=frozenset(
            election_field_name(cost.key) for cost in costs_under_proxy
        ),
        cards=store.cards_between(draft.id, submit, None),
    )


def draft_review(store: Store, draft: Resource, submit: date, wanted: date | None) -> ChangeReview:
    """Return the review of a draft's unsent changes or, with none, of all that wait for CAISO."""
    master_file = read_master_file(store, draft.id)
    changes = changes_between(master_file.as_sent, draft)
    if not changes:
        for part in master_file.waiting:
            master_file = master_file.without_request(part.details.number)
        changes = changes_between(master_file.as_sent, draft)
    details = RequestDetails(submitted=submit, wanted=wanted)
    return change_review(store, draft, master_file, details, changes, row_order_of(draft))


def draft_request_reviews(store: Store, draft: Resource) -> dict[int, ChangeReview]:
    """Return the review of this resource's part in each draft request, by request number."""
    master_file = read_master_file(store, draft.id)
    parts = master_file.in_state(RequestState.DRAFT)
    if not parts:
        return {}
    unsent = unsent_changes(master_file, draft, settings(store).parameters)
    return {
        part.details.number: change_review(
            store,
            draft,
            master_file,
            part.details,
            changes_in_draft_request(unsent, part),
            row_order_of(draft),
        )
        for part in parts
    }


def pending_changes(store: Store, draft: Resource) -> list[Difference]:
    """Return how the draft differs from what CAISO has accepted, whether that was sent or not.

    Before a first acceptance there are no changes, since otherwise every value would be one.
    """
    accepted = read_master_file(store, draft.id).as_accepted
    return find_differences(accepted, draft, settings(store).parameters) if accepted else []


def price_for_review(store: Store, review: ChangeReview, registration: Resource) -> PricedDay:
    """Return a registration at the prices of a review's day of submission, as CAISO judges it."""
    accepted = review.master_file.accepted
    latest_day = max([review.submit_date, *(revision.effective for revision in accepted)])
    current_costs = registered_costs_on(store, accepted, latest_day)
    return price_as_submitted(store, registration, review.submit_date, current_costs)


def costs_moved(
    store: Store, review: ChangeReview, old: Resource | None, new: Resource
) -> list[MovedCost]:
    """Return the costs that differ between two registrations, at a review's prices."""
    priced_old = price_for_review(store, review, old) if old else None
    return moved_costs(priced_old, price_for_review(store, review, new))
