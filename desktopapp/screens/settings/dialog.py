"""Edits the store's settings. As everywhere, each edit is saved at once and can be undone."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QTabWidget, QWidget

from core.model.settings import Freeze, Nature
from core.model.trade_day import today
from desktopapp.desk.desk import Desk
from desktopapp.desk.grid.view import Grid
from desktopapp.screens.settings.sheets import (
    CountedSheet,
    LimitsSheet,
    dated_sheet,
    holidays_sheet,
    list_sheet,
    mapping_sheet,
)
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.layouts import STRETCH, column, panel, row
from desktopapp.widgets.text import hint

_ADVICE = {
    "Limits": "What the rules and costs work with. Clear a value to go back to the shipped one.",
    "Dated values": "Values that have changed over the years. A day uses those of its own date. "
    "All are unconfirmed. Add a row when one changes again.",
    "Holidays": "Weekdays that are not business days. The list is unconfirmed: it begins as the "
    "US federal holidays and the day after Thanksgiving.",
    "Freezes": "Master File freeze periods that CAISO has announced. Nothing is submitted, or "
    "takes effect, in one.",
    "Natures of work": "Codes to accept on cards, beyond those that ship with Stagecard.",
    "Availability": "The natures of work whose forced outages count against availability. The list "
    "is unconfirmed.",
    "Column mapping": "What you have said that your own sheets and headings are. "
    "Delete a row to be asked again.",
}


class SettingsDialog(QDialog):
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Settings of {desk.workspace.address.name}")
        self.resize(820, 620)
        self._desk, self.banner, tabs = desk, Banner(), QTabWidget()
        self._grids = [Grid(desk, name) for name in _ADVICE]
        for grid, (name, advice) in zip(self._grids, _ADVICE.items(), strict=True):
            tabs.addTab(panel(column(hint(advice), (grid, 1), margin=6)), name)
        keys = QKeySequence.StandardKey
        self.addAction(action(self, "Undo", desk.attempt(desk.history.undo), keys.Undo))
        self.addAction(action(self, "Redo", desk.attempt(desk.history.redo), keys.Redo, "Ctrl+Y"))
        self.setLayout(
            column(tabs, self.banner, row(STRETCH, button("Close", self.reject)), margin=8)
        )
        desk.changed.connect(self._follow)
        desk.announced.connect(self.banner.say)
        self._follow()

    def reject(self) -> None:
        if self._desk.settle():
            super().reject()
            self.deleteLater()

    def _follow(self) -> None:
        desk, settings = self._desk, self._desk.workspace.setup.settings()
        sheets = (
            LimitsSheet(desk, settings),
            dated_sheet(desk, settings),
            holidays_sheet(desk, settings, range(today().year, today().year + 2)),
            list_sheet(desk, settings, "freezes", Freeze),
            list_sheet(desk, settings, "natures", Nature),
            CountedSheet(desk, settings),
            mapping_sheet(desk),
        )
        for grid, sheet in zip(self._grids, sheets, strict=True):
            grid.present(sheet)
