"""This module edits a resource's NQC and RA contracts, and shows a month's availability."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from core.model.adequacy import Adequacy, Contract, QualifyingCapacity
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.trade_day import FIRST_DAY, LAST_DAY, hours_text, month_start_after, today
from core.model.wording import month_text, number_text, rounded, weekday_and_date
from core.planning.availability import AssessedDay, Availability
from desktopapp.charts.months import capacity_chart
from desktopapp.screens.market.months_grid import MonthsGrid
from desktopapp.session.exports import WORKBOOK_FILTER, export
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.actions import button
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.derivation import AmountLink
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.sections import section, stacked_sections
from desktopapp.widgets.text import hint, label, title

_MONTHS_EACH_WAY = 18  # The list of months reaches this far on each side of the one in view.
_MIN_HEIGHT = 190  # pixels, of the plot and of the list of days


class AdequacyPage(Page):
    """This page has the NQC and contracts of every month, beside what follows for one month."""

    manual_page = "adequacy.md"
    uses_trade_date = False

    def build(self) -> None:
        session = self.session
        self._capacities_grid = MonthsGrid(session, "NQC")
        self._contracts_grid = MonthsGrid(session, "Contracts")
        self._plot = Plot("Capacity by month")
        self._month_choice = DropDown("Month")
        self._month_choice.activated.connect(self.finish_editing_and_refresh)
        self._last_trade_date: date | None = None
        self._obligation = label(wrap=True)
        self._month_notes = hint()
        self._charge_link = AmountLink("Availability charge")
        self._days_grid = Grid(session, "Assessed days")
        self._monthly_due = label(wrap=True)
        self._annual_due = label(wrap=True)
        self._plot.setMinimumHeight(_MIN_HEIGHT)
        self._days_grid.setMinimumHeight(_MIN_HEIGHT)
        tables = Columns(
            (section(title("Net qualifying capacity"), self._capacities_grid), 220),
            (section(title("Contracts"), self._contracts_grid), 380),
        )
        export_monthly = session.handler_for(partial(self._export_supply_plan, annual=False))
        export_annual = session.handler_for(partial(self._export_supply_plan, annual=True))
        supply_plans = section(
            title("Supply plans"),
            row((self._monthly_due, 1), button("Export the monthly plan…", export_monthly)),
            row((self._annual_due, 1), button("Export the annual plan…", export_annual)),
        )
        supply_plans.setContentsMargins(0, 0, 0, 8)
        follows = section(
            supply_plans,
            title("Availability"),
            self._charge_link,
            self._month_notes,
            (self._days_grid, 100),  # It takes nearly all the spare height, if it is shown.
            STRETCH,
        )
        month = row(title("Month"), self._month_choice, (self._obligation, 1))
        columns = Columns((section((tables, 1), (self._plot, 1)), 620), (follows, 470))
        self.setLayout(column(month, (stacked_sections((columns, 1)), 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        month = self._list_months()
        adequacy = self.priced_day.adequacy or Adequacy(resource_id=draft.id)
        estimate = self.session.workspace.charges.month_estimate(draft, month)
        self._show_capacities_and_contracts(adequacy, month)
        self._plot.draw(capacity_chart(adequacy, month.year))
        self._obligation.setText(_obligation_text(estimate, adequacy))
        self._show_availability(estimate)
        self._monthly_due.setText(self._deadline_text(month, annual=False))
        self._annual_due.setText(self._deadline_text(month, annual=True))

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the NQC or contracts. One on hours is for Offers."""
        return place.table == WindowTable.ADEQUACY and not place.hours

    def _list_months(self) -> date:
        """Return the month in view, and list those around it. A new trade date brings its own."""
        month: date = self._month_choice.value
        if self.session.focus.day != self._last_trade_date:
            self._last_trade_date = self.session.focus.day
            month = self.session.focus.day.replace(day=1)
        offsets = range(-_MONTHS_EACH_WAY, _MONTHS_EACH_WAY + 1)
        months = [month_start_after(month, offset) for offset in offsets]
        months = [first for first in months if FIRST_DAY.replace(day=1) <= first <= LAST_DAY]
        self._month_choice.set_options((first_day, month_text(first_day)) for first_day in months)
        self._month_choice.value = month
        return month

    def _show_capacities_and_contracts(self, adequacy: Adequacy, month: date) -> None:
        def save_capacities(undo_label: str, rows: tuple[QualifyingCapacity, ...]) -> None:
            self.session.save_document(undo_label, adequacy, replace(adequacy, capacities=rows))

        def save_contracts(undo_label: str, rows: tuple[Contract, ...]) -> None:
            self.session.save_document(undo_label, adequacy, replace(adequacy, contracts=rows))

        def is_in_capacities(place: Place) -> bool:
            return self.shows_place(place) and place.field is not None and place.field.name == "nqc"

        def is_in_contracts(place: Place) -> bool:
            return self.shows_place(place) and not is_in_capacities(place)

        self._capacities_grid.present(
            _MonthsSheet(
                month, QualifyingCapacity, adequacy.capacities, save_capacities, is_in_capacities
            )
        )
        self._contracts_grid.present(
            _MonthsSheet(month, Contract, adequacy.contracts, save_contracts, is_in_contracts)
        )
        nqc_months = [capacity.month for capacity in adequacy.capacities]
        self._capacities_grid.scroll_to_month(adequacy.resource_id, nqc_months, month)
        contract_months = [contract.month for contract in adequacy.contracts]
        self._contracts_grid.scroll_to_month(adequacy.resource_id, contract_months, month)

    def _show_availability(self, month: Availability) -> None:
        """Show the month's availability charge, and each of the days that it is assessed on."""
        self._charge_link.present(month.charge, month.summary)
        notes = [*month.notes, "This is an estimate, by rules that are unconfirmed."]
        self._month_notes.setText(" ".join(notes))
        headings = ("Hours", "Owed (MWh)", "Available (MWh)", "Short (MWh)")
        dates = [weekday_and_date(assessed.day) for assessed in month.days]
        self._days_grid.present(FixedSheet(headings, map(_day_cells, month.days), dates))
        self._days_grid.setVisible(bool(month.days))

    def _deadline_text(self, day: date, *, annual: bool) -> str:
        """Return a sentence on when the supply plan for a day's year or month is due."""
        due = self.session.workspace.plans.supply_plan_due(day, annual=annual)
        verb = "was" if due < today() else "is"
        return f"The supply plan for {_period_name(day, annual=annual)} {verb} due {due}."

    def _export_supply_plan(self, *, annual: bool) -> None:
        """Ask for a file, and write the supply plan for the year or the month in view to it."""
        exports = self.session.workspace.exports
        day = self._month_choice.value
        export(
            self.session,
            self,
            f"Supply plan {_period_name(day, annual=annual)}.xlsx",
            WORKBOOK_FILTER,
            lambda path, force: exports.export_supply_plan(path, day, annual, force),
        )


