"""This module says of each changed cell of a draft whether it is unsent, or in which request."""

from typing import NamedTuple

from core.changes.differences import Difference, find_differences
from core.changes.master_file import MasterFile
from core.model.parameters import Parameters
from core.model.request import RequestDetails
from core.model.resource import Resource


class ChangeMark(NamedTuple):
    """A mark is a difference in the draft, with the request in which it waits, if it was sent."""

    difference: Difference
    request: RequestDetails | None


def change_marks(
    master_file: MasterFile, draft: Resource, parameters: Parameters
) -> list[ChangeMark]:
    """Return a mark for each unsent difference, and for each that waits for CAISO's answer.

    Until a first registration is sent there are none, since otherwise every value would have one.
    """
    sent, accepted = master_file.as_sent, master_file.as_accepted
    if sent is None:
        return []
    marks = [ChangeMark(unsent, None) for unsent in find_differences(sent, draft, parameters)]
    if not (master_file.waiting and accepted):
        return marks
    unsent_cells = {(mark.difference.path, mark.difference.place) for mark in marks}
    requests = {
        change.path: part.details for part in master_file.waiting for change in part.changes
    }
    return marks + [
        ChangeMark(difference, requests[difference.path])
        for difference in find_differences(accepted, draft, parameters)
        if difference.path in requests and (difference.path, difference.place) not in unsent_cells
    ]
