"""This module provides the dialog that turns a temperature forecast into ambient derate cards."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QWidget,
)

from core.exchange.formats.weather.forecasts import forecasts_from_file, forecasts_from_text
from core.model.card import Card
from core.model.errors import InputError
from core.model.forecast import TIME_ZONES, Forecast, TemperatureScale
from core.model.stage import Stage
from core.model.trade_day import Hour, date_range, hours_of
from core.model.wording import number_text, pluralize, rounded, uncapitalize
from core.outages.copying import HOURS_IN_NORMAL_DAY, HourAlignment
from core.outages.hourly import entered_hour_value
from core.rules.catalog import TEMPERATURE_RULES, run_rules
from core.workspace.ambient import AmbientCard
from desktopapp.screens.outages.day.temperature_dialog import TemperatureDialog
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, ask_files_to_open, form
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import hint, label, title

_NOT_CHOSEN = (None, "Choose…")
_NO_TABLE_REMARK = " (has no limits by temperature)"
_MAX_DAYS = 31
_SHORTEST_DAY_HOURS = HOURS_IN_NORMAL_DAY - 1
_RESOURCE_ID_ROLE = Qt.ItemDataRole.UserRole
_FILE_TYPES = "Forecasts (*.csv *.txt *.json *.xlsx *.xls *.ods)"


class ForecastDialog(TaskDialog):
    """This dialog reads a pasted or opened forecast, previews one card, and writes them all."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        scope = session.command_scope
        self._resource_ids = scope.resource_ids  # It is empty for the whole fleet.
        self._day = scope.day
        super().__init__(
            parent.window(), f"Forecast for {self._day}", "Write the cards", self._write_cards
        )
        self.resize(1080, 660)
        self._session = session
        self._forecasts: Mapping[str, Forecast] = {}  # They are by site or weather model.
        self._text = QPlainTextEdit(tabChangesFocus=True)
        self._text.setAccessibleName("Temperatures")
        self._text.setPlaceholderText(
            "Paste a column of hourly temperatures, or a table of times and temperatures."
        )
        self._scale = DropDown(
            "Unit", [_NOT_CHOSEN, *((scale, f"°{scale}") for scale in TemperatureScale)]
        )
        self._site = DropDown("Site or model")
        self._zone = DropDown("Time zone")
        self._last_day_box = DateBox("Through", self._day)
        line_ups = [
            (option, f"{option.value}: {option.effect_text(self._day)}") for option in HourAlignment
        ]
        self._line_up = DropDown("24 values", [_NOT_CHOSEN, *line_ups], width=20)
        self._round_box = QCheckBox("&Round to whole MW, on the safe side")
        self._round_box.setToolTip("PMax is rounded down and PMin up, so that equal hours merge.")
        self._round_box.setChecked(True)
        self._round_box.clicked.connect(self.preview_handler(self._show_preview))
        choices = [self._site, self._scale, self._zone, self._last_day_box]
        if len(hours_of(self._day)) != HOURS_IN_NORMAL_DAY:
            choices.append(self._line_up)
        self._choices = form(*choices)
        self._plant_list = self._build_plant_list()
        self._preview = Grid(session, "Preview")
        self._warnings = label(wrap=True)
        self._text.textChanged.connect(self.preview_handler(self._read_text))
        for choice in (self._scale, self._zone, self._line_up):
            choice.activated.connect(self.preview_handler(self._show_preview))
        self._site.activated.connect(self.preview_handler(self._on_site_chosen))

    def ask(self) -> None:
        """Show the dialog, and wait until it is closed."""
        self._set_forecasts({})
        self._paste_forecast_from_clipboard()
        left = column(
            title("Temperatures"),
            (self._text, 2),
            button("Open a forecast file…", self.preview_handler(self._read_file)),
            self._choices,
            self._round_box,
            title("Plants to write cards for"),
            (self._plant_list, 1),
            button("&Limits by temperature…", self.preview_handler(self._edit_tables)),
        )
        advice = hint("Once there is a forecast, this shows the highlighted plant's first day.")
        right = column(
            title("Limits to be written (MW)"), advice, (self._preview, 1), self._warnings
        )
        self.run((row((left, 1), (right, 2)), 1))

    def _paste_forecast_from_clipboard(self) -> None:
        """Fill the text box from the clipboard, if that holds at least a day of temperatures."""
        with suppress(InputError):
            copied = QApplication.clipboard().text()
            forecasts = forecasts_from_text(copied).values()
            if any(len(forecast.readings) >= _SHORTEST_DAY_HOURS for forecast in forecasts):
                self._text.setPlainText(copied)
                self._text.selectAll()  # Pasting it again then replaces it, and does not double it.

    def _build_plant_list(self) -> QListWidget:
        """Return a list of the selected plants, ticked, and the others with a temperature table."""
        workspace = self._session.workspace
        ids_with_table = workspace.ambient.resource_ids_with_tables()
        ticked_ids = set(self._resource_ids) or ids_with_table
        if not ticked_ids:
            ticked_ids = {self._session.focus.resource_id or ""}
        listed_ids = ticked_ids | ids_with_table
        plant_list = QListWidget()
        plant_list.setAccessibleName("Plants")
        plants = [plant for plant in workspace.fleet() if plant.id in listed_ids]
        plants.sort(key=lambda plant: plant.id not in ticked_ids)
        for plant in plants:
            remark = "" if plant.id in ids_with_table else _NO_TABLE_REMARK
            item = QListWidgetItem(plant.label + remark, plant_list)
            item.setData(_RESOURCE_ID_ROLE, plant.id)
            is_ticked = plant.id in ticked_ids
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        plant_list.setCurrentRow(0)
        plant_list.currentRowChanged.connect(self.preview_handler(self._show_preview))
        return plant_list

    def _edit_tables(self) -> None:
        """Open the highlighted plant's limits by temperature, and then preview with them."""
        session = self._session
        item = self._plant_list.currentItem()
        resource_id = item.data(_RESOURCE_ID_ROLE)
        focus_before = session.focus
        session.change_focus(resource_id=resource_id)
        if session.draft is None or session.draft.id != resource_id:
            raise InputError(f"{resource_id} could not be opened.")
        plant_name = session.draft.label
        TemperatureDialog(session, self).ask()
        session.change_focus(**asdict(focus_before))
        has_table = resource_id in session.workspace.ambient.resource_ids_with_tables()
        item.setText(plant_name if has_table else plant_name + _NO_TABLE_REMARK)
        if self._forecasts:
            self._show_preview()

    def _read_text(self) -> None:
        """Read the forecasts in the text box, and preview the result."""
        self._set_forecasts({})  # The earlier ones must go even if the text cannot be read.
        if text := self._text.toPlainText().strip("\r\n"):
            self._set_forecasts(forecasts_from_text(text))
            self._show_preview()

    def _read_file(self) -> None:
        """Ask for a forecast file, read it in place of any text, and preview the result."""
        paths = ask_files_to_open(self, "Open a forecast", _FILE_TYPES)
        if not paths:
            return
        path = paths[0]
        self._text.clear()
        forecasts = run_in_background(
            "Reading", lambda _: forecasts_from_file(path), can_cancel=False
        )
        self._set_forecasts(forecasts)
        self._text.setPlaceholderText(f"Read from {path.name}.")
        self._show_preview()

    def _set_forecasts(self, forecasts: Mapping[str, Forecast]) -> None:
        """Use these forecasts, and offer a choice of site if there are several."""
        self._forecasts = forecasts
        has_several = len(forecasts) > 1
        self._site.setEnabled(has_several)
        if has_several:
            self._site.set_options([_NOT_CHOSEN, *((name, name) for name in forecasts)])
        else:
            only_name = next(iter(forecasts), None)
            self._site.set_options([(only_name, "Not needed")])
        self._reset_choices(forecasts.get(self._site.value))

    def _on_site_chosen(self) -> None:
        self._reset_choices(self._forecasts.get(self._site.value))
        self._show_preview()

    def _reset_choices(self, forecast: Forecast | None) -> None:
        """Clear the preview, take the unit that a forecast gives, and show the choices left."""
        self._preview.present(FixedSheet((), ()))
        self._warnings.clear()
        readings = forecast.readings if forecast else ()
        self._last_day_box.setEnabled(any(reading.clock for reading in readings))
        self._zone.setEnabled(bool(forecast and (forecast.lacks_zone or forecast.is_zone_in_doubt)))
        if self._zone.isEnabled():
            zones = [(zone, name) for name, zone in TIME_ZONES.items()]
            if forecast and forecast.keeps_standard_time:
                zones = zones[1:]  # The first zone is the one with daylight saving time.
            first = (None, "As the file says") if forecast and forecast.zone else _NOT_CHOSEN
            self._zone.set_options([first, *zones])
        else:
            self._zone.set_options([(None, "Not needed")])
        rows = self._choices.layout()
        assert isinstance(rows, QFormLayout)
        for choice in (self._site, self._zone, self._last_day_box):
            rows.setRowVisible(choice, choice.isEnabled())
        if forecast and forecast.scale:
            self._scale.value = forecast.scale

    def _build_card(self, resource_id: str, day: date) -> AmbientCard:
        """Return a plant's card for a day. Raise InputError if something is yet to be given."""
        # With no forecasts, reading the text again raises the error that says why.
        forecasts = self._forecasts or forecasts_from_text(self._text.toPlainText())
        forecast = forecasts.get(self._site.value)
        if forecast is None:
            raise InputError(f"The forecast has {len(forecasts)} sites or models. Choose one.")
        zone = self._zone.value or forecast.zone
        forecast = replace(forecast, scale=self._scale.value, zone=zone)
        workspace = self._session.workspace
        draft = workspace.draft(resource_id)
        return workspace.ambient.card_from_forecast(
            draft, day, forecast, self._line_up.value, self._round_box.isChecked()
        )

    def _show_preview(self) -> None:
        """Preview the highlighted plant's first card. The grid stays empty if that fails."""
        self._preview.present(FixedSheet((), ()))
        resource_id = self._plant_list.currentItem().data(_RESOURCE_ID_ROLE)
        ambient_card = self._build_card(resource_id, self._day)
        self._preview.present(_preview_sheet(ambient_card))
        self._warnings.setText("\n".join(self._warnings_about(ambient_card)))

    def _warnings_about(self, ambient_card: AmbientCard) -> list[str]:
        """Return a card's own warnings, and then the first about the tables that it came from."""
        plant = ambient_card.day_before_change.resource
        tables = self._session.workspace.ambient.tables(plant.id)
        table_warnings = [
            f"Limits by temperature, {plant.level_label(stage.config_id)}, "
            f"{uncapitalize(finding.message)}"
            for stage in plant.levels
            for finding in run_rules(
                TEMPERATURE_RULES, plant, stage, tables.points_for(stage.config_id)
            )
        ]
        return [*ambient_card.warnings, *table_warnings[:1]]

    def _ticked_resource_ids(self) -> list[str]:
        items = [self._plant_list.item(index) for index in range(self._plant_list.count())]
        ticked_items = [item for item in items if item.checkState() == Qt.CheckState.Checked]
        return [item.data(_RESOURCE_ID_ROLE) for item in ticked_items]

    def _write_cards(self) -> None:
        """Save a card for each ticked plant and day, and announce the first two warnings."""
        resource_ids = self._ticked_resource_ids()
        last_day = self._last_day_box.day if self._last_day_box.isEnabled() else self._day
        days = date_range(self._day, last_day)
        if not resource_ids or not 0 < len(days) <= _MAX_DAYS:
            raise InputError(f"Tick a plant, and choose 1 to {_MAX_DAYS} days from {self._day}.")
        cards = [self._build_card(resource_id, day) for resource_id in resource_ids for day in days]
        edit = self._session.workspace.ambient.edit_to_apply(cards)
        self._session.save_edit(edit, card_key=cards[0].change.value.key)
        warnings = [
            f"{card.day_before_change.resource.label}: {card.warnings[0]}"
            for card in cards
            if card.warnings
        ]
        written_count = sum(isinstance(change.value, Card) for change in edit.changes)
        message = " ".join([f"Wrote {pluralize(written_count, 'card')}.", *warnings[:2]])
        self._session.announce(message, NoteLevel.WARNING if warnings else NoteLevel.DONE)


