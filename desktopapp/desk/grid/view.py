"""The grid widget: its keys, clicks and menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QMenu, QTableView

from core.model.place import Place
from desktopapp.desk.desk import Desk
from desktopapp.desk.grid.commands import Selection
from desktopapp.desk.grid.editor import CellEditor, step_of
from desktopapp.desk.grid.model import GridModel, Index
from desktopapp.desk.grid.painting import ARROW_WIDTH, CellPainter
from desktopapp.desk.grid.sheet import Cell, Sheet, Spot
from desktopapp.widgets.actions import action
from desktopapp.widgets.text import caption
from desktopapp.widgets.theme import colours

_Keys, _Modifier = QKeySequence.StandardKey, Qt.KeyboardModifier
_COMMANDS = (
    ("Cu&t", Selection.cut, (_Keys.Cut,)),
    ("&Copy", Selection.copy, (_Keys.Copy,)),
    ("Copy with &headings", Selection.copy_with_headings, ("Ctrl+Shift+C",)),
    ("&Paste", Selection.paste, (_Keys.Paste,)),
    ("C&lear", Selection.clear, ("Del", "Backspace")),
    ("&Fill down", Selection.fill_down, ("Ctrl+D",)),
    ("&Insert row", Selection.insert_row, ("Ctrl++",)),
    ("&Delete rows", Selection.remove_rows, ("Ctrl+-",)),
)
_MOST_STRETCH = 1.8


class Grid(QTableView):
    moved = Signal(int, int)  # by the user, to this row and column

    def __init__(self, desk: Desk, name: str) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName(name)
        self._desk, self._model = desk, GridModel()
        self._widths: list[int] = []
        self._is_presenting = False
        self._tabbed_from: int | None = None
        self.setModel(self._model)
        self._painter = CellPainter(self, self._model)
        self.setItemDelegate(self._painter)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(1)
        rows = self.verticalHeader()
        rows.setHighlightSections(False)
        rows.setMinimumSectionSize(1)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 5)

        self.editor = CellEditor(self.viewport())
        self.editor.entered.connect(lambda step: self._enter() and self._move(step))
        self.editor.filled.connect(lambda: self._enter(everywhere=True))
        self.editor.abandoned.connect(self._close_editor)
        self.editor.abandoned.connect(lambda: desk.announce(""))
        self.editor.left.connect(self._leave)
        desk.leaving.connect(self._leave)
        for text, command, keys in _COMMANDS:
            item = action(self, text, partial(self._run, command), *keys)
            item.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.addAction(item)

    @property
    def sheet(self) -> Sheet:
        return self._model.sheet

    @property
    def selection(self) -> Selection:
        spots = sorted((index.row(), index.column()) for index in self.selectedIndexes())
        return Selection(self.sheet, spots or [self._current])

    def present(self, sheet: Sheet) -> None:
        same_columns = sheet.columns == self.sheet.columns
        self._is_presenting = True
        self._model.present(sheet, self._desk.notes)
        self._is_presenting = False
        widths = self._painter.needed_widths()
        # Columns never narrow under the user's hands.
        widths = list(map(max, widths, self._widths)) if same_columns else widths
        if widths != self._widths:
            self._widths = widths
            self._fit_columns()
        self.horizontalHeader().setVisible(any(each.text for each in sheet.columns))
        for item in self.actions()[-2:]:
            item.setVisible(sheet.grows)

    @property
    def current_row(self) -> int | None:
        return self.currentIndex().row() if self.currentIndex().isValid() else None

    @property
    def current_cell(self) -> Cell:
        return self._model.cell(self._current) if self.currentIndex().isValid() else Cell()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid() and not self._is_presenting:
            self.moved.emit(current.row(), current.column())

    def go_to(self, place: Place) -> bool:
        indexes = [self._model.index(*spot) for spot in self.sheet.locate(place)]
        if indexes:
            self.setFocus()
            self.setCurrentIndex(indexes[0])
            chosen = QItemSelection()
            for index in indexes:
                chosen.select(index, index)
            self.selectionModel().select(chosen, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        return bool(indexes)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        held, text = event.modifiers(), event.text()
        step = None if held & _Modifier.ControlModifier else step_of(event)
        is_command = bool(held & _Modifier.ControlModifier) != bool(held & _Modifier.AltModifier)
        if not self.currentIndex().isValid():
            super().keyPressEvent(event)
        elif step == (1, 0) and self._model.cell(self._current).open:
            self._open()
        elif step:
            if not self._move(step) and step[1]:
                event.ignore()  # Tab at the edge goes on to the next widget
        elif event.key() == Qt.Key.Key_F2:
            self._open()
        elif event.key() == Qt.Key.Key_Down and held & _Modifier.AltModifier:
            self._offer_choices()
        elif text == " " and held == _Modifier.NoModifier:
            self._run(lambda selection: selection.sheet.toggle(selection.spots))
        elif text.strip() and text.isprintable() and not is_command:
            if self._open(replacing=True):
                self.editor.keyPressEvent(event)
        else:
            self._tabbed_from = self._tabbed_from if event.key() == Qt.Key.Key_Shift else None
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._leave()
        if self.editor.spot:
            return
        self._tabbed_from = None
        box = self.visualRect(self.currentIndex())
        point = event.position().toPoint()
        super().mousePressEvent(event)
        if box.contains(point) and point.x() > box.right() - ARROW_WIDTH:
            self._offer_choices()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.indexAt(event.position().toPoint()).isValid():
            self._open()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        QMenu.exec(self.actions(), event.globalPos(), None, self)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self._is_passing_focus:
            super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if not self._is_passing_focus:
            super().focusOutEvent(event)

    @property
    def _is_passing_focus(self) -> bool:
        """To or from its own editor, when Qt would repaint every cell for nothing."""
        return self.editor.isVisible() and not self.selectedIndexes()[1:]

    def paintEvent(self, event: QPaintEvent) -> None:
        self._painter.theme = colours()
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    @property
    def _current(self) -> Spot:
        return self.currentIndex().row(), self.currentIndex().column()

    def _run(self, command: Callable[[Selection], object]) -> None:
        if self.currentIndex().isValid():
            with self._desk.reporting():
                command(self.selection)

    def _open(self, replacing: bool = False) -> bool:
        cell = self._model.cell(self._current)
        if cell.field:
            self.scrollTo(self.currentIndex())
            box = self.visualRect(self.currentIndex())
            self.editor.open(self._current, cell, box, replacing=replacing)
        elif cell.open and not replacing:
            self._desk.attempt(cell.open)()
        return cell.field is not None

    def _enter(self, everywhere: bool = False) -> bool:
        """Saves the open cell. If that is refused, the cell stays open."""
        spot, text = self.editor.spot, self.editor.text()
        if spot is None:
            return False
        self._desk.cannot_save, resource_id = False, self._desk.focus.resource_id
        self.editor.spot = None  # saving can move the focus, which would enter it again
        with self._desk.reporting():
            if everywhere:
                self.selection.fill(text)
            elif self.editor.isModified() or text != self._model.cell(spot).text:
                Selection(self.sheet, [spot]).fill(text)
            self._close_editor()
            return True
        if self._desk.focus.resource_id == resource_id:
            self.editor.spot = spot
        else:  # someone has removed it, and the cell is now another's
            self._close_editor()
        return False

    def _leave(self) -> None:
        if self.editor.spot and not self._enter() and not self._desk.cannot_save:
            self._close_editor()

    def _close_editor(self) -> None:
        self.editor.spot = None
        if self.editor.hasFocus():
            self.setFocus()
        self.editor.hide()

    def _move(self, step: Spot) -> bool:
        """After a run of Tabs, Enter goes back to the column where the run began."""
        (row, column), rows = self._current, self.sheet.rows
        began = column if self._tabbed_from is None else self._tabbed_from
        row, column = row + step[0], column + step[1] if step[1] else began
        self._tabbed_from = began if step[1] else None
        row += step[0] if 0 <= row < len(rows) and rows[row].is_section else 0
        if (index := self._model.index(row, column)).isValid():
            self.selectionModel().setCurrentIndex(
                index, QItemSelectionModel.SelectionFlag.ClearAndSelect
            )
        return index.isValid()

    def _offer_choices(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in self._model.cell(self._current).choices:
            fill = partial(Selection.fill, text=choice)
            menu.addAction(action(menu, caption(choice), partial(self._run, fill)))
        if not menu.isEmpty():
            corner = self.visualRect(self.currentIndex()).bottomLeft()
            menu.popup(self.viewport().mapToGlobal(corner))

    def _fit_columns(self) -> None:
        room = self.viewport().width() / max(1, sum(self._widths))
        scale = max(
            1, room if len(self._widths) == 1 or self.sheet.width else min(room, _MOST_STRETCH)
        )
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, int(width * scale))
