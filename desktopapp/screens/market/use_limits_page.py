"""This module edits a resource's limits on use, and estimates the opportunity cost of each."""

from dataclasses import replace
from datetime import date

from core.costs.explanation import result_text
from core.model.fields import fields_of
from core.model.place import Place, WindowTable
from core.model.trade_day import DAY
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.model.wording import number_text, uncapitalize
from core.planning.schedule import Schedule
from core.workspace.plans import PricedLimit
from desktopapp.charts.months import use_chart
from desktopapp.screens.market.months_grid import MonthsGrid
from desktopapp.screens.market.page import NodeChoice, PlanningPage
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, Heading, Tone
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.chart import Chart
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.derivation import DERIVATION_TITLE, AmountLink
from desktopapp.widgets.dialogs import form
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.sections import section, stacked_sections
from desktopapp.widgets.text import hint, label, title

_MIN_PLOT_HEIGHT = 190  # pixels


class UseLimitsPage(PlanningPage):
    """This page lists the limits and the use so far, beside an estimate for one limit."""

    manual_page = "use-limits.md"
    uses_trade_date = False

    def build(self) -> None:
        session = self.session
        self._limits_grid = FittedGrid(session, "Use limits")
        self._use_grid = MonthsGrid(session, "Use so far")
        self._limit_choice = DropDown("Limit", width=24)
        self._node = NodeChoice(self)
        self._first_day_box = DateBox("As of", session.focus.day)
        self._first_day_box.day_chosen.connect(self.finish_editing_and_refresh)
        self._last_trade_date = session.focus.day
        self._plot = Plot("Use by month")
        self._last_day_box = DateBox("Through", session.focus.day)
        self._result = label(wrap=True)
        self._cost_link = AmountLink("Opportunity cost")
        self._obstacle = hint()
        self._later_use = label(wrap=True)
        self._adopt_button = button("Adopt as an adder", session.handler_for(self._adopt_estimate))
        self._priced_limit: PricedLimit | None = None
        self._estimate_inputs: object = None  # The estimate is cleared when these change.
        self._limit_choice.activated.connect(self.finish_editing_and_refresh)
        self._lay_out()

    def _lay_out(self) -> None:
        limits = section(
            row(title("Limits"), STRETCH, label("As of"), self._first_day_box),
            self._limits_grid,
            self._later_use,
            hint("Add a row for each limit on starts, run-hours or MWh, such as an air permit's."),
        )
        limits.setContentsMargins(0, 0, 0, 8)
        use = section(
            title("Use so far"),
            (self._use_grid, 1),
            hint("Add a row for each month, with what the plant used before the As of date."),
        )
        estimate_button = button("Estimate", self.session.handler_for(self._estimate))
        self._estimate_section = section(
            form(self._limit_choice, self._node, self._last_day_box),
            row(estimate_button, self._adopt_button, (self._cost_link, 1)),
            self._result,
        )
        advice = hint(
            "This is the profit lost by having one start, run-hour or MWh fewer. It is estimated "
            "from the As of date on, at the node's hourly prices."
        )
        self._cost_section = section(
            title("Opportunity cost"), advice, self._estimate_section, self._obstacle
        )
        self._cost_section.setContentsMargins(0, 0, 0, 8)
        self._plot.setMinimumHeight(_MIN_PLOT_HEIGHT)
        columns = Columns(
            (section(limits, (use, 1)), 560), (section(self._cost_section, (self._plot, 1)), 460)
        )
        self.setLayout(column(stacked_sections((columns, 1)), margin=6))

    def present(self, schedule: Schedule) -> None:
        if schedule.day.day != self._last_trade_date:
            self._last_trade_date = self._first_day_box.day = schedule.day.day
        day = self._first_day_box.day
        workspace = self.session.workspace
        if day != schedule.day.day:  # An estimate uses the node of the As of date.
            schedule = workspace.plans.schedule_or_blank(workspace.priced_day(self.draft, day))
        use_limits = workspace.plans.use_limits(self.draft.id)

        def save_use(undo_label: str, rows: tuple[MonthlyUse, ...]) -> None:
            self.session.save_document(undo_label, use_limits, replace(use_limits, so_far=rows))

        self._limits_grid.present(_LimitsSheet(self.session, use_limits, day))
        self._later_use.setText(use_limits.later_use_note(day))
        self._later_use.setVisible(bool(self._later_use.text()))
        self._use_grid.present(ListSheet(MonthlyUse, use_limits.so_far, save_use, _is_in_use))
        self._use_grid.scroll_to_month(self.draft.id, [use.month for use in use_limits.so_far], day)
        self._limit_choice.set_options(
            (limit, _limit_name(limit))
            for limit in use_limits.limits
            if use_limits.remaining(limit, day) is not None
        )
        self._node.present(schedule)
        chosen_limit = self._limit_choice.value
        self._cost_section.setVisible(not self.draft.is_storage)
        self._estimate_section.setVisible(bool(chosen_limit) and not self.why_cannot_plan)
        priced_through = self._last_day_with_lmps(schedule.node, day)
        self._obstacle.setText(self._obstacle_text(schedule.node, day, priced_through))
        self._obstacle.setVisible(bool(self._obstacle.text()))
        if chosen_limit:
            self._plot.draw(use_chart(use_limits, chosen_limit, day))
        else:
            self._plot.draw(Chart("", "", "Enter a limit, to see each month's use of it here."))
        inputs = (self.draft.id, use_limits, day, schedule.node, chosen_limit, priced_through)
        if inputs != self._estimate_inputs:
            self._estimate_inputs = inputs
            period_end = chosen_limit.period_dates(day)[1] if chosen_limit else day
            self._last_day_box.day = min(period_end, priced_through or period_end)
            self._show_estimate(None)

    def shows_place(self, place: Place) -> bool:
        return _is_in_limits(place) or _is_in_use(place)

    def _last_day_with_lmps(self, node: str, first: date) -> date | None:
        """Return how far a node's LMPs run unbroken from a day, or None if that day has none."""
        days = set(self.session.workspace.prices.lmp_days().get(node, ()))
        if first not in days:
            return None
        last = first
        while last + DAY in days:
            last += DAY
        return last

    def _obstacle_text(self, node: str, first: date, priced_through: date | None) -> str:
        """Return what must be done before there can be an estimate, or "" if nothing must."""
        if self.why_cannot_plan:
            return self.why_cannot_plan
        if not self._limit_choice.value:
            return "Enter a limit first, to estimate what it costs."
        if not node:
            return (
                f"No node with LMPs for {first} is chosen. "
                "Import hourly LMPs or a forecast of them, and choose their node."
            )
        if priced_through is None:
            return f"{node} has no LMPs for {first}. Import a forecast, or change the As of date."
        return ""

    def _estimate(self) -> None:
        """Compute and show the opportunity cost of the chosen limit."""
        plans = self.session.workspace.plans
        schedule = plans.schedule(self.draft, self._first_day_box.day)
        limit = self._limit_choice.value
        last_day = self._last_day_box.day
        priced_limit = run_in_background(
            "Estimating",
            lambda progress: plans.price_use_limit(schedule, limit, progress, last_day),
        )
        self._show_estimate(priced_limit)

    def _show_estimate(self, priced_limit: PricedLimit | None) -> None:
        """Show an estimate or, given None, clear it."""
        self._priced_limit = priced_limit
        estimate = priced_limit.estimate if priced_limit else None
        self._adopt_button.setEnabled(estimate is not None)
        if estimate:
            self._cost_link.present(estimate.cost, DERIVATION_TITLE, result_text(estimate.cost))
        else:
            self._cost_link.present()
        self._result.setText(estimate.summary if estimate else "")

    def _adopt_estimate(self) -> None:
        """Save the estimate in the draft registration, as an opportunity cost adder."""
        session = self.session
        if self._priced_limit and session.draft:
            session.save_edit(
                session.workspace.plans.edit_to_adopt_adders(session.draft, self._priced_limit)
            )
            cost = result_text(self._priced_limit.estimate.cost)
            session.announce(f"The draft now has an adder of {cost}, under Master File › Plant.")


