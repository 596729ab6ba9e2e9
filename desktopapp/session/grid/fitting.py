"""Sizes a grid's columns to what they hold, and its rows to text that wraps."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTableView

from desktopapp.session.grid.model import GridModel
from desktopapp.session.grid.painting import CellPainter

_MOST_STRETCH, _ROW_PADDING, _MOST_LINES, _ROWS_FITTED = 1.8, 5, 16, 60
_MOST_COLUMNS_AT_ONCE, _MS_A_PAUSE = 20, 40


class Fitter:
    def __init__(self, view: QTableView, model: GridModel, painter: CellPainter) -> None:
        self._view, self._model, self._painter = view, model, painter
        self._widths: list[int] = []
        self._pause = QTimer(view, singleShot=True, interval=_MS_A_PAUSE)
        self._pause.timeout.connect(self._measure_all)
        view.horizontalScrollBar().valueChanged.connect(lambda: self._catch_up())
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + _ROW_PADDING)
        view.verticalScrollBar().valueChanged.connect(lambda: self._fit_rows())

    def measure(self, *, may_narrow: bool) -> None:
        """Columns must not narrow under the user's hands. A wide sheet's that are out of sight
        are measured once the keys pause."""
        sheet, same = self._model.sheet, () if may_narrow else self._model.same_rows
        rows = [n for n in self._rows if n not in same]
        edge = self._view.horizontalHeader().offset() + self._view.viewport().width()
        widths = [0] * len(sheet.columns) if may_narrow else [*self._widths]
        for column, width in enumerate(widths):
            is_put_off = edge < 0 and len(widths) > _MOST_COLUMNS_AT_ONCE
            if is_put_off and not may_narrow:
                break
            needed = self._painter.needed_width(column, () if is_put_off else rows)
            widths[column] = max(width, needed)
            edge -= widths[column]
        if len(widths) > _MOST_COLUMNS_AT_ONCE:
            self._pause.start()
        self._take(widths)

    def _catch_up(self) -> None:
        if self._pause.isActive():
            self._pause.stop()
            self._measure_all()

    def _measure_all(self) -> None:
        columns = range(len(self._model.sheet.columns))
        needed = (self._painter.needed_width(n, self._rows) for n in columns)
        self._take([*map(max, needed, self._widths)])

    @property
    def _rows(self) -> range:
        return range(len(self._model.sheet.rows))[-_ROWS_FITTED:]

    def _take(self, widths: list[int]) -> None:
        if widths != self._widths or self._model.sheet.wrapping:
            self._widths = widths
            self.fit()

    def fit(self) -> None:
        sheet, widths, room = self._model.sheet, [*self._widths], self._view.viewport().width()
        spare = max(0, room - sum(widths))
        for column in sheet.wrapping if widths else ():
            widths[column] += spare // len(sheet.wrapping)
        scale = room / max(1, sum(widths))
        scale = max(1, scale if len(widths) == 1 or sheet.width else min(scale, _MOST_STRETCH))
        for column, width in enumerate(widths):
            self._view.setColumnWidth(column, int(width * scale))
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Only those in view, and a few more."""
        view, sheet = self._view, self._model.sheet
        if not sheet.wrapping:
            return
        top, tallest = max(0, view.rowAt(0)), view.fontMetrics().height() * _MOST_LINES
        for row in range(top, min(top + _ROWS_FITTED, self._model.rowCount())):
            needed = max(
                self._painter.needed_height((row, n), view.columnWidth(n)) for n in sheet.wrapping
            )
            view.setRowHeight(row, min(needed, tallest) + _ROW_PADDING)
