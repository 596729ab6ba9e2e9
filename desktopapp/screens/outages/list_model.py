"""This module holds the rows of the list of outages, and reads each page when it is first shown."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)

from core.model.card import chosen_name
from core.model.trade_day import clock_text, now, trade_day_of
from core.model.wording import WEEKDAYS, number_text, rounded
from core.outages.query import OutageQuery, OutageSort
from core.outages.summary import OutageSummary
from core.workspace.workspace import Workspace
from desktopapp.screens.outages.reads import ReadKind, ReadQueue
from desktopapp.screens.outages.wording import outage_tooltip
from desktopapp.widgets.decimal_mark import localised

Index = QModelIndex | QPersistentModelIndex
_PAGE_ROWS = 40
_NO_PARENT = QModelIndex()
_Pages = dict[int, list[OutageSummary]]

HEADINGS = {
    OutageSort.NUMBER: "No.",
    OutageSort.RESOURCE: "Plant",
    OutageSort.STATE: "State",
    OutageSort.TYPE: "Type",
    OutageSort.NATURE: "Nature of work",
    OutageSort.START: "Start",
    OutageSort.END: "End",
    OutageSort.MW: "MW lost",
    OutageSort.OMS_ID: "OMS ID",
}
COLUMNS = list(HEADINGS)
_HEADING_TIPS = {
    OutageSort.RESOURCE: "Sorts by resource ID.",
    OutageSort.START: "Pacific time.",
    OutageSort.END: "Pacific time.",
    OutageSort.MW: "The most that the outage alone takes from the plant.",
}


class CellLines(NamedTuple):
    """A cell has a main text, and may have a muted line under it."""

    main: str
    second: str = ""


class OutageListModel(QAbstractTableModel):
    """This model has a row for every outage that matches, but holds only those that were shown."""

    # The rows are read anew, or some more have come.
    reloaded = Signal()
    rows_arrived = Signal()

    def __init__(self, workspace: Workspace, reads: ReadQueue, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._reads = reads
        self.query = OutageQuery()  # The rows are those of this query.
        self.plant_names: Mapping[str, str] = {}
        self._count = 0
        self._pages: _Pages = {}

    def load(self, query: OutageQuery, rows_in_view: range) -> None:
        """Begin to read a query's count and some of its rows. The old rows stay meanwhile."""
        workspace = self._workspace

        def read() -> tuple[int, _Pages]:
            pages = self._read_pages(query, _pages_of(rows_in_view))
            first_page = pages.get(0)
            if first_page is not None and len(first_page) < _PAGE_ROWS:
                return len(first_page), pages
            return workspace.outages.count(query), pages

        def show(answer: tuple[int, _Pages]) -> None:
            self._reads.drop(ReadKind.LIST_ROWS)
            self.beginResetModel()
            self.query = query
            self._count, self._pages = answer
            self.endResetModel()
            self.reloaded.emit()

        self._reads.add(ReadKind.LIST, partial(workspace.read_together, read), show)

    def want_rows(self, rows: range) -> None:
        """Begin to read those of these rows that are not yet held."""
        missing = [page for page in _pages_of(rows) if page not in self._pages]
        if missing:
            read = partial(self._read_pages, self.query, missing)
            self._reads.add(ReadKind.LIST_ROWS, read, self._add_pages)

    def outage_at(self, row: int) -> OutageSummary | None:
        """Return a row's outage, or None if it has not been read."""
        page, position = divmod(row, _PAGE_ROWS)
        outages = self._pages.get(page, [])
        return outages[position] if position < len(outages) else None

    def rows_by_key(self) -> dict[str, int]:
        """Return the row of each outage that has been read."""
        return {
            outage.key: page * _PAGE_ROWS + position
            for page, outages in self._pages.items()
            for position, outage in enumerate(outages)
        }

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == Qt.ItemDataRole.ToolTipRole:
            return _HEADING_TIPS.get(COLUMNS[section])
        return HEADINGS[COLUMNS[section]] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        outage = self.outage_at(index.row())
        if outage is None:
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.cell_lines(outage, COLUMNS[index.column()]).main
        if role == Qt.ItemDataRole.AccessibleTextRole:
            return " ".join(self.cell_lines(outage, COLUMNS[index.column()])).strip()
        if role == Qt.ItemDataRole.ToolTipRole:
            return outage_tooltip(outage, self.plant_names.get(outage.resource_id, ""))
        return None

    def cell_lines(self, outage: OutageSummary, column: OutageSort) -> CellLines:
        match column:
            case OutageSort.NUMBER:
                return CellLines(str(outage.number or ""))
            case OutageSort.RESOURCE:
                name = self.plant_names.get(outage.resource_id, outage.resource_id)
                return CellLines(name, "" if name == outage.resource_id else outage.resource_id)
            case OutageSort.STATE:
                state, _, derived = outage.state_text(now()).partition(", ")
                if outage.linked_number:
                    return CellLines("Published", f"copy of #{outage.linked_number}")
                return CellLines(state, derived)
            case OutageSort.TYPE:
                return CellLines(outage.type_text)
            case OutageSort.NATURE:
                parts = (chosen_name(outage.name), outage.description)
                details = ": ".join(part for part in parts if part)
                return CellLines(outage.nature_text, " ".join(details.split()))
            case OutageSort.START:
                return _time_lines(outage.start)
            case OutageSort.END:
                return _time_lines(outage.end) if outage.end else CellLines("No end")
            case OutageSort.MW:
                return CellLines(localised(number_text(rounded(outage.mw))))
            case OutageSort.OMS_ID:
                return CellLines(outage.oms_id, "published" if outage.published_span else "")

    def _read_pages(self, query: OutageQuery, pages: Iterable[int]) -> _Pages:
        """Return the rows of some pages. This runs off the GUI thread."""
        search = self._workspace.outages.search
        return {page: search(query, page * _PAGE_ROWS, _PAGE_ROWS) for page in pages}

    def _add_pages(self, pages: _Pages) -> None:
        self._pages.update(pages)
        self.rows_arrived.emit()


def _pages_of(rows: range) -> range:
    return range(rows.start // _PAGE_ROWS, max(rows.start, rows.stop - 1) // _PAGE_ROWS + 1)


def _time_lines(instant: datetime) -> CellLines:
    day, _, time_of_day = clock_text(instant).partition(" ")
    return CellLines(day, f"{WEEKDAYS[trade_day_of(instant).weekday()]} {time_of_day}")
