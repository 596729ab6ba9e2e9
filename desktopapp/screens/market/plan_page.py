"""This module edits the day's hourly plan, and shows what it is estimated to cost and recover."""

from collections.abc import Callable
from dataclasses import asdict, replace
from decimal import Decimal
from functools import partial

from core.costs.amount import Amount
from core.model.fields import Field, FieldKind, fields_of
from core.model.place import Place, WindowTable
from core.model.plan import MidnightState, PlanHour
from core.model.resource import Resource
from core.model.trade_day import Hour
from core.model.wording import dollars
from core.planning.earnings import EarningsEstimate, estimate_earnings, without_rerates
from core.planning.recovery import PART_LABELS
from core.planning.schedule import Schedule
from desktopapp.charts.day import hourly_chart
from desktopapp.charts.series import stage_colour
from desktopapp.screens.market.after_day_page import AFTER_DAY_FIELDS, committed_by_cell
from desktopapp.screens.market.page import NodeChoice, PlanningPage
from desktopapp.screens.market.plan_sheet import PlanSheet
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.chart import Chart, ChartBox, ChartLine, step_points
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import FieldForm
from desktopapp.widgets.layouts import STRETCH, column, make_splitter, panel, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import escape_ampersands, hint, label
from desktopapp.widgets.theme import colours

_PLAN_FIELDS = [fields_of(PlanHour)[name] for name in ("mw", "self_scheduled", "lmp")]
_RECOVERY_ROW = "Bid cost recovery"


class PlanPage(PlanningPage):
    """This page has the plan's hours beside a plot of it over the day's limits, and its totals."""

    def build(self) -> None:
        session = self.session
        self._plan_grid = Grid(session, "Plan")
        self._totals_grid = Grid(session, "Estimate")
        self._node = NodeChoice(self)
        self._plot = Plot("Plan")
        self._midnight_button = button(
            "At midnight…", session.handler_for(self._ask_midnight_state)
        )
        best_button = button("Best plan", session.handler_for(self._replace_with_best_plan))
        best_button.setToolTip(
            "Replaces the plan with the most profitable feasible one. Undo brings it back."
        )
        top = row(self._midnight_button, STRETCH, label("LMP node"), self._node, best_button)
        advice = hint("An estimate, not a settlement. F1 says what it leaves out.")
        right = column((self._plot, 2), (self._totals_grid, 3), advice)
        self._midnight_hint = hint()
        left = column(top, (self._plan_grid, 1), self._midnight_hint)
        splitter = make_splitter("plan", (panel(left), 660), (panel(right), 440))
        self.setLayout(column(splitter, margin=6))

    def present(self, schedule: Schedule) -> None:
        result = estimate_earnings(schedule)
        fields = _configuration_fields(schedule.day.resource) + _PLAN_FIELDS
        results: dict[str, Callable[[int], Cell]] = {
            "Cost ($)": partial(_hour_amount_cell, result, "cost"),
            "Revenue ($)": partial(_hour_amount_cell, result, "revenue"),
            "Committed by": lambda hour_index: committed_by_cell(
                result.recovery_details.hours[hour_index]
            ),
        }
        self._plan_grid.present(PlanSheet(schedule, fields, results, self.save_plan))
        self._totals_grid.present(
            _totals_sheet(result, estimate_earnings(without_rerates(schedule)))
        )
        self._plot.draw(_plan_chart(schedule, self._infeasible_hours()))
        self._node.present(schedule)
        self._midnight_button.setText(
            escape_ampersands(f"At midnight: {_midnight_text(schedule)}…")
        )
        self._midnight_hint.setText(schedule.initial_explanation)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the plan, apart from values entered after the day."""
        return place.table == WindowTable.PLAN and place.field not in AFTER_DAY_FIELDS

    def _infeasible_hours(self) -> set[Hour]:
        """Return the hours in which the plan has an error."""
        hours: set[Hour] = set()
        for finding in self.session.findings:
            if finding.is_error and self.shows_place(finding.place):
                hours.update(finding.place.hours)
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


def _totals_sheet(result: EarningsEstimate, result_without_rerates: EarningsEstimate) -> FixedSheet:
    """Return a sheet of the day's totals, and of what counts for recovery with re-rates and not."""
    amounts_by_row: dict[str, list[Amount | None]] = {}
    for part, row_name in PART_LABELS.items():
        amounts_by_row[row_name] = [
            result.day_total(part),
            result.recovery_details.day_total(part),
            result_without_rerates.recovery_details.day_total(part),
        ]
    amounts_by_row["Revenue less cost"] = [result.profit, None, None]
    amounts_by_row["Unrecovered min. load"] = [result.day_total("unrecovered_min_load"), None, None]
    amounts_by_row[_RECOVERY_ROW] = [
        None,
        result.recovery_amount,
        result_without_rerates.recovery_amount,
    ]
    amounts_by_row["Real-time buy-back"] = [result.recovery_details.buy_back.cost, None, None]
    rows = []
    for row_name, amounts in amounts_by_row.items():
        tone = Tone.STRONG if row_name == _RECOVERY_ROW else Tone.PLAIN
        rows.append([amount_cell(amount, tone) if amount else Cell() for amount in amounts])
    headings = ("The plan\n($)", "Counts for\nrecovery ($)", "Without\nre-rates ($)")
    return FixedSheet(headings, rows, amounts_by_row.keys())


def _plan_chart(schedule: Schedule, infeasible_hours: set[Hour]) -> Chart:
    """Return a chart of the planned output over each stage's limits, with infeasible hours red."""
    day = schedule.day
    theme = colours()
    chart = hourly_chart(day, "Output (MW)", "Register PMin and PMax to plan the day.")
    chart.boxes += _limit_boxes(schedule)
    full_height = (0, day.resource.pmax or 1)
    for index, hour in enumerate(day.hours):
        if hour in infeasible_hours:
            chart.boxes.append(
                ChartBox("Infeasible", (index, index + 1), full_height, theme.error, 0.25)
            )
    outputs = [(index, index + 1, schedule.planned_mw(index)) for index in range(len(day.hours))]
    chart.lines.append(ChartLine("Output", step_points(outputs), theme.text))
    return chart


def _limit_boxes(schedule: Schedule) -> list[ChartBox]:
    """Return a box from PMin to PMax for each stage and hour, darker where the plan runs in it."""
    day = schedule.day
    boxes = []
    for stage_index, stage in enumerate(schedule.operation.stages):
        name = stage.label if day.resource.msg else "Limits"
        colour = stage_colour(day.resource, stage)
        for hour_index, limits in enumerate(day.limits[stage.config_id]):
            if limits.pmin is None or limits.pmax is None or limits.pmin > limits.pmax:
                continue
            opacity = 0.3 if schedule.states[hour_index] == stage_index else 0.1
            x_range = (hour_index, hour_index + 1)
            boxes.append(ChartBox(name, x_range, (limits.pmin, limits.pmax), colour, opacity))
    return boxes
