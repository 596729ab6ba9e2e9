"""This module defines the Workspace, the only way into a store for the window and the commands.

It offers the Python API as its own methods, and the other use cases as one attribute per subject.
Those attributes are in `workspace_base.py`, the methods on outages in `outage_methods.py`, and
`fit` in `fit_methods.py`.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from core.changes.review import ChangeReview
from core.costs.figures import CostFigures, cost_figures
from core.model.edit import Edit
from core.model.errors import StoreError
from core.model.import_mode import ImportMode
from core.model.progress import Progress, ignore_progress
from core.model.request import ChangeRequest
from core.model.revision import Revision
from core.outages.query import OutageQuery
from core.planning.availability import Availability
from core.rules.catalog import errors_first
from core.rules.finding import Finding
from core.workspace import change_reviews
from core.workspace.fit_methods import FitMethods
from core.workspace.master_files import read_master_files
from core.workspace.outage_methods import OutageMethods
from core.workspace.preview import PreviewHour, preview_hours
from core.workspace.workspace_base import PathName

if TYPE_CHECKING:
    from core.planning.what_if_results import WhatIf
    from core.reports.results import LostEnergyReport
    from core.workspace.exports import ExportReport
    from core.workspace.import_report import ImportReport


class Workspace(OutageMethods, FitMethods):
    """A workspace opens the store in a file or at a postgresql:// address, or creates it.

    Wherever a method takes `resource_ids`, giving none means every resource, unless it says
    otherwise.
    """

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

    def report(
        self,
        first: date,
        last: date,
        resource_ids: Iterable[str] = (),
        progress: Progress | None = None,
    ) -> "LostEnergyReport":
        """Return the energy that outages took from one trade day through another, and why."""
        return self.reports.lost_energy(resource_ids, first, last, progress or ignore_progress)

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

    def availability(self, resource_id: str, month: date) -> Availability:
        """Return the estimate of a resource's availability and its charge for a month."""
        return self.charges.month_estimate(self.draft(resource_id), month)

    def what_if(
        self,
        resource_id: str,
        first: date,
        last: date,
        node: str = "",
        request: int | None = None,
        progress: Progress | None = None,
    ) -> "WhatIf":
        """Return what the registration in effect and the draft would have earned at stored LMPs.

        Given a request's number, only that request's changes are priced.
        """
        stored_id = self.draft(resource_id).id
        progress = progress or ignore_progress
        return self.what_ifs.compare(stored_id, first, last, node, request, progress)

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
