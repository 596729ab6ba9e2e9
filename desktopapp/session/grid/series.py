"""How a selection is continued by the fill handle, and where Ctrl and an arrow land."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from core.model.fields import Kind
from core.model.trade_day import DAY
from core.model.wording import plain
from desktopapp.session.grid.sheet import Cell, Sheet, Spot
from desktopapp.widgets.decimal_mark import localised


def fill_area(spots: Sequence[Spot], target: Spot) -> tuple[Spot, Spot]:
    """The corners of a selection once it is drawn out toward a cell: down or across, not both."""
    first, last = ([pick(spot[axis] for spot in spots) for axis in (0, 1)] for pick in (min, max))
    beyond = [max(first[axis] - target[axis], target[axis] - last[axis]) for axis in (0, 1)]
    axis = int(beyond[1] > beyond[0])
    first[axis], last[axis] = min(first[axis], target[axis]), max(last[axis], target[axis])
    return (first[0], first[1]), (last[0], last[1])


def continued(sheet: Sheet, spots: Sequence[Spot], target: Spot) -> dict[Spot, str]:
    """Evenly spaced numbers, and dates, go on in steps. Anything else repeats."""
    (top, left), (bottom, right) = fill_area(spots, target)
    rows, columns = (sorted({spot[axis] for spot in spots}) for axis in (0, 1))
    is_down = (top, bottom) != (rows[0], rows[-1])
    texts = {}
    for line in columns if is_down else rows:
        sources = [(row, line) for row in rows] if is_down else [(line, each) for each in columns]
        text_at = _series(
            [sheet.cell(*each) for each in sources], [sheet.seen(*s).text for s in sources]
        )
        for n in range(top, bottom + 1) if is_down else range(left, right + 1):
            if (spot := (n, line) if is_down else (line, n)) not in spots:
                texts[spot] = text_at(n - (rows if is_down else columns)[0])
    return texts


def _series(cells: Sequence[Cell], texts: Sequence[str]) -> Callable[[int], str]:
    """The text so many cells on from the first."""
    kinds = {cell.field.kind if cell.field and cell.text else None for cell in cells}
    if kinds == {Kind.DATE}:
        days = [date.fromisoformat(cell.text) for cell in cells]
        if len(gaps := {b - a for a, b in pairwise(days)} or {DAY}) == 1:
            return lambda n: str(days[0] + n * min(gaps))
    if kinds <= {Kind.NUMBER, Kind.WHOLE}:
        numbers = [Decimal(cell.text) for cell in cells]
        if len(steps := {b - a for a, b in pairwise(numbers)}) == 1:
            return lambda n: localised(plain(numbers[0] + n * min(steps)))
    return lambda n: texts[n % len(texts)]


def edge_of_data(sheet: Sheet, start: Spot, step: Spot) -> Spot:
    """The last cell of this run of values, or else the first of the next, or else the last."""
    line, (row, column) = [start], start
    height = max(len(sheet.rows) - sheet.grows, row + 1)
    while 0 <= (row := row + step[0]) < height and 0 <= (column := column + step[1]) < len(
        sheet.columns
    ):
        line.append((row, column))
    filled = [bool(sheet.cell(*spot).text) for spot in line]
    if filled[:2] == [True, True]:
        return line[[*filled, False].index(False) - 1]
    return next((spot for spot, has in zip(line[1:], filled[1:], strict=True) if has), line[-1])
