"""This module shows a plant's units as buttons, which take one out or bring it back."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Edit
from core.model.trade_day import this_minute
from core.outages.whole_card import WHOLE_RESOURCE
from core.workspace.unit_outages import UnitOutage
from desktopapp.outages.trips import ask_trip_or_return
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import row
from desktopapp.widgets.text import escape_ampersands, title, tooltip
from desktopapp.widgets.theme import colours

_BUTTONS_PER_ROW = 4
_WHOLE_RESOURCE_TEXT = "Whole resource"


class UnitBar(QWidget):
    """The unit bar has a button for each unit, which is red while the unit is out.

    The whole resource has one too, if it has no units or is out.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._buttons: dict[str, QPushButton] = {}
        self._button_grid = QGridLayout()
        self._button_grid.setSpacing(4)
        layout = row(title("Units"))
        layout.addLayout(self._button_grid, 1)
        self.setLayout(layout)
        # Finding the outages reads the store, so that is done only when they may have changed.
        self._shown_inputs: object = None
        session.saved.connect(self._invalidate_if_outage_changed)
        session.changed_elsewhere.connect(self._invalidate)

    def present(self, day: PricedDay) -> None:
        """Show which units are out, unless nothing that bears on it has changed."""
        inputs = (day.resource, day.day, this_minute(), colours())
        if inputs != self._shown_inputs:
            self._show_outages(self._session.workspace.units.outages_to_show(day))
            self._shown_inputs = inputs

    def _invalidate_if_outage_changed(self, edit: Edit) -> None:
        values = (value for change in edit.changes for value in (change.before, change.after))
        if any(isinstance(value, Card) and value.takes_equipment_out for value in values):
            self._invalidate()

    def _invalidate(self) -> None:
        """Make the next `present` read the outages again."""
        self._shown_inputs = None

    def _show_outages(self, outages: Mapping[str, UnitOutage | None]) -> None:
        """Update the buttons from each unit's outage, which is None if the unit is available."""
        if len(outages) > 1 and outages[WHOLE_RESOURCE] is None:
            outages = {unit: outage for unit, outage in outages.items() if unit != WHOLE_RESOURCE}
        if list(outages) != list(self._buttons):
            self._replace_buttons(list(outages))
        for unit, unit_button in self._buttons.items():
            _style_button(
                unit_button, unit or _WHOLE_RESOURCE_TEXT, is_out=outages[unit] is not None
            )

    def _replace_buttons(self, units: Sequence[str]) -> None:
        for old_button in self._buttons.values():
            old_button.hide()
            old_button.deleteLater()
        self._buttons = {}
        for column in range(_BUTTONS_PER_ROW):
            # With no stretch, a column ignores its button's minimum width.
            self._button_grid.setColumnStretch(column, 1 if column < len(units) else 0)
        for index, unit in enumerate(units):
            open_dialog = partial(ask_trip_or_return, self._session, self, unit)
            unit_button = button(unit, self._session.handler_for(open_dialog))
            unit_button.setAccessibleName(f"Unit {unit}" if unit else _WHOLE_RESOURCE_TEXT)
            unit_button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid_row, grid_column = divmod(index, _BUTTONS_PER_ROW)
            column_span = 1 if unit else _BUTTONS_PER_ROW - grid_column
            self._button_grid.addWidget(unit_button, grid_row, grid_column, 1, column_span)
            self._buttons[unit] = unit_button


def _style_button(unit_button: QPushButton, unit: str, *, is_out: bool) -> None:
    """Set a button's text, tooltip and colour to show whether its unit is out."""
    unit_button.setText(escape_ampersands(f"{unit} out" if is_out else unit))
    effect = "Bring it back, or change its times" if is_out else "Take it out"
    unit_button.setToolTip(tooltip(f"{unit}: {effect} (Ctrl+U)"))
    style = f"color: {colours().error}; font-weight: bold" if is_out else ""
    if unit_button.styleSheet() != style:
        unit_button.setStyleSheet(style)
        text_width = unit_button.fontMetrics().horizontalAdvance(f" {unit} out ")
        unit_button.setMinimumWidth(text_width if is_out else 0)
