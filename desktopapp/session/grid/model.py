"""This module presents a sheet to Qt as a table model."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from desktopapp.session.grid.sheet import Cell, CellPosition, Sheet, Tone
from desktopapp.widgets.notes import Note, NoteLevel, most_severe_level
from desktopapp.widgets.text import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_MAX_ONE_LINE_HEADING = 7  # characters
_MAX_TEXT_WITHOUT_TOOLTIP = 30  # characters


class UnsavedText(NamedTuple):
    """An unsaved text is shown in its cell in place of what the store has."""

    text: str
    failure: str  # This says why it could not be saved, and is empty while it is waiting.

    @property
    def explanation(self) -> str:
        return f"Not saved. {self.failure}" if self.failure else "Not saved yet."


class GridModel(QAbstractTableModel):
    """A grid model holds the latest sheet, and builds each of its cells when first needed.

    For a new sheet it adds or removes rows and columns instead of resetting, so that the selection
    survives an edit. An unsaved entry in the spare row gets another spare row below it.
    """

    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet()
        self._row_count = 0
        self._column_count = 0
        self._cells: dict[CellPosition, Cell] = {}
        self._notes: dict[CellPosition, list[Note]] = {}
        self._unsaved: Mapping[CellPosition, UnsavedText] = {}

    def present(
        self,
        sheet: Sheet,
        notes: Iterable[Note],
        unsaved: Mapping[CellPosition, UnsavedText],
        open_cell: CellPosition | None,
        in_view: Iterable[CellPosition],
    ) -> None:
        """Replace the sheet, and attach the notes to the cells they are about.

        If the headings are the same, only those of the cells `in_view` that changed are redrawn.
        """
        previous = self.sheet
        previous_cells = self._cells
        previous_notes = self._notes
        previous_unsaved = self._unsaved
        row_count = _row_count(sheet, unsaved, open_cell)
        # Shrinking first and growing last keeps Qt from asking for a cell that the sheet lacks.
        self._shrink_to(row_count, len(sheet.columns))
        self._unsaved = unsaved
        self.sheet = sheet
        self._cells = {}
        self._notes = {}
        for note in notes:
            for position in sheet.locate(note.place):
                self._notes.setdefault(position, []).append(note)
        self._grow_to(row_count, len(sheet.columns))
        if sheet.rows != previous.rows or sheet.columns != previous.columns:
            self._redraw_all()
            return
        self._redraw(
            position
            for position in in_view
            if self.cell(position) != previous_cells.get(position)
            or self._notes.get(position) != previous_notes.get(position)
            or position in previous_unsaved
        )

    def show_unsaved(
        self, unsaved: Mapping[CellPosition, UnsavedText], open_cell: CellPosition | None
    ) -> None:
        """Show these texts in place of their cells' own, and of any that were shown before."""
        if unsaved == self._unsaved:
            return
        positions = [*self._unsaved, *unsaved]
        self._unsaved = unsaved
        row_count = _row_count(self.sheet, unsaved, open_cell)
        self._shrink_to(row_count, self._column_count)
        self._grow_to(row_count, self._column_count)
        self._redraw(positions)

    def cell(self, position: CellPosition) -> Cell:
        """Return a cell of the sheet as the user sees it, building it on first use."""
        if position not in self._cells:
            self._cells[position] = self.sheet.localised_cell(*position)
        cell = self._cells[position]
        if unsaved := self._unsaved.get(position):
            return Cell(
                unsaved.text,
                cell.field,
                tone=Tone.UNSAVED,
                is_number=cell.is_number,
                badge_level=NoteLevel.ERROR if unsaved.failure else None,
                get_tooltip=lambda: f"The database has {cell.text or 'a blank'}.",
            )
        return cell

    def badge_level(self, position: CellPosition) -> NoteLevel | None:
        """Return the level of a cell's most severe note or, if it has none, the cell's own."""
        if position in self._notes and position not in self._unsaved:
            return most_severe_level(self._notes[position])
        return self.cell(position).badge_level

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._row_count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._column_count

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        """Return a cell's tooltip, or its text or description for a screen reader."""
        if not index.isValid():
            return None
        position = index.row(), index.column()
        cell = self.cell(position)
        note_texts = [note.text for note in self._notes.get(position, ())]
        if position in self._unsaved:
            note_texts = [self._unsaved[position].explanation]
        match role:
            case Role.DisplayRole:
                if cell.side_text and cell.sources:  # Other cards override the typed value.
                    return f"{cell.side_text}→{cell.display_text}"
                return cell.display_text or cell.text
            case Role.ToolTipRole:
                long_text = cell.text if len(cell.text) > _MAX_TEXT_WITHOUT_TOOLTIP else ""
                return tooltip(*note_texts, cell.get_tooltip(), long_text)
            case Role.AccessibleDescriptionRole:
                return " ".join([self.sheet.cell_name(*position), *cell.lines, *note_texts])
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        """Return a heading's text, font or tooltip."""
        is_column = orientation == Qt.Orientation.Horizontal
        headings = self.sheet.columns if is_column else self.sheet.rows
        if not is_column and self.sheet.has_spare_row:
            section = min(section, len(headings) - 1)
        if not 0 <= section < len(headings):
            return None
        heading = headings[section]
        if role == Role.DisplayRole:
            return wrap_heading(heading.text) if is_column else heading.text
        if role == Role.FontRole and heading.is_section:
            bold = QFont()
            bold.setBold(True)
            return bold
        if role == Role.ToolTipRole:
            return tooltip(heading.tooltip)
        return None

    def _redraw(self, positions: Iterable[CellPosition]) -> None:
        for position in positions:
            index = self.index(*position)
            if index.isValid():
                self.dataChanged.emit(index, index)

    def _redraw_all(self) -> None:
        if self._row_count and self._column_count:
            last_row = self._row_count - 1
            last_column = self._column_count - 1
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last_column)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last_row)
            self.dataChanged.emit(self.index(0, 0), self.index(last_row, last_column))

    def _shrink_to(self, row_count: int, column_count: int) -> None:
        if row_count < self._row_count:
            self.beginRemoveRows(ROOT, row_count, self._row_count - 1)
            self._row_count = row_count
            self.endRemoveRows()
        if column_count < self._column_count:
            self.beginRemoveColumns(ROOT, column_count, self._column_count - 1)
            self._column_count = column_count
            self.endRemoveColumns()

    def _grow_to(self, row_count: int, column_count: int) -> None:
        if column_count > self._column_count:
            self.beginInsertColumns(ROOT, self._column_count, column_count - 1)
            self._column_count = column_count
            self.endInsertColumns()
        if row_count > self._row_count:
            self.beginInsertRows(ROOT, self._row_count, row_count - 1)
            self._row_count = row_count
            self.endInsertRows()


def _row_count(
    sheet: Sheet, unsaved: Iterable[CellPosition], open_cell: CellPosition | None
) -> int:
    """Return how many rows to show: the sheet's own, and any that unsaved entries will add."""
    if not sheet.has_spare_row:
        return len(sheet.rows)
    counts = [len(sheet.rows), *(row + 2 for row, _ in unsaved)]
    if open_cell:
        counts.append(open_cell[0] + 1)
    return max(counts)


def wrap_heading(heading: str) -> str:
    """Break a long heading into two lines, at the space that leaves it narrowest."""
    if "\n" in heading or " " not in heading or len(heading) <= _MAX_ONE_LINE_HEADING:
        return heading
    spaces = [index for index, character in enumerate(heading) if character == " "]
    best_space = min(spaces, key=lambda index: max(index, len(heading) - index - 1))
    return f"{heading[:best_space]}\n{heading[best_space + 1 :]}"
