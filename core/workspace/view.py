"""One resource on one day, as the window shows it."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from core.changes.differences import Difference
from core.costs.day_costs import PricedDay
from core.model.edit import Entry
from core.model.resource import Resource
from core.rules.finding import Finding
from core.store.store import Store
from core.workspace import lookups


class View(NamedTuple):
    """All of it is read at one moment. With no resource in the store, it is empty."""

    latest_edit: Entry | None
    draft: Resource | None = None
    priced: PricedDay | None = None
    findings: Sequence[Finding] = ()
    changes: Sequence[Difference] = ()  # since the latest accepted revision


def view_of(store: Store, resource_id: str, day: date) -> View:
    """Of the first resource by name, if there is no such one."""
    with store.snapshot():
        found = store.resources([resource_id])
        if not found and (fleet := store.fleet()):
            found = store.resources([min(fleet, key=lambda entry: entry.label.casefold()).id])
        if not found:
            return View(store.latest_edit())
        (draft,) = found.values()
        priced = lookups.priced_day(store, draft, day)
        findings = lookups.findings(store, draft, priced)
        changes = lookups.pending_changes(store, draft)
        return View(store.latest_edit(), draft, priced, findings, changes)
