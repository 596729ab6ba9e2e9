"""Limits on use, what remains of each, and an estimate of what using it up costs."""

from dataclasses import replace
from datetime import date

from core.costs.explanation import result_text
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.use_limits import Use, UseLimit, UseLimits
from core.model.wording import mid_sentence, plain
from core.planning.schedule import Schedule
from core.workspace.plans import PricedLimit
from desktopapp.screens.planning.page import NodeChoice, PlanningPage
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, Heading, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.derivation import Derivation
from desktopapp.widgets.dialogs import form
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, column, panel, row, split
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import hint, label, title

_FIELDS = fields_of(UseLimit)


class UseLimitsPage(PlanningPage):
    def build(self) -> None:
        session = self.session
        self._limits, self._use = Grid(session, "Use limits"), Grid(session, "Use so far")
        self._limit, self._node = Choice("Limit", width=24), NodeChoice(self)
        self._through = DateBox("Through", session.focus.day)
        self._result = label(wrap=True)
        self._why = Derivation()
        self._adopt = button("Adopt as an adder", session.attempt(self._adopt_estimate))
        self._priced: PricedLimit | None = None
        self._shown: object = None
        self._limit.activated.connect(self.reconsider)
        left = column(
            title("Limits"),
            (self._limits, 1),
            title("Use so far, up to the trade date"),
            (self._use, 2),
        )
        right = column(
            title("Opportunity cost"),
            hint(
                "The profit lost with one unit less, from the trade date on, at the node's hourly "
                "prices."
            ),
            form(self._limit, self._node, self._through),
            row(button("Estimate", session.attempt(self._price)), self._adopt, STRETCH),
            self._result,
            (self._why, 1),
        )
        self.setLayout(
            column(split("use limits", (panel(left), 660), (panel(right), 440)), margin=6)
        )

    def present(self, schedule: Schedule) -> None:
        day = schedule.day.day
        limits = self.session.workspace.plans.use_limits(self.draft.id)
        self._limits.present(_LimitsSheet(limits, day, self))
        self._use.present(
            ListSheet(
                Use,
                limits.so_far,
                lambda text, rows: self.session.file(text, limits, replace(limits, so_far=rows)),
            )
        )
        self._limit.offer(
            (each, _name(each)) for each in limits.limits if limits.remaining(each, day) is not None
        )
        self._node.present(schedule)
        if self._shown != (shown := (limits, day, schedule.node, self._limit.value)):
            self._shown = shown
            self._through.day = self._limit.value.window(day)[1] if self._limit.value else day
            self._show(None)

    def _price(self) -> None:
        plans = self.session.workspace.plans
        schedule = self.schedule
        limit = self._limit.value
        last = self._through.day
        if limit is None:
            raise InputError("Enter a limit first: what it is on, its amount and its period.")
        self._show(
            in_background(
                "Estimating", lambda progress: plans.priced_limit(schedule, limit, progress, last)
            )
        )

    def _show(self, priced: PricedLimit | None) -> None:
        self._priced, estimate = priced, priced.estimate if priced else None
        self._adopt.setEnabled(estimate is not None and not estimate.is_rough)
        self._why.present(estimate.cost if estimate else None)
        self._result.setText(estimate.account if estimate else "")

    def _adopt_estimate(self) -> None:
        if self._priced and self.session.draft:
            self.session.make(
                self.session.workspace.plans.adoption(self.session.draft, self._priced)
            )
            self.session.announce(
                f"The draft now has an adder of {result_text(self._priced.estimate.cost)}, under "
                "Registration › Plant."
            )


class _LimitsSheet(ListSheet):
    def __init__(self, limits: UseLimits, day: date, page: PlanningPage) -> None:
        super().__init__(
            UseLimit,
            limits.limits,
            lambda text, rows: page.session.file(text, limits, replace(limits, limits=rows)),
        )
        self._limits, self._day = limits, day
        self.columns = [*self.columns, Heading("Used"), Heading("Remaining")]

    def cell(self, row: int, column: int) -> Cell:
        if column < len(self.fields):
            return super().cell(row, column)
        remaining = (
            self._limits.remaining(self.records[row], self._day)
            if row < len(self.records)
            else None
        )
        if remaining is None:
            return Cell()
        if column == len(self.fields):
            return Cell(plain(self._limits.used(self.records[row], self._day)), is_number=True)
        return Cell(
            plain(remaining),
            tone=Tone.STRONG,
            is_number=True,
            level=None if remaining > 0 else Level.WARNING,
        )


def _name(limit: UseLimit) -> str:
    use, period = (
        mid_sentence(_FIELDS[name].text(getattr(limit, name))) for name in ("use", "period")
    )
    return f"{plain(limit.most or 0)} {use} a {period}"
