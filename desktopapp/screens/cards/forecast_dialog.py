"""From a pasted or imported forecast to ambient cards, with a preview."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QListWidget, QListWidgetItem, QPlainTextEdit, QWidget

from core.exchange.formats.weather.forecasts import forecasts_from_file, forecasts_from_text
from core.model.card import Card
from core.model.errors import InputError
from core.model.forecast import ZONES, Forecast, Scale
from core.model.trade_day import Hour, days_from, hours_of
from core.model.wording import counted, plain, rounded
from core.outages.copying import USUAL_HOURS, LineUp
from core.outages.hourly import hour_entry
from core.workspace.ambient import AmbientCard
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, files_to_open, form
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import label, title

_ASK = (None, "Choose…")
_MOST_DAYS = 31
_ID = Qt.ItemDataRole.UserRole


class ForecastDialog(TaskDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._ids, self._day, *_ = session.scope
        super().__init__(
            parent.window(), f"Forecast for {self._day}", "Write the cards", self._write
        )
        self.resize(1080, 660)
        self._session = session
        self._forecasts: Mapping[str, Forecast] = {}
        self._text = QPlainTextEdit(tabChangesFocus=True)
        self._text.setAccessibleName("Temperatures")
        self._text.setPlaceholderText(
            "Paste a column of hourly temperatures, or a table of times and temperatures."
        )
        self._scale = Choice("Unit", [_ASK, *((each, f"°{each}") for each in Scale)])
        self._site, self._zone = Choice("Site or model"), Choice("Time zone")
        self._through = DateBox("Through", self._day)
        effects = ((each, f"{each.value}: {each.effect(self._day)}") for each in LineUp)
        self._line_up = Choice("24 values", [_ASK, *effects], width=20)
        self._plants, self._preview = self._plant_list(), Grid(session, "Preview")
        self._notes = label(wrap=True)
        self._text.textChanged.connect(self.previewing(self._read_text))
        for signal in (self._scale.activated, self._zone.activated, self._line_up.activated):
            signal.connect(self.previewing(self._show))
        self._site.activated.connect(self.previewing(self._choose_site))

    def ask(self) -> None:
        self._offer({})
        # A forecast that was just copied is taken as meant.
        with suppress(InputError):
            copied = QApplication.clipboard().text()
            if any(f.readings[USUAL_HOURS - 2 :] for f in forecasts_from_text(copied).values()):
                self._text.setPlainText(copied)
                self._text.selectAll()  # so that pasting it again does not double it
        choices = [self._site, self._scale, self._zone, self._through]
        if len(hours_of(self._day)) != USUAL_HOURS:
            choices.append(self._line_up)
        left = column(
            (self._text, 2),
            button("Open a forecast file…", self.previewing(self._read_file)),
            form(*choices),
            title("Plants to write cards for"),
            (self._plants, 1),
        )
        self.run((row((left, 1), (column((self._preview, 1), self._notes), 2)), 1))

    def _plant_list(self) -> QListWidget:
        workspace = self._session.workspace
        tabled = workspace.ambient.tabled()
        own = {*self._ids} or tabled or {self._session.focus.resource_id or ""}
        ids = own | tabled
        plants = QListWidget()
        plants.setAccessibleName("Plants")
        for entry in sorted(
            (e for e in workspace.fleet() if e.id in ids), key=lambda e: e.id not in own
        ):
            lack = "" if entry.id in tabled else " (needs a table, under Temperatures)"
            item = QListWidgetItem(entry.label + lack, plants)
            item.setData(_ID, entry.id)
            item.setCheckState(
                Qt.CheckState.Checked if entry.id in own else Qt.CheckState.Unchecked
            )
        plants.setCurrentRow(0)
        plants.currentRowChanged.connect(self.previewing(self._show))
        return plants

    def _read_text(self) -> None:
        self._offer({})
        if text := self._text.toPlainText().strip("\r\n"):
            self._offer(forecasts_from_text(text))
            self._show()

    def _read_file(self) -> None:
        if paths := files_to_open(
            self, "Open a forecast", "Forecasts (*.csv *.txt *.json *.xlsx *.xls *.ods)"
        ):
            self._text.clear()
            self._offer(
                in_background("Reading", lambda _: forecasts_from_file(paths[0]), can_cancel=False)
            )
            self._text.setPlaceholderText(f"Read from {paths[0].name}.")
            self._show()

    def _offer(self, forecasts: Mapping[str, Forecast]) -> None:
        self._forecasts, has_several = forecasts, len(forecasts) > 1
        self._site.setEnabled(has_several)
        only = [(next(iter(forecasts), None), "Not needed")]
        self._site.offer([_ASK, *((name, name) for name in forecasts)] if has_several else only)
        self._adopt(forecasts.get(self._site.value))

    def _choose_site(self) -> None:
        self._adopt(self._forecasts.get(self._site.value))
        self._show()

    def _adopt(self, forecast: Forecast | None) -> None:
        """Takes what the forecast says of itself, and leaves the rest to be chosen."""
        self._preview.present(FixedSheet((), ()))
        self._notes.clear()
        self._through.setEnabled(bool(forecast and any(each.clock for each in forecast.readings)))
        self._zone.setEnabled(bool(forecast and forecast.lacks_zone))
        names = list(ZONES)[bool(forecast and forecast.keeps_standard_time) :]
        self._zone.offer(
            [_ASK, *((ZONES[n], n) for n in names)]
            if self._zone.isEnabled()
            else [(None, "Not needed")]
        )
        if forecast and forecast.scale:
            self._scale.value = forecast.scale

    def _card(self, resource_id: str, day: date) -> AmbientCard:
        forecasts = self._forecasts or forecasts_from_text(self._text.toPlainText())
        if (read := forecasts.get(self._site.value)) is None:
            raise InputError(f"The forecast has {len(forecasts)} sites or models. Choose one.")
        forecast = replace(read, scale=self._scale.value, zone=read.zone or self._zone.value)
        workspace = self._session.workspace
        return workspace.ambient.card(
            workspace.draft(resource_id), day, forecast, self._line_up.value
        )

    def _show(self) -> None:
        self._preview.present(FixedSheet((), ()))
        made = self._card(self._plants.currentItem().data(_ID), self._day)
        self._preview.present(_preview(made))
        self._notes.setText("\n".join(made.warnings))

    def _write(self) -> None:
        items = (self._plants.item(n) for n in range(self._plants.count()))
        ids = [each.data(_ID) for each in items if each.checkState() == Qt.CheckState.Checked]
        days = days_from(self._day, self._through.day if self._through.isEnabled() else self._day)
        if not ids or not 0 < len(days) <= _MOST_DAYS:
            raise InputError(f"Tick a plant, and choose 1 to {_MOST_DAYS} days from {self._day}.")
        cards = [self._card(resource_id, day) for resource_id in ids for day in days]
        edit = self._session.workspace.ambient.edit(cards)
        self._session.make(edit, card_key=cards[0].change.value.key)
        warned = [
            f"{each.before.resource.label}: {each.warnings[0]}" for each in cards if each.warnings
        ]
        written = counted(sum(isinstance(each.value, Card) for each in edit.changes), "card")
        self._session.announce(
            " ".join([f"Wrote {written}.", *warned[:2]]), Level.WARNING if warned else Level.DONE
        )


def _preview(made: AmbientCard) -> FixedSheet:
    resource, card = made.before.resource, made.change.value
    columns = [(stage, limit) for stage in resource.levels for limit in ("PMin", "PMax")]

    def cells(hour: Hour) -> Iterator[Cell]:
        degrees = made.fahrenheit.get(hour)
        yield Cell("" if degrees is None else plain(rounded(degrees, 1)), is_number=True)
        for stage, limit in columns:
            entered, _ = hour_entry(card.segments, stage, hour, limit.lower())
            value = getattr(stage, limit.lower()) if entered is None else entered
            yield Cell(
                plain(value), tone=Tone.MUTED if entered is None else Tone.PLAIN, is_number=True
            )

    headings = [
        "°F",
        *(f"{resource.label_of(stage.config_id)}\n{limit}" for stage, limit in columns),
    ]
    return FixedSheet(
        headings, ([*cells(hour)] for hour in made.before.hours), map(str, made.before.hours)
    )
