"""This module lists a report's re-rates, its reporting of forced outages, and its RA charges."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter

from core.model.trade_day import clock_text
from core.model.wording import first_few, month_text, pluralize
from core.reports.adequacy import whole_months
from core.reports.results import DEFINITIONS, LostEnergyReport, PlantReport
from core.reports.timeliness import combined_timeliness
from desktopapp.screens.reports.cells import link_cell, number_cell, plant_cell
from desktopapp.screens.reports.detail_panel import Listing
from desktopapp.screens.reports.record_sheet import ReportColumn, ReportSheet
from desktopapp.session.grid.sheet import Cell
from desktopapp.session.session import Session

RERATES = "Re-rates"
REPORTING = "Reporting of forced outages"
RA = "RA availability charges"


class DutyListings:
    """Each of these listings covers one plant or, given None, all of the report's."""

    def __init__(
        self,
        session: Session,
        report: LostEnergyReport,
        show_cards: Callable[[str, Sequence[str]], None],
    ) -> None:
        self._session = session
        self._report = report
        self._show_cards = show_cards

    def rerates(self, only: PlantReport | None = None) -> Listing:
        rows = []
        for plant in self._plants(only):
            rerates = plant.duties.rerates
            for reason in rerates.by_reason:
                show = self._opener(plant, reason.label, reason.card_keys)
                hours = number_cell(reason.hours, 1, show)
                rows.append(
                    [plant_cell(plant.name), Cell(f"Reason: {reason.label}"), hours, Cell()]
                )
            for cost in rerates.costs:
                show = self._opener(plant, f"Re-rates of {cost.label}", cost.card_keys)
                hours = number_cell(cost.hours, 1, show)
                amount = link_cell(cost.amount_text, show, is_number=True)
                rows.append(
                    [plant_cell(plant.name), Cell(f"If run in: {cost.label}"), hours, amount]
                )
        summary = "No PMin was raised in this period."
        if rows:
            summary = "Configurations are alternatives, so their costs do not add up."
        if any(plant.duties.rerates.has_stale_prices for plant in self._plants(only)):
            summary += " Some come from stale prices, as the notes say."
        headings = "Plant", "Re-rate", "Hours", "Added cost"
        return Listing(_title(only, RERATES), summary, _sheet(headings, rows, wrapped="Re-rate"))

    def reporting(self, only: PlantReport | None = None) -> Listing:
        """Return each late report, followed by a count of each other kind."""
        plants = self._plants(only)
        names = {plant.resource_id: plant.name for plant in plants}
        reporting = combined_timeliness(plant.duties.reporting for plant in plants)
        rows = []
        for late in reporting.late:
            show = partial(self._session.outage_requested.emit, late.resource_id, late.key)
            times = clock_text(late.due), late.reported_text, late.lateness_text
            title = link_cell(late.title, show, late.source)
            rows.append([title, plant_cell(names[late.resource_id]), *map(Cell, times)])
        for state, keys in (
            ("reported on time", reporting.on_time),
            ("not yet due", reporting.not_yet_due),
            ("with no deadline", reporting.nothing_due),
            ("that cannot be judged", reporting.unjudged),
        ):
            if keys:
                show = partial(self._show_cards, _title(only, f"Forced outages {state}"), keys)
                text = f"{pluralize(len(keys), 'outage')} {state}"
                rows.append([link_cell(text, show), Cell(), Cell(), Cell(), Cell()])
        sheet = _sheet(
            ("Outage", "Plant", "Report due", "Reported", "Late by"), rows, wrapped="Outage"
        )
        return Listing(_title(only, REPORTING), reporting.summary, sheet)

    def adequacy(self, only: PlantReport | None = None) -> Listing:
        rows = []
        for plant in self._plants(only):
            for month in plant.duties.charges:
                if month.charge is not None:
                    when = month_text(month.month)
                    show = self._opener(plant, f"RA in {when}", month.card_keys)
                    texts = month.availability_text, month.charge_text
                    figures = [link_cell(text, show, is_number=True) for text in texts]
                    obligation = number_cell(month.obligation, 1)
                    rows.append([plant_cell(plant.name), Cell(when), obligation, *figures])
        summary = DEFINITIONS["RA"] if rows else "There is no obligation in this period."
        if not whole_months(self._report.first, self._report.last):
            summary = "The charge is for a whole month, and this period holds none."
        headings = "Plant", "Month", "Obligation (MW)", "Availability", "Charge"
        return Listing(_title(only, RA), summary, _sheet(headings, rows, wrapped="Plant"))

    def notes(self) -> list[str]:
        """Return what the re-rates and the RA charges assume, naming the plants of each note."""
        names_by_note = defaultdict(list)
        for plant in self._report.plants:
            notes = [("Re-rates", note) for note in plant.duties.rerates.notes]
            notes += [("RA charge", note) for month in plant.duties.charges for note in month.notes]
            for note in dict.fromkeys(notes):
                names_by_note[note].append(plant.name)
        return [
            f"{subject} of {first_few(names, 3)}: {note}"
            for (subject, note), names in names_by_note.items()
        ]

    def _plants(self, only: PlantReport | None) -> Sequence[PlantReport]:
        return [only] if only else self._report.plants

    def _opener(self, plant: PlantReport, name: str, keys: Sequence[str]) -> Callable[[], None]:
        return partial(self._show_cards, _title(plant, name), keys)


def _title(plant: PlantReport | None, name: str) -> str:
    return f"{plant.name} › {name}" if plant else name


def _sheet(
    headings: Sequence[str], rows: Sequence[Sequence[Cell]], wrapped: str
) -> ReportSheet[Sequence[Cell]]:
    columns = [
        ReportColumn(heading, itemgetter(index), wraps=heading == wrapped)
        for index, heading in enumerate(headings)
    ]
    return ReportSheet(columns, rows)
