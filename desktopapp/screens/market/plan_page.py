"""This module edits the day's hourly plan, and shows what it is estimated to cost and recover."""

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QRadioButton, QStackedWidget

from core.model.fields import Field, FieldKind, fields_of
from core.model.place import Place, WindowTable
from core.model.plan import MidnightState, PlanHour
from core.model.resource import Resource
from core.model.trade_day import Hour, today
from core.model.wording import dollars
from core.planning.earnings import EarningsEstimate, estimate_earnings
from core.planning.schedule import Schedule
from desktopapp.screens.market.after_day_sheet import (
    AFTER_DAY_FIELDS,
    AfterDaySheet,
    committed_by_cell,
)
from desktopapp.screens.market.page import NodeChoice, PlanningPage
from desktopapp.screens.market.plan_sheet import PlanSheet
from desktopapp.screens.market.plan_summary import plan_chart, totals_sheet
from desktopapp.session.amounts import amount_cell
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.sheet import Cell
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import FieldForm
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.sections import ContentOrNotice, section, stacked_sections
from desktopapp.widgets.text import escape_ampersands, hint, label, title
from desktopapp.widgets.wrapping_row import WrappingRow

_PLAN_FIELDS = [fields_of(PlanHour)[name] for name in ("mw", "self_scheduled", "lmp", "services")]
_ESTIMATE_ADVICE = "This is not a settlement. Press F1 to read what it leaves out."
_EMPTY_ADVICE = (
    "This day has no plan yet. Type or paste each hour's output, or click Best plan to have "
    "Stagecard find the most profitable one. Its cost, revenue and recovery then appear here."
)
_AFTER_DAY_ADVICE = "Enter what really happened. An hour left blank is taken to run as planned."
_MIN_HOURS_HEIGHT = 250  # pixels
_MIN_PLOT_HEIGHT = 190


class _HoursView(Page):
    """An hours view holds one of the plan's two grids. It is a page so that undo returns to it."""

    manual_page = PlanningPage.manual_page

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session)
        self.grid = Grid(session, name)
        self.setLayout(column(self.grid))

    def build(self) -> None:
        """Do nothing, since the grid exists from the start."""

    def refresh(self, draft: Resource) -> None:
        """Do nothing, since the Day plan page fills the grid."""


