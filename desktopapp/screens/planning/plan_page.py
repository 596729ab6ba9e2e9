"""The hourly plan over the day's limits, and what it is estimated to cost and recover."""

from collections.abc import Callable
from dataclasses import asdict, replace
from decimal import Decimal
from functools import partial

from core.costs.amount import Amount
from core.model.fields import Field, Kind, fields_of
from core.model.place import Area, Place
from core.model.plan import Midnight, PlanHour
from core.model.trade_day import Hour
from core.model.wording import dollars, mw, plain
from core.planning.earnings import Estimate, estimate, without_rerates
from core.planning.recovery import PARTS
from core.planning.schedule import Schedule
from desktopapp.charts.day import hourly_chart
from desktopapp.charts.series import stage_colour
from desktopapp.screens.planning.after_page import AFTER_THE_DAY, commitment_cell
from desktopapp.screens.planning.page import NodeChoice, PlanningPage
from desktopapp.screens.planning.plan_sheet import PlanSheet
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import in_background
from desktopapp.widgets.chart import Box, Chart, Line, steps
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.entries import Entries
from desktopapp.widgets.layouts import STRETCH, column, panel, row, split
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import caption, hint, label
from desktopapp.widgets.theme import colours

_TYPED = [fields_of(PlanHour)[name] for name in ("mw", "self_scheduled", "lmp")]
_RECOVERY = "Bid cost recovery"
_RESULTS = {"Cost ($)": "cost", "Revenue ($)": "revenue"}


class PlanPage(PlanningPage):
    def build(self) -> None:
        session = self.session
        self._grid, self._totals = Grid(session, "Plan"), Grid(session, "Estimate")
        self._node, self._plot = NodeChoice(self), Plot("Plan")
        self._midnight = button("At midnight…", session.attempt(self._ask_midnight))
        best = button("Best plan", session.attempt(self._propose))
        best.setToolTip(
            "Replaces the plan with the most profitable feasible one. Undo brings it back."
        )
        top = row(self._midnight, STRETCH, label("LMP node"), self._node, best)
        advice = hint("An estimate, not a settlement. F1 says what it leaves out.")
        right = column((self._plot, 2), (self._totals, 3), advice)
        self.setLayout(
            column(
                split("plan", (panel(column(top, self._grid)), 660), (panel(right), 440)), margin=6
            )
        )

    def present(self, schedule: Schedule) -> None:
        resource, result = schedule.day.resource, estimate(schedule)

        def amount(name: str, position: int) -> Cell:
            hour = result.hours[position]
            return amount_cell(getattr(hour, name)) if hour else Cell()

        fields = ([level_field(resource, "Configuration", "Off")] if resource.msg else []) + _TYPED
        results: dict[str, Callable[[int], Cell]] = {
            heading: partial(amount, name) for heading, name in _RESULTS.items()
        }
        results["Committed by"] = lambda position: commitment_cell(result.claims.hours[position])
        self._grid.present(PlanSheet(schedule, fields, results, self.save))
        self._totals.present(_totals(result, estimate(without_rerates(schedule))))
        self._plot.draw(
            _chart(
                schedule,
                {
                    h
                    for f in self.session.findings
                    if f.is_error and self.holds(f.place)
                    for h in f.place.hours
                },
            )
        )
        self._node.present(schedule)
        self._midnight.setText(caption(f"At midnight: {_midnight_text(schedule)}…"))

    def holds(self, place: Place) -> bool:
        return place.table == Area.PLAN and place.field not in AFTER_THE_DAY

    def _ask_midnight(self) -> None:
        plan, resource = self.schedule.plan, self.day.resource
        settled = Field(
            "", "Already settled in the first hour's state", name="settled", kind=Kind.FLAG
        )
        levels = [level_field(resource, "Configuration", "Off")] if resource.msg else []
        values = asdict(plan.midnight or Midnight()) | {"settled": plan.midnight is None}
        entries = Entries([settled, *levels, *fields_of(Midnight).values()], values)

        def follow() -> None:
            is_settled = entries.boxes["settled"].property("checked")
            for name, box in entries.boxes.items():
                box.setEnabled(name == "settled" or not is_settled)

        def keep() -> None:
            given = entries.values()
            self.save(
                "Set the state at midnight",
                replace(plan, midnight=None if given.pop("settled") else Midnight(**given)),
            )

        entries.edited.connect(follow)
        follow()
        TaskDialog(self, "The plant at midnight", "OK", keep).run(entries)

    def _propose(self) -> None:
        best = partial(self.session.workspace.plans.best, self.draft, self.day.day)
        was_unsaid = self.schedule.plan.midnight is None
        self.session.make(in_background("Finding the best plan", best))
        profit = estimate(self.schedule).profit.value
        is_off = not any(state is not None for state in self.schedule.states)
        verdict = (
            "At these prices the best plan is to stay off."
            if is_off
            else f"The best plan's revenue less cost is {dollars(profit or Decimal(0))}."
        )
        assumed = f" It takes the state at midnight to be {_midnight_text(self.schedule)}."
        self.session.announce(verdict + assumed * was_unsaid)


def _midnight_text(schedule: Schedule) -> str:
    given = schedule.plan.midnight
    if given is None:
        return "as in the first hour"
    parts = [schedule.operation.name(schedule.before.state)]
    parts += [f"at {mw(given.mw)}"] if given.mw else []
    return " ".join(parts + ([] if given.minutes is None else [f"for {plain(given.minutes)} min"]))


def _totals(result: Estimate, unrerated: Estimate) -> FixedSheet:
    def counted(name: str) -> list[Amount | None]:
        return [each.claims.summed(name) for each in (result, unrerated)]

    rows = {label: [result.summed(name), *counted(name)] for name, label in PARTS.items()}
    rows["Revenue less cost"] = [result.profit, None, None]
    rows["Unrecovered min. load"] = [result.summed("unrecovered_min_load"), None, None]
    rows[_RECOVERY] = [None, result.recovery, unrerated.recovery]
    cells = (
        [
            amount_cell(a, Tone.STRONG if name == _RECOVERY else Tone.PLAIN) if a else Cell()
            for a in row
        ]
        for name, row in rows.items()
    )
    return FixedSheet(
        ("The plan\n($)", "Counts for\nrecovery ($)", "Without\nre-rates ($)"), cells, rows
    )


def _chart(schedule: Schedule, infeasible: set[Hour]) -> Chart:
    day, theme = schedule.day, colours()
    chart = hourly_chart(day, "Output (MW)", "Register PMin and PMax to plan the day.")
    for state, stage in enumerate(schedule.operation.stages):
        for n, limits in enumerate(day.limits[stage.config_id]):
            if limits.pmin is not None and limits.pmax is not None and limits.pmin <= limits.pmax:
                strength = 0.3 if schedule.states[n] == state else 0.1
                name = stage.label if day.resource.msg else "Limits"
                chart.boxes.append(
                    Box(
                        name,
                        (n, n + 1),
                        (limits.pmin, limits.pmax),
                        stage_colour(day.resource, stage),
                        strength,
                    )
                )
    top = day.resource.pmax or 1
    chart.boxes += [
        Box("Infeasible", (n, n + 1), (0, top), theme.error, 0.25)
        for n, hour in enumerate(day.hours)
        if hour in infeasible
    ]
    chart.lines.append(
        Line("Output", steps((n, n + 1, schedule.mw(n)) for n in range(len(day.hours))), theme.text)
    )
    return chart
