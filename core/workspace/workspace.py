"""The one door to a store: the Python API, and the use cases by subject."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from difflib import get_close_matches
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar

from core.changes.review import Review
from core.costs.day_costs import PricedDay
from core.costs.figures import CostFigures, cost_figures
from core.exchange.reading.identifiers import Identifiers
from core.model.document import Document
from core.model.edit import Edit, Entry
from core.model.errors import ConflictError, InputError
from core.model.parameters import Parameters
from core.model.progress import Progress, unwatched
from core.model.resource import FleetEntry, Resource
from core.model.revision import Revision, in_effect
from core.model.trade_day import instant_of
from core.planning.availability import Availability
from core.rules.catalog import errors_first
from core.rules.finding import Finding
from core.store.address import Address
from core.workspace import lookups
from core.workspace.ambient import Ambient
from core.workspace.attention import Attention, DueItem
from core.workspace.availability import Charges
from core.workspace.card_history import revising
from core.workspace.cards import Cards, Submission
from core.workspace.copies import Copies
from core.workspace.overview import Overview
from core.workspace.plans import Plans
from core.workspace.preview import PreviewHour, preview_hours
from core.workspace.prices import Prices
from core.workspace.registrations import Registrations
from core.workspace.revisions import Revisions
from core.workspace.setup import Setup
from core.workspace.stores import Safekeeping, open_store
from core.workspace.unit_outages import UnitOutages
from core.workspace.use_cases import rely_on, replacement
from core.workspace.view import View, view_of

if TYPE_CHECKING:
    from core.workspace.downloads import Downloads
    from core.workspace.exports import ExportReport, Exports
    from core.workspace.imports import ImportReport, Imports
    from core.workspace.preparing import Preparing

T = TypeVar("T")
_MOST_RETRIES = 8
PathName = str | PathLike[str]


class Workspace:
    """Opens the store in a file or at a postgresql:// address, and creates it if there is none."""

    def __init__(self, path: PathName | Address) -> None:
        self.address = Address.of(path)
        self._store = store = open_store(self.address)
        self.registrations, self.revisions = Registrations(store), Revisions(store)
        self.cards, self.ambient = Cards(store), Ambient(store)
        self.units, self.copies = UnitOutages(store), Copies(store)
        self.prices, self.plans = Prices(store), Plans(store)
        self.overview, self.setup = Overview(store), Setup(store)
        self.charges, self.safekeeping = Charges(store), Safekeeping(store)
        self.attention = Attention(store)

    # These four bring in every file format, which a start need not wait for.
    @cached_property
    def imports(self) -> "Imports":
        from core.workspace.imports import Imports

        return Imports(self._store)

    @cached_property
    def exports(self) -> "Exports":
        from core.workspace.exports import Exports

        return Exports(self._store)

    @cached_property
    def downloads(self) -> "Downloads":
        from core.workspace.downloads import Downloads

        return Downloads(self._store)

    @cached_property
    def preparing(self) -> "Preparing":
        from core.workspace.preparing import Preparing

        return Preparing(self._store)

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def commit(self, edit: Edit) -> Entry | None:
        """Stores all of an edit, or nothing."""
        return self._store.commit(edit)

    def carry_out(self, compute: Callable[[], T], edit_of: Callable[[T], Edit]) -> T:
        """Commits what is worked out. If another's edit gets in first, it is worked out again."""
        for _ in range(_MOST_RETRIES):
            with suppress(ConflictError):
                self.commit(edit_of(result := compute()))
                return result
        self.commit(edit_of(result := compute()))
        return result

    def perform(self, compute: Callable[[], Edit]) -> Edit:
        """As `carry_out`, where the edit is all that is wanted."""
        return self.carry_out(compute, lambda edit: edit)

    @property
    def warnings(self) -> list[str]:
        return self._store.warnings

    def latest_edit(self) -> Entry | None:
        return self._store.latest_edit()

    def view(self, resource_id: str, day: date) -> View:
        return view_of(self._store, resource_id, day)

    def replacement(self, label: str, shown: Document, after: Document) -> Edit:
        return replacement(self._store, label, shown, after)

    def remedy(self, finding: Finding, draft: Resource, day: date) -> Edit:
        """Of one of the findings on this draft and day, so long as that still stands."""
        with self._store.noting() as premises:
            rely_on(self._store, draft)
            standing = self.findings(draft, self.priced_day(draft, day))
            if finding.remedy is None or finding not in standing:
                raise ConflictError("That finding has just changed. Read it again.")
            return revising(self._store, finding.remedy).resting_on(premises)

    def parameters(self) -> Parameters:
        return lookups.settings(self._store).parameters

    def fleet(self) -> list[FleetEntry]:
        return self._store.fleet()

    def drafts(self, resource_ids: Iterable[str] = ()) -> list[Resource]:
        """These resources' draft registrations, or every resource's if none is named."""
        wanted = list(resource_ids) or [entry.id for entry in self.fleet()]
        found = self._store.resources(wanted)
        drafts = (found.get(each) or self._by_loose_id(each) for each in wanted)
        return list({draft.id: draft for draft in drafts}.values())

    def carded(
        self, resource_ids: Iterable[str], day: date, own_only: bool = False
    ) -> list[Resource]:
        """As `drafts`. With none named, only those that have a card on the day."""
        wanted = list(resource_ids) or sorted(self._store.resources_with_cards(day, day, own_only))
        return self.drafts(wanted) if wanted else []

    def draft(self, resource_id: str) -> Resource:
        return self.drafts([resource_id])[0]

    def priced_day(self, draft: Resource, day: date) -> PricedDay:
        return lookups.priced_day(self._store, draft, day)

    def preview(self, resource_id: str, day: date) -> list[PreviewHour]:
        return preview_hours(self.priced_day(self.draft(resource_id), day))

    def costs(self, resource_id: str, day: date) -> list[CostFigures]:
        return cost_figures(self.priced_day(self.draft(resource_id), day))

    def check(self, resource_ids: Iterable[str] = (), day: date | None = None) -> list[Finding]:
        """Registration findings; with a day, its card and cost findings too."""
        with self._store.snapshot():
            return errors_first(
                finding
                for draft in self.drafts(resource_ids)
                for finding in self.findings(draft, self.priced_day(draft, day) if day else None)
            )

    def findings(self, draft: Resource, day: PricedDay | None = None) -> list[Finding]:
        return lookups.findings(self._store, draft, day)

    def accept(self, resource_id: str, effective: date, existing: bool = False) -> Revision:
        """Records that CAISO accepted the draft from that date, or already had it."""
        return self.accept_all(effective, [resource_id], existing)[0]

    def accept_all(
        self, effective: date, resource_ids: Iterable[str] = (), existing: bool = True
    ) -> list[Revision]:
        """With none named, for each resource that has no revision yet."""
        ids = list(resource_ids) or self.revisions.unrecorded()
        if not ids:
            return []
        self.perform(lambda: self.revisions.acceptance_of(self.drafts(ids), effective, existing))
        found = (in_effect(self.revisions.of(each.id), effective) for each in self.drafts(ids))
        return [each for each in found if each]

    def download(
        self, first: date, last: date | None = None, progress: Progress | None = None
    ) -> "ImportReport":
        """Stores the fleet's prices from OASIS. What could not be had is among the findings."""
        fetched = self.downloads.prices(first, last or first, progress or unwatched)
        return self.carry_out(partial(self.downloads.importing, fetched), lambda each: each.edit)

    def unit_out(
        self,
        resource_id: str,
        unit: str,
        start: datetime,
        end: datetime | None = None,
        planned: bool = False,
    ) -> list[str]:
        span = instant_of(start), end and instant_of(end)
        edit = self.perform(lambda: self.units.out(self.draft(resource_id), unit, span, planned))
        return self.units.account(self.draft(resource_id), edit)

    def unit_back(self, resource_id: str, unit: str, at: datetime) -> list[str]:
        edit = self.perform(lambda: self.units.back(self.draft(resource_id), unit, instant_of(at)))
        return self.units.account(self.draft(resource_id), edit)

    def submit(self, day: date, resource_ids: Iterable[str] = ()) -> Submission:
        wanted = list(resource_ids)
        return self.carry_out(
            lambda: self.cards.submission(self.carded(wanted, day, own_only=True), day),
            lambda each: each.edit,
        )

    def due(self, day: date, resource_ids: Iterable[str] = ()) -> list[DueItem]:
        wanted = list(resource_ids)
        return self.attention.due([each.id for each in self.drafts(wanted)] if wanted else [], day)

    def availability(self, resource_id: str, month: date) -> Availability:
        return self.charges.of_month(self.draft(resource_id), month)

    def changes(self, resource_id: str, submit: date, effective: date | None = None) -> Review:
        """The draft against the latest accepted revision, if it is submitted on that date."""
        return lookups.review(self._store, self.draft(resource_id), submit, effective)

    def import_files(
        self,
        paths: Iterable[PathName],
        all_resources: bool = False,
        answers: Mapping[str, str] | None = None,
    ) -> "ImportReport":
        """Loads all of the files or, raising InputError, none."""
        plan = partial(self.imports.plan, [*map(Path, paths)], all_resources, answers=answers)
        return self.imports.checked(self.carry_out(plan, lambda report: report.edit))

    def export_rdt(
        self,
        path: PathName,
        resource_ids: Iterable[str] = (),
        force: bool = False,
        template: PathName | None = None,
    ) -> "ExportReport":
        """In Stagecard's own layout or, given a template, into a copy of it."""
        own = Path(template) if template else None
        return self.exports.template(Path(path), self.drafts(resource_ids), force, own)

    def export_card(
        self, path: PathName, resource_id: str, day: date, force: bool = False
    ) -> "ExportReport":
        return self.export_cards(path, day, [resource_id], force)

    def export_cards(
        self, path: PathName, day: date, resource_ids: Iterable[str] = (), force: bool = False
    ) -> "ExportReport":
        return self.exports.cards(Path(path), self.carded(resource_ids, day), day, force)

    def export_prices(self, path: PathName) -> "ExportReport":
        return self.exports.prices(Path(path))

    def _by_loose_id(self, written: str) -> Resource:
        ids = [entry.id for entry in self.fleet()]
        if known := Identifiers(ids).find(written):
            return self._store.resources([known])[known]
        hint = "".join(f" Did you mean {each}?" for each in get_close_matches(written, ids, 1))
        raise InputError(f"There is no resource {written} in {self.address}.{hint}")
