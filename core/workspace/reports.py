"""This module reports what plants lost over a period."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from functools import partial

from core.changes.master_file import MasterFile
from core.model.errors import InputError
from core.model.imported_reports import ImportedReports
from core.model.ordering import natural_order
from core.model.progress import Progress, ignore_progress
from core.model.resource import Resource
from core.outages.matching import cards_and_published
from core.reports.lost_energy import PlantPeriod, plant_report
from core.reports.notes import ReportNotes
from core.reports.results import LostEnergyReport, PlantReport
from core.store.store import Store
from core.workspace.lookups import outages_between
from core.workspace.master_files import read_master_files
from core.workspace.report_duties import DutiesReader
from core.workspace.use_cases import UseCases


class Reports(UseCases):
    """These use cases report on a period. They store nothing."""

    def __init__(
        self, store: Store, find_drafts: Callable[[Iterable[str]], list[Resource]]
    ) -> None:
        super().__init__(store)
        self._find_drafts = find_drafts

    def lost_energy(
        self,
        resource_ids: Iterable[str],
        first: date,
        last: date,
        progress: Progress = ignore_progress,
    ) -> LostEnergyReport:
        """Return what these resources, or with none named the fleet, lost over these trade days.

        Raise InputError for an unknown resource, an empty store or a period that runs backwards.
        """
        if last < first:
            raise InputError(f"The period runs backwards: it ends on {last}, before {first}.")
        with self._store.reading_aside(), self._store.snapshot():
            drafts = self._find_drafts(resource_ids)
            if not drafts:
                raise InputError(
                    "There is no resource to report on. Import a registration, or CAISO's "
                    "public outage report."
                )
            master_files = read_master_files(self._store, [draft.id for draft in drafts])
            duties_reader = DutiesReader(self._store, first, last)
            plants = []
            imported = self._store.document(ImportedReports) or ImportedReports()
            notes = ReportNotes(first, last, imported.times)
            for done, draft in enumerate(drafts):
                show_progress = partial(progress, f"Adding up {draft.id}", done / len(drafts))
                show_progress()
                period = self._read_period(draft, master_files[draft.id], first, last)
                duties = duties_reader.of_plant(period)
                plants.append(replace(plant_report(period, show_progress), duties=duties))
                notes.add(period, plants[-1])
        plants.sort(key=_most_lost_first)
        return LostEnergyReport(
            first=first,
            last=last,
            plants=tuple(plants),
            notes=notes.sentences(),
            uncovered_days=len(notes.uncovered_days),
        )

    def _read_period(
        self, draft: Resource, master_file: MasterFile, first: date, last: date
    ) -> PlantPeriod:
        """Return a plant's outages, and the registration that each day's sheet shows."""
        effective = {revision.effective for revision in master_file.accepted}
        days = [first, *sorted(day for day in effective if first < day <= last)]
        registrations = {day: master_file.registration_on(day) or draft for day in days}
        outages = outages_between(self._store, draft.id, first, last)
        # A linked outage counts under its card, even where only CAISO's record is in the period.
        cards, published = cards_and_published(outages)
        keys = {card.key for card in cards}
        linked = self._store.cards_with_oms_ids(draft.id, {outage.oms_id for outage in published})
        outages += [card for card in linked if card.key not in keys and card.limits_plant]
        return PlantPeriod(first, last, registrations, outages)


def _most_lost_first(plant: PlantReport) -> tuple[bool, float, str]:
    lost_mwh = float(plant.figures.lost_mwh) if plant.figures else 0
    return plant.figures is None, -lost_mwh, natural_order(plant.resource_id)
