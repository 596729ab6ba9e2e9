"""This module infers what a new row should look like from the rows around it.

That covers its formats, and the columns that Stagecard does not read. Columns count from 1.
"""

import re
from collections.abc import Iterator, Sequence

from core.exchange.formats.template.filling.pairing import PlannedRow
from core.exchange.formats.template.filling.plan import RowGroup, SheetPlan
from core.exchange.reading.values import as_text, match_key
from core.exchange.writing.editing.areas import NewRow

_NUMBERING_HEADING = re.compile(r"SEG|SEQ|POINT|STEP|^(NO|NUM|NUMBER)$")


def describe_new_row(plan: SheetPlan, group: RowGroup, row: PlannedRow) -> NewRow:
    """Return where an added row goes, which row it takes its formats from, and which it joins.

    Its model is the nearest row of its group, or else of its resource, or else of any resource.
    """
    neighbours = group.existing_row_numbers or group.resource_row_numbers or list(plan.cells)
    if not neighbours:
        neighbours = [row.number + 1]
    surviving = [number for number in neighbours if number not in plan.removed_row_numbers]
    # It goes between `row.number` and the next. The quarter makes the row above win a tie.
    position = row.number + 0.25
    model = min(surviving or neighbours, key=lambda number: abs(number - position))
    return NewRow(row.number, model, (neighbours[0], neighbours[-1]))


def shared_columns(plan: SheetPlan, group: RowGroup) -> Iterator[int]:
    """Yield the unread columns in which all of the resource's rows have the same value."""
    rows = [plan.cells[number] for number in group.resource_row_numbers]
    for column, values in enumerate(zip(*rows, strict=False), start=1):
        if column not in plan.field_by_column and values[0] != "" and len(set(values)) == 1:
            yield column


def numbering_columns(plan: SheetPlan, group: RowGroup) -> dict[int, int]:
    """Return the unread columns that number a curve's rows, each with its first number: 0 or 1."""
    if not group.is_ordered:
        return {}
    rows = [plan.cells[number] for number in group.existing_row_numbers]
    first_numbers = {}
    for column, heading in enumerate(plan.table.header.cells, start=1):
        key = match_key(heading)
        if column in plan.field_by_column or not _NUMBERING_HEADING.search(key):
            continue
        texts = [as_text(cells[column - 1]).strip() for cells in rows]
        first = 0 if texts and texts[0] == "0" else 1
        is_segment_column = "SEG" in key and all(text.isdigit() for text in texts if text)
        if is_segment_column or (texts and _counts_up_from(texts, first)):
            first_numbers[column] = first
    return first_numbers


def _counts_up_from(texts: Sequence[str], first: int) -> bool:
    return all(text == str(number) for number, text in enumerate(texts, start=first))
