"""This module lists the proposed values, or the differences, each with a box to tick."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from core.fitting.proposal import Proposal, ProposedValue, ValueKind
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours


class _ValueColumn(NamedTuple):
    heading: str
    text_of: Callable[[ProposedValue], str]
    is_number: bool = False


def _effect_lines(value: ProposedValue) -> str:
    """Return an effect on two short lines, with room between it and the column before."""
    text = value.effect_text.replace(": ", ":\n").replace(" before", "\nbefore")
    return "\n".join(f"  {line}" for line in text.splitlines())


_EVIDENCE = _ValueColumn("Rests on", lambda value: value.evidence, is_number=True)
_NEW_COLUMNS = (
    _ValueColumn("Take", lambda value: value.label),
    _ValueColumn("Proposed", lambda value: value.proposed),
    _EVIDENCE,
)
_COMPARISON_COLUMNS = (
    _ValueColumn("Take", lambda value: value.label),
    _ValueColumn("Registered", lambda value: value.registered),
    _ValueColumn("History", lambda value: value.proposed),
    _EVIDENCE,
    _ValueColumn("Effect", _effect_lines, is_number=True),
)
_WRAPPED_HEADINGS = ("Proposed", "Registered", "History")
_ROW_PADDING = 5  # pixels


class ValueTable(QTableWidget):
    """This table shows a proposal's values. The user's ticks last while a limit is moved."""

    ticks_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Proposed values")
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        # Text wraps to its column, so the rows are fitted once all the columns have their widths.
        self._row_fitter = QTimer(self, singleShot=True, interval=0)
        self._row_fitter.timeout.connect(self._fit_rows)
        self.horizontalHeader().sectionResized.connect(lambda: self._row_fitter.start())
        self._values: tuple[ProposedValue, ...] = ()
        self._own_ticks: dict[str, bool] = {}  # The user set these, by the values' keys.
        self.itemChanged.connect(self._note_tick)

    @property
    def ticked_keys(self) -> set[str]:
        return {
            value.key for value in self._values if self._own_ticks.get(value.key, value.is_ticked)
        }

    @property
    def current_value(self) -> ProposedValue | None:
        row = self.currentRow()
        return self._values[row] if 0 <= row < len(self._values) else None

    def forget_ticks(self) -> None:
        self._own_ticks = {}

    def present(self, proposal: Proposal | None) -> None:
        """Show a proposal's values, or nothing. The cursor stays with its value."""
        current = self.current_value
        self._values = proposal.values if proposal else ()
        columns = _COMPARISON_COLUMNS if proposal and proposal.is_comparison else _NEW_COLUMNS
        self.blockSignals(True)
        self.setRowCount(len(self._values))
        self.setColumnCount(len(columns))
        modes = QHeaderView.ResizeMode
        for index, column in enumerate(columns):
            self.setHorizontalHeaderItem(index, _aligned_item(column.heading, column))
            for row, value in enumerate(self._values):
                self.setItem(row, index, _value_item(value, column))
            mode = modes.Stretch if column.heading in _WRAPPED_HEADINGS else modes.ResizeToContents
            self.horizontalHeader().setSectionResizeMode(index, mode)
        keys = [value.key for value in self._values]
        if keys:
            self.setCurrentCell(
                keys.index(current.key) if current and current.key in keys else 0, 0
            )
        self._show_ticks()
        self._row_fitter.start()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let Space tick or untick every selected row, whichever column the cursor is in."""
        current = self.current_value
        if event.key() != Qt.Key.Key_Space or current is None:
            super().keyPressEvent(event)
            return
        rows = {self.currentRow(), *(index.row() for index in self.selectedIndexes())}
        is_ticked = current.key not in self.ticked_keys
        self._own_ticks.update({self._values[row].key: is_ticked for row in rows})
        self._show_ticks()

    def _fit_rows(self) -> None:
        for row in range(self.rowCount()):
            self.setRowHeight(row, self.sizeHintForRow(row) + _ROW_PADDING)

    def _note_tick(self, item: QTableWidgetItem) -> None:
        self._own_ticks[self._values[item.row()].key] = item.checkState() == Qt.CheckState.Checked
        self.setCurrentCell(item.row(), 0)
        self._show_ticks()

    def _show_ticks(self) -> None:
        """Tick what will be taken, and grey each value whose configuration will not be."""
        ticked = self.ticked_keys
        self.blockSignals(True)
        for row, value in enumerate(self._values):
            can_be_taken = ticked.issuperset(value.needs)
            is_taken = can_be_taken and value.key in ticked
            for column in range(self.columnCount()):
                item = self.item(row, column)
                assert item is not None
                item.setForeground(QColor(colours().text if can_be_taken else colours().muted))
                if column == 0:
                    flags = item.flags() | Qt.ItemFlag.ItemIsUserCheckable
                    item.setFlags(
                        flags if can_be_taken else flags ^ Qt.ItemFlag.ItemIsUserCheckable
                    )
                    item.setCheckState(
                        Qt.CheckState.Checked if is_taken else Qt.CheckState.Unchecked
                    )
        self.blockSignals(False)
        self.ticks_changed.emit()


def _aligned_item(text: str, column: _ValueColumn) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    side = Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft
    item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
    return item


def _value_item(value: ProposedValue, column: _ValueColumn) -> QTableWidgetItem:
    item = _aligned_item(column.text_of(value), column)
    item.setToolTip(tooltip(value.message))
    if value.kind is ValueKind.CONFIGURATION:
        font = item.font()
        font.setBold(True)
        item.setFont(font)
    return item
