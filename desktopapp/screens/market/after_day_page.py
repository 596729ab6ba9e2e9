"""This module takes real-time dispatch and meter readings, and shows what each hour earned."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from core.costs.explanation import result_text
from core.model.fields import Field, fields_of
from core.model.place import Place, WindowTable
from core.model.plan import DayPlan, PlanHour
from core.planning.recovery import HourRecovery, Recovery, estimate_recovery
from core.planning.schedule import Schedule
from desktopapp.screens.market.page import PlanningPage
from desktopapp.screens.market.plan_sheet import PlanSheet
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, CellPosition, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.derivation import AmountLink
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import label

AFTER_DAY_FIELDS = [
    fields_of(PlanHour)[name] for name in ("real_time_mw", "real_time_lmp", "metered")
]


class _AfterDaySheet(PlanSheet):
    """This sheet leaves out the findings on the schedule, which are no fault of real time's."""

    def __init__(
        self,
        schedule: Schedule,
        fields: Sequence[Field],
        results: Mapping[str, Callable[[int], Cell]],
        save: Callable[[str, DayPlan], None],
    ) -> None:
        super().__init__(schedule, fields, results, save)
        self.wrapped_columns = (len(self.columns) - 1,)  # The reasons are whole sentences.

    def locate(self, place: Place) -> Iterable[CellPosition]:
        return super().locate(place) if place.field in AFTER_DAY_FIELDS else ()


class AfterDayPage(PlanningPage):
    """This page shows the minimum load cost earned and not earned, and what was bought back."""

    def build(self) -> None:
        self._grid = Grid(self.session, "After the day")
        self._total_links = [AmountLink(name) for name in ("Earned", "Not earned", "Recovery")]
        totals = row(*((link, 1) for link in self._total_links))
        self._buy_back_links = [AmountLink(name) for name in ("Buy-back", "Loss on the buy-back")]
        buy_back = row(*((link, 1) for link in self._buy_back_links), (label(), 1))
        self.setLayout(column(totals, buy_back, self._grid, margin=6))

    def present(self, schedule: Schedule) -> None:
        claims = estimate_recovery(schedule)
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
            "Why a cost does not count": partial(_reasons_cell, claims),
        }
        self._grid.present(_AfterDaySheet(schedule, fields, results, self.save_plan))
        totals = (
            claims.day_total("min_load"),
            claims.day_total("lost"),
            claims.amount,
            claims.buy_back.cost,
            claims.buy_back.loss,
        )
        for link, total in zip(self._total_links + self._buy_back_links, totals, strict=True):
            link.present(total, f"{total.label}: {result_text(total)}")

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about one of the plan's real-time or metered values."""
        return place.table == WindowTable.PLAN and place.field in AFTER_DAY_FIELDS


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


def _reasons_cell(claims: Recovery, hour_index: int) -> Cell:
    """Return a cell that says why any cost of an hour does not count."""
    claim = claims.hours[hour_index]
    text = " ".join(claim.reasons) if claim else ""
    return Cell(text, tone=Tone.MUTED, get_tooltip=lambda: text)
