"""What a resource's rows say of the columns that Stagecard does not read."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from core.exchange.formats.template.filling.plan import Curve, Line, SheetPlan
from core.exchange.reading.values import as_text, match_key
from core.exchange.writing.editing.areas import NewRow

_COUNTS = re.compile(r"SEG|SEQ|POINT|STEP|^(NO|NUM|NUMBER)$")


def new_row(plan: SheetPlan, curve: Curve, line: Line) -> NewRow:
    """Its model is the nearest of its curve's rows, or else of its resource's, or of any."""
    own = [each.row for each in curve.lines if each.old] or curve.resource_rows or [*plan.cells]
    own = own or [line.row + 1]
    kept = [row for row in own if row not in plan.removed] or own
    model = min(kept, key=lambda row: abs(row - line.row - 0.25))
    return NewRow(line.row, model, (own[0], own[-1]))


def shared_columns(plan: SheetPlan, curve: Curve) -> Iterator[int]:
    """From 1, those in which all of the resource's rows have one value."""
    rows = [plan.cells[row] for row in curve.resource_rows]
    for index, values in enumerate(zip(*rows, strict=False)):
        if index + 1 not in plan.fields and values[0] != "" and len(set(values)) == 1:
            yield index + 1


def numbering_columns(plan: SheetPlan, curve: Curve) -> dict[int, int]:
    """From 1, those that number the curve's rows, each with the number that it starts at."""
    rows = [plan.cells[each.row] for each in curve.lines if each.old]
    found = {}
    for index, heading in enumerate(plan.table.header.cells):
        key = match_key(heading)
        if index + 1 not in plan.fields and _COUNTS.search(key):
            numbers = [as_text(cells[index]).strip() for cells in rows]
            first = int(numbers[:1] != ["0"])
            is_segments = "SEG" in key and all(each.isdigit() or not each for each in numbers)
            if is_segments or (numbers and _counts_up(numbers, first)):
                found[index + 1] = first
    return found if curve.is_ordered else {}


def _counts_up(numbers: Sequence[str], first: int) -> bool:
    return all(text == str(n) for text, n in zip(numbers, count(first)))
