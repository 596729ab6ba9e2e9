"""This module shows the list of outages, with two lines of text to a row."""

from collections.abc import Collection

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from core.outages.query import OutageSort
from desktopapp.screens.outages.list_model import COLUMNS, Index, OutageListModel
from desktopapp.widgets.icons import icon
from desktopapp.widgets.theme import colours, tint

_PADDING = 5
_ICON_SIZE = 12
_MIN_NATURE_WIDTH = 110
_MIN_PLANT_WIDTH = 70
_RIGHT_ALIGNED = (OutageSort.NUMBER, OutageSort.MW)
# A column is as wide as this text, until the user changes it. The nature of work takes the rest.
_WIDEST_TEXTS = {
    OutageSort.NUMBER: "0000",
    OutageSort.RESOURCE: "ARROYO_2_PL1X3_0",
    OutageSort.STATE: "needs an update…",
    OutageSort.TYPE: "Planned",
    OutageSort.START: "2025-00-00",
    OutageSort.END: "2025-00-00",
    OutageSort.MW: "MW lost 0",
    OutageSort.OMS_ID: "000000000",
}


class OutageList(QTableView):
    """The list selects whole rows. It asks its model for the rows that come into view."""

    selection_changed = Signal()  # The user has selected other rows.
    opened = Signal()
    copy_requested = Signal()
    typed = Signal(str)

    def __init__(self, rows: OutageListModel) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("Outages")
        self.rows = rows
        self.empty_text = ""
        self._is_following = False  # The selection is being made to match the page's.
        self._plant_width_lent = 0  # A narrow list takes this from the plant's column.
        self.setModel(rows)
        self.setItemDelegate(_TwoLineDelegate(rows, self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 5)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(COLUMNS.index(OutageSort.START), Qt.SortOrder.DescendingOrder)
        header.sectionPressed.disconnect()  # A click on a heading sorts, and selects no column.
        header.sectionEntered.disconnect()
        for column, text in _WIDEST_TEXTS.items():
            width = self.fontMetrics().horizontalAdvance(text) + 2 * _PADDING + 2
            self.setColumnWidth(COLUMNS.index(column), width)
        self.doubleClicked.connect(self.opened)
        self.verticalScrollBar().valueChanged.connect(self.read_rows_in_view)
        rows.rows_arrived.connect(self.viewport().update)

    @property
    def sort(self) -> OutageSort:
        return COLUMNS[self.horizontalHeader().sortIndicatorSection()]

    @property
    def is_descending(self) -> bool:
        return self.horizontalHeader().sortIndicatorOrder() is Qt.SortOrder.DescendingOrder

    @property
    def rows_in_view(self) -> range:
        first = max(0, self.rowAt(0))
        count = self.viewport().height() // self.verticalHeader().defaultSectionSize()
        return range(first, first + count + 2)

    @property
    def selected_ranges(self) -> list[range]:
        """Return the selected rows as runs, from the top."""
        selection = self.selectionModel().selection()
        parts = (selection.at(index) for index in range(selection.count()))
        runs = {range(part.top(), part.bottom() + 1) for part in parts}
        return sorted(runs, key=lambda run: run.start)

    def read_rows_in_view(self) -> None:
        self.rows.want_rows(self.rows_in_view)

    def show_selection(self, keys: Collection[str], *, scroll: bool = False) -> bool:
        """Select those of these outages that have been read, and return whether there are any."""
        rows_by_key = self.rows.rows_by_key()
        indexes = [self.rows.index(rows_by_key[key], 0) for key in keys if key in rows_by_key]
        selection = QItemSelection()
        for index in indexes:
            selection.select(index, index)
        flags = QItemSelectionModel.SelectionFlag
        self._is_following = True
        self.setAutoScroll(scroll)
        if indexes:
            self.selectionModel().setCurrentIndex(indexes[0], flags.NoUpdate)
        self.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
        self.setAutoScroll(True)
        self._is_following = False
        if indexes and scroll:
            self.scrollTo(indexes[0])
        return bool(indexes)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._is_following:
            self.selection_changed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        has_command_key = event.modifiers() & (
            Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
        )
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_requested.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.clearSelection()
        elif event.text().strip() and event.text().isprintable() and not has_command_key:
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()
        if self.rows.rowCount():
            self.read_rows_in_view()

    def _fit_columns(self) -> None:
        """Give spare width to the nature of work, or take a shortage from the plant's column."""
        nature = COLUMNS.index(OutageSort.NATURE)
        plant = COLUMNS.index(OutageSort.RESOURCE)
        plant_width = self.columnWidth(plant) + self._plant_width_lent
        others = self.horizontalHeader().length() - self.columnWidth(nature)
        room = self.viewport().width() - others - self._plant_width_lent
        shortage = _MIN_NATURE_WIDTH - room
        self._plant_width_lent = max(0, min(shortage, plant_width - _MIN_PLANT_WIDTH))
        self.setColumnWidth(plant, plant_width - self._plant_width_lent)
        self.setColumnWidth(nature, max(_MIN_NATURE_WIDTH, room))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self.empty_text)


class _TwoLineDelegate(QStyledItemDelegate):
    """This delegate draws a cell's main text above its muted one."""

    def __init__(self, rows: OutageListModel, view: QTableView) -> None:
        super().__init__(view)
        self._rows = rows
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme = colours()
        cell = option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, QColor(theme.base))  # The style has filled it too strongly.
            painter.fillRect(cell, tint(theme.accent, 0.2 if self._view.hasFocus() else 0.13))
        painter.fillRect(cell.left(), cell.bottom(), cell.width(), 1, tint(theme.line, 0.6))
        if self._view.hasFocus() and index == self._view.currentIndex().siblingAtColumn(0):
            painter.fillRect(cell.left(), cell.top(), 3, cell.height(), QColor(theme.accent))
        outage = self._rows.outage_at(index.row())
        if outage is None:
            return
        column = COLUMNS[index.column()]
        main, second = self._rows.cell_lines(outage, column)
        is_warning = column is OutageSort.STATE and outage.needs_update
        side = (
            Qt.AlignmentFlag.AlignRight if column in _RIGHT_ALIGNED else Qt.AlignmentFlag.AlignLeft
        )
        metrics = option.fontMetrics
        line = QRect(cell.left() + _PADDING, cell.top() + 2, cell.width() - 2 * _PADDING, 0)
        line.setHeight(metrics.height())
        if is_warning:
            left = line.left() + metrics.horizontalAdvance(main) + _PADDING
            badge = QRect(left, line.top(), _ICON_SIZE, line.height())
            icon("warning", theme.warning).paint(painter, badge)
        for text, colour in (
            (main, theme.text if outage.limits_plant else theme.muted),
            (second, theme.warning if is_warning else theme.muted),
        ):
            painter.setPen(QColor(colour))
            elided = metrics.elidedText(text, Qt.TextElideMode.ElideRight, line.width())
            painter.drawText(line, side, elided)
            line.translate(0, metrics.height())
