"""Presents the latest sheet to Qt. It resizes in place, so the selection outlives an edit."""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from desktopapp.session.grid.sheet import Cell, Heading, Owner, Sheet, Spot, Tone
from desktopapp.widgets.notes import Level, Note, weightiest
from desktopapp.widgets.text import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_ONE_LINE, _LONG = 7, 30  # characters
_MOST_COMPARED, _MOST_DRAWN_ALONE = 1000, 60


class Look(NamedTuple):
    """All that decides how a cell is drawn. One whose look is unchanged is not drawn again."""

    text: str
    tone: Tone
    is_number: bool
    is_locked: bool
    level: Level | None
    bars: Sequence[float]
    owners: Sequence[Owner]
    aside: str


class GridModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet()
        self.same_rows: Collection[int] = ()  # as on the sheet before
        self._row_count = self._column_count = 0
        self._cells: dict[Spot, Cell] = {}
        self._looks: dict[Spot, Look] = {}
        self._notes: dict[Spot, list[Note]] = {}

    def present(self, sheet: Sheet, notes: Iterable[Note], last_in_view: int = -1) -> None:
        """`last_in_view` is a column, or -1 if the view reaches past them all."""
        before, drawn, noted = self.sheet, self._looks, self._notes
        self._shrink_to(len(sheet.rows), len(sheet.columns))
        self.sheet, self._cells, self._notes, self._looks = sheet, {}, {}, {}
        for note in notes:
            for spot in sheet.locate(note.place):
                self._notes.setdefault(spot, []).append(note)
        self.same_rows = _same_rows(before, sheet)
        doubtful = {spot for spot in drawn if spot[0] not in self.same_rows}
        doubtful |= {spot for spot, _ in _levels(noted) ^ _levels(self._notes) if spot in drawn}
        self._looks = drawn.copy()
        for spot in doubtful:
            del self._looks[spot]
        self._grow_to(len(sheet.rows), len(sheet.columns))
        if not (sheet.rows and sheet.columns):
            return
        last_row, last_column = self._row_count - 1, self._column_count - 1
        is_same_shape = (sheet.rows, sheet.columns) == (before.rows, before.columns)
        if is_same_shape and not sheet.width and len(drawn) <= _MOST_COMPARED:
            in_view = (s for s in doubtful if not 0 <= last_in_view < s[1])
            differing = (spot for spot in in_view if drawn[spot] != self.look(spot))
            if len(changed := [*islice(differing, _MOST_DRAWN_ALONE)]) < _MOST_DRAWN_ALONE:
                for spot in changed:
                    self.dataChanged.emit(self.index(*spot), self.index(*spot))
                return
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last_column)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last_row)
        self.dataChanged.emit(self.index(0, 0), self.index(last_row, last_column))

    def look(self, spot: Spot) -> Look:
        if (look := self._looks.get(spot)) is None:
            cell = self.cell(spot)
            level = weightiest(self._notes[spot]) if spot in self._notes else cell.level
            text = (cell.shown or cell.text).strip()
            look = self._looks[spot] = Look(
                text,
                cell.tone,
                cell.is_number,
                cell.field is None,
                level,
                cell.bars,
                cell.owners,
                cell.aside,
            )
        return look

    def cell(self, spot: Spot) -> Cell:
        if spot not in self._cells:
            self._cells[spot] = self.sheet.seen(*spot)
        return self._cells[spot]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._row_count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._column_count

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        spot = index.row(), index.column()
        cell = self.cell(spot)
        notes = [note.text for note in self._notes.get(spot, ())]
        match role:
            case Role.DisplayRole:
                is_overridden = cell.aside and cell.owners
                return f"{cell.aside}→{cell.shown}" if is_overridden else cell.shown or cell.text
            case Role.ToolTipRole:
                return tooltip(*notes, cell.tip(), cell.text if len(cell.text) > _LONG else "")
            case Role.AccessibleDescriptionRole:
                return " ".join([self.sheet.name(*spot), *notes])
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        headings: Sequence[Heading] = self.sheet.columns if across else self.sheet.rows
        if not 0 <= section < len(headings):
            return None
        heading = headings[section]
        if role == Role.DisplayRole:
            return on_two_lines(heading.text) if across else heading.text
        if role == Role.FontRole and heading.is_section:
            bold = QFont()
            bold.setBold(True)
            return bold
        return tooltip(heading.tip) if role == Role.ToolTipRole else None

    def _shrink_to(self, rows: int, columns: int) -> None:
        if rows < self._row_count:
            self.beginRemoveRows(ROOT, rows, self._row_count - 1)
            self._row_count = rows
            self.endRemoveRows()
        if columns < self._column_count:
            self.beginRemoveColumns(ROOT, columns, self._column_count - 1)
            self._column_count = columns
            self.endRemoveColumns()

    def _grow_to(self, rows: int, columns: int) -> None:
        if columns > self._column_count:
            self.beginInsertColumns(ROOT, self._column_count, columns - 1)
            self._column_count = columns
            self.endInsertColumns()
        if rows > self._row_count:
            self.beginInsertRows(ROOT, self._row_count, rows - 1)
            self._row_count = rows
            self.endInsertRows()


def _levels(notes: dict[Spot, list[Note]]) -> set[tuple[Spot, str]]:
    return {(spot, each.level.name) for spot, own in notes.items() for each in own}


def _same_rows(before: Sheet, after: Sheet) -> set[int]:
    if after.basis is None or (before.basis, before.columns) != (after.basis, after.columns):
        return set()
    pairs = zip(before.row_bases, after.row_bases, strict=False)
    return {row for row, (old, new) in enumerate(pairs) if old == new}


@lru_cache(1024)
def on_two_lines(heading: str) -> str:
    """Breaks a heading at the space that leaves it narrowest."""
    spaces = [n for n, letter in enumerate(heading) if letter == " "]
    if "\n" in heading or not spaces or len(heading) <= _ONE_LINE:
        return heading
    best = min(spaces, key=lambda n: max(n, len(heading) - n - 1))
    return f"{heading[:best]}\n{heading[best + 1 :]}"