class _MonthsSheet(ListSheet):
    """This sheet lists records by month, with those of the chosen month in bold."""

    def __init__(
        self,
        month: date,
        record_type: type,
        records: Sequence[Any],
        save: Callable[[str, tuple[Any, ...]], object],
        owns_place: Callable[[Place], bool],
    ) -> None:
        super().__init__(record_type, records, save, owns_place)
        self._month = month

    def cell(self, row: int, column: int) -> Cell:
        cell = super().cell(row, column)
        is_chosen = row < len(self.records) and self.records[row].month == self._month
        return replace(cell, tone=Tone.STRONG) if is_chosen else cell


def _period_name(day: date, *, annual: bool) -> str:
    return str(day.year) if annual else month_text(day)


def _obligation_text(month: Availability, adequacy: Adequacy) -> str:
    """Return a sentence that gives a month's obligation, and where it comes from."""
    if not month.has_obligation:
        return "The plant has no RA obligation in this month."
    is_registered = adequacy.contracted_mw(month.month) is None
    source = "as registered in the Master File" if is_registered else "by this month's contracts"
    return f"The obligation is {month.obligation_text}, {source}."


def _day_cells(day: AssessedDay) -> list[Cell]:
    """Return the cells of one assessed day, with a warning if the plant falls short."""
    short_mwh = day.owed_mwh - day.available_mwh
    return [
        Cell(hours_text(day.hours)),
        Cell(number_text(rounded(day.owed_mwh)), is_number=True),
        Cell(number_text(rounded(day.available_mwh)), is_number=True),
        Cell(
            number_text(rounded(short_mwh)),
            tone=Tone.STRONG if short_mwh else Tone.MUTED,
            is_number=True,
            badge_level=NoteLevel.WARNING if short_mwh else None,
        ),
    ]
