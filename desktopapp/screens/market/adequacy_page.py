"""This module edits a resource's NQC and RA contracts, and shows the obligation that follows."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from core.model.adequacy import Adequacy, Contract, QualifyingCapacity, must_offer_note
from core.model.fields import fields_of
from core.model.place import Place, WindowTable
from core.model.plan import PlanHour
from core.model.trade_day import hours_text, today
from core.model.wording import month_text, mw_text, number_text, rounded, weekday_and_date
from core.planning.adequacy import HourObligation, hourly_obligations, substitutes_note
from core.planning.availability import Availability
from core.planning.schedule import Schedule
from desktopapp.screens.market.page import PlanningPage
from desktopapp.screens.market.plan_sheet import PlanSheet
from desktopapp.session.exports import WORKBOOK_FILTER, export
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.actions import button
from desktopapp.widgets.derivation import AmountLink
from desktopapp.widgets.layouts import column, make_splitter, panel, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import hint, label, title

# Each result column shows one attribute of an hour's obligation.
_RESULT_LABELS = {
    "available": "Available",
    "short": "Short",
    "scheduled": "Self-scheduled",
    "must_offer": "Must offer",
}


class AdequacyPage(PlanningPage):
    """This page shows resource adequacy by the month, beside what it requires of each hour."""

    needs_costs = False

    def build(self) -> None:
        session = self.session
        self._capacities_grid = Grid(session, "NQC")
        self._contracts_grid = Grid(session, "Contracts")
        self._hours_grid = Grid(session, "Obligation by hour")
        self._heading = title()
        self._duty_note = hint()
        self._month_notes = hint()
        self._charge_link = AmountLink("Availability charge")
        self._short_days_grid = Grid(session, "Days short")
        self._monthly_due = label()
        self._annual_due = label()
        tables = row(
            (column(title("Net qualifying capacity"), self._capacities_grid), 2),
            (column(title("Contracts"), self._contracts_grid), 3),
        )
        export_monthly = session.handler_for(partial(self._export_supply_plan, annual=False))
        export_annual = session.handler_for(partial(self._export_supply_plan, annual=True))
        month_title = title("Availability this month")
        left = panel(
            column(
                (tables, 1),
                row((self._monthly_due, 1), button("Export the monthly plan…", export_monthly)),
                row((self._annual_due, 1), button("Export the annual plan…", export_annual)),
                month_title,
                self._charge_link,
                self._month_notes,
                (self._short_days_grid, 1),
            )
        )
        right = panel(column(self._heading, (self._hours_grid, 1), self._duty_note))
        self.setLayout(column(make_splitter("adequacy", (left, 580), (right, 520)), margin=6))

    def present(self, schedule: Schedule) -> None:
        day = schedule.day
        obligations = hourly_obligations(schedule)
        adequacy = day.adequacy or Adequacy(resource_id=day.resource.id)
        self._show_capacities_and_contracts(adequacy)
        self._show_hours(schedule, obligations)
        if not day.ra_obligation:
            heading = "No obligation this month"
        elif adequacy.contracted_mw(day.day) is None:
            heading = f"Obligation: {mw_text(day.ra_obligation)}, as registered"
        else:
            heading = (
                f"Obligation: {mw_text(day.ra_obligation)}, by the contracts for "
                f"{month_text(day.day)}"
            )
        self._heading.setText(heading)
        self._duty_note.setText(f"{must_offer_note(day.resource)} {substitutes_note(day)}".strip())
        self._show_month(self.session.workspace.charges.month_estimate(self.draft, day.day))
        self._monthly_due.setText(self._deadline_text(day.day, annual=False))
        self._annual_due.setText(self._deadline_text(day.day, annual=True))

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about resource adequacy."""
        return place.table == WindowTable.ADEQUACY

    def _show_capacities_and_contracts(self, adequacy: Adequacy) -> None:
        def save_capacities(undo_label: str, rows: tuple[QualifyingCapacity, ...]) -> None:
            self.session.save_document(undo_label, adequacy, replace(adequacy, capacities=rows))

        def save_contracts(undo_label: str, rows: tuple[Contract, ...]) -> None:
            self.session.save_document(undo_label, adequacy, replace(adequacy, contracts=rows))

        def is_about_a_contract(place: Place) -> bool:
            return self.shows_place(place) and not place.hours

        self._capacities_grid.present(
            ListSheet(QualifyingCapacity, adequacy.capacities, save_capacities)
        )
        self._contracts_grid.present(
            ListSheet(Contract, adequacy.contracts, save_contracts, is_about_a_contract)
        )

    def _show_hours(self, schedule: Schedule, obligations: Sequence[HourObligation]) -> None:
        """Show each hour's ancillary services, which can be typed, and what is left to offer."""
        results = {
            f"{text}\n(MW)": partial(_obligation_cell, obligations, attribute)
            for attribute, text in _RESULT_LABELS.items()
        }
        fields = [fields_of(PlanHour)["services"]]
        self._hours_grid.present(
            PlanSheet(schedule, fields, results, self.save_plan, WindowTable.ADEQUACY)
        )

    def _show_month(self, month: Availability) -> None:
        """Show the month's availability charge, and the days on which the resource falls short."""
        self._charge_link.present(month.charge, month.summary)
        notes = [*month.notes, "An estimate, by rules that are unconfirmed."]
        self._month_notes.setText(" ".join(notes))
        short_days = [day for day in month.days if day.available_mwh < day.owed_mwh]
        rows = [
            [
                Cell(hours_text(short_day.hours)),
                Cell(number_text(rounded(short_day.owed_mwh)), is_number=True),
                Cell(number_text(rounded(short_day.available_mwh)), is_number=True),
            ]
            for short_day in short_days
        ]
        headings = ("Assessed", "Obliged (MWh)", "Available (MWh)")
        dates = [weekday_and_date(short_day.day) for short_day in short_days]
        self._short_days_grid.present(FixedSheet(headings, rows, dates))

    def _deadline_text(self, day: date, *, annual: bool) -> str:
        """Return a sentence on when the supply plan for a day's year or month is due."""
        due = self.session.workspace.plans.supply_plan_due(day, annual=annual)
        verb = "was" if due < today() else "is"
        return f"The supply plan for {_period_name(day, annual=annual)} {verb} due {due}."

    def _export_supply_plan(self, *, annual: bool) -> None:
        """Ask for a file, and write the supply plan for the year or the month in view to it."""
        exports = self.session.workspace.exports
        day = self.priced_day.day
        export(
            self.session,
            self,
            f"Supply plan {_period_name(day, annual=annual)}.xlsx",
            WORKBOOK_FILTER,
            lambda path, force: exports.export_supply_plan(path, day, annual, force),
        )


def _period_name(day: date, *, annual: bool) -> str:
    return str(day.year) if annual else month_text(day)


def _obligation_cell(
    obligations: Sequence[HourObligation], attribute: str, hour_index: int
) -> Cell:
    """Return a cell of one figure of an hour's obligation, with a warning if the hour is short."""
    value = getattr(obligations[hour_index], attribute)
    if attribute == "must_offer":
        tone = Tone.STRONG
    elif value:
        tone = Tone.PLAIN
    else:
        tone = Tone.MUTED
    level = NoteLevel.WARNING if attribute == "short" and value else None
    return Cell(number_text(value), tone=tone, is_number=True, badge_level=level)
