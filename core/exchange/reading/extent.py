"""This module refuses a workbook whose sheets, taken together, reach too far down and across."""

from core.exchange.reading.sheet import (
    MAX_GRID_CELLS,
    MAX_ROWS,
    column_letters,
    too_many_rows_error,
)
from core.model.errors import InputError


class WorkbookExtent:
    """An extent adds up the sheets of one workbook, before any memory is set aside for them.

    calamine sets memory aside for every cell up to a sheet's last row and column in use.
    """

    def __init__(self, file: str) -> None:
        self._file = file
        self._cell_count = 0
        self._row_count = 0

    def check(self, sheet_name: str, row_count: int, column_count: int) -> None:
        """Raise InputError if the workbook has no room for one more sheet of this size."""
        if self._cell_count + row_count * column_count > MAX_GRID_CELLS:
            others = " with the sheets before it" if self._cell_count else ""
            raise InputError(
                f"{self._file}, sheet {sheet_name} has values as far out as column "
                f"{column_letters(column_count - 1)} and row {row_count:,}, which{others} makes "
                f"more than {MAX_GRID_CELLS:,} cells. Delete the stray cells."
            )
        if self._row_count + row_count > MAX_ROWS + 1:
            raise too_many_rows_error(self._file)

    def add(self, sheet_name: str, row_count: int, column_count: int) -> None:
        """Count a sheet, or raise InputError if the workbook has no room for it."""
        self.check(sheet_name, row_count, column_count)
        self._cell_count += row_count * column_count
        self._row_count += row_count
