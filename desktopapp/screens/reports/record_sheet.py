"""This module holds a read-only sheet with a row for each record, and a grid that sorts one."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import Qt

from core.model.ordering import natural_order
from desktopapp.session.grid.sheet import Cell, Heading, Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action

T = TypeVar("T")


class ReportColumn(NamedTuple):
    """A column has a heading, and makes its cell of each row's record."""

    heading: str
    cell: Callable[[Any], Cell]
    sort_value: Callable[[Any], Any] = lambda _: None  # A record that gives None goes last.
    definition: str = ""
    wraps: bool = False
    widest_text: str = ""  # The grid measures only the last rows, which may be the narrowest.


class ReportSheet(Sheet, Generic[T]):
    """This sheet builds a cell only when it is shown, so it can list a year of outages."""

    def __init__(self, columns: Sequence[ReportColumn], records: Sequence[T]) -> None:
        self._columns = columns
        self._records = records
        self.columns = [
            Heading(column.heading, column.definition, sizing_text=column.widest_text)
            for column in columns
        ]
        self.rows = [Heading("")] * len(records)
        self.wrapped_columns = [index for index, column in enumerate(columns) if column.wraps]

    def cell(self, row: int, column: int) -> Cell:
        return self._columns[column].cell(self._records[row])


class SortingGrid(Grid):
    """A click on a heading sorts this grid, and a second click sorts it the other way."""

    def __init__(self, session: Session, name: str, sorted_by: int) -> None:
        super().__init__(session, name)
        self._columns: Sequence[ReportColumn] = ()
        self._records: Sequence[object] = ()
        self._sorted_by = sorted_by
        self._is_descending = True
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.sectionPressed.disconnect()  # A click on a heading selects no column.
        header.sectionEntered.disconnect()
        header.sectionClicked.connect(self._sort_by)
        sort = action(self, "&Sort by this column", self._sort_by_current_column, "Alt+S")
        sort.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(sort)

    def present_records(self, columns: Sequence[ReportColumn], records: Sequence[object]) -> None:
        self._columns = columns
        self._records = records
        value_of = columns[self._sorted_by].sort_value
        with_value = [record for record in records if value_of(record) is not None]
        with_value.sort(key=lambda record: _sort_key(value_of(record)), reverse=self._is_descending)
        without_value = [record for record in records if value_of(record) is None]
        self.present(ReportSheet(columns, with_value + without_value))
        order = Qt.SortOrder.DescendingOrder if self._is_descending else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(self._sorted_by, order)

    def height_for_all_rows(self) -> int:
        rows_height = self.verticalHeader().defaultSectionSize() * (len(self._records) + 1)
        return self.horizontalHeader().sizeHint().height() + rows_height

    def _sort_by(self, column: int) -> None:
        """Sort the first column, which holds names, from A, and any other from its largest."""
        is_again = column == self._sorted_by
        self._is_descending = not self._is_descending if is_again else column > 0
        self._sorted_by = column
        self.present_records(self._columns, self._records)

    def _sort_by_current_column(self) -> None:
        if self.currentIndex().isValid():
            self._sort_by(self.currentIndex().column())


def _sort_key(value: Any) -> Any:
    return natural_order(value) if isinstance(value, str) else value
