"""A grid's commands and fill handle: what they act on, and what is outlined meanwhile."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import product

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from desktopapp.session.grid.commands import Selection
from desktopapp.session.grid.fill_handle import FillHandle
from desktopapp.session.grid.painting import CellPainter
from desktopapp.session.grid.series import fill_area
from desktopapp.session.grid.sheet import Spot
from desktopapp.session.session import Session
from desktopapp.widgets.actions import Keys, action
from desktopapp.widgets.notes import Level

_Keys = QKeySequence.StandardKey


class Gestures:
    def __init__(
        self,
        session: Session,
        view: QTableView,
        painter: CellPainter,
        selected: Callable[[], Selection],
    ) -> None:
        self._session, self._view, self._painter, self._selected = session, view, painter, selected
        self._cut: tuple[str, list[Spot]] | None = None  # as the clipboard has it, and from where
        self.handle = FillHandle(view)
        self.handle.dragged.connect(self._outline_fill)
        self.handle.dropped.connect(self._fill_to)
        self._add_commands()

    @property
    def is_cutting(self) -> bool:
        return self._cut is not None

    def run(self, command: Callable[[Selection], object]) -> None:
        if self._view.currentIndex().isValid():
            with self._session.reporting():
                if isinstance(remark := command(self._selected()), str) and remark:
                    self._session.announce(remark, Level.WARNING)

    def _add_commands(self) -> None:
        commands: tuple[tuple[str, Callable[[Selection], object], tuple[Keys, ...]], ...] = (
            ("Cu&t", self._mark_cut, (_Keys.Cut,)),
            ("&Copy", self._copy, (_Keys.Copy,)),
            ("Copy with &headings", partial(self._copy, with_headings=True), ("Ctrl+Shift+C",)),
            ("&Paste", self._paste, (_Keys.Paste,)),
            ("C&lear", Selection.clear, ("Del", "Backspace")),
            ("&Fill down", Selection.fill_down, ("Ctrl+D",)),
            ("&Insert row", Selection.insert_row, ("Ctrl++",)),
            ("&Delete rows", Selection.remove_rows, ("Ctrl+-",)),
        )
        for text, command, keys in commands:
            item = action(self._view, text, partial(self.run, command), *keys)
            item.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self._view.addAction(item)

    def _copy(self, selection: Selection, with_headings: bool = False) -> None:
        self.outline(())
        selection.copy(with_headings)

    def _mark_cut(self, selection: Selection) -> None:
        """As in Excel, nothing is taken until it is pasted, so nothing can be lost on the way."""
        selection.copy()
        self.outline(selection.records)
        self._cut = QApplication.clipboard().text(), selection.records
        self._session.announce("Paste in this grid to move the cells. Elsewhere, they are copied.")

    def _paste(self, selection: Selection) -> str:
        text, spots = self._cut or ("", [])
        remark = selection.paste(spots if text == QApplication.clipboard().text() else ())
        self.outline(())
        return remark

    def outline(self, spots: Collection[Spot]) -> None:
        self._cut = None
        if spots or self._painter.outlined:
            self._painter.outlined = set(spots)
            self._view.viewport().update()

    def _outline_fill(self, target: Spot) -> None:
        (top, left), (bottom, right) = fill_area(self._selected().spots, target)
        self.outline([*product(range(top, bottom + 1), range(left, right + 1))])

    def _fill_to(self, target: Spot) -> None:
        first, last = (
            self._view.model().index(*s) for s in fill_area(self._selected().spots, target)
        )
        self.outline(())
        self.run(lambda selection: selection.extend_to(target))
        flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self._view.selectionModel().select(QItemSelection(first, last), flag)
