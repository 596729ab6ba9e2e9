"""This module shows a plant's physical units, and lets the user take one out or bring it back."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QPushButton, QSizePolicy, QWidget

from core.costs.priced_day import PricedDay
from core.exchange.reading.spans import TIME_EXAMPLES, parse_typed_time
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.trade_day import clock_text, now, this_minute, today
from core.model.wording import weekday_and_date
from core.workspace.unit_outages import UnitOutage, default_outage_day
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import TaskDialog, ask_choice, form
from desktopapp.widgets.inputs import text_box
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import escape_ampersands, hint, label, title, tooltip
from desktopapp.widgets.theme import colours

_BUTTONS_PER_ROW = 4


class UnitBar(QWidget):
    """The unit bar has a button for each unit, which is red while the unit is out."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._buttons: dict[str, QPushButton] = {}
        self._button_grid = QGridLayout()
        self._no_units_hint = hint("None are listed under Configurations.")
        self._button_grid.setSpacing(4)
        layout = row(title("Units"), self._no_units_hint)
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
        if any(isinstance(value, Card) and value.unit_outages for value in values):
            self._invalidate()

    def _invalidate(self) -> None:
        """Make the next `present` read the outages again."""
        self._shown_inputs = None

    def _show_outages(self, outages: Mapping[str, UnitOutage | None]) -> None:
        """Update the buttons from each unit's outage, which is None if the unit is available."""
        self._no_units_hint.setVisible(not outages)
        if list(outages) != list(self._buttons):
            self._replace_buttons(list(outages))
        for unit, unit_button in self._buttons.items():
            _style_button(unit_button, unit, is_out=outages[unit] is not None)

    def _replace_buttons(self, units: Sequence[str]) -> None:
        for old_button in self._buttons.values():
            old_button.hide()
            old_button.deleteLater()
        self._buttons = {}
        for column in range(_BUTTONS_PER_ROW):
            # With no stretch, a column ignores its button's minimum width.
            self._button_grid.setColumnStretch(column, 1 if column < len(units) else 0)
        for index, unit in enumerate(units):
            open_dialog = partial(_open_unit_dialog, self._session, self, unit)
            unit_button = button(unit, self._session.handler_for(open_dialog))
            unit_button.setAccessibleName(f"Unit {unit}")
            unit_button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid_row, grid_column = divmod(index, _BUTTONS_PER_ROW)
            self._button_grid.addWidget(unit_button, grid_row, grid_column)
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


def ask_which_unit(session: Session, parent: QWidget) -> None:
    """Ask for a unit, suggesting the first that is out, and open its dialog."""
    assert session.priced_day is not None
    outages = session.workspace.units.outages_to_show(session.priced_day)
    if not outages:
        raise InputError("This resource lists no physical units. Enter them under Configurations.")
    names = [f"{unit} (out)" if outage else unit for unit, outage in outages.items()]
    default = next((index for index, outage in enumerate(outages.values()) if outage), 0)
    choice = ask_choice(
        parent, "Which unit?", "It goes out, or comes back.", *names, default_index=default
    )
    if choice is not None:
        _open_unit_dialog(session, parent, list(outages)[choice])


def _open_unit_dialog(session: Session, parent: QWidget, unit: str) -> None:
    assert session.priced_day is not None
    outage = session.workspace.units.outages_to_show(session.priced_day)[unit]
    UnitDialog(session, parent, unit, outage).ask()


class UnitDialog(TaskDialog):
    """This dialog takes a unit out or, given the unit's `outage`, changes that outage's times."""

    def __init__(
        self, session: Session, parent: QWidget, unit: str, outage: UnitOutage | None
    ) -> None:
        heading = f"{unit} is out" if outage else f"Take {unit} out"
        ok_text = "OK" if outage else f"Take {escape_ampersands(unit)} out"
        super().__init__(parent, heading, ok_text, self._save)
        self.setMinimumWidth(520)
        self._session = session
        self._unit = unit
        self._outage = outage
        # A time with no date is on this day.
        self._default_day = default_outage_day(session.focus.day)
        start_text, end_text = _initial_times(session.focus.day, outage)
        self._start_box = text_box("Out from", start_text)
        self._end_box = text_box("Back at", end_text, "Until further notice")
        self._planned = QCheckBox("Planned maintenance")
        self._effect = label(wrap=True)
        self._effect.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self._effect.setAlignment(Qt.AlignmentFlag.AlignTop)
        for signal in (self._start_box.textEdited, self._end_box.textEdited, self._planned.toggled):
            signal.connect(self.preview_handler(self._show_effect))

    def ask(self) -> None:
        """Show the dialog, and wait until it is closed."""
        show_effect = self.preview_handler(self._show_effect)
        show_effect()
        day_text = weekday_and_date(self._default_day)
        advice = hint(f"Pacific time: {TIME_EXAMPLES}. A time alone is on {day_text}.")
        times = form(self._start_box, self._end_box)
        if self._outage:
            another = row(button("Another outage…", self._start_another_outage), STRETCH)
            self.run(times, advice, self._effect, another, initial_focus=self._end_box)
        else:
            self.run(times, self._planned, advice, self._effect)

    def _build_edit(self) -> Edit:
        """Return the edit that the typed times ask for: a new outage, a return or new times."""
        units = self._session.workspace.units
        draft = self._session.draft
        assert draft is not None
        start = parse_typed_time(self._start_box.text(), self._default_day)
        end_text = self._end_box.text().strip()
        end = parse_typed_time(end_text, self._default_day, start) if end_text else None
        if self._outage is None:
            return units.edit_to_take_out(
                draft, self._unit, (start, end), self._planned.isChecked()
            )
        segment = self._outage.segment
        if end and end_text.lower() == "now" and start == segment.start and segment.covers(end):
            # Bringing the unit back also ends any other outage of it that is in force.
            return units.edit_to_bring_back(draft, self._unit, end)
        return units.edit_to_move(self._outage, (start, end))

    def _show_effect(self) -> None:
        """Say in words what saving would do. The text stays blank if the times are refused."""
        assert self._session.draft is not None
        self._effect.clear()
        lines = self._session.workspace.units.describe_edit(self._session.draft, self._build_edit())
        self._effect.setText("\n".join(lines))

    def _save(self) -> None:
        """Save the outage and announce its effect."""
        edit = self._build_edit()
        cards = [change.after for change in edit.changes if isinstance(change.after, Card)]
        previous_day = self._session.focus.day
        # A trip is reported from the day that it is on, so a new outage brings that day into view.
        day = cards[0].first_day if cards and not self._outage else previous_day
        self._session.save_edit(edit, day=day)
        sentences = self._effect.text().splitlines()
        if day != previous_day:
            sentences.append(f"The trade date is now {day}.")
        self._session.announce(" ".join(sentences))

    def _start_another_outage(self) -> None:
        self.reject()
        UnitDialog(self._session, self.parentWidget() or self, self._unit, None).ask()


def _initial_times(day_in_view: date, outage: UnitOutage | None) -> tuple[str, str]:
    """Return the texts that the dialog's start and end boxes open with.

    With today or tomorrow in view, a unit goes out now, and one that is out comes back now.
    """
    suggests_now = default_outage_day(day_in_view) == today()
    if outage is None:
        start_text = "now" if suggests_now else "00:00"
        return start_text, ""
    segment = outage.segment
    start_text = clock_text(segment.start)
    if suggests_now and segment.covers(now()):
        return start_text, "now"
    end_text = clock_text(segment.end) if segment.end else ""
    return start_text, end_text
