"""This module asks for the few values that a new resource's first minimum load cost needs.

The same dialog links to everything else that the resource is missing.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from core.costs.priced_day import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.curves import HeatPoint
from core.model.fields import fields_of
from core.model.place import Place
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.restructure import with_end_heat_rates
from core.model.trade_day import today
from core.model.wording import number_text
from core.workspace.gaps import RegistrationGap, registration_gaps
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell, CellPosition, FixedSheet, Heading, Sheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.live_dialog import LiveDialog
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import hint, title

_CURVE_INDEX_BY_COLUMN = (0, -1)  # The heat rate curve's first point is at PMin, its last at PMax.
_GAS_FIELD = fields_of(PriceRow)["gas"]


def show_first_cost(
    session: Session,
    parent: QWidget,
    unfitted: Callable[[Resource], Sequence[RegistrationGap]] | None = None,
) -> None:
    """Show the gas price, the heat rates and what is missing. Go to any link that is clicked.

    After a fit, `unfitted` gives what the plant's history could not show, ahead of findings.
    """
    assert session.draft is not None
    dialog = LiveDialog(session, parent, f"What {session.draft.label} is missing", 760, 560)
    rates_grid = Grid(session, "Heat rates")
    gas_grid = Grid(session, "Gas price")
    missing_grid = Grid(session, "Missing")
    gas_grid.setFixedSize(260, gas_grid.fontMetrics().height() + 9)
    clicked_places: list[Place] = []

    def close_and_go_to(place: Place) -> None:
        clicked_places.append(place)
        dialog.accept()

    def refresh() -> None:
        if session.draft is None:  # Its creation was undone.
            dialog.accept()
            return
        day = session.workspace.registrations.price_draft(session.draft, session.focus.day)
        rates_grid.present(_HeatRatesSheet(session, day))
        gas_grid.present(_gas_price_sheet(session, day))
        gas_grid.setHidden(not day.resource.burns_gas)
        gaps = registration_gaps(day, session.findings)
        if unfitted:
            gaps = _merged(unfitted(session.draft), gaps)
        missing_grid.present(_missing_values_sheet(gaps, close_and_go_to))

    advice = hint(
        "A gas price and heat rates are enough for a first cost. Each is saved as you type."
    )
    if unfitted:
        advice.setText(
            "What you ticked is now in the draft. A gas price gives it a first cost, and the rest "
            "is what no history can show. Each value is saved as you type."
        )
    missing_heading = row(
        title("Still missing"),
        (
            hint("Click one to go there. To see this again, choose Master File › What is missing."),
            1,
        ),
    )
    dialog.run(
        refresh, advice, row(gas_grid, STRETCH), (rates_grid, 2), missing_heading, (missing_grid, 3)
    )
    for place in clicked_places:
        session.place_requested.emit(place)


def _merged(
    first: Sequence[RegistrationGap], others: Sequence[RegistrationGap]
) -> list[RegistrationGap]:
    """Return the first gaps, and then the others that are about a different table or field."""

    def subject(gap: RegistrationGap) -> tuple[str | None, object]:
        return gap.place.config, gap.place.table or gap.place.field

    subjects = [subject(gap) for gap in first]
    return [*first, *(gap for gap in others if subject(gap) not in subjects)]


def _gas_price_sheet(session: Session, day: PricedDay) -> FormSheet:
    """Return a sheet whose one cell is the gas price in use on the day.

    A typed price applies from today or the trade day, whichever is earlier, but never from before
    the price that it replaces.
    """
    quote = day.prices.quotes.get(_GAS_FIELD.name)
    first_day = min(today(), day.day)
    if quote:
        first_day = max(quote.day, first_day)
    price_row = PriceRow(first_day, day.resource.fuel_region, quote.value if quote else None)

    def save(label: str, edited: PriceRow) -> None:
        session.save_edit(session.workspace.prices.edit_to_enter(label, edited))

    return FormSheet(price_row, [_GAS_FIELD], save)


def _missing_values_sheet(
    gaps: Sequence[RegistrationGap], go_to: Callable[[Place], None]
) -> FixedSheet:
    """Return a sheet with a link to each thing that the resource still lacks."""
    rows = [[Cell(gap.text, tone=Tone.LINK, on_open=partial(go_to, gap.place))] for gap in gaps]
    if not rows:
        rows = [[Cell("Nothing.")]]
    sheet = FixedSheet([""], rows, [""] * len(rows))
    sheet.wrapped_columns = (0,)
    return sheet


class _HeatRatesSheet(Sheet):
    """This sheet takes each stage's heat rate at PMin and PMax, and shows the resulting cost."""

    def __init__(self, session: Session, day: PricedDay) -> None:
        self._session = session
        self._day = day
        self._stages = day.resource.stages
        field = fields_of(HeatPoint)[day.cost_inputs(day.resource).heat_column]
        self._rate_field = field
        rate_headings = [
            Heading(f"{field.label} at {limit}\n({field.unit})", field.help)
            for limit in ("PMin", "PMax")
        ]
        self.columns = [*rate_headings, Heading("Minimum load cost\n($/h)")]
        self.rows = [
            Heading(
                f"{stage.label}, {number_text(stage.pmin or 0)}-{number_text(stage.pmax or 0)} MW"
            )
            for stage in self._stages
        ]

    def cell(self, row: int, column: int) -> Cell:
        """Return a rate or the cost. A rate is locked until its stage has a PMin and a PMax."""
        stage = self._stages[row]
        if column >= len(_CURVE_INDEX_BY_COLUMN):
            cost = self._day.commitment.get(CostKey(CostKind.MIN_LOAD, stage.config_id))
            return amount_cell(cost.in_use, Tone.STRONG) if cost else Cell()
        point = stage.heat[_CURVE_INDEX_BY_COLUMN[column]] if stage.heat else HeatPoint()
        cell = Cell.for_field(self._rate_field, getattr(point, self._rate_field.name))
        if stage.pmin is None or stage.pmax is None:
            return replace(cell, field=None)
        return cell

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the typed rates at the ends of each stage's heat rate curve."""
        edited = self._day.resource
        for stage_index, stage in enumerate(self._stages):
            rates = {
                _CURVE_INDEX_BY_COLUMN[column]: rate
                for (row, column), rate in values.items()
                if row == stage_index
            }
            if rates:
                edited = with_end_heat_rates(edited, stage, rates)
        self._session.save_draft(label, edited)
