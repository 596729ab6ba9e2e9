"""This module shows a report of lost energy: its totals, its plants, its chart and its details."""

from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QWidget

from core.reports.causes import chart_causes
from core.reports.results import (
    DEFINITIONS,
    DISCLAIMER,
    LostEnergyReport,
    PlantReport,
    percent_text,
)
from desktopapp.charts.reports import lost_by_cause_chart, lost_by_month_chart
from desktopapp.screens.reports import duty_listings, energy_listings, figures
from desktopapp.screens.reports.bar_plot import BarPlot
from desktopapp.screens.reports.cells import link_cell, number_cell
from desktopapp.screens.reports.detail_panel import DetailPanel
from desktopapp.screens.reports.figures import Subject
from desktopapp.screens.reports.notes_line import NotesLine
from desktopapp.screens.reports.record_sheet import ReportColumn, SortingGrid
from desktopapp.screens.reports.tiles import FigureTile
from desktopapp.session.grid.sheet import Cell, Tone
from desktopapp.session.session import Session
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.layouts import column, panel, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.sections import stacked_sections

_LOST_COLUMN = 2
_MAX_NAME_LENGTH = 30
_MIN_DETAILS_HEIGHT = 220  # pixels


class LostView(QWidget):
    """In this view, a click on any figure lists what is behind it in the panel of details."""

    _report: LostEnergyReport
    _energy: energy_listings.EnergyListings
    _duties: duty_listings.DutyListings

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._tiles = {figure: FigureTile(figure.name) for figure in figures.TILES}
        for figure, tile in self._tiles.items():
            tile.clicked.connect(session.handler_for(partial(self._show_behind, figure.subject)))
        self._plants = SortingGrid(session, "Plants", _LOST_COLUMN)
        self._plot = BarPlot("Lost energy")
        self._plot.bar_clicked.connect(self._show_behind_bar)
        self._details = DetailPanel(session)
        self._notes = NotesLine()
        for part in (self._plot, self._details):
            part.setMinimumHeight(_MIN_DETAILS_HEIGHT)
        lower = Columns((self._plot, 360), (self._details, 490))
        tiles = [(tile, 1) for tile in self._tiles.values()]
        half = len(tiles) // 2
        halves = ((panel(row(*four)), 530) for four in (tiles[:half], tiles[half:]))
        sections = stacked_sections(Columns(*halves, gap=6), (self._plants, 1), (lower, 1))
        self.setLayout(column((sections, 1), self._notes))

    def present(self, report: LostEnergyReport) -> None:
        self._report = report
        energy = energy_listings.EnergyListings(self._session, report, self._details.present)
        duties = duty_listings.DutyListings(self._session, report, energy.show_cards)
        self._energy, self._duties = energy, duties
        for figure, tile in self._tiles.items():
            text, remark, is_alert = figure.headline(report)
            tile.present(text, remark, DEFINITIONS[figure.definition], is_alert=is_alert)
        self._plants.present_records(self._plant_columns(), report.plants)
        full_height = self._plants.height_for_all_rows()
        self._plants.setMinimumHeight(min(full_height, _MIN_DETAILS_HEIGHT))
        self._plants.setMaximumHeight(full_height)
        self._details.offer(
            {
                energy_listings.LARGEST: energy.largest,
                energy_listings.BY_CAUSE: energy.by_cause,
                energy_listings.BY_MONTH: energy.by_month,
                duty_listings.RERATES: duties.rerates,
                duty_listings.REPORTING: duties.reporting,
                duty_listings.RA: duties.adequacy,
            }
        )
        self._notes.present([DISCLAIMER, *report.notes, *duties.notes()])
        self.draw_chart()

    def draw_chart(self) -> None:
        """Draw a bar for each month or, if there is only one, for each cause."""
        if len(self._report.months) > 1:
            self._plot.title = energy_listings.BY_MONTH
            self._plot.draw(lost_by_month_chart(self._report))
        else:
            self._plot.title = energy_listings.BY_CAUSE
            self._plot.draw(lost_by_cause_chart(self._report))

    def _plant_columns(self) -> list[ReportColumn]:
        capacities = (plant.figures.capacity_mwh for plant in self._report.plants if plant.figures)
        largest_capacity = max(capacities, default=0)
        name = ReportColumn(
            "Plant",
            _name_cell,
            lambda plant: plant.name.casefold(),
            widest_text=max((plant.name for plant in self._report.plants), key=len)[
                :_MAX_NAME_LENGTH
            ],
        )
        return [
            name,
            *(
                ReportColumn(
                    figure.heading,
                    partial(self._figure_cell, figure),
                    figure.value,
                    DEFINITIONS[figure.definition],
                    widest_text=f"{largest_capacity:,.0f}"
                    if "MWh" in figure.heading
                    else "000,000",
                )
                for figure in figures.COLUMNS
            ),
        ]

    def _figure_cell(self, figure: figures.PlantFigure, plant: PlantReport) -> Cell:
        value = figure.value(plant)
        show = partial(self._show_behind, figure.subject, plant)
        if value is None:
            text = figure.instead(plant)
            tone = Tone.ALERT if text == figures.MISSING else Tone.MUTED
            return Cell(
                text, tone=tone, is_number=True, get_tooltip=lambda: plant.missing, on_open=show
            )
        if figure.is_share:
            return link_cell(percent_text(Decimal(value)), show, is_number=True)
        return number_cell(value, figure.places, show)

    def _show_behind(self, subject: Subject, plant: PlantReport | None = None) -> None:
        """List what is behind a figure of one plant or, given None, of them all."""
        match subject:
            case Subject.LOST:
                self._energy.show_outages("Lost energy", plant)
            case Subject.PLANNED:
                self._energy.show_outages("Planned", plant, is_planned=True)
            case Subject.FORCED:
                self._energy.show_outages("Forced", plant, is_planned=False)
            case Subject.RERATES:
                self._details.present(self._duties.rerates(plant))
            case Subject.REPORTING:
                self._details.present(self._duties.reporting(plant))
            case Subject.RA:
                self._details.present(self._duties.adequacy(plant))

    def _show_behind_bar(self, position: int, cause_name: str) -> None:
        month = list(self._report.months)[position]
        for cause in chart_causes(self._report):
            if cause.name == cause_name:
                self._energy.show_outages(cause.name, month=month, natures=cause.natures)


def _name_cell(plant: PlantReport) -> Cell:
    """Return a plant's name, with a badge if some of its days are left out."""
    return Cell(
        plant.name,
        badge_level=NoteLevel.WARNING if plant.missing else None,
        get_tooltip=lambda: f"{plant.resource_id}\n{plant.missing}".strip(),
    )