def _preview_sheet(ambient_card: AmbientCard) -> FixedSheet:
    """Return a sheet of each hour's temperature, and the limits that it gives at every level."""
    day = ambient_card.day_before_change
    card = ambient_card.change.value
    columns = [(stage, limit) for stage in day.resource.levels for limit in ("PMin", "PMax")]
    headings = [f"{day.resource.level_label(stage.config_id)}\n{limit}" for stage, limit in columns]
    rows = []
    for hour in day.hours:
        degrees = ambient_card.fahrenheit.get(hour)
        temperature = Cell(
            "" if degrees is None else number_text(rounded(degrees, 1)), is_number=True
        )
        limits = [_limit_cell(card, stage, hour, limit.lower()) for stage, limit in columns]
        rows.append([temperature, *limits])
    return FixedSheet(["°F", *headings], rows, [str(hour) for hour in day.hours])


def _limit_cell(card: Card, stage: Stage, hour: Hour, limit: str) -> Cell:
    """Return a cell of the card's "pmin" or "pmax" in an hour, or the registered one, muted."""
    value, _ = entered_hour_value(card.segments, stage, hour, limit)
    if value is None:
        return Cell(number_text(getattr(stage, limit)), tone=Tone.MUTED, is_number=True)
    return Cell(number_text(value), is_number=True)
