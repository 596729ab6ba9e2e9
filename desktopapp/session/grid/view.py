"""The grid widget: its keys, clicks and menu."""

from collections.abc import Sequence
from functools import partial
from itertools import product

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QMenu, QTableView, QWidget

from core.model.place import Place
from desktopapp.session.grid.commands import Selection
from desktopapp.session.grid.editor import CellEditor, step_of
from desktopapp.session.grid.fitting import Fitter
from desktopapp.session.grid.gestures import Gestures
from desktopapp.session.grid.model import GridModel, Index
from desktopapp.session.grid.painting import ARROW_WIDTH, CellPainter
from desktopapp.session.grid.series import edge_of_data
from desktopapp.session.grid.sheet import Cell, Sheet, Spot, Tone
from desktopapp.session.grid.viewport import paint_region
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import caption

_Modifier = Qt.KeyboardModifier
_ARROW_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right)
_ARROWS = {
    QTableView.CursorAction.MoveUp: (-1, 0),
    QTableView.CursorAction.MoveDown: (1, 0),
    QTableView.CursorAction.MoveLeft: (0, -1),
    QTableView.CursorAction.MoveRight: (0, 1),
}


class Grid(QTableView):
    moved = Signal(int, int)  # by the user, to this row and column
    selected = Signal()
    keeps_selection = False  # in sight while the keys are elsewhere, as commands act on it

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName(name)
        self._session, self._model = session, GridModel()
        self._is_presenting = self._is_jumping = self._is_leaving_cell = False
        self._tabbed_from: int | None = None
        self._pressed = QModelIndex()
        self._painter = CellPainter(self.font(), self._model)
        self._fitter = Fitter(self, self._model, self._painter)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(1)
        rows = self.verticalHeader()
        rows.setHighlightSections(False)
        rows.setMinimumSectionSize(1)

        self.editor = CellEditor(self.viewport())
        self.editor.entered.connect(self._enter_and_move)
        self.editor.filled.connect(lambda: self._enter(everywhere=True))
        self.editor.abandoned.connect(self._close_editor)
        self.editor.abandoned.connect(lambda: session.announce(""))
        self.editor.left.connect(self._leave)
        session.leaving.connect(self._leave)
        self._gestures = Gestures(session, self, self._painter, lambda: self.selection)
        self.setModel(self._model)  # last, as it calls on the rest

    @property
    def sheet(self) -> Sheet:
        return self._model.sheet

    @property
    def selection(self) -> Selection:
        spots = sorted((index.row(), index.column()) for index in self.selectedIndexes())
        return Selection(self.sheet, spots or [self._current])

    def present(self, sheet: Sheet) -> None:
        same_columns = sheet.columns == self.sheet.columns
        if sheet.identity is None or sheet.identity != self.sheet.identity:
            self._gestures.outline(())
        self._is_presenting = True
        self._model.present(sheet, self._session.notes, self.columnAt(self.viewport().width()))
        self._is_presenting = False
        self._fitter.measure(may_narrow=not same_columns)
        self.verticalHeader().setVisible(any(each.text for each in sheet.rows[:1]) or sheet.grows)
        self.horizontalHeader().setVisible(any(each.text for each in sheet.columns))
        for item in self.actions()[-2:]:
            item.setVisible(sheet.grows)
        self._place_handle()

    @property
    def current_row(self) -> int | None:
        return self.currentIndex().row() if self.currentIndex().isValid() else None

    @property
    def current_cell(self) -> Cell:
        return self._model.cell(self._current) if self.currentIndex().isValid() else Cell()

    @property
    def selected_blocks(self) -> list[tuple[range, range]]:
        """The rows and the columns of each."""
        chosen = self.selectionModel().selection()
        return [
            (range(each.top(), each.bottom() + 1), range(each.left(), each.right() + 1))
            for each in map(chosen.at, range(chosen.count()))
        ]

    @property
    def selected_rows(self) -> list[int]:
        return sorted({row for rows, _ in self.selected_blocks for row in rows})

    def select_rows(self, rows: Sequence[int], columns: range | None = None) -> None:
        chosen, across = QItemSelection(), columns or range(len(self.sheet.columns))
        for row in rows:
            chosen.select(self._model.index(row, across[0]), self._model.index(row, across[-1]))
        flags = QItemSelectionModel.SelectionFlag
        if rows and self.current_row not in rows:
            first = self._model.index(rows[0], across[0])
            self.selectionModel().setCurrentIndex(first, flags.NoUpdate)
        self.selectionModel().select(chosen, flags.ClearAndSelect)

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
        elif step == (1, 0) and self.current_cell.open and not self.current_cell.field:
            self._open()
        elif step and step[1] and not self._is_for_typing:
            event.ignore()  # Tab goes on to the next widget
        elif step:
            self._move(step)
        elif event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            QWidget.focusNextPrevChild(self.window(), event.key() == Qt.Key.Key_Tab)
        elif event.key() == Qt.Key.Key_Escape and self._gestures.is_cutting:
            self._gestures.outline(())
        elif event.key() == Qt.Key.Key_Escape and self.keeps_selection:
            self.clearSelection()
        elif event.key() == Qt.Key.Key_F2:
            self._open()
        elif event.key() == Qt.Key.Key_Down and held & _Modifier.AltModifier:
            self._offer_choices()
        elif text == " " and held == _Modifier.NoModifier:
            self._gestures.run(lambda selection: selection.sheet.toggle(selection.spots))
        elif text.strip() and text.isprintable() and not is_command:
            if self._open(replacing=True):
                self.editor.keyPressEvent(event)
        else:
            self._tabbed_from = self._tabbed_from if event.key() == Qt.Key.Key_Shift else None
            self._navigate(event)

    def moveCursor(self, move: QTableView.CursorAction, held: Qt.KeyboardModifier) -> QModelIndex:
        if self._is_jumping and move in _ARROWS:
            return self._model.index(*edge_of_data(self.sheet, self._current, _ARROWS[move]))
        return super().moveCursor(move, held)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._is_presenting:
            self.selected.emit()
        self._place_handle()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._leave()
        if self.editor.spot:
            return
        self._tabbed_from = None
        box = self.visualRect(self.currentIndex())
        point = event.position().toPoint()
        self._pressed = self.indexAt(point)
        super().mousePressEvent(event)
        if box.contains(point) and point.x() > box.right() - ARROW_WIDTH:
            self._offer_choices()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        is_click = is_plain and self.indexAt(event.position().toPoint()) == self._pressed
        if is_click and (cell := self.current_cell).tone is Tone.LINK and cell.open:
            self._session.attempt(cell.open)()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._pressed = QModelIndex()
        is_done = self.current_cell.tone is Tone.LINK  # by the first of the two clicks
        if is_done or not self.indexAt(event.position().toPoint()).isValid():
            return
        if other := self.current_cell.open:
            self._session.attempt(other)()
        else:
            self._open()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        QMenu.exec(self.actions(), event.globalPos(), None, self)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self._is_passing_focus:
            super().focusInEvent(event)
        if self.current_row == 0 and self.sheet.rows[0].is_section:
            self._move((1, 0))
        self._place_handle()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if not self._is_passing_focus:
            super().focusOutEvent(event)
        self._place_handle()

    @property
    def _is_passing_focus(self) -> bool:
        """To or from its own editor, when Qt would repaint every cell for nothing."""
        return self.editor.isVisible() and not self.selectedIndexes()[1:]

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_region(self, self._painter, event.region(), self.keeps_selection)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fitter.fit()
        self._place_handle()

    @property
    def _current(self) -> Spot:
        return self.currentIndex().row(), self.currentIndex().column()

    def _place_handle(self) -> None:
        if self._is_leaving_cell:
            return
        is_wanted = self.hasFocus() and not self.editor.spot and self.currentIndex().isValid()
        corner = self.selection.spots[-1] if is_wanted and not self._is_presenting else None
        self._gestures.handle.sit_on(corner if corner and self._model.cell(corner).field else None)

    @property
    def _is_for_typing(self) -> bool:
        rows, columns = range(len(self.sheet.rows))[:2], range(len(self.sheet.columns))
        return any(self._model.cell(spot).field for spot in product(rows, columns))

    def _navigate(self, event: QKeyEvent) -> None:
        """Ctrl is kept from Qt for an arrow, or the cursor would leave the selection behind."""
        held = event.modifiers()
        self._is_jumping = event.key() in _ARROW_KEYS and bool(held & _Modifier.ControlModifier)
        if self._is_jumping:
            event = QKeyEvent(event.type(), event.key(), held & ~_Modifier.ControlModifier)
        super().keyPressEvent(event)
        self._is_jumping = False

    def _open(self, replacing: bool = False) -> bool:
        cell = self._model.cell(self._current)
        if cell.field:
            self.scrollTo(self.currentIndex())
            box = self.visualRect(self.currentIndex())
            self.editor.open(self._current, cell, box, replacing=replacing)
        elif cell.open and not replacing:
            self._session.attempt(cell.open)()
        elif replacing and self.sheet.why_locked:
            self._session.announce(self.sheet.why_locked, Level.WARNING)
        return cell.field is not None

    def _enter_and_move(self, step: Spot) -> None:
        self._is_leaving_cell = True  # so that the handle is not first shown on it
        try:
            if self._enter():
                self._move(step)
        finally:
            self._is_leaving_cell = False
        self._place_handle()

    def _enter(self, everywhere: bool = False) -> bool:
        """Saves the open cell. If that is refused, the cell stays open."""
        spot, text = self.editor.spot, self.editor.text()
        if spot is None:
            return False
        self._session.cannot_save, resource_id = False, self._session.focus.resource_id
        self.editor.spot = None  # saving can move the focus, which would enter it again
        with self._session.reporting():
            if everywhere:
                self.selection.fill(text)
            elif self.editor.isModified() or text != self._model.cell(spot).text:
                Selection(self.sheet, [spot]).fill(text)
            self._close_editor()
            return True
        if self._session.focus.resource_id == resource_id:
            self.editor.spot = spot
        else:  # someone has removed it, and the cell is now another's
            self._close_editor()
        return False

    def _leave(self) -> None:
        if self.editor.spot and not self._enter() and not self._session.cannot_save:
            self._close_editor()
            self._session.hold_message()

    def _close_editor(self) -> None:
        self.editor.spot = None
        if self.editor.hasFocus():
            self.setFocus()
        self.editor.hide()

    def _move(self, step: Spot) -> None:
        """Tab wraps at the edge. After a run of Tabs, Enter goes back to where the run began."""
        (row, column), rows, width = self._current, self.sheet.rows, len(self.sheet.columns)
        if len(rows) == width == 1:  # it looks like a box, and the next entry must not replace it
            QWidget.focusNextPrevChild(self.window(), min(step) >= 0)
            return
        began = column if self._tabbed_from is None else self._tabbed_from
        down, column = divmod(column + step[1], width) if step[1] else (step[0], began)
        self._tabbed_from = began if step[1] and not down else None
        row += down
        row += down if 0 <= row < len(rows) and rows[row].is_section else 0
        if (index := self._model.index(row, column)).isValid():
            flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.selectionModel().setCurrentIndex(index, flag)

    def _offer_choices(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in self._model.cell(self._current).choices:
            fill = partial(Selection.fill, text=choice)
            menu.addAction(action(menu, caption(choice), partial(self._gestures.run, fill)))
        if not menu.isEmpty():
            corner = self.visualRect(self.currentIndex()).bottomLeft()
            menu.popup(self.viewport().mapToGlobal(corner))
