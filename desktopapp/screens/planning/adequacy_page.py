"""NQC and contracts by month, and what they ask of each hour of the day."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from core.model.adequacy import Adequacy, Capacity, Contract
from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.plan import PlanHour
from core.model.trade_day import hours_text, today
from core.model.wording import month_name, mw, plain, rounded, weekday_and_date
from core.planning.adequacy import obliged_hours
from core.planning.availability import Availability
from core.planning.schedule import Schedule
from desktopapp.screens.planning.page import PlanningPage
from desktopapp.screens.planning.plan_sheet import PlanSheet
from desktopapp.session.exports import WORKBOOK, export
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.actions import button
from desktopapp.widgets.derivation import AmountLink
from desktopapp.widgets.layouts import column, panel, row, split
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import hint, label, title

_RESULTS = {
    "available": "Available",
    "short": "Short",
    "scheduled": "Self-scheduled",
    "must_offer": "Must offer",
}


class AdequacyPage(PlanningPage):
    needs_costs = False

    def build(self) -> None:
        session = self.session
        self._capacities, self._contracts, self._hours = (
            Grid(session, n) for n in ("NQC", "Contracts", "Obligation by hour")
        )
        self._heading, self._notes = title(), hint()
        self._charge, self._days = AmountLink("Availability charge"), Grid(session, "Days short")
        self._due = {annual: label() for annual in (False, True)}
        lists = row(
            (column(title("Net qualifying capacity"), self._capacities), 2),
            (column(title("Contracts"), self._contracts), 3),
        )
        exports = (
            row(
                (due, 1),
                button(
                    f"Export the {'annual' if annual else 'monthly'} plan…",
                    session.attempt(partial(self._export, annual)),
                ),
            )
            for annual, due in self._due.items()
        )
        month = title("Availability this month"), self._charge, self._notes, (self._days, 1)
        parts = split(
            "adequacy",
            (panel(column((lists, 1), *exports, *month)), 580),
            (panel(column(self._heading, self._hours)), 520),
        )
        self.setLayout(column(parts, margin=6))

    def present(self, schedule: Schedule) -> None:
        day, obliged = schedule.day, obliged_hours(schedule)
        adequacy = day.adequacy or Adequacy(resource_id=day.resource.id)

        def saver(name: str) -> Callable[[str, Any], None]:
            return lambda text, rows: self.session.file(
                text, adequacy, replace(adequacy, **{name: rows})
            )

        def result(name: str, position: int) -> Cell:
            value = getattr(obliged[position], name)
            tone = Tone.STRONG if name == "must_offer" else Tone.PLAIN if value else Tone.MUTED
            return Cell(
                plain(value),
                tone=tone,
                is_number=True,
                level=Level.WARNING if name == "short" and value else None,
            )

        self._capacities.present(ListSheet(Capacity, adequacy.capacities, saver("capacities")))
        self._contracts.present(
            ListSheet(
                Contract,
                adequacy.contracts,
                saver("contracts"),
                lambda p: self.holds(p) and not p.hours,
            )
        )
        results = {f"{text}\n(MW)": partial(result, name) for name, text in _RESULTS.items()}
        self._hours.present(
            PlanSheet(
                schedule, [fields_of(PlanHour)["services"]], results, self.save, Area.ADEQUACY
            )
        )
        origin = (
            "as registered"
            if adequacy.contracted(day.day) is None
            else f"by the contracts for {month_name(day.day)}"
        )
        self._heading.setText(
            f"Obligation: {mw(day.obligation)}, {origin}"
            if day.obligation
            else "No obligation this month"
        )
        self._show_month(self.session.workspace.charges.of_month(self.draft, day.day))
        for annual, due in self._due.items():
            when = self.session.workspace.plans.supply_plan_due(day.day, annual=annual)
            due.setText(
                f"The supply plan for {day.day.year if annual else month_name(day.day)} "
                f"{'was' if when < today() else 'is'} due {when}."
            )

    def holds(self, place: Place) -> bool:
        return place.table == Area.ADEQUACY

    def _show_month(self, month: Availability) -> None:
        self._charge.present(month.charge, month.summary)
        self._notes.setText(" ".join([*month.notes, "An estimate, by rules that are unconfirmed."]))
        short = [each for each in month.days if each.available < each.obliged]
        cells = (
            [
                Cell(hours_text(e.hours)),
                *(Cell(plain(rounded(v)), is_number=True) for v in (e.obliged, e.available)),
            ]
            for e in short
        )
        headings = "Assessed", "Obliged (MWh)", "Available (MWh)"
        self._days.present(FixedSheet(headings, cells, (weekday_and_date(e.day) for e in short)))

    def _export(self, annual: bool) -> None:
        exports, day = self.session.workspace.exports, self.day.day
        name = f"Supply plan {day.year if annual else month_name(day)}.xlsx"
        export(
            self.session,
            self,
            name,
            WORKBOOK,
            lambda path, force: exports.supply_plan(path, day, annual, force),
        )
