"""This module connects a grid's menu items, shortcuts and fill handle to its selection."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import product
from typing import NamedTuple

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QTableView

from desktopapp.session.grid.fill_handle import FillHandle
from desktopapp.session.grid.painting import CellDelegate
from desktopapp.session.grid.selection import Selection
from desktopapp.session.grid.series import fill_area
from desktopapp.session.grid.sheet import CellPosition
from desktopapp.session.session import Session
from desktopapp.widgets.actions import Shortcut, action
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import escape_ampersands

# A command acts on the selection, and may return a warning for the user.
GridCommand = Callable[[Selection], str | None]


class _PendingCut(NamedTuple):
    """A pending cut remembers the cells to empty if the same text is pasted in this grid."""

    clipboard_text: str
    positions: list[CellPosition]


class GridCommands:
    """Grid commands act on the selection, and outline the cells being cut or about to be filled."""

    def __init__(
        self,
        session: Session,
        view: QTableView,
        delegate: CellDelegate,
        get_selection: Callable[[], Selection],
    ) -> None:
        self._session = session
        self._view = view
        self._delegate = delegate
        self._get_selection = get_selection
        self._pending_cut: _PendingCut | None = None
        self.fill_handle = FillHandle(view)
        self.fill_handle.dragged.connect(self._outline_fill)
        self.fill_handle.dropped.connect(self._fill_to)

        copy_with_headings = partial(self._copy, with_headings=True)
        self._add_action("Cu&t", self._cut, QKeySequence.StandardKey.Cut)
        self._add_action("&Copy", self._copy, QKeySequence.StandardKey.Copy)
        self._add_action("Copy with &headings", copy_with_headings, "Ctrl+Shift+C")
        self._add_action("&Paste", self._paste, QKeySequence.StandardKey.Paste)
        self._add_action("C&lear", Selection.clear, "Del", "Backspace", waits=False)
        self._add_action("&Fill down", Selection.fill_down, "Ctrl+D")
        self._row_actions = (
            self._add_action("&Insert row", Selection.insert_row, "Ctrl++"),
            self._add_action("&Delete rows", Selection.remove_rows, "Ctrl+-"),
        )

    @property
    def is_cutting(self) -> bool:
        return self._pending_cut is not None

    def run(self, command: GridCommand, *, waits: bool = True) -> None:
        """Run a command on the selection, and show the user its warning or its error.

        If it `waits`, the entries before it are saved first, since it works from their results.
        """
        if waits:
            self._session.entries.wait()
        # A paste by ID needs no cursor, so it works even if a filter has hidden every row.
        is_paste_by_id = command == self._paste and self._get_selection().sheet.lists_fleet
        if not (self._view.currentIndex().isValid() or is_paste_by_id):
            return
        with self._session.reporting_errors():
            if warning := command(self._get_selection()):
                self._session.announce(warning, NoteLevel.WARNING)

    def show_choices(self, choices: list[str]) -> None:
        """Pop up the current cell's choices, if it has any. Picking one fills the selection."""
        if not choices:
            return
        menu = QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in choices:
            fill = partial(self.run, partial(Selection.fill, text=choice), waits=False)
            menu.addAction(action(menu, escape_ampersands(choice), fill))
        corner = self._view.visualRect(self._view.currentIndex()).bottomLeft()
        menu.popup(self._view.viewport().mapToGlobal(corner))

    def set_row_commands_visible(self, is_visible: bool) -> None:
        """Show or hide the menu items that insert and delete rows."""
        for row_action in self._row_actions:
            row_action.setVisible(is_visible)

    def clear_outline(self) -> None:
        """Remove the dashed outline, and cancel any pending cut."""
        self._set_outline(())

    def _set_outline(self, positions: Collection[CellPosition]) -> None:
        """Draw a dashed outline around just these cells, and cancel any pending cut."""
        self._pending_cut = None
        had_outline = bool(self._delegate.outlined)
        self._delegate.outlined = set(positions)
        if had_outline or self._delegate.outlined:
            self._view.viewport().update()

    def _add_action(
        self, text: str, command: GridCommand, *shortcuts: Shortcut, waits: bool = True
    ) -> QAction:
        """Add a menu item whose shortcuts work only while this grid has the focus."""
        menu_item = action(self._view, text, partial(self.run, command, waits=waits), *shortcuts)
        menu_item.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._view.addAction(menu_item)
        return menu_item

    def _copy(self, selection: Selection, with_headings: bool = False) -> None:
        self.clear_outline()
        selection.copy(with_headings)

    def _cut(self, selection: Selection) -> None:
        """Copy and outline the cells.

        As in Excel, they are emptied only when pasted, so that nothing can be lost on the way.
        """
        selection.copy()
        positions = selection.positions_without_spare_row
        self._set_outline(positions)
        self._pending_cut = _PendingCut(QApplication.clipboard().text(), positions)
        self._session.announce("Paste in this grid to move the cells. Elsewhere, they are copied.")

    def _paste(self, selection: Selection) -> str:
        """Paste, emptying the cut cells if the clipboard still holds them. Return any remarks."""
        cut = self._pending_cut
        if cut and cut.clipboard_text == QApplication.clipboard().text():
            remarks = selection.paste(moved_from=cut.positions)
        else:
            remarks = selection.paste()
        self.clear_outline()
        return remarks

    def _outline_fill(self, target: CellPosition) -> None:
        """Outline the area that dropping the fill handle on `target` would cover."""
        rows, columns = fill_area(self._get_selection().positions, target)
        self._set_outline(list(product(rows, columns)))

    def _fill_to(self, target: CellPosition) -> None:
        """Continue the selected values as far as `target`, and select the whole area."""
        rows, columns = fill_area(self._get_selection().positions, target)
        top_left = self._view.model().index(rows[0], columns[0])
        bottom_right = self._view.model().index(rows[-1], columns[-1])
        self.clear_outline()
        self.run(lambda selection: selection.extend_to(target))
        self._view.selectionModel().select(
            QItemSelection(top_left, bottom_right), QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
