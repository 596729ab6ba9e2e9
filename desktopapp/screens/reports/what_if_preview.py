"""This module shows what a what-if will compare, before it is run."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QWidget

from core.costs.amount import Amount
from core.costs.moved_costs import MovedCost
from core.model.trade_day import Hour
from core.workspace.what_if import WhatIfPreview
from desktopapp.charts.what_if import lmp_range_chart
from desktopapp.screens.reports.cells import difference_cell
from desktopapp.session.amounts import amount_cell
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.session import Session
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.layouts import STRETCH, column
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.sections import section, stacked_sections
from desktopapp.widgets.text import hint, label, title

_MAX_ROWS = 8


class PreviewView(QWidget):
    """This view lists the changes and the costs that they move, above the period's prices."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._headline = title(scale=1.25)
        self._headline.setWordWrap(True)
        self._advice = label(wrap=True)
        self._changes = FittedGrid(session, "Changes compared", _MAX_ROWS)
        self._costs = FittedGrid(session, "Costs that change", _MAX_ROWS)
        self._costs_note = hint()
        self._plot = Plot("LMPs in the period")
        changes = section(title("The changes to compare"), self._changes, STRETCH)
        costs = section(title("What they do to costs"), self._costs, self._costs_note, STRETCH)
        sections = stacked_sections(
            section(self._headline, self._advice),
            Columns((changes, 560), (costs, 500)),
            (self._plot, 1),
        )
        self.setLayout(column(sections))

    def present(
        self,
        headline: str,
        advice: str,
        preview: WhatIfPreview,
        priced_on: date,
        lmps: Mapping[Hour, Decimal],
    ) -> None:
        self._headline.setText(headline)
        self._advice.setText(advice)
        rows = [(item.subject, *item.old_and_new_text) for item in preview.differences]
        changes = FixedSheet(("Field", "Old", "New"), rows)
        self._changes.present(changes)
        costs = FixedSheet(
            ("Old", "New", "Difference"),
            map(_cost_cells, preview.costs),
            (cost.label for cost in preview.costs),
        )
        self._costs.present(costs)
        self._costs.setVisible(bool(preview.costs))
        if preview.costs:
            note = f"These are the costs that a run counts, at the prices of {priced_on}."
        else:
            note = (
                "No minimum load, start-up or transition cost that a run counts changes. Any "
                "gain or loss comes from when and how far the plant can run, or from the cost of "
                "its energy above PMin."
            )
        self._costs_note.setText(note)
        self._plot.draw_later(partial(lmp_range_chart, lmps))


def _cost_cells(cost: MovedCost) -> list[Cell]:
    difference = Cell()
    if cost.old is not None and cost.new is not None:
        difference = difference_cell(cost.new - cost.old, places=2)
    return [_cost_cell(cost.before), _cost_cell(cost.after), difference]


def _cost_cell(amount: Amount | None) -> Cell:
    return amount_cell(amount) if amount else Cell("none", tone=Tone.MUTED, is_number=True)
