"""This module provides the dialog that edits and plots a plant's limits by temperature."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from core.exchange.formats.ambient_tables import CELSIUS
from core.model.ambient import AmbientPoint, AmbientTables, to_celsius, to_fahrenheit
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import rounded
from core.outages.ambient import ROUGH_TABLE_WARNING, rough_tables
from core.rules.catalog import TEMPERATURE_RULES, run_rules
from core.rules.finding import Finding
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading
from desktopapp.session.grid.view import Grid
from desktopapp.session.history import UndoStep
from desktopapp.session.page import SessionWidget
from desktopapp.session.session import Session
from desktopapp.session.stage_bar import StageBar
from desktopapp.session.unsaved_bar import UnsavedBar
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.chart import Chart, ChartLine
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, label
from desktopapp.widgets.theme import colours

_PURPOSE = (
    "Enter the PMin and PMax at a few temperatures, and Forecast can write each day's ambient card."
)
_ADVICE = (
    "Limits between two rows are interpolated, and stay flat beyond the first and last rows. "
    "A plant with no table of its own follows its configurations."
)
_TEMPERATURE_COLUMN = 0


class TemperatureDialog(QDialog):
    """This dialog edits the temperature tables of the plant in view, and saves each edit at once.

    It covers the window's own messages and blocks its Undo, so it has both of its own.
    """

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent.window())
        assert session.draft is not None
        self.setWindowTitle(f"Limits by temperature: {session.draft.label}")
        self._session = session
        self._resource_id = session.draft.id
        points = session.workspace.ambient.tables(self._resource_id).points
        if session.focus.config is None and points and all(point.config for point in points):
            session.change_focus(config=points[0].config)  # The plant's own table is empty.
        self._editor = _TableEditor(session)
        self._editor.ensure_built()
        banner = Banner()
        session.announced.connect(banner.show_message)
        session.resource_lost.connect(self.reject)
        keys = QKeySequence.StandardKey
        self.addAction(action(self, "Undo", session.handler_for(self._undo), keys.Undo))
        self.addAction(action(self, "Redo", session.handler_for(self._redo), keys.Redo, "Ctrl+Y"))
        footnote = hint("Edits are saved as you go, and Ctrl+Z undoes them.")
        self.setLayout(
            column(
                label(_PURPOSE, wrap=True),
                (self._editor, 1),
                banner,
                UnsavedBar(session),
                row((footnote, 1), button("Close", self.accept)),
                margin=12,
            )
        )
        self.resize(900, 520)

    def ask(self) -> None:
        """Show the dialog, and wait until it is closed."""
        fit_to_screen(self)
        self._editor.grid.setFocus()
        self.exec()
        self.deleteLater()

    def done(self, result: int) -> None:
        """Close, unless something that was typed is not saved."""
        if self._session.finish_editing():
            super().done(result)

    def _undo(self) -> None:
        if self._is_next_step_shown(self._session.history.done):
            self._session.history.undo()

    def _redo(self) -> None:
        if self._is_next_step_shown(self._session.history.undone):
            self._session.history.redo()

    def _is_next_step_shown(self, steps: list[UndoStep]) -> bool:
        """Return whether the last step changes only these tables, and nothing behind the dialog."""
        return bool(steps) and all(
            isinstance(change.value, AmbientTables)
            and change.value.resource_id == self._resource_id
            for change in steps[-1].edit.changes
        )


class _TableEditor(SessionWidget):
    """This shows the table of the plant or of one configuration beside its plot, in °F or °C."""

    def build(self) -> None:
        self._stage_bar = StageBar(self.session)
        self.grid = Grid(self.session, "Temperature table")
        self._plot = Plot("Limits against temperature")
        self._advice = hint()
        self._warning = Banner()
        self._celsius_choice = DropDown("Scale", [(False, "°F"), (True, "°C")])
        self._celsius_choice.activated.connect(self.finish_editing_and_refresh)
        self._averages_button = button(
            "Start from fleet averages", self.session.handler_for(self._start_from_fleet_averages)
        )
        table = column((self.grid, 1), self._advice, row(self._averages_button, STRETCH))
        top = row((self._stage_bar, 1), self._celsius_choice)
        self.setLayout(column(top, (row((table, 2), (self._plot, 3)), 1), self._warning))

    def refresh(self, draft: Resource) -> None:
        resource = self.priced_day.resource
        stage = self._stage_bar.present(resource, resource.levels, ())
        tables = self.session.workspace.ambient.tables(draft.id)
        self._tables = tables

        def save(step_name: str, points: tuple[AmbientPoint, ...]) -> None:
            edited = tables.with_table(stage.config_id, points)
            self.session.save_document(f"{step_name} in Limits by temperature", tables, edited)

        points = tables.points_for(stage.config_id)
        in_celsius = self._celsius_choice.value
        sheet_class = _CelsiusSheet if in_celsius else ListSheet
        sheet = sheet_class(AmbientPoint, points, save)
        sheet.subject = (stage.config_id, in_celsius)
        self.grid.present(sheet)
        self._plot.draw(_temperature_chart(stage, points, in_celsius))
        self._advice.setText(f"{ROUGH_TABLE_WARNING} {_ADVICE}" if tables.is_rough else _ADVICE)
        self._averages_button.setVisible(not tables.points)
        self._show_warnings(run_rules(TEMPERATURE_RULES, resource, stage, points))

    def _show_warnings(self, findings: list[Finding]) -> None:
        """Show the first warning about the table, and say how many others there are."""
        self._warning.clear()
        if findings:
            first, *others = findings
            more = f" The table has {len(others)} more like it." if others else ""
            self._warning.show_message(f"{first.message}{more} ({first.source})", NoteLevel.WARNING)

    def _start_from_fleet_averages(self) -> None:
        """Save rough tables made from fleet averages, and show the first of them."""
        tables = rough_tables(self.priced_day.resource)
        self.session.save_document("Start from fleet averages", self._tables, tables)
        self.session.change_focus(config=tables.points[0].config if tables.points else None)


class _CelsiusSheet(ListSheet):
    """This sheet shows and takes temperatures in Celsius, though they are stored in Fahrenheit."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.columns = [Heading.for_field(CELSIUS), *self.columns[1:]]

    def cell(self, row: int, column: int) -> Cell:
        if column != _TEMPERATURE_COLUMN:
            return super().cell(row, column)
        fahrenheit = self.records[row].fahrenheit if row < len(self.records) else None
        celsius = None if fahrenheit is None else rounded(to_celsius(fahrenheit), 2)
        return Cell.for_field(CELSIUS, celsius)

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the cells' values, with the temperatures converted to Fahrenheit."""
        converted = dict(values)
        for spot, value in values.items():
            _, column_index = spot
            if column_index == _TEMPERATURE_COLUMN and value is not None:
                converted[spot] = to_fahrenheit(value)
        super().enter_values(label, converted)