class PlanPage(PlanningPage):
    """This page has the day's hours, as planned or as they ran, beside one plot and summary."""

    def applies_to(self, resource: Resource) -> bool:
        return not resource.is_storage

    def build(self) -> None:
        session = self.session
        self._plan_view = _HoursView(session, "Plan")
        self._after_day_view = _HoursView(session, "After the day")
        self._views = QStackedWidget()
        self._view_buttons = [QRadioButton("Day-ahead plan"), QRadioButton("After the day")]
        views = (self._plan_view, self._after_day_view)
        for view, view_button in zip(views, self._view_buttons, strict=True):
            self._views.addWidget(view)
            view_button.clicked.connect(lambda _=False, view=view: self._choose_view(view))
        self._after_day_view.grid.cursor_moved.connect(self._explain_current_hour)
        self._views.currentChanged.connect(self.invalidate)
        self._totals_grid = FittedGrid(session, "Estimate")
        self._totals_advice = hint()
        self._node = NodeChoice(self)
        self._plot = Plot("Plan")
        self._midnight_button = button(
            "At midnight…", session.handler_for(self._ask_midnight_state)
        )
        best_button = button("Best plan", session.handler_for(self._replace_with_best_plan))
        best_button.setToolTip(
            "Replaces the plan with the most profitable feasible one. Undo brings it back."
        )
        self._hour_note = hint()
        # It keeps its height, so that the grid does not move as the cursor does.
        self._hour_note.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._hour_note.setAlignment(Qt.AlignmentFlag.AlignTop)
        node = panel(row(label("LMP node"), self._node))
        controls = (*self._view_buttons, STRETCH, self._midnight_button, node, best_button)
        top = panel(WrappingRow(controls))
        self._views.setMinimumHeight(_MIN_HOURS_HEIGHT)
        self._plot.setMinimumHeight(_MIN_PLOT_HEIGHT)
        hours = section((self._views, 1), self._hour_note)
        summary = section(
            title("Estimate for the day"), self._totals_grid, self._totals_advice, (self._plot, 1)
        )
        sections = stacked_sections((Columns((hours, 680), (summary, 400)), 1))
        self._content = ContentOrNotice(section(top, (sections, 1)))
        self._day_shown: tuple[str, date] | None = None  # This is a resource's ID and a day.
        self.setLayout(column(self._content, margin=6))

    def present(self, schedule: Schedule) -> None:
        self._content.set_notice(self.why_cannot_plan)
        self._suit_view_to_day(schedule)
        self._result = result = estimate_earnings(schedule)
        self._view_buttons[self._views.currentIndex()].setChecked(True)
        if self._current_view is self._plan_view:
            sheet = self._plan_sheet(schedule, result)
        else:
            sheet = AfterDaySheet(schedule, result.recovery_details, self.save_plan)
        self._current_view.grid.present(sheet)
        has_plan = bool(schedule.plan.hours or schedule.plan.offers or schedule.plan.midnight)
        self._totals_grid.present(totals_sheet(schedule, result))
        self._totals_grid.setVisible(has_plan)
        self._totals_advice.setText(_ESTIMATE_ADVICE if has_plan else _EMPTY_ADVICE)
        self._plot.draw(plan_chart(schedule, self._infeasible_hours()))
        self._node.present(schedule)
        self._midnight_button.setText(
            escape_ampersands(f"At midnight: {_midnight_text(schedule)}…")
        )
        self._explain_current_hour()

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the plan, or about what was entered after the day."""
        return place.table == WindowTable.PLAN

    def prepare_to_show(self, place: Place) -> None:
        """Show the columns that a finding is about."""
        is_after_day = place.field in AFTER_DAY_FIELDS
        self._choose_view(self._after_day_view if is_after_day else self._plan_view)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.session.page = self._current_view  # An undo returns to the columns that were edited.

    @property
    def _current_view(self) -> _HoursView:
        return self._after_day_view if self._views.currentIndex() else self._plan_view

    def _suit_view_to_day(self, schedule: Schedule) -> None:
        """Open a planned day that is over at what really happened, and a coming day at its plan."""
        day = schedule.day.day
        if self._day_shown == (self.draft.id, day):
            return
        self._day_shown = self.draft.id, day
        if day != today():
            is_over = day < today() and any(state is not None for state in schedule.states)
            with QSignalBlocker(self._views):  # The page is already being refreshed.
                self._views.setCurrentWidget(self._after_day_view if is_over else self._plan_view)

    def _choose_view(self, view: _HoursView) -> None:
        """Show the day-ahead or the real-time columns, unless an open cell's entry is refused."""
        if self.session.leave_cell():
            self._views.setCurrentWidget(view)
        self._view_buttons[self._views.currentIndex()].setChecked(True)

    def _plan_sheet(self, schedule: Schedule, result: EarningsEstimate) -> PlanSheet:
        fields = _configuration_fields(schedule.day.resource) + _PLAN_FIELDS
        results: dict[str, Callable[[int], Cell]] = {
            "Cost ($)": partial(_hour_amount_cell, result, "cost"),
            "Revenue ($)": partial(_hour_amount_cell, result, "revenue"),
            "Committed by": lambda hour_index: committed_by_cell(
                result.recovery_details.hours[hour_index]
            ),
        }
        return PlanSheet(schedule, fields, results, self.save_plan)

    def _explain_current_hour(self) -> None:
        """Say why a cost of the cursor's hour does not count, or else give the columns' advice."""
        hour_index = self._current_view.grid.current_row or 0
        claims = self._result.recovery_details.hours
        claim = claims[hour_index] if hour_index < len(claims) else None
        reasons = " ".join(claim.reasons) if claim else ""
        if self._current_view is self._plan_view:
            text = self.schedule.initial_explanation
        elif reasons:
            text = f"{self.schedule.day.hours[hour_index]}: {reasons}"
        else:
            text = f"{_AFTER_DAY_ADVICE} Select an hour marked * to see why a cost does not count."
        self._hour_note.setText(text)

    def _infeasible_hours(self) -> set[Hour]:
        """Return the hours in which the plan has an error."""
        hours: set[Hour] = set()
        for finding in self.session.findings:
            place = finding.place
            if finding.is_error and self.shows_place(place) and place.field not in AFTER_DAY_FIELDS:
                hours.update(place.hours)
        return hours

    def _ask_midnight_state(self) -> None:
        """Ask what the plant is doing as the day begins, and save that in the plan."""
        plan = self.schedule.plan
        if self.schedule.earlier_plans:
            default_label = "As the plan of the day before ends"
        else:
            default_label = "Already settled in the first hour's state"
        fields = [
            Field("", default_label, name="settled", kind=FieldKind.FLAG),
            *_configuration_fields(self.priced_day.resource),
            *fields_of(MidnightState).values(),
        ]
        initial_values = asdict(plan.midnight or MidnightState()) | {
            "settled": plan.midnight is None
        }
        entries = FieldForm(fields, initial_values)

        def enable_boxes() -> None:
            is_settled = entries.boxes["settled"].property("checked")
            for name, box in entries.boxes.items():
                box.setEnabled(name == "settled" or not is_settled)

        def save() -> None:
            values = entries.values()
            is_settled = values.pop("settled")
            midnight = None if is_settled else MidnightState(**values)
            self.save_plan("Set the state at midnight", replace(plan, midnight=midnight))

        entries.edited.connect(enable_boxes)
        enable_boxes()
        TaskDialog(self, "The plant at midnight", "OK", save).run(entries)

    def _replace_with_best_plan(self) -> None:
        """Save the most profitable feasible plan, and announce its profit."""
        find_best_plan = partial(
            self.session.workspace.plans.edit_to_use_best_plan, self.draft, self.priced_day.day
        )
        is_midnight_assumed = self.schedule.plan.midnight is None
        self.session.save_edit(run_in_background("Finding the best plan", find_best_plan))
        schedule = self.schedule  # Saving has refreshed the page, so this is the new plan.
        if all(state is None for state in schedule.states):
            message = "At these prices the best plan is to stay off."
        else:
            profit = estimate_earnings(schedule).profit.value or Decimal(0)
            message = f"The best plan's revenue less cost is {dollars(profit)}."
        if is_midnight_assumed:
            message += f" It takes the state at midnight to be {schedule.initial_text}."
        self.session.announce(message)


def _configuration_fields(resource: Resource) -> list[Field]:
    """Return a list of the field that chooses a configuration, or none for a single stage."""
    return [level_field(resource, "Configuration", "Off")] if resource.msg else []


def _hour_amount_cell(result: EarningsEstimate, attribute: str, hour_index: int) -> Cell:
    """Return a cell of an hour's "cost" or "revenue", which is blank while the plant is off."""
    hour_result = result.hours[hour_index]
    return amount_cell(getattr(hour_result, attribute)) if hour_result else Cell()


def _midnight_text(schedule: Schedule) -> str:
    """Return a few words on the plant's state as the day begins, for the button that sets it."""
    if schedule.plan.midnight:
        return schedule.initial_text
    return "from the day before" if schedule.plan_carried_from else "as in the first hour"
