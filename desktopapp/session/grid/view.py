"""This module holds the grid widget, and handles its keys, clicks and focus."""

from collections.abc import Sequence
from itertools import product

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QMenu, QTableView, QWidget

from core.model.place import Place
from desktopapp.session.grid.commands import GridCommands
from desktopapp.session.grid.editing import CellEditing
from desktopapp.session.grid.editor import is_typed_character
from desktopapp.session.grid.following import SheetChange
from desktopapp.session.grid.model import GridModel, Index
from desktopapp.session.grid.movement import (
    ARROW_DIRECTIONS,
    DOWN,
    Direction,
    TabRun,
    edge_of_data,
    enter_or_tab_direction,
)
from desktopapp.session.grid.painting import ARROW_WIDTH, CellDelegate
from desktopapp.session.grid.selection import Selection
from desktopapp.session.grid.sheet import Cell, CellPosition, Sheet, Tone
from desktopapp.session.grid.sizing import GridSizer, sections_in_view
from desktopapp.session.session import Session

_Modifier = Qt.KeyboardModifier
_SelectionFlag = QItemSelectionModel.SelectionFlag


class Grid(QTableView):
    """A grid shows a sheet, and lets the user move, select and type in it as in Excel."""

    # The cursor moved to this row and column, and not by `present`.
    cursor_moved = Signal(int, int)
    selection_changed = Signal()  # The selection changed, and not by `present`.
    # Set this where other widgets act on the selection, so that it stays in sight without focus.
    keeps_selection = False
    delegate_type = CellDelegate
    shows_column_headings = True

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName(name)
        self._session = session
        self._model = GridModel()
        self._is_presenting = False
        self._jump_direction: Direction | None = None  # It is set while Ctrl+arrow is handled.
        self._tab_run = TabRun()
        self._is_in_added_row = False  # The cursor came to its row from the spare one, with it.
        self._pressed_index = QModelIndex()
        self._delegate = self.delegate_type(self, self._model, lambda: self.keeps_selection)
        self.setItemDelegate(self._delegate)
        self._sizer = GridSizer(self, self._model, self._delegate)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setMinimumSectionSize(1)

        self._editing = CellEditing(session, self, self._model, lambda: self.selection)
        self._editing.move_requested.connect(self._move_cursor)
        self._editing.entry_ended.connect(self._place_fill_handle)
        self.editor = self._editing.editor
        self._commands = GridCommands(session, self, self._delegate, lambda: self.selection)
        self.setModel(self._model)  # This comes last, because it calls methods that use the rest.

    @property
    def sheet(self) -> Sheet:
        return self._model.sheet

    @property
    def selection(self) -> Selection:
        """Return the selected cells, or the current cell if none is selected."""
        positions = sorted((index.row(), index.column()) for index in self.selectedIndexes())
        return Selection(self.sheet, positions or [self._current_position], self._editing.enter)

    def present(self, sheet: Sheet) -> None:
        """Show a new sheet with the session's notes, keeping the cursor and the selection."""
        has_new_columns = sheet.columns != self.sheet.columns
        if sheet.content_key is None or sheet.content_key != self.sheet.content_key:
            self._commands.clear_outline()
        cursor = self._current_position
        change = self._editing.unsaved.follow_to(sheet)
        self._is_presenting = True
        rows = sections_in_view(self.verticalHeader(), self.height())
        columns = sections_in_view(self.horizontalHeader(), self.width())
        self._model.present(
            sheet,
            self._session.notes,
            self._editing.unsaved.texts_on_screen(),
            self._editing.unsaved.open_position,
            product(rows, columns),
        )
        self._follow_cursor(cursor, change)
        self._is_presenting = False
        if has_new_columns:
            self._sizer.measure_all_columns()
        else:
            self._sizer.widen_columns_in_view()
        has_row_names = bool(sheet.rows and sheet.rows[0].text)
        self.verticalHeader().setVisible(has_row_names or sheet.has_spare_row)
        has_column_names = any(heading.text for heading in sheet.columns)
        self.horizontalHeader().setVisible(has_column_names and self.shows_column_headings)
        self._commands.set_row_commands_visible(sheet.has_spare_row)
        self._editing.follow_open_cell()
        self._place_fill_handle()

    @property
    def current_row(self) -> int | None:
        return self.currentIndex().row() if self.currentIndex().isValid() else None

    @property
    def current_cell(self) -> Cell:
        """Return the cell at the cursor, or an empty read-only cell if there is no cursor."""
        return self._model.cell(self._current_position) if self.currentIndex().isValid() else Cell()

    @property
    def selected_blocks(self) -> list[tuple[range, range]]:
        """Return the rows and the columns of each selected rectangle."""
        selection = self.selectionModel().selection()
        blocks = [selection.at(index) for index in range(selection.count())]
        return [
            (range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1))
            for block in blocks
        ]

    @property
    def selected_rows(self) -> list[int]:
        return sorted({row for rows, _ in self.selected_blocks for row in rows})

    def select_rows(self, rows: Sequence[int], columns: range | None = None) -> None:
        """Select these rows, whole or only in `columns`, and put the cursor in one of them."""
        columns = columns or range(len(self.sheet.columns))
        selection = QItemSelection()
        for row in rows:
            selection.select(
                self._model.index(row, columns[0]), self._model.index(row, columns[-1])
            )
        if rows and self.current_row not in rows:
            first_index = self._model.index(rows[0], columns[0])
            self.selectionModel().setCurrentIndex(first_index, _SelectionFlag.NoUpdate)
        self.selectionModel().select(selection, _SelectionFlag.ClearAndSelect)

    def go_to(self, place: Place) -> bool:
        """Focus and select the cells that show a place. Return whether there are any."""
        indexes = [self._model.index(*position) for position in self.sheet.locate(place)]
        if not indexes:
            return False
        self.setFocus()
        self.setCurrentIndex(indexes[0])
        selection = QItemSelection()
        for index in indexes:
            selection.select(index, index)
        self.selectionModel().select(selection, _SelectionFlag.ClearAndSelect)
        return True

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid() and not self._is_presenting:
            if current.row() != previous.row():
                self._is_in_added_row = False
            self.cursor_moved.emit(current.row(), current.column())

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._is_presenting:
            self.selection_changed.emit()
        self._place_fill_handle()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        modifiers = event.modifiers()
        direction = enter_or_tab_direction(event)
        failed_entry = self._editing.take_failed_entry()
        if key == Qt.Key.Key_Escape and self._editing.refuses_typing:
            self._editing.refuses_typing = False
        elif not self.currentIndex().isValid():
            super().keyPressEvent(event)
        elif failed_entry and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._move_cursor(direction or DOWN)  # It moves as ever, for a user who is not looking.
            self._session.retry_failed_entries([failed_entry])
        elif failed_entry and key == Qt.Key.Key_Escape:
            self._session.entries.discard([failed_entry])
            self._session.announce("")
        elif direction and not modifiers & _Modifier.ControlModifier:
            self._handle_enter_or_tab(event, direction)
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):  # With Ctrl, Tab leaves the grid.
            QWidget.focusNextPrevChild(self.window(), key == Qt.Key.Key_Tab)
        elif key == Qt.Key.Key_Escape and self._commands.is_cutting:
            self._commands.clear_outline()
        elif key == Qt.Key.Key_Escape and self.keeps_selection:
            self.clearSelection()
        elif key == Qt.Key.Key_F2:
            self._open_current_cell()
        elif key == Qt.Key.Key_Down and modifiers & _Modifier.AltModifier:
            self._commands.show_choices(self.current_cell.choices)
        elif event.text() == " " and modifiers == _Modifier.NoModifier:
            self._commands.run(self._editing.toggle)
        elif is_typed_character(event):
            self._editing.start_typing(event)
        else:
            if key != Qt.Key.Key_Shift:  # Shift may be the start of a Shift+Tab.
                self._tab_run.end()
            self._navigate(event)

    def moveCursor(
        self, cursor_action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier
    ) -> QModelIndex:
        """Tell Qt where a key takes the cursor, which for Ctrl+arrow is the edge of the data."""
        if self._jump_direction:
            edge = edge_of_data(self.sheet, self._current_position, self._jump_direction)
            return self._model.index(*edge)
        return super().moveCursor(cursor_action, modifiers)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Finish any entry and move the cursor. A press on a drop-down arrow shows the choices."""
        self._editing.finish_for_click()
        self._tab_run.end()
        cursor_box = self.visualRect(self.currentIndex())
        point = event.position().toPoint()
        self._pressed_index = self.indexAt(point)
        super().mousePressEvent(event)
        if cursor_box.contains(point) and point.x() > cursor_box.right() - ARROW_WIDTH:
            self._commands.show_choices(self.current_cell.choices)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Open a link cell on a plain left click."""
        super().mouseReleaseEvent(event)
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if is_plain and self.indexAt(event.position().toPoint()) == self._pressed_index:
            cell = self.current_cell
            if cell.tone is Tone.LINK and cell.on_open:
                self._session.handler_for(cell.on_open)()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Run the cell's open action or, if it has none, edit the cell."""
        self._pressed_index = QModelIndex()
        cell = self.current_cell
        is_already_opened = cell.tone is Tone.LINK  # The first of the two clicks opened it.
        if is_already_opened or not self.indexAt(event.position().toPoint()).isValid():
            return
        if cell.on_open:
            self._session.handler_for(cell.on_open)()
        else:
            self._open_current_cell()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        QMenu.exec(self.actions(), event.globalPos(), None, self)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self.editor.box.isVisible():
            # The focus is back from a cell. Qt would redraw them all, when only these change.
            self.viewport().update(self.visualRegionForSelection(self.selectionModel().selection()))
        else:
            super().focusInEvent(event)
        if event.reason() is Qt.FocusReason.TabFocusReason:
            self._editing.refuses_typing = False
        if self.current_row == 0 and self.sheet.rows[0].is_section:
            self._move_cursor(DOWN)
        self._place_fill_handle()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._place_fill_handle()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._sizer.fit_to_view()
        self._sizer.widen_columns_in_view()
        self._place_fill_handle()

    @property
    def _current_position(self) -> CellPosition:
        return self.currentIndex().row(), self.currentIndex().column()

    @property
    def _is_editable(self) -> bool:
        """Return whether the sheet takes typing, judging by its first two rows."""
        rows = range(min(2, len(self.sheet.rows)))
        columns = range(len(self.sheet.columns))
        return any(self._model.cell((row, column)).field for row in rows for column in columns)

    def _follow_cursor(self, cursor: CellPosition, change: SheetChange | None) -> None:
        """Keep the cursor on its cell, if an entry or another user's edit has moved that."""
        update = self._session.update
        if change is None or change.has_fewer_rows:
            self._is_in_added_row = False
        elif update.is_from_entry and change.is_added_row(cursor[0]):
            self._is_in_added_row = True
        if not (update.is_from_entry or update.has_others_edits):
            return
        if not (self.currentIndex().isValid() and self._is_editable):
            return
        position = change.follow(cursor) if change else None
        if position is None:
            if update.has_others_edits and not update.is_asked_for:
                self._editing.refuse_typing()
        elif position != self._current_position:
            index = self._model.index(*position)
            self.selectionModel().setCurrentIndex(index, _SelectionFlag.ClearAndSelect)

    def _place_fill_handle(self) -> None:
        """Show the fill handle on the selection's last cell if that is editable, or hide it."""
        is_active = self.hasFocus() and not self.editor.position and not self._is_presenting
        if is_active and self.currentIndex().isValid():
            corner = self.selection.positions[-1]
            if self._model.cell(corner).field:
                self._commands.fill_handle.show_at(corner)
                return
        self._commands.fill_handle.hide()

    def _handle_enter_or_tab(self, event: QKeyEvent, direction: Direction) -> None:
        """Move the cursor, except that Enter opens a read-only cell that has an open action."""
        if direction == DOWN and self.current_cell.on_open and not self.current_cell.field:
            self._open_current_cell()
        elif direction.columns and not self._is_editable:
            event.ignore()  # Qt then takes Tab on to the next widget.
        else:
            self._move_cursor(direction)

    def _navigate(self, event: QKeyEvent) -> None:
        """Let Qt move the cursor for a key.

        Ctrl is hidden from Qt for an arrow, or the cursor would leave the selection behind.
        """
        modifiers = event.modifiers()
        if event.key() in ARROW_DIRECTIONS and modifiers & _Modifier.ControlModifier:
            self._jump_direction = ARROW_DIRECTIONS[event.key()]
            event = QKeyEvent(event.type(), event.key(), modifiers & ~_Modifier.ControlModifier)
        super().keyPressEvent(event)
        self._jump_direction = None

    def _open_current_cell(self) -> None:
        """Edit the current cell's text or, if it is read-only, run its open action."""
        cell = self._model.cell(self._current_position)
        if cell.field:
            self._editing.open_editor(cell, replacing=False)
        elif cell.on_open:
            self._session.handler_for(cell.on_open)()

    def _move_cursor(self, direction: Direction) -> None:
        if len(self.sheet.rows) == len(self.sheet.columns) == 1 and not self.sheet.has_spare_row:
            # A lone cell looks like a text box, and the next entry must not replace this one.
            QWidget.focusNextPrevChild(self.window(), direction.is_forward)
            return
        row, column = self._tab_run.step(self.sheet, self._current_position, direction)
        if self._is_in_added_row and row > self.currentIndex().row():
            # A new row may have been sorted among the others, which the next must not overwrite.
            row = self._model.rowCount() - 1
        index = self._model.index(row, column)
        if index.isValid():
            self.selectionModel().setCurrentIndex(index, _SelectionFlag.ClearAndSelect)