def _temperature_chart(stage: Stage, points: tuple[AmbientPoint, ...], in_celsius: bool) -> Chart:
    """Return a chart of a table's PMax and PMin, each beside its registered value."""
    scale = "C" if in_celsius else "F"
    chart = Chart(f"Temperature (°{scale})", "Output (MW)", "Type or paste a table on the left.")
    by_temperature: list[tuple[Decimal, AmbientPoint]] = []
    for point in points:
        if point.fahrenheit is not None:
            degrees = to_celsius(point.fahrenheit) if in_celsius else point.fahrenheit
            by_temperature.append((degrees, point))
    if not by_temperature:
        return chart
    by_temperature.sort(key=lambda pair: pair[0])
    coldest, _ = by_temperature[0]
    hottest, _ = by_temperature[-1]

    theme = colours()
    for index, name in enumerate(("PMax", "PMin")):
        limit = name.lower()
        registered_mw = getattr(stage, limit)
        registered = [(coldest, registered_mw), (hottest, registered_mw)]
        curve = [
            (degrees, getattr(point, limit))
            for degrees, point in by_temperature
            if getattr(point, limit) is not None
        ]
        chart.lines.append(ChartLine("Registered", registered, theme.muted, dashed=True, width=1))
        chart.lines.append(ChartLine(name, curve, theme.series_colour(index), dots=True))
    return chart