class _LimitsSheet(ListSheet):
    """This sheet has a row for each limit, ending in how much is used and how much remains."""

    def __init__(self, session: Session, use_limits: UseLimits, day: date) -> None:
        def save(undo_label: str, rows: tuple[UseLimit, ...]) -> None:
            session.save_document(undo_label, use_limits, replace(use_limits, limits=rows))

        super().__init__(UseLimit, use_limits.limits, save, _is_in_limits)
        self._use_limits = use_limits
        self._day = day
        self.columns = [*self.columns, Heading("Used"), Heading("Remaining")]

    def cell(self, row: int, column: int) -> Cell:
        used_column = len(self.fields)
        if column < used_column:
            return super().cell(row, column)
        if row >= len(self.records):
            return Cell()
        limit = self.records[row]
        remaining = self._use_limits.remaining(limit, self._day)
        if remaining is None:
            return Cell()
        if column == used_column:
            return Cell(number_text(self._use_limits.used(limit, self._day)), is_number=True)
        level = None if remaining > 0 else NoteLevel.WARNING
        return Cell(number_text(remaining), tone=Tone.STRONG, is_number=True, badge_level=level)


def _is_in_limits(place: Place) -> bool:
    return place.table == WindowTable.USE_LIMITS


def _is_in_use(place: Place) -> bool:
    return place.table == WindowTable.USE_SO_FAR


def _limit_name(limit: UseLimit) -> str:
    """Return a name such as "30 starts per month"."""
    fields = fields_of(UseLimit)
    use = uncapitalize(fields["use"].format_value(limit.use))
    period = uncapitalize(fields["period"].format_value(limit.period))
    return f"{number_text(limit.most or 0)} {use} per {period}"
