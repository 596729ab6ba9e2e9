"""This module reads all that the window shows of one resource on one day."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from core.changes.differences import Difference
from core.changes.marks import ChangeMark, change_marks
from core.costs.priced_day import PricedDay
from core.model.edit import JournalEntry
from core.model.resource import Resource
from core.rules.finding import Finding
from core.store.store import Store
from core.workspace import change_reviews, checks, lookups
from core.workspace.master_files import read_master_file


class ResourceDayView(NamedTuple):
    """A view holds one resource's day as the store had it at one moment.

    If the store has no resources, only `latest_edit` is set.
    """

    latest_edit: JournalEntry | None
    draft: Resource | None = None
    priced: PricedDay | None = None
    findings: Sequence[Finding] = ()
    changes: Sequence[Difference] = ()  # since the latest accepted revision
    marks: Sequence[ChangeMark] = ()


def read_view(store: Store, resource_id: str, day: date) -> ResourceDayView:
    """Return the view of a resource's day. An unknown ID gives the first resource by name."""
    with store.snapshot():
        draft = store.resources([resource_id]).get(resource_id) or _first_draft_by_name(store)
        if draft is None:
            return ResourceDayView(store.latest_edit())
        priced = lookups.priced_day(store, draft, day)
        findings = checks.findings(store, draft, priced)
        changes = change_reviews.pending_changes(store, draft)
        marks = change_marks(read_master_file(store, draft.id), draft, priced.parameters)
        return ResourceDayView(store.latest_edit(), draft, priced, findings, changes, marks)


def _first_draft_by_name(store: Store) -> Resource | None:
    """Return the draft whose name sorts first, or None if the store has no resources."""
    fleet = store.fleet()
    if not fleet:
        return None
    first = min(fleet, key=lambda entry: entry.label.casefold())
    return store.resources([first.id]).get(first.id)
