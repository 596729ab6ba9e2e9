"""This module opens a store with its use cases, commits edits, and finds drafts by ID."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Self, TypeVar

from core.costs.priced_day import PricedDay
from core.exchange.reading.identifiers import IdIndex
from core.model.document import Document
from core.model.edit import Edit, JournalEntry
from core.model.errors import ConflictError, InputError
from core.model.parameters import Parameters
from core.model.resource import FleetEntry, Resource
from core.outages.correspondence import with_cards_edited
from core.rules.finding import Finding
from core.store.address import Address
from core.store.waiting import Waiter
from core.workspace import checks, lookups
from core.workspace.ambient import Ambient
from core.workspace.attention import Attention
from core.workspace.audit import Audit
from core.workspace.availability import Charges
from core.workspace.card_checks import CardChecks
from core.workspace.cards import Cards
from core.workspace.copies import Copies
from core.workspace.correspondence import Correspondence
from core.workspace.outage_effects import OutageEffects
from core.workspace.outage_entries import OutageEntries
from core.workspace.outages import Outages
from core.workspace.overview import Overview
from core.workspace.plans import Plans
from core.workspace.prices import Prices
from core.workspace.registrations import Registrations
from core.workspace.requests import Requests
from core.workspace.revisions import Revisions
from core.workspace.setup import Setup
from core.workspace.stores import Backups, open_store
from core.workspace.unit_outages import UnitOutages
from core.workspace.use_cases import edit_to_replace_document, require_unchanged
from core.workspace.view import ResourceDayView, read_view

if TYPE_CHECKING:
    from core.workspace.downloads import Downloads
    from core.workspace.exports import FileExports
    from core.workspace.fitting import Fitting
    from core.workspace.fleet_table import FleetTable
    from core.workspace.imports import Imports
    from core.workspace.packages import Packages
    from core.workspace.preparing import Preparing
    from core.workspace.reports import Reports
    from core.workspace.templates import Templates
    from core.workspace.what_if import WhatIfs

T = TypeVar("T")
_MAX_RETRIES = 8
PathName = str | PathLike[str]


class WorkspaceBase:
    """This is the part of a `Workspace` that every subject needs."""

    def __init__(self, path: PathName | Address) -> None:
        self.address = Address.parse(path)
        store = open_store(self.address)
        self._store = store
        self.ambient = Ambient(store)
        self.attention = Attention(store)
        self.card_checks = CardChecks(store)
        self.audit_trail = Audit(store)
        self.cards = Cards(store)
        self.charges = Charges(store)
        self.copies = Copies(store)
        self.correspondence = Correspondence(store)
        self.outage_effects = OutageEffects(store)
        self.outage_entries = OutageEntries(store)
        self.outages = Outages(store)
        self.overview = Overview(store)
        self.plans = Plans(store)
        self.prices = Prices(store)
        self.registrations = Registrations(store)
        self.requests = Requests(store)
        self.revisions = Revisions(store)
        self.backups = Backups(store)
        self.setup = Setup(store)
        self.units = UnitOutages(store)

    # These subjects load on first use and not at start-up, as most import every file format.
    @cached_property
    def imports(self) -> "Imports":
        from core.workspace.imports import Imports

        return Imports(self._store)

    @cached_property
    def exports(self) -> "FileExports":
        from core.workspace.exports import FileExports

        return FileExports(self._store)

    @cached_property
    def templates(self) -> "Templates":
        from core.workspace.templates import Templates

        return Templates(self._store)

    @cached_property
    def packages(self) -> "Packages":
        from core.workspace.packages import Packages

        return Packages(self._store)

    @cached_property
    def downloads(self) -> "Downloads":
        from core.workspace.downloads import Downloads

        return Downloads(self._store)

    @cached_property
    def preparing(self) -> "Preparing":
        from core.workspace.preparing import Preparing

        return Preparing(self._store)

    @cached_property
    def fleet_table(self) -> "FleetTable":
        from core.workspace.fleet_table import FleetTable

        return FleetTable(self._store)

    @cached_property
    def fitting(self) -> "Fitting":
        from core.workspace.fitting import Fitting

        return Fitting(self._store)

    @cached_property
    def reports(self) -> "Reports":
        from core.workspace.reports import Reports

        return Reports(self._store, self.drafts)

    @cached_property
    def what_ifs(self) -> "WhatIfs":
        from core.workspace.what_if import WhatIfs

        return WhatIfs(self._store)

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def commit(self, edit: Edit) -> JournalEntry | None:
        """Store all of an edit or none of it. Return its journal entry, or None if it is empty."""
        return self._store.commit(edit)

    def was_committed(self, entry: JournalEntry) -> bool:
        """Return whether the edit of an UnconfirmedError was stored."""
        return self._store.was_committed(entry)

    def wait_with(self, waiter: Waiter) -> None:
        """Have `waiter` run each exchange with a server. It may read the store while it waits."""
        self._store.wait_with(waiter)

    def commit_result_with_retry(self, compute: Callable[[], T], edit_of: Callable[[T], Edit]) -> T:
        """Compute a result, commit the edit that `edit_of` takes from it, and return the result.

        If someone else's edit gets in first, compute it again, up to a limit.
        """

        def attempt() -> T:
            result = compute()
            self.commit(edit_of(result))
            return result

        for _ in range(_MAX_RETRIES):
            with suppress(ConflictError):
                return attempt()
        return attempt()

    def commit_with_retry(self, compute: Callable[[], Edit]) -> Edit:
        """Compute an edit, commit it and return it. If another gets in first, compute it again."""
        return self.commit_result_with_retry(compute, lambda edit: edit)

    @property
    def warnings(self) -> list[str]:
        """Return messages about what is unsafe in the store, such as backups that are failing."""
        return self._store.warnings

    def latest_edit(self) -> JournalEntry | None:
        """Return the journal's last entry, or None if nothing has been stored."""
        return self._store.latest_edit()

    def view(self, resource_id: str, day: date) -> ResourceDayView:
        """Return what the window shows of a resource's day. An unknown ID gives the first one."""
        return self.read_together(lambda: read_view(self._store, resource_id, day))

    def read_together(self, read: Callable[[], T]) -> T:
        """Call a function that only reads, with the store at one moment. It may be called twice."""
        return self._store.read_together(read)

    def as_last_read(self) -> AbstractContextManager[object]:
        """Return a context in which a read that was made lately takes no round trip to a server."""
        return self._store.as_last_read()

    def edit_to_replace(self, label: str, shown: Document, after: Document) -> Edit:
        """Return an edit that replaces a document as it was shown. A blank one is not stored."""
        return edit_to_replace_document(self._store, label, shown, after)

    def edit_to_fix(
        self, finding: Finding, draft: Resource, day: date, use_other_remedy: bool = False
    ) -> Edit:
        """Return the edit that fixes a finding on this draft and day, by one of its remedies.

        Raise ConflictError if the draft has changed, or the finding no longer applies.
        """
        with self._store.tracking_reads() as premises:
            require_unchanged(self._store, draft)
            current_findings = self.findings(draft, self.priced_day(draft, day))
            remedy = finding.other_remedy if use_other_remedy else finding.remedy
            if remedy is None or finding not in current_findings:
                raise ConflictError("That finding has just changed. Read it again.")
            return with_cards_edited(remedy).with_premises(premises)

    def parameters(self) -> Parameters:
        """Return the tariff's numbers, with any changes that the user has made in Settings."""
        return lookups.settings(self._store).parameters

    def fleet(self) -> list[FleetEntry]:
        """Return each resource's ID and name."""
        return self._store.fleet()

    def drafts(self, resource_ids: Iterable[str] = ()) -> list[Resource]:
        """Return each resource's draft registration once. An unknown ID raises InputError."""
        wanted_ids = list(resource_ids) or [entry.id for entry in self.fleet()]
        exact_matches = self._store.resources(wanted_ids)
        drafts_by_id = {}
        for resource_id in wanted_ids:
            draft = exact_matches.get(resource_id) or self._draft_with_similar_id(resource_id)
            drafts_by_id[draft.id] = draft
        return list(drafts_by_id.values())

    def stored_ids(self, resource_ids: Iterable[str]) -> list[str]:
        """Return these IDs as the store spells them. An unknown ID raises InputError."""
        wanted_ids = list(resource_ids)
        return [draft.id for draft in self.drafts(wanted_ids)] if wanted_ids else []

    def drafts_with_cards(
        self, resource_ids: Iterable[str], day: date, own_only: bool = False
    ) -> list[Resource]:
        """Return these resources' drafts or, with no IDs, those that have a card on the day.

        With `own_only`, published outages do not count.
        """
        wanted_ids = list(resource_ids)
        if not wanted_ids:
            store = self._store
            find = store.resources_with_cards if own_only else store.resources_with_outages
            wanted_ids = sorted(find(day, day))
        return self.drafts(wanted_ids) if wanted_ids else []

    def draft(self, resource_id: str) -> Resource:
        """Return a resource's draft registration. An unknown ID raises InputError."""
        return self.drafts([resource_id])[0]

    def priced_day(self, draft: Resource, day: date) -> PricedDay:
        """Return a day's limits and costs, under the revision then in effect or else the draft."""
        return lookups.priced_day(self._store, draft, day)

    def findings(self, draft: Resource, day: PricedDay | None = None) -> list[Finding]:
        """Return the findings on one draft and, given a priced day, on that too, errors first."""
        return checks.findings(self._store, draft, day)

    def _draft_with_similar_id(self, typed_id: str) -> Resource:
        """Return the draft whose ID matches loosely, or raise InputError with a suggestion."""
        ids = [entry.id for entry in self.fleet()]
        if resource_id := IdIndex(ids).find(typed_id):
            return self._store.resources([resource_id])[resource_id]
        message = f"There is no resource {typed_id} in {self.address}."
        if suggestions := get_close_matches(typed_id, ids, 1):
            message += f" Did you mean {suggestions[0]}?"
        raise InputError(message)
