"""This module sizes a grid's columns to what they hold, and its rows to text that wraps."""

from itertools import accumulate, pairwise

from PySide6.QtWidgets import QHeaderView, QTableView

from desktopapp.session.grid.model import GridModel
from desktopapp.session.grid.painting import CellDelegate

_ROW_PADDING = 5  # pixels
_MAX_LINES_IN_ROW = 16
_MAX_ROWS_MEASURED = 60


def sections_in_view(header: QHeaderView, pixels: int) -> range:
    """Return the rows or columns of a header that lie within this many pixels of its start."""
    first = max(0, header.logicalIndexAt(0))
    last = header.logicalIndexAt(pixels)  # It is -1 if the sheet ends sooner.
    return range(first, header.count() if last < 0 else last + 1)


class GridSizer:
    """A grid sizer remembers the width that each column needs, and shares out the view's width."""

    def __init__(self, view: QTableView, model: GridModel, delegate: CellDelegate) -> None:
        self._view = view
        self._model = model
        self._delegate = delegate
        self._needed_widths: list[int] = []
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + _ROW_PADDING)
        view.verticalScrollBar().valueChanged.connect(lambda: self._fit_rows())
        view.horizontalScrollBar().valueChanged.connect(lambda: self.widen_columns_in_view())

    def measure_all_columns(self) -> None:
        """Measure the columns of a sheet that has new ones, and resize the grid to match."""
        columns = range(len(self._model.sheet.columns))
        self._set_needed_widths([self._measure(column) for column in columns])

    def widen_columns_in_view(self) -> None:
        """Widen any column in view that now needs it. None narrows while the user is typing.

        The others wait until they are scrolled to, because measuring a column builds its cells.
        """
        widths = list(self._needed_widths)
        for column in sections_in_view(self._view.horizontalHeader(), self._view.width()):
            if column < len(widths):  # Qt may scroll before new columns have been measured.
                widths[column] = max(widths[column], self._measure(column))
        self._set_needed_widths(widths)

    def _measure(self, column: int) -> int:
        """Return the width that a column needs, judging by the sheet's last rows."""
        rows = range(len(self._model.sheet.rows))[-_MAX_ROWS_MEASURED:]
        return self._delegate.needed_width(column, rows)

    def _set_needed_widths(self, widths: list[int]) -> None:
        # While nothing needs more room, any width that the user has dragged stays as it is.
        if widths != self._needed_widths or self._model.sheet.wrapped_columns:
            self._needed_widths = widths
            self.fit_to_view()

    def fit_to_view(self) -> None:
        """Give each column the width it needs and a share of what is spare, then fit the rows."""
        sheet = self._model.sheet
        view_width = self._view.viewport().width()
        widths = list(self._needed_widths)
        if widths:
            spare_width = max(0, view_width - sum(widths))
            for column in sheet.wrapped_columns:
                widths[column] += spare_width // len(sheet.wrapped_columns)
        stretch = max(1, view_width / max(1, sum(widths)))
        # The edges are rounded, and not the widths, so that no one column takes all the remainders.
        edges = [round(edge * stretch) for edge in accumulate(widths, initial=0)]
        for column, (left, right) in enumerate(pairwise(edges)):
            self._view.setColumnWidth(column, right - left)
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Make the rows in view, and some below them, tall enough for their wrapped text."""
        view = self._view
        wrapped_columns = self._model.sheet.wrapped_columns
        if not wrapped_columns:
            return
        top_row = max(0, view.rowAt(0))
        max_height = view.fontMetrics().height() * _MAX_LINES_IN_ROW
        for row in range(top_row, min(top_row + _MAX_ROWS_MEASURED, self._model.rowCount())):
            height = max(
                self._delegate.needed_height((row, column), view.columnWidth(column))
                for column in wrapped_columns
            )
            view.setRowHeight(row, min(height, max_height) + _ROW_PADDING)
