"""An open store, and everything that a user can do with it."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Self

from core.changes.review import Review
from core.costs.day_costs import PricedDay
from core.costs.figures import CostFigures, cost_figures
from core.exchange.formats.prices import write_prices
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import Progress
from core.model.errors import InputError
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.revision import Revision, in_effect
from core.rules.catalog import errors_first
from core.rules.finding import Finding
from core.store.address import Address
from core.store.store import FleetEntry, Store
from core.workspace import exporting, lookups, revisions
from core.workspace.exporting import ExportReport
from core.workspace.importing import ImportReport, findings_after, plan_import
from core.workspace.locations import backups_of
from core.workspace.preview import PreviewHour, preview_hours

PathName = str | PathLike[str]


def _unwatched(_task: str, _done: float) -> None:
    """Progress that nobody is watching."""


class Workspace:
    """Opens the store in a file or at a postgresql:// address, and creates it if there is none."""

    def __init__(self, path: PathName | Address) -> None:
        address = Address.of(path)
        self.store = Store(address, backups_of(address))

    def close(self) -> None:
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def parameters(self) -> Parameters:
        return lookups.settings(self.store).parameters

    def fleet(self) -> list[FleetEntry]:
        return self.store.fleet()

    def drafts(self, resource_ids: Iterable[str] = ()) -> list[Resource]:
        """These resources' draft registrations, or every resource's if none is named."""
        wanted = list(resource_ids) or [entry.id for entry in self.fleet()]
        found = self.store.resources(wanted)
        drafts = (found.get(each) or self._by_loose_id(each) for each in wanted)
        return list({draft.id: draft for draft in drafts}.values())

    def draft(self, resource_id: str) -> Resource:
        return self.drafts([resource_id])[0]

    def priced_day(self, draft: Resource, day: date) -> PricedDay:
        return lookups.priced_day(self.store, draft, day)

    def preview(self, resource_id: str, day: date) -> list[PreviewHour]:
        return preview_hours(self.priced_day(self.draft(resource_id), day))

    def costs(self, resource_id: str, day: date) -> list[CostFigures]:
        return cost_figures(self.priced_day(self.draft(resource_id), day))

    def check(self, resource_ids: Iterable[str] = (), day: date | None = None) -> list[Finding]:
        """Registration findings; with a day, its card and cost findings too."""
        with self.store.snapshot():
            return errors_first(
                finding
                for draft in self.drafts(resource_ids)
                for finding in self.findings(draft, self.priced_day(draft, day) if day else None)
            )

    def findings(self, draft: Resource, day: PricedDay | None = None) -> list[Finding]:
        return lookups.findings(self.store, draft, day)

    def accept(self, resource_id: str, effective: date) -> Revision:
        """Records that CAISO accepted the draft from that date."""
        draft = self.draft(resource_id)
        self.store.commit(revisions.acceptance_of_draft(self.store, draft, effective))
        revision = in_effect(self.store.documents(Revision, draft.id), effective)
        assert revision is not None
        return revision

    def changes(self, resource_id: str, submit: date, effective: date | None = None) -> Review:
        """The draft against the latest accepted revision, if it is submitted on that date."""
        return lookups.review(self.store, self.draft(resource_id), submit, effective)

    def plan_import(
        self,
        paths: Iterable[PathName],
        all_resources: bool = False,
        progress: Progress = _unwatched,
    ) -> ImportReport:
        return plan_import(self.store, [Path(each) for each in paths], all_resources, progress)

    def carry_out(self, plan: ImportReport) -> ImportReport:
        self.store.commit(plan.edit)
        return self.checked(plan)

    def checked(self, plan: ImportReport) -> ImportReport:
        """A committed import, with the findings on what it brought in."""
        return replace(plan, findings=findings_after(self.store, plan))

    def import_files(self, paths: Iterable[PathName], all_resources: bool = False) -> ImportReport:
        """Loads all of the files or, raising InputError, none."""
        return self.carry_out(self.plan_import(paths, all_resources))

    def export_rdt(
        self,
        path: PathName,
        resource_ids: Iterable[str] = (),
        force: bool = False,
        template: PathName | None = None,
    ) -> ExportReport:
        """In Stagecard's own layout or, given a template, into a copy of it."""
        own = Path(template) if template else None
        return exporting.template(self.store, Path(path), self.drafts(resource_ids), force, own)

    def export_card(
        self, path: PathName, resource_id: str, day: date, force: bool = False
    ) -> ExportReport:
        return exporting.cards(Path(path), self.priced_day(self.draft(resource_id), day), force)

    def export_prices(self, path: PathName) -> ExportReport:
        write_prices(Path(path), self.store.prices())
        return ExportReport(True, [])

    def _by_loose_id(self, written: str) -> Resource:
        ids = [entry.id for entry in self.fleet()]
        if known := Identifiers(ids).find(written):
            return self.store.resources([known])[known]
        hint = "".join(f" Did you mean {each}?" for each in get_close_matches(written, ids, 1))
        raise InputError(f"There is no resource {written} in {self.store.address}.{hint}")
