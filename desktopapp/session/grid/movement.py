"""This module says where Enter, Tab and the arrow keys take a grid's cursor."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from desktopapp.session.grid.sheet import CellPosition, Sheet


class Direction(NamedTuple):
    """A direction is a move of one cell, as the change in the row and in the column."""

    rows: int
    columns: int

    @property
    def is_forward(self) -> bool:
        """Return whether the move is down or to the right."""
        return self.rows > 0 or self.columns > 0


UP = Direction(-1, 0)
DOWN = Direction(1, 0)
LEFT = Direction(0, -1)
RIGHT = Direction(0, 1)
ARROW_DIRECTIONS: dict[int, Direction] = {
    Qt.Key.Key_Up: UP,
    Qt.Key.Key_Down: DOWN,
    Qt.Key.Key_Left: LEFT,
    Qt.Key.Key_Right: RIGHT,
}


class TabRun:
    """A run of Tabs remembers the column where it began, since Enter goes back to that."""

    def __init__(self) -> None:
        self._first_column: int | None = None

    def end(self) -> None:
        self._first_column = None

    def step(self, sheet: Sheet, start: CellPosition, direction: Direction) -> CellPosition:
        """Return the next cell, which may be off the sheet. Tab wraps, and titles are skipped."""
        row, column = start
        first_column = column if self._first_column is None else self._first_column
        if direction.columns:
            row_step, column = divmod(column + direction.columns, len(sheet.columns))
        else:
            row_step = direction.rows
            column = first_column
        self._first_column = None if row_step else first_column
        row += row_step
        if 0 <= row < len(sheet.rows) and sheet.rows[row].is_section:
            row += row_step
        return row, column


def enter_or_tab_direction(event: QKeyEvent) -> Direction | None:
    """Return the way that Enter or Tab moves, which Shift reverses, or None for another key."""
    has_shift = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
    if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
        return UP if has_shift else DOWN
    if event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
        return LEFT if has_shift else RIGHT
    return None


def edge_of_data(sheet: Sheet, start: CellPosition, direction: Direction) -> CellPosition:
    """Return the cell that Ctrl and an arrow key jump to, as in Excel.

    Within a run of filled cells, that is the run's last cell. Otherwise it is the next filled
    cell or, if there is none, the cell at the sheet's edge.
    """
    path = _path_to_edge(sheet, start, direction)
    is_filled = [bool(sheet.cell(*position).text) for position in path]
    is_within_run = len(path) > 1 and is_filled[0] and is_filled[1]
    for index in range(1, len(path)):
        if is_within_run and not is_filled[index]:
            return path[index - 1]
        if not is_within_run and is_filled[index]:
            return path[index]
    return path[-1]


def _path_to_edge(sheet: Sheet, start: CellPosition, direction: Direction) -> list[CellPosition]:
    """Return the cells from `start` to the sheet's edge, without moving into a spare row."""
    row, column = start
    row_count = max(sheet.rows_before_spare, row + 1)
    path = [start]
    while True:
        row += direction.rows
        column += direction.columns
        if not (0 <= row < row_count and 0 <= column < len(sheet.columns)):
            return path
        path.append((row, column))
