"""This module defines the Workspace, the only way into a store for the window and the commands.

It offers the Python API as its own methods, and the other use cases as one attribute per subject.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from datetime import date, datetime
from difflib import get_close_matches
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar, Unpack

from core.changes.review import ChangeReview
from core.costs.figures import CostFigures, cost_figures
from core.costs.priced_day import PricedDay
from core.exchange.reading.identifiers import IdIndex
from core.model.card import Card
from core.model.card_event import CardEvent
from core.model.document import Document
from core.model.edit import Edit, JournalEntry
from core.model.errors import ConflictError, InputError, StoreError
from core.model.import_mode import ImportMode
from core.model.parameters import Parameters
from core.model.progress import Progress, ignore_progress
from core.model.request import ChangeRequest
from core.model.resource import FleetEntry, Resource
from core.model.revision import Revision
from core.model.trade_day import to_utc_instant
from core.outages.correspondence import with_cards_edited
from core.outages.entries import OutageEntry
from core.outages.query import OutageQuery, parse_state
from core.outages.summary import OutageSummary
from core.planning.availability import Availability
from core.rules.catalog import errors_first
from core.rules.finding import Finding
from core.store.address import Address
from core.store.waiting import Waiter
from core.workspace import change_reviews, checks, lookups
from core.workspace.ambient import Ambient
from core.workspace.attention import Attention
from core.workspace.audit import Audit
from core.workspace.availability import Charges
from core.workspace.card_checks import CardChecks
from core.workspace.cards import Cards
from core.workspace.copies import Copies
from core.workspace.correspondence import Correspondence, SubmissionPlan
from core.workspace.due_items import DueItem
from core.workspace.master_files import read_master_files
from core.workspace.outage_effects import OutageEffects
from core.workspace.outage_entries import OutageEntries, edited_card
from core.workspace.outages import Outages
from core.workspace.overview import Overview
from core.workspace.plans import Plans
from core.workspace.preview import PreviewHour, preview_hours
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
    from core.workspace.exports import ExportReport, FileExports
    from core.workspace.fleet_table import FleetTable
    from core.workspace.import_report import ImportReport
    from core.workspace.imports import Imports
    from core.workspace.packages import Packages
    from core.workspace.preparing import Preparing
    from core.workspace.templates import Templates

T = TypeVar("T")
_MAX_RETRIES = 8
PathName = str | PathLike[str]


class Workspace:
    """A workspace opens the store in a file or at a postgresql:// address, or creates it.

    Wherever a method takes `resource_ids`, giving none means every resource, unless it says
    otherwise.
    """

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

    def preview(self, resource_id: str, day: date) -> list[PreviewHour]:
        """Return the net limits and minimum load cost for each hour and level."""
        return preview_hours(self.priced_day(self.draft(resource_id), day))

    def costs(self, resource_id: str, day: date) -> list[CostFigures]:
        """Return the figures for each minimum load, start-up and transition cost on a day."""
        return cost_figures(self.priced_day(self.draft(resource_id), day))

    def check(self, resource_ids: Iterable[str] = (), day: date | None = None) -> list[Finding]:
        """Return the findings on the registrations and, given a day, on that too, errors first."""
        with self._store.snapshot():
            findings = []
            for draft in self.drafts(resource_ids):
                priced = self.priced_day(draft, day) if day else None
                findings += self.findings(draft, priced)
            return errors_first(findings)

    def findings(self, draft: Resource, day: PricedDay | None = None) -> list[Finding]:
        """Return the findings on one draft and, given a priced day, on that too, errors first."""
        return checks.findings(self._store, draft, day)

    def accept(self, resource_id: str, effective: date, existing: bool = False) -> Revision:
        """Record that CAISO accepted the draft from a date or, if `existing`, already had it."""
        return self.accept_all(effective, [resource_id], existing)[0]

    def accept_all(
        self, effective: date, resource_ids: Iterable[str] = (), existing: bool = True
    ) -> list[Revision]:
        """Record the drafts as accepted from a date, and return the revisions then in effect.

        With no IDs, this covers only the registered resources that have no revision yet.
        """
        ids = list(resource_ids) or self.revisions.ids_without_revisions()
        if not ids:
            return []
        revisions = self.revisions
        record = revisions.edit_to_record_copies if existing else revisions.edit_to_accept_drafts
        self.commit_with_retry(lambda: record(self.drafts(ids), effective))
        master_files = read_master_files(self._store, [draft.id for draft in self.drafts(ids)])
        in_effect = (master_file.in_effect(effective) for master_file in master_files.values())
        return [revision for revision in in_effect if revision]

    def download(
        self, first: date, last: date | None = None, progress: Progress | None = None
    ) -> "ImportReport":
        """Download and store the fleet's prices from OASIS. What failed is among the findings."""
        fetched = self.downloads.fetch_prices(first, last or first, progress or ignore_progress)
        return self.commit_result_with_retry(
            lambda: self.downloads.plan_import(fetched), lambda report: report.edit
        )

    def add_outage(self, resource_id: str, **entry: Unpack[OutageEntry]) -> OutageSummary:
        """Make a card from what is limited, when and why. A time with no zone is Pacific."""
        edit = self.commit_with_retry(
            lambda: self.outage_entries.edit_to_add(self.draft(resource_id).id, entry)
        )
        card = self.cards.with_key(edited_card(edit).key)
        return self.outages.summary(card or edited_card(edit))

    def change_outage(self, number: int, **entry: Unpack[OutageEntry]) -> OutageSummary:
        """Change what is given on the card with this number, and leave the rest as it is."""
        self.commit_with_retry(
            lambda: self.outage_entries.edit_to_change(self.cards.with_number(number), entry)
        )
        return self.outages.summary(self.cards.with_number(number))

    def move_outage(self, number: int, days: int) -> OutageSummary:
        """Move the card with this number by whole days, and keep its Pacific clock times."""
        self.commit_with_retry(
            lambda: self.cards.edit_to_move(self.cards.with_number(number), days)
        )
        return self.outages.summary(self.cards.with_number(number))

    def unit_out(
        self,
        resource_id: str,
        unit: str,
        start: datetime,
        end: datetime | None = None,
        planned: bool = False,
    ) -> list[str]:
        """Record that a unit is out, and return lines that say what that leaves.

        A time with no zone is Pacific. With no end, the unit is out until further notice.
        """
        span = (to_utc_instant(start), to_utc_instant(end) if end else None)
        edit = self.commit_with_retry(
            lambda: self.units.edit_to_take_out(self.draft(resource_id), unit, span, planned)
        )
        return self.units.describe_edit(edit)

    def unit_back(self, resource_id: str, unit: str, at: datetime) -> list[str]:
        """Record that a unit is back, and return lines that describe the outages that ended."""
        edit = self.commit_with_retry(
            lambda: self.units.edit_to_bring_back(self.draft(resource_id), unit, to_utc_instant(at))
        )
        return self.units.describe_edit(edit)

    def submit(self, day: date, resource_ids: Iterable[str] = ()) -> SubmissionPlan:
        """Record a day's unsent cards as submitted, and hold back those that have errors."""
        wanted_ids = list(resource_ids)

        def plan_submission() -> SubmissionPlan:
            return self.correspondence.plan_submission(
                self.drafts_with_cards(wanted_ids, day, own_only=True), day
            )

        return self.commit_result_with_retry(plan_submission, lambda submission: submission.edit)

    def submit_outage(
        self, number: int, at: datetime | None = None, oms_id: str = "", note: str = ""
    ) -> OutageSummary:
        """Record that CAISO was told of a card, of its update or of its cancellation."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_submit(card, at, oms_id, note)
        )

    def answer_outage(
        self, number: int, answer: str, at: datetime | None = None, note: str = ""
    ) -> OutageSummary:
        """Record CAISO's answer to a card, which is "approved" or "denied"."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_answer(card, answer, at, note)
        )

    def log_call(
        self, number: int, spoke_to: str, at: datetime | None = None, note: str = ""
    ) -> OutageSummary:
        """Log a call to CAISO about a card, which settles any call that was due."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_log_call(card, spoke_to, at, note)
        )

    def cancel_outage(self, number: int, note: str = "") -> OutageSummary:
        """Cancel a card. If CAISO has it, telling CAISO is due until that is recorded."""
        return self.commit_for_card(
            number, lambda card: self.correspondence.edit_to_cancel(card, note)
        )

    def commit_for_card(self, number: int, build_edit: Callable[[Card], Edit]) -> OutageSummary:
        """Commit an edit of the card with this number, and return the card as it then is."""
        self.commit_with_retry(lambda: build_edit(self.cards.with_number(number)))
        return self.outages.summary(self.cards.with_number(number))

    def due(self, day: date, resource_ids: Iterable[str] = ()) -> list[DueItem]:
        """Return what needs attention on a day, most urgent first."""
        return self.attention.due_items(self.stored_ids(resource_ids), day)

    def find_outages(
        self,
        resource_ids: Iterable[str] = (),
        first: date | None = None,
        last: date | None = None,
        states: Iterable[str] = (),
        text: str = "",
    ) -> list[OutageSummary]:
        """Return the cards and published outages that touch these trade days, by start.

        A state is a card's, such as "approved", or "published". `text` is found in any case.
        """
        query = OutageQuery(
            resource_ids=tuple(self.stored_ids(resource_ids)),
            first=first,
            last=last,
            states=tuple(parse_state(state) for state in states),
            text=text,
        )
        return self.outages.search(query)

    def audit(
        self, resource_ids: Iterable[str] = (), first: date | None = None, last: date | None = None
    ) -> list[CardEvent]:
        """Return the cards' events recorded from one day through another, oldest first."""
        return self.audit_trail.events(self.stored_ids(resource_ids), first, last)

    def availability(self, resource_id: str, month: date) -> Availability:
        """Return the estimate of a resource's availability and its charge for a month."""
        return self.charges.month_estimate(self.draft(resource_id), month)

    def changes(
        self, resource_id: str, submit: date, effective: date | None = None
    ) -> ChangeReview:
        """Return the review of the unsent changes, or else the waiting ones, sent on `submit`."""
        return change_reviews.draft_review(self._store, self.draft(resource_id), submit, effective)

    def change_requests(self, resource_ids: Iterable[str] = ()) -> list[ChangeRequest]:
        """Return the change requests that cover any of these resources, by number."""
        return self.requests.listed(self.stored_ids(resource_ids))

    def accept_request(self, number: int, effective: date, reference: str = "") -> ChangeRequest:
        """Record that CAISO accepted a request from a date."""
        return self._commit_for_request(
            number, lambda request: self.requests.edit_to_accept(request, effective, reference)
        )

    def reject_request(self, number: int) -> ChangeRequest:
        """Record that CAISO rejected a request. Its changes are then unsent."""
        return self._commit_for_request(number, self.requests.edit_to_reject)

    def withdraw_request(self, number: int) -> ChangeRequest:
        """Record that a request is withdrawn. Its changes are then unsent."""
        return self._commit_for_request(number, self.requests.edit_to_withdraw)

    def review_request(self, number: int) -> ChangeRequest:
        """Mark a request that someone else wrote as reviewed by this user."""
        return self._commit_for_request(number, self.requests.edit_to_mark_reviewed)

    def _commit_for_request(
        self, number: int, build_edit: Callable[[ChangeRequest], Edit]
    ) -> ChangeRequest:
        self.commit_with_retry(lambda: build_edit(self.requests.with_number(number)))
        return self.requests.with_number(number)

    def import_files(
        self,
        paths: Iterable[PathName],
        all_resources: bool = False,
        answers: Mapping[str, str] | None = None,
        update: bool = False,
        as_caiso: bool = False,
        day: date | None = None,
    ) -> "ImportReport":
        """Import all of the files, or raise InputError and import none.

        With `all_resources`, CAISO's public outage report is also taken for resources that are not
        in the fleet. `answers` reply to the questions that the files raise, by key or by topic.
        With `update`, a template changes only the values that it gives. With `as_caiso`, it is
        reconciled as CAISO's copy of `day`, by default today.
        """
        files = [Path(path) for path in paths]
        mode = ImportMode.from_flags(update, as_caiso)

        def plan_import() -> "ImportReport":
            return self.imports.plan(files, all_resources, ignore_progress, answers, mode, day)

        imported = self.commit_result_with_retry(plan_import, lambda report: report.edit)
        return self.imports.with_rule_findings(imported)

    def export_rdt(
        self,
        path: PathName,
        resource_ids: Iterable[str] = (),
        force: bool = False,
        template: PathName | None = None,
    ) -> "ExportReport":
        """Write a resource data template, in Stagecard's layout or into a copy of `template`.

        Errors stop the export unless `force` is true.
        """
        user_template = Path(template) if template else None
        report = self.templates.export(Path(path), self.drafts(resource_ids), force, user_template)
        return self.remember_template(user_template, report)

    def remember_template(self, template: Path | None, report: "ExportReport") -> "ExportReport":
        """Make a workbook that was filled the store's last template, and return the report."""
        if template and report.written:
            # The file is written, and a store that can only be read must not make that a failure.
            with suppress(StoreError):
                self.commit(self.templates.edit_to_remember(template))
        return report

    def export_card(
        self, path: PathName, resource_id: str, day: date, force: bool = False
    ) -> "ExportReport":
        """Write one resource's cards for a day. Errors stop the export unless `force` is true."""
        return self.export_cards(path, day, [resource_id], force)

    def export_cards(
        self, path: PathName, day: date, resource_ids: Iterable[str] = (), force: bool = False
    ) -> "ExportReport":
        """Write these resources' cards for a day. Errors stop the export unless `force` is true."""
        drafts = self.drafts_with_cards(resource_ids, day)
        return self.record_export(path, self.exports.export_cards(Path(path), drafts, day, force))

    def export_outages(
        self,
        path: PathName,
        resource_ids: Iterable[str] = (),
        first: date | None = None,
        last: date | None = None,
    ) -> "ExportReport":
        """Write the cards and published outages that touch these days, as .xlsx or .csv."""
        wanted_ids = list(resource_ids)
        stored_ids = [draft.id for draft in self.drafts(wanted_ids)] if wanted_ids else []
        query = OutageQuery(resource_ids=tuple(stored_ids), first=first, last=last)
        return self.record_export(path, self.exports.export_outages(Path(path), query))

    def record_export(self, path: PathName, report: "ExportReport") -> "ExportReport":
        """Add an event to each card that was written to a file, and return the report."""
        self.commit(self.correspondence.edit_to_record_export(report.cards, Path(path).name))
        return report

    def export_prices(self, path: PathName) -> "ExportReport":
        """Write the whole price list."""
        return self.exports.export_prices(Path(path))

    def _draft_with_similar_id(self, typed_id: str) -> Resource:
        """Return the draft whose ID matches loosely, or raise InputError with a suggestion."""
        ids = [entry.id for entry in self.fleet()]
        if resource_id := IdIndex(ids).find(typed_id):
            return self._store.resources([resource_id])[resource_id]
        message = f"There is no resource {typed_id} in {self.address}."
        if suggestions := get_close_matches(typed_id, ids, 1):
            message += f" Did you mean {suggestions[0]}?"
        raise InputError(message)
