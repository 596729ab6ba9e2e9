"""This module converts cells to and from Excel's clipboard text: a line a row, tabs between."""

import csv
import io
from collections.abc import Iterable

from core.exchange.reading.row_kinds import is_code_fence
from core.exchange.writing.cells import escape_formula
from core.model.errors import InputError


def block_from_text(text: str) -> list[list[str]]:
    """Split clipboard text into rows of cells, all padded with blanks to the same width."""
    lines = io.StringIO(without_code_fence(text), newline="")
    try:
        rows = list(csv.reader(lines, dialect="excel-tab"))
    except csv.Error as error:
        raise InputError(f"The clipboard cannot be read as cells: {error}.") from error
    width = max((len(row) for row in rows), default=0) or 1
    return [row + [""] * (width - len(row)) for row in rows]


def without_code_fence(text: str) -> str:
    """Return what is inside a Markdown code fence, as copied from a chat, or else all the text."""
    lines = text.strip().splitlines(keepends=True)
    if len(lines) > 2 and is_code_fence(lines[0]) and is_code_fence(lines[-1]):
        return "".join(lines[1:-1])
    return text


def text_from_block(block: Iterable[Iterable[str]]) -> str:
    """Join rows of cells into clipboard text, in which Excel will take no cell for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    for row in block:
        cells = [escape_formula(cell) for cell in row]
        # The csv module would write a lone blank cell as two quotation marks.
        writer.writerow([] if cells == [""] else cells)
    return text.getvalue()
