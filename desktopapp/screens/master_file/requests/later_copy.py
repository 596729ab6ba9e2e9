"""This module finds the values of a sent request that a later copy of CAISO's bears on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from core.changes.differences import Difference, find_differences
from core.changes.field_changes import holds, with_changes
from core.changes.partial_acceptance import RequestedChange, is_partly_downloaded, requested_changes
from core.changes.request_review import RequestReview
from core.changes.review import ChangeReview
from core.model.field_change import FieldPath
from core.model.place import Place
from core.model.request import RequestState
from desktopapp.screens.master_file.requests.contents import PageContents


class OutdatedValue(NamedTuple):
    """This is a field that has another value at CAISO than the request was written against."""

    resource_id: str
    path: FieldPath
    place: Place
    subject: str
    explanation: str


def outdated_values(contents: PageContents) -> list[OutdatedValue]:
    """Return the selected request's fields that a later copy has changed, or has failed to."""
    request, review = contents.request, contents.review
    if request is None or review is None:
        return []
    if review.details.state not in (RequestState.SUBMITTED, RequestState.ACCEPTED):
        return []
    changes = requested_changes(request, review)
    is_partial = is_partly_downloaded(changes)
    if review.details.state is RequestState.ACCEPTED:
        return _unconfirmed_in(review, changes, is_partial)
    advice = "If CAISO accepted the request, record that."
    if is_partial:
        advice = "It lacks other changes. If CAISO refused those, press Partly accepted."
    return [value for item in review.reviews for value in _outdated_in(item, advice)]


def _unconfirmed_in(
    review: RequestReview, changes: Sequence[RequestedChange], is_partial: bool
) -> list[OutdatedValue]:
    """Return the changes of an accepted request that the next download does not have."""
    button = "Partly accepted" if is_partial else "CAISO rejected it"
    places = {
        (item.draft.id, difference.path): _in_any_row(difference)
        for item in review.reviews
        for difference in item.own_changes
    }
    return [
        OutdatedValue(
            *change.key,
            places[change.key],
            change.subject,
            f"CAISO's copy of {change.missing_from.effective} has the old value. If CAISO never "
            f"made the change, press {button}.",
        )
        for change in changes
        if change.missing_from and change.key in places
    ]


def _in_any_row(difference: Difference) -> Place:
    """Return a difference's place, for a draft that may have its transitions in other rows."""
    if difference.path.move:
        return replace(difference.place, row=None, move=difference.path.move)
    return difference.place


def _outdated_in(review: ChangeReview, advice: str) -> list[OutdatedValue]:
    copy = review.master_file.latest_copy
    if copy is None or copy.revision < review.revision:
        return []
    changes = {change.path: change for change in review.field_changes if change.path.field}
    as_when_sent = with_changes(copy.registration, [item.reversed() for item in changes.values()])
    values = []
    for difference in find_differences(as_when_sent, copy.registration, review.parameters):
        if difference.path not in changes:
            continue
        when_sent, in_copy = (text or "blank" for text in difference.old_and_new_text)
        explanation = f"CAISO's copy of {copy.effective} "
        if holds(copy.registration, changes[difference.path]):
            explanation += f"already has the new value. {advice}"
        else:
            explanation += f"has {in_copy}, but the request was sent as a change from {when_sent}."
        place = _in_any_row(difference)
        values.append(
            OutdatedValue(review.draft.id, difference.path, place, difference.subject, explanation)
        )
    return values
