"""This module opens a grid's cell for typing, and queues what is entered in it."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTableView

from core.model.errors import InputError
from desktopapp.session.grid.editor import CellEditor
from desktopapp.session.grid.model import GridModel
from desktopapp.session.grid.movement import (
    Direction,
)
from desktopapp.session.grid.selection import Selection
from desktopapp.session.grid.sheet import Cell, CellPosition
from desktopapp.session.grid.unsaved import GridEntry, UnsavedEntries
from desktopapp.session.session import Session
from desktopapp.widgets.notes import NoteLevel

_NOT_WHAT_WAS_EXPECTED = (
    "This grid may not show the plant, day, card or row that you expect, so what you typed was not "
    "taken. Click a cell or press Esc, and type it again."
)


class CellEditing(QObject):
    """This class takes a cell from its first key to the queue, or says why it takes no typing."""

    move_requested = Signal(object)  # It carries the Direction in which the cursor should go.
    entry_ended = Signal()

    def __init__(
        self,
        session: Session,
        view: QTableView,
        model: GridModel,
        get_selection: Callable[[], Selection],
    ) -> None:
        super().__init__(view)
        self._session = session
        self._view = view
        self._model = model
        self._get_selection = get_selection
        self.unsaved = UnsavedEntries(session, view, model)
        self._last_entry: GridEntry | None = None  # The last key or click ended this entry.
        # The grid has changed, or failed to, under a user who may be typing without looking.
        self.refuses_typing = False
        self.editor = CellEditor(view.viewport())
        self.editor.entered.connect(self._save_entry)
        self.editor.fill_requested.connect(lambda: self._save_entry(None, fill_selection=True))
        self.editor.cancelled.connect(self._close_editor)
        self.editor.cancelled.connect(lambda: session.announce(""))
        self.editor.focus_lost.connect(self.finish)
        session.finish_editing_requested.connect(self.finish)
        session.focus_change_refused.connect(self.refuse_typing)
        session.entries.changed.connect(self._show_unsaved)

    def start_typing(self, event: QKeyEvent) -> None:
        """Start to replace the current cell's text with a typed key, or say why that cannot be."""
        cell = self._model.cell(self._current_position)
        if self.refuses_typing:
            self._session.announce(_NOT_WHAT_WAS_EXPECTED, NoteLevel.ERROR)
        elif cell.field:
            self.open_editor(cell, replacing=True)
            self.editor.take_key(event)
        elif self._model.sheet.read_only_reason:
            self._session.announce(self._model.sheet.read_only_reason, NoteLevel.WARNING)

    def open_editor(self, cell: Cell, *, replacing: bool) -> None:
        self._view.scrollTo(self._view.currentIndex())
        box = self._view.visualRect(self._view.currentIndex())
        self.editor.open(self._current_position, cell, box, replacing=replacing)
        self.unsaved.start_typing(self._current_position)
        self._session.open_editors.add(self.editor)

    def finish(self) -> None:
        """Enter any open cell because the user is leaving it.

        If a sheet that is not stored refuses the text, it is dropped and the reason stays in view.
        """
        if self.editor.position and not self._save_entry(None):
            self._close_editor()
            self._session.keep_message()

    def finish_for_click(self) -> None:
        """Enter any open cell, and take typing again, since the user is looking at the grid."""
        self.finish()
        self._last_entry = None
        self.refuses_typing = False

    def enter(self, label: str, texts: Mapping[CellPosition, str]) -> None:
        self._check_takes_typing()
        self.unsaved.enter(label, texts)

    def toggle(self, selection: Selection) -> None:
        self._check_takes_typing()
        selection.toggle()

    def take_failed_entry(self) -> GridEntry | None:
        """Return the failed entry that a key acts on: the one just made, or that at the cursor."""
        last_entry = self._last_entry
        self._last_entry = None
        if last_entry in self._session.entries.failed:
            return last_entry
        return self.unsaved.failed_entry_at(self._current_position)

    def refuse_typing(self) -> None:
        self.refuses_typing = self._view.hasFocus()

    def follow_open_cell(self) -> None:
        """Keep the editor over its cell. If that is gone, its text is kept as a failed entry."""
        if self.editor.position is None or not self._model.sheet.is_stored:
            return
        if position := self.unsaved.open_position:
            self.editor.position = position
            self.editor.place_over(self._view.visualRect(self._model.index(*position)))
        else:
            self.unsaved.keep_displaced_text(self.editor.box.text())
            self._close_editor()
            self.refuse_typing()

    @property
    def _current_position(self) -> CellPosition:
        return self._view.currentIndex().row(), self._view.currentIndex().column()

    def _show_unsaved(self) -> None:
        self.unsaved.show()

    def _check_takes_typing(self) -> None:
        if self.refuses_typing:
            raise InputError(_NOT_WHAT_WAS_EXPECTED)

    def _save_entry(self, direction: Direction | None, fill_selection: bool = False) -> bool:
        """Queue the editor's text for its cell, or for every selected cell, and move the cursor.

        Refused text stays in its cell as a failed entry, so that later keys reach their own cells.
        Return False if no cell is open, or if a sheet that is not stored refuses the text.
        """
        position = self.editor.position
        if position is None:
            return False
        text = self.editor.box.text()
        self._last_entry = None
        with self._session.reporting_errors():
            if fill_selection or self.editor.is_modified or text != self._model.cell(position).text:
                positions = self._get_selection().positions if fill_selection else [position]
                Selection(self._model.sheet, positions, self._queue_typed_texts).fill(text)
            self._close_editor()
            # The cursor moves first, so that where it goes never depends on the store's speed.
            if direction:
                self.move_requested.emit(direction)
            self.unsaved.wait_briefly(self._last_entry)
            self.entry_ended.emit()
            return True
        return False

    def _queue_typed_texts(self, label: str, texts: Mapping[CellPosition, str]) -> None:
        self._last_entry = self.unsaved.add_typed(label, texts)

    def _close_editor(self) -> None:
        self.editor.position = None
        self.unsaved.being_typed = None
        self._session.open_editors.discard(self.editor)
        if self.editor.box.hasFocus():
            self._view.setFocus()
        self.editor.box.hide()
