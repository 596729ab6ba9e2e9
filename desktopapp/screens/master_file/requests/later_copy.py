"""This module finds the values of a waiting request that CAISO's copy has moved on from."""

from dataclasses import replace
from typing import NamedTuple

from core.changes.differences import find_differences
from core.changes.field_changes import holds, with_changes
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
    """Return the fields of the selected request, if it waits, that a later copy has changed."""
    request = contents.review
    if request is None or request.details.state is not RequestState.SUBMITTED:
        return []
    return [value for review in request.reviews for value in _outdated_in(review)]


def _outdated_in(review: ChangeReview) -> list[OutdatedValue]:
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
            explanation += "already has the new value. If CAISO accepted the request, record that."
        else:
            explanation += f"has {in_copy}, but the request was sent as a change from {when_sent}."
        # The draft may have its transitions in other rows than the copy has.
        place = difference.place
        if difference.path.move:
            place = replace(place, row=None, move=difference.path.move)
        values.append(
            OutdatedValue(review.draft.id, difference.path, place, difference.subject, explanation)
        )
    return values
