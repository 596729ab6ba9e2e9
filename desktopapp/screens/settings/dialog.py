"""Edits the store's settings."""

from PySide6.QtWidgets import QTabWidget, QWidget

from core.model.settings import Freeze, Nature
from core.model.trade_day import today
from desktopapp.screens.settings.sheets import (
    AddressesSheet,
    CountedSheet,
    LimitsSheet,
    dated_sheet,
    holidays_sheet,
    list_sheet,
    mapping_sheet,
)
from desktopapp.session.grid.view import Grid
from desktopapp.session.live_dialog import LiveDialog
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import column, panel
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
    "Downloads": "The addresses that prices and forecasts come from. Clear one for the usual.",
}


def edit_settings(session: Session, parent: QWidget) -> None:
    tabs, grids = QTabWidget(), [Grid(session, name) for name in _ADVICE]
    for grid, (name, advice) in zip(grids, _ADVICE.items(), strict=True):
        tabs.addTab(panel(column(hint(advice), (grid, 1), margin=6)), name)

    def follow() -> None:
        settings = session.workspace.setup.settings()
        sheets = (
            LimitsSheet(session, settings),
            dated_sheet(session, settings),
            holidays_sheet(session, settings, range(today().year, today().year + 2)),
            list_sheet(session, settings, "freezes", Freeze),
            list_sheet(session, settings, "natures", Nature),
            CountedSheet(session, settings),
            mapping_sheet(session),
            AddressesSheet(session, settings),
        )
        for grid, sheet in zip(grids, sheets, strict=True):
            grid.present(sheet)

    LiveDialog(session, parent, f"Settings of {session.workspace.address.name}", 880, 620).run(
        follow, tabs
    )
