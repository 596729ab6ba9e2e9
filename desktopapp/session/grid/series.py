"""This module computes what dragging the fill handle puts in each cell."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from core.model.fields import FieldKind
from core.model.trade_day import DAY
from core.model.wording import number_text
from desktopapp.session.grid.sheet import CellPosition, Sheet, columns_in, rows_in
from desktopapp.widgets.decimal_mark import localised


def fill_area(selected: Sequence[CellPosition], target: CellPosition) -> tuple[range, range]:
    """Return the rows and columns that a selection covers once it is stretched toward `target`.

    It stretches either vertically or horizontally, whichever way the target is farther outside it.
    """
    rows = rows_in(selected)
    columns = columns_in(selected)
    target_row, target_column = target
    rows_outside = max(rows[0] - target_row, target_row - rows[-1])
    columns_outside = max(columns[0] - target_column, target_column - columns[-1])
    if columns_outside > rows_outside:
        columns.append(target_column)
    else:
        rows.append(target_row)
    return range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1)


def continue_series(
    sheet: Sheet, selected: Sequence[CellPosition], target: CellPosition
) -> dict[CellPosition, str]:
    """Return the text for each new cell when a selection is stretched toward `target`."""
    area_rows, area_columns = fill_area(selected, target)
    rows = rows_in(selected)
    columns = columns_in(selected)
    is_vertical = area_rows != range(rows[0], rows[-1] + 1)
    texts = {}
    if is_vertical:
        for column in columns:
            text_at = _series_from(sheet, [(row, column) for row in rows])
            for row in area_rows:
                if (row, column) not in selected:
                    texts[row, column] = text_at(row - rows[0])
    else:
        for row in rows:
            text_at = _series_from(sheet, [(row, column) for column in columns])
            for column in area_columns:
                if (row, column) not in selected:
                    texts[row, column] = text_at(column - columns[0])
    return texts


def _series_from(sheet: Sheet, sources: Sequence[CellPosition]) -> Callable[[int], str]:
    """Return a function that gives the text at any offset from the first of the source cells.

    Evenly spaced numbers or dates go on in the same steps, and a single date goes on by days.
    Anything else repeats.
    """
    cells = [sheet.cell(*position) for position in sources]
    kinds = {cell.field.kind if cell.field and cell.text else None for cell in cells}
    if kinds == {FieldKind.DATE}:
        days = [date.fromisoformat(cell.text) for cell in cells]
        intervals = {later - earlier for earlier, later in pairwise(days)} or {DAY}
        if len(intervals) == 1:
            interval = intervals.pop()
            return lambda offset: str(days[0] + offset * interval)
    if kinds <= {FieldKind.NUMBER, FieldKind.INTEGER}:
        numbers = [Decimal(cell.text) for cell in cells]
        steps = {later - earlier for earlier, later in pairwise(numbers)}
        if len(steps) == 1:
            step = steps.pop()
            return lambda offset: localised(number_text(numbers[0] + offset * step))
    texts = [sheet.localised_cell(*position).text for position in sources]
    return lambda offset: texts[offset % len(texts)]
