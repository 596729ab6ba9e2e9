"""After the day: real-time dispatch and the meter, and what each hour earned."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from core.costs.explanation import result_text
from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.plan import PlanHour
from core.planning.recovery import Claim, recovery
from core.planning.schedule import Schedule
from desktopapp.screens.planning.page import PlanningPage
from desktopapp.screens.planning.plan_sheet import PlanSheet
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.derivation import AmountLink
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.notes import Level

AFTER_THE_DAY = [fields_of(PlanHour)[n] for n in ("real_time_mw", "real_time_lmp", "metered")]


class AfterPage(PlanningPage):
    def build(self) -> None:
        self._grid = Grid(self.session, "After the day")
        self._totals = [AmountLink(name) for name in ("Earned", "Not earned", "Recovery")]
        self.setLayout(column(row(*((each, 1) for each in self._totals)), self._grid, margin=6))

    def present(self, schedule: Schedule) -> None:
        claims, resource = recovery(schedule), schedule.day.resource

        def amount(name: str, position: int) -> Cell:
            claim = claims.hours[position]
            if claim is None or not (part := getattr(claim, name)).label:
                return Cell()
            return replace(amount_cell(part), level=Level.WARNING if name == "lost" else None)

        def why(position: int) -> Cell:
            claim = claims.hours[position]
            text = " ".join(claim.reasons) if claim else ""
            return Cell(text, tone=Tone.MUTED, tip=lambda: text)

        level = level_field(resource, "Real-time configuration", "As planned")
        level = replace(level, name="real_time_config", code="RT_CONFIG_ID")
        results: dict[str, Callable[[int], Cell]] = {
            "Committed by": lambda position: commitment_cell(claims.hours[position]),
            "Min. load\nearned ($)": partial(amount, "min_load"),
            "Not\nearned ($)": partial(amount, "lost"),
            "Why a cost does not count": why,
        }
        fields = [*[level] * bool(resource.msg), *AFTER_THE_DAY]
        self._grid.present(PlanSheet(schedule, fields, results, self.save))
        totals = claims.summed("min_load"), claims.summed("lost"), claims.amount
        for link, each in zip(self._totals, totals, strict=True):
            link.present(each, f"{each.label}: {result_text(each)}")

    def holds(self, place: Place) -> bool:
        return place.table == Area.PLAN and place.field in AFTER_THE_DAY


def commitment_cell(claim: Claim | None) -> Cell:
    if claim is None:
        return Cell()
    tone = Tone.MUTED if claim.committed.is_self_committed else Tone.PLAIN
    text = f"{claim.by_whom}{' *' * bool(claim.reasons)}"
    return Cell(text, tone=tone, tip=lambda: "\n".join(claim.reasons) or "Every cost counts.")
