"""This module holds the panel that lists what is behind the figure that was last clicked."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from desktopapp.session.grid.sheet import Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.text import hint, title


class Listing(NamedTuple):
    """A listing is a table, with a title and a sentence that sums it up."""

    title: str
    summary: str
    sheet: Sheet


class DetailPanel(QWidget):
    """This panel shows one listing. Its drop-down list offers those on the whole report."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._listings: Mapping[str, Callable[[], Listing]] = {}
        self._choice = DropDown("Details", width=30)
        self._choice.setFont(title().font())
        self._choice.activated.connect(self._show_chosen)
        self._summary = hint()
        self._grid = Grid(session, "Behind the figure")
        self.setLayout(column(row((self._choice, 1)), self._summary, (self._grid, 1)))

    def offer(self, listings: Mapping[str, Callable[[], Listing]]) -> None:
        """Offer a new report's listings, by title. Keep the chosen one, or else show the first."""
        self._listings = listings
        self._choice.set_options((name, name) for name in listings)
        self._show_chosen()

    def present(self, listing: Listing) -> None:
        names = dict.fromkeys([*self._listings, listing.title])
        self._choice.set_options((name, name) for name in names)
        self._choice.value = listing.title
        self._summary.setText(listing.summary)
        self._summary.setVisible(bool(listing.summary))
        # An empty sheet drops the last listing's cursor, column widths and row heights.
        self._grid.present(Sheet())
        self._grid.present(listing.sheet)

    def _show_chosen(self) -> None:
        if make_listing := self._listings.get(self._choice.value):
            self.present(make_listing())
