"""This module joins the list of outages to its rows, its count and the clipboard."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QWidget

from core.model.wording import pluralize
from core.outages.query import OutageQuery
from core.outages.summary import OutageSummary
from desktopapp.screens.outages.list_model import OutageListModel
from desktopapp.screens.outages.list_view import OutageList
from desktopapp.screens.outages.reads import ReadKind, ReadQueue
from desktopapp.screens.outages.wording import clipboard_text
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.layouts import column
from desktopapp.widgets.text import ElidedLabel

_MAX_SELECTED = 200  # Commands act on no more than this. A larger selection can only be copied.
_NO_OUTAGES = (
    "There are no outages yet.\n"
    "Press New outage, or import a schedule or CAISO's public report with Ctrl+I."
)
_NO_MATCH = "No outage matches.\nPress Esc in the Find box, or widen the choices beside it."


class ListPanel(QWidget):
    """This panel holds the list, above a line that counts its rows."""

    keys_selected = Signal(object)  # It carries the keys that are now selected in the list.
    nothing_found = Signal()  # A new query has no rows.

    def __init__(self, session: Session, reads: ReadQueue) -> None:
        super().__init__()
        self._session = session
        self._reads = reads
        self._selected_keys: Sequence[str] = []
        self._is_scrolling_to_selection = False
        self._is_new_query = False
        self.rows = OutageListModel(session.workspace, reads, self)
        self.table = OutageList(self.rows)
        self.status = ElidedLabel()
        self.copy = action(self, "Copy rows", session.handler_for(self._copy))
        layout = column((self.table, 1), self.status)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.table.copy_requested.connect(self.copy.trigger)
        self.table.selection_changed.connect(self._follow_table)
        self.rows.reloaded.connect(self._show_new_rows)
        self.rows.rows_arrived.connect(self._scroll_to_selection)

    def load(self, query: OutageQuery) -> None:
        """Begin to read a query's rows: from the top, unless it is the query that is shown."""
        self._is_new_query = query != self.rows.query
        in_view = self.table.rows_in_view
        self._reads.drop(ReadKind.POSITION)
        self.rows.load(query, range(len(in_view)) if self._is_new_query else in_view)

    def show_selection(self, keys: Sequence[str]) -> None:
        """Select these outages, and scroll to the first, wherever in the list it is."""
        self._selected_keys = keys
        self._is_scrolling_to_selection = bool(keys)
        self._reads.drop(ReadKind.POSITION)
        is_shown = self.table.show_selection(keys, scroll=True)
        if not self._reads.is_waiting(ReadKind.LIST):
            self._find_selection(is_shown)
        self._show_count()

    def select_best_match(self) -> None:
        """Select the outage whose OMS ID or number is the text sought, or else the first."""
        text = self.rows.query.text
        outages = [self.rows.outage_at(row) for row in sorted(self.rows.rows_by_key().values())]
        found = [outage for outage in outages if outage]
        found.sort(key=lambda outage: not text or not _is_named_by(outage, text))
        if found:
            self.show_selection([found[0].key])
            self.keys_selected.emit([found[0].key])

    def _show_new_rows(self) -> None:
        query = self.rows.query
        is_filtered = query.resource_ids or query.states or query.text or query.first
        self.table.empty_text = _NO_MATCH if is_filtered else _NO_OUTAGES
        if self._is_new_query:
            self.table.scrollToTop()
        is_shown = self.table.show_selection(self._selected_keys)
        if self._is_scrolling_to_selection:
            self._find_selection(is_shown)
        self.table.read_rows_in_view()
        if self._is_new_query and query.text and self.rows.rowCount() == 1:
            self.select_best_match()
        self._show_count()
        if self._is_new_query and not self.rows.rowCount():
            self.nothing_found.emit()

    def _find_selection(self, is_shown: bool) -> None:
        """Scroll to the selected outage, first asking for its row if that has not been read."""
        if is_shown:
            self._scroll_to_selection()
        elif self._selected_keys:
            outages = self._session.workspace.outages
            read = partial(outages.position, self.rows.query, self._selected_keys[0])
            self._reads.add(ReadKind.POSITION, read, self._scroll_to_row)

    def _scroll_to_row(self, row: int | None) -> None:
        if row is not None:
            self.table.scrollTo(self.rows.index(row, 0), OutageList.ScrollHint.PositionAtCenter)

    def _scroll_to_selection(self) -> None:
        if self._is_scrolling_to_selection:
            is_shown = self.table.show_selection(self._selected_keys, scroll=True)
            self._is_scrolling_to_selection = not is_shown

    def _follow_table(self) -> None:
        self._is_scrolling_to_selection = False
        self._reads.drop(ReadKind.POSITION)
        self._selected_keys = []
        with self._session.reporting_errors():
            self._selected_keys = self._keys_of(self.table.selected_ranges)
        self._show_count()
        self.keys_selected.emit(self._selected_keys)

    def _keys_of(self, runs: Sequence[range]) -> list[str]:
        """Return the keys of these rows, reading any that are not held, or none if too many."""
        if sum(len(run) for run in runs) > _MAX_SELECTED:
            return []
        for run in runs:
            if not all(self.rows.outage_at(row) for row in run):
                self.rows.want_rows(run)
                self._reads.finish(ReadKind.LIST_ROWS)
        return [outage.key for run in runs for row in run if (outage := self.rows.outage_at(row))]

    def _show_count(self) -> None:
        text = pluralize(self.rows.rowCount(), "outage")
        selected_count = sum(len(run) for run in self.table.selected_ranges)
        if selected_count > _MAX_SELECTED:
            text += f", {selected_count:,} selected. They can be copied, but are too many to act on"
        elif selected_count > 1:
            text += f", {selected_count} selected"
        advice = " Select one to see its state and its events."
        needs_advice = self.rows.rowCount() and not (selected_count or self._selected_keys)
        self.status.setText(f"{text}. Times are Pacific.{advice if needs_advice else ''}")

    def _copy(self) -> None:
        """Copy the selected rows under headings or, if none is selected, the whole list."""
        search = partial(self._session.workspace.outages.search, self.rows.query)
        runs = self.table.selected_ranges or [range(self.rows.rowCount())]

        def read(_progress: object) -> list[OutageSummary]:
            return [outage for run in runs for outage in search(run.start, len(run))]

        outages = run_in_background("Reading the outages", read, can_cancel=False)
        QApplication.clipboard().setText(clipboard_text(outages, self.rows.plant_names))
        self._session.announce(f"Copied {pluralize(len(outages), 'outage')}, with headings.")


def _is_named_by(outage: OutageSummary, text: str) -> bool:
    return text.lower() == outage.oms_id.lower() or text.removeprefix("#") == str(outage.number)
