"""This module presents real-time dispatch and meter readings, and what each hour earned."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from core.model.fields import fields_of
from core.model.place import Place
from core.model.plan import DayPlan, PlanHour
from core.planning.recovery import HourRecovery, Recovery
from core.planning.schedule import Schedule
from desktopapp.screens.market.plan_sheet import PlanSheet
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, CellPosition, Tone
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.notes import NoteLevel

AFTER_DAY_FIELDS = [
    fields_of(PlanHour)[name] for name in ("real_time_mw", "real_time_lmp", "metered")
]


class AfterDaySheet(PlanSheet):
    """This sheet takes what really happened in each hour, and shows what was earned and lost."""

    def __init__(
        self, schedule: Schedule, claims: Recovery, save: Callable[[str, DayPlan], None]
    ) -> None:
        resource = schedule.day.resource
        fields = list(AFTER_DAY_FIELDS)
        if resource.msg:
            level = level_field(resource, "Real-time configuration", "As planned")
            fields.insert(0, replace(level, name="real_time_config", code="RT_CONFIG_ID"))
        results: dict[str, Callable[[int], Cell]] = {
            "Committed by": lambda hour_index: committed_by_cell(claims.hours[hour_index]),
            "Min. load\nearned ($)": partial(_claim_amount_cell, claims, "min_load"),
            "Not\nearned ($)": partial(_claim_amount_cell, claims, "lost"),
            "Buy-back\n($)": partial(_buy_back_cell, claims),
        }
        super().__init__(schedule, fields, results, save)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Leave out the findings on the schedule, which are no fault of real time's."""
        return super().locate(place) if place.field in AFTER_DAY_FIELDS else ()


def committed_by_cell(claim: HourRecovery | None) -> Cell:
    """Return a cell that says who committed an hour, with * if some cost does not count."""
    if claim is None:
        return Cell()
    tone = Tone.MUTED if claim.commitment.is_self_committed else Tone.PLAIN
    text = f"{claim.committed_by} *" if claim.reasons else claim.committed_by
    return Cell(
        text, tone=tone, get_tooltip=lambda: "\n".join(claim.reasons) or "Every cost counts."
    )


def _claim_amount_cell(claims: Recovery, attribute: str, hour_index: int) -> Cell:
    """Return a cell of an hour's minimum load cost that is earned ("min_load") or "lost"."""
    claim = claims.hours[hour_index]
    if claim is None:
        return Cell()
    amount = getattr(claim, attribute)
    if not amount.label:  # An amount with no label is a part that does not arise in this hour.
        return Cell()
    return replace(
        amount_cell(amount), badge_level=NoteLevel.WARNING if attribute == "lost" else None
    )


def _buy_back_cell(claims: Recovery, hour_index: int) -> Cell:
    """Return a cell of what it costs to buy back the energy that a derate took from an hour."""
    claim = claims.hours[hour_index]
    return amount_cell(claim.buy_back.cost) if claim and claim.buy_back.mwh else Cell()
