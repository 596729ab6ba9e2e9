"""This module shows a review's rows, old beside new, with their ticks and the rows under them."""

import csv
import io
from collections.abc import Iterator, Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from desktopapp.screens.master_file.requests.rows import ReviewRow
from desktopapp.session.grid.model import Index
from desktopapp.widgets.actions import action
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours

_OLD_COLUMN = 1
_NEW_COLUMN = 2
_KIND_COLUMN = 3
_WHY_COLUMN = 4
_MAX_ROWS_OPENED = 12  # In a longer list, the rows under each wait until it is opened.
_PADDING = 14  # pixels


class _RowItem(QTreeWidgetItem):
    row = ReviewRow(())


class _OverflowDelegate(QStyledItemDelegate):
    """This delegate lets a new value run on into the empty cells beside it, as Excel does."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if not _overflows(index):
            super().paint(painter, option, index)
            return
        # Each cell paints its own part of the value, since Qt may repaint any one alone.
        tree = self.parent()
        assert isinstance(tree, QTreeWidget)
        value_index = index.sibling(index.row(), _NEW_COLUMN)
        last_index = index.sibling(index.row(), tree.columnCount() - 1)
        wide_option = QStyleOptionViewItem(option)
        wide_option.rect = tree.visualRect(value_index).united(tree.visualRect(last_index))
        painter.save()
        painter.setClipRect(option.rect)
        super().paint(painter, wide_option, value_index)
        painter.restore()

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        size = super().sizeHint(option, index)
        return QSize(0, size.height()) if _overflows(index) else size


def _overflows(index: Index) -> bool:
    """Return whether a cell is a new value with nothing after it, or one of those empty cells."""
    return index.column() >= _NEW_COLUMN and not index.sibling(index.row(), _KIND_COLUMN).data()


class ReviewTree(QTreeWidget):
    """This tree shows rows. A new set of them keeps the cursor, and what is open and closed."""

    tick_changed = Signal(object, bool)  # It carries the row's ChangeGroup, and its new tick.
    row_opened = Signal(object)  # It carries the ReviewRow.

    def __init__(self, name: str, headings: Sequence[str], max_shares: Sequence[float]) -> None:
        """`max_shares` limits each column but the last to a share of the width."""
        super().__init__()
        self.setUniformRowHeights(True)
        self.setExpandsOnDoubleClick(False)
        self.setIndentation(16)
        self.setAccessibleName(name)
        self.setHeaderLabels(list(headings))
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setItemDelegate(_OverflowDelegate(self))
        self._max_shares = max_shares
        self._rows: Sequence[ReviewRow] = ()
        copy = action(self, "&Copy", self._copy, QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(copy)
        self.itemExpanded.connect(self._fill_opened_item)
        self.itemChanged.connect(self._report_tick)
        self.itemDoubleClicked.connect(lambda item: self.row_opened.emit(item.row))

    @property
    def selected_rows(self) -> list[ReviewRow]:
        return [item.row for item in self.selectedItems() if isinstance(item, _RowItem)]

    def present(self, rows: Sequence[ReviewRow]) -> None:
        self._rows = rows
        self.setRootIsDecorated(any(row.children for row in rows))
        # A first registration has nothing to compare with.
        self.setColumnHidden(_OLD_COLUMN, bool(rows) and not _has_text(rows, _OLD_COLUMN))
        self.blockSignals(True)
        self._show_rows(self.invisibleRootItem(), rows)
        self.blockSignals(False)
        self._fit_columns()

    def fit_height(self, min_rows: int) -> None:
        """Be no taller than the rows need, and tall enough for `min_rows` of them."""
        frame = self.header().sizeHint().height() + 2 * self.frameWidth() + _PADDING // 2
        row_count = sum(1 for _ in _rows_within(self._rows, None))
        row_height = max(0, self.sizeHintForRow(0))
        self.setMinimumHeight(frame + min(row_count, min_rows) * row_height)
        self.setMaximumHeight(frame + row_count * row_height)

    def sizeHint(self) -> QSize:
        """Ask only for the least height, since a scroll area gives what is asked for."""
        hint = super().sizeHint()
        return QSize(hint.width(), self.minimumHeight() or hint.height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.currentItem()
        if isinstance(item, _RowItem) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.row_opened.emit(item.row)
        elif isinstance(item, _RowItem) and event.key() == Qt.Key.Key_Space:
            if item.row.is_ticked is not None:  # Qt would want the cursor in the first column.
                item.setCheckState(0, _check_state(item.checkState(0) != Qt.CheckState.Checked))
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _show_rows(self, parent: QTreeWidgetItem, rows: Sequence[ReviewRow]) -> None:
        """Give an item a child for each row, reusing those that it has."""
        while parent.childCount() > len(rows):
            parent.takeChild(parent.childCount() - 1)
        parent.addChildren([_RowItem() for _ in range(parent.childCount(), len(rows))])
        for index, row in enumerate(rows):
            item = parent.child(index)
            assert isinstance(item, _RowItem)
            if item.row.texts[:1] != row.texts[:1] or item.row.group != row.group:
                item.setSelected(False)
                item.setExpanded(bool(row.children) and len(self._rows) <= _MAX_ROWS_OPENED)
            self._show_row(item, row)
            self._show_rows(item, row.children if item.isExpanded() else ())

    def _show_row(self, item: _RowItem, row: ReviewRow) -> None:
        item.row = row
        policies = QTreeWidgetItem.ChildIndicatorPolicy
        item.setChildIndicatorPolicy(
            policies.ShowIndicator if row.children else policies.DontShowIndicatorWhenChildless
        )
        if row.is_ticked is None:
            item.setData(0, Qt.ItemDataRole.CheckStateRole, None)  # The row then has no box.
        else:
            item.setCheckState(0, _check_state(row.is_ticked))
        item.setIcon(0, row.level.icon if row.level else QIcon())
        for column in range(self.columnCount()):
            text = row.texts[column] if column < len(row.texts) else ""
            item.setText(column, text)
            item.setToolTip(column, tooltip(text, row.note if row.note != text else ""))
        font = self.font()
        font.setBold(len(row.texts) > _NEW_COLUMN + 1)
        item.setFont(_NEW_COLUMN, font)
        item.setForeground(_WHY_COLUMN, QColor(colours().muted))

    def _fill_opened_item(self, item: _RowItem) -> None:
        self.blockSignals(True)
        self._show_rows(item, item.row.children)
        self.blockSignals(False)
        self._fit_columns()

    def _report_tick(self, item: _RowItem) -> None:
        self.tick_changed.emit(item.row.group, item.checkState(0) == Qt.CheckState.Checked)

    def _fit_columns(self) -> None:
        for column, share in enumerate(self._max_shares):
            needed = max(self.sizeHintForColumn(column), self.header().sectionSizeHint(column))
            self.setColumnWidth(column, min(needed + _PADDING, int(self.width() * share)))
        self.setColumnWidth(self.columnCount() - 1, 1)  # The last column takes what is left.

    def _copy(self) -> None:
        """Copy the selected rows, with those under them, as Excel reads them."""
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerow(map(self.headerItem().text, range(self.columnCount())))
        selected = {id(row) for row in self.selected_rows}
        writer.writerows(row.texts for row in _rows_within(self._rows, selected))
        QApplication.clipboard().setText(text.getvalue())


def _has_text(rows: Sequence[ReviewRow], column: int) -> bool:
    return any(any(row.texts[column : column + 1]) for row in _rows_within(rows, None))


def _rows_within(rows: Sequence[ReviewRow], selected: set[int] | None) -> Iterator[ReviewRow]:
    """Yield in order each row whose `id` is selected, and all under it. None selects them all."""
    for row in rows:
        if selected is None or id(row) in selected:
            yield row
            yield from _rows_within(row.children, None)
        else:
            yield from _rows_within(row.children, selected)


def _check_state(is_ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
