"""This module holds the dialog that edits the store's settings, with a tab for each group."""

from PySide6.QtWidgets import QTabWidget, QWidget

from core.model.settings import Freeze, NatureOfWork
from core.model.trade_day import today
from desktopapp.screens.settings.sheets import (
    AddressesSheet,
    CountedNaturesSheet,
    ParametersSheet,
    column_mapping_sheet,
    dated_values_sheet,
    fuel_regions_sheet,
    holidays_sheet,
    settings_list_sheet,
)
from desktopapp.session.grid.sheet import Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.live_dialog import LiveDialog
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import column, panel
from desktopapp.widgets.text import hint

_ADVICE_BY_TAB = {
    "Limits": "What the rules and costs work with. Clear a value to go back to the shipped one.",
    "Dated values": "Values that have changed over the years. A day uses those of its own date. "
    "All are unconfirmed. Add a row when one changes again.",
    "Holidays": "Weekdays that are not business days. The list is unconfirmed: it begins as the "
    "US federal holidays and the day after Thanksgiving.",
    "Freezes": "Master File freeze periods that CAISO has announced. Nothing is submitted, or "
    "takes effect, in one.",
    "Natures of work": "Codes to accept on cards, beyond those that ship with Stagecard.",
    "Fuel regions": "Pairs of fuel regions that differ only by the utility's cap-and-trade credit. "
    "A plant that buys its own allowances belongs in the second. The list is unconfirmed.",
    "Availability": "The natures of work whose forced outages count against availability. The list "
    "is unconfirmed.",
    "Column mapping": "What you have said that your own sheets and headings are. "
    "Delete a row to be asked again.",
    "Downloads": "The addresses that prices and forecasts come from. Clear one for the usual.",
}


def edit_settings(session: Session, parent: QWidget) -> None:
    """Show the Settings dialog until the user closes it. Each edit is saved at once."""
    tabs = QTabWidget()
    grids = []
    for tab_name, advice in _ADVICE_BY_TAB.items():
        grid = Grid(session, tab_name)
        tabs.addTab(panel(column(hint(advice), (grid, 1), margin=6)), tab_name)
        grids.append(grid)

    def refresh() -> None:
        for grid, sheet in zip(grids, _sheets_in_tab_order(session), strict=True):
            grid.present(sheet)

    dialog = LiveDialog(session, parent, f"Settings of {session.workspace.address.name}", 880, 620)
    dialog.run(refresh, tabs)


def _sheets_in_tab_order(session: Session) -> list[Sheet]:
    """Read the settings from the store, and return a sheet for each tab."""
    settings = session.workspace.setup.settings()
    this_year = today().year
    return [
        ParametersSheet(session, settings),
        dated_values_sheet(session, settings),
        holidays_sheet(session, settings, years=range(this_year, this_year + 2)),
        settings_list_sheet(session, settings, "freezes", Freeze),
        settings_list_sheet(session, settings, "natures", NatureOfWork),
        fuel_regions_sheet(session, settings),
        CountedNaturesSheet(session, settings),
        column_mapping_sheet(session),
        AddressesSheet(session, settings),
    ]
