"""Blocks of cells as Excel puts them on the clipboard: tabs between cells, a line a row."""

import csv
import io
from collections.abc import Iterable

from core.exchange.writing.tables import guarded
from core.model.errors import InputError


def block_from_text(text: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), dialect="excel-tab"))
    except csv.Error as error:
        raise InputError(f"The clipboard cannot be read as cells: {error}.") from error
    width = max(map(len, rows), default=0) or 1
    return [row + [""] * (width - len(row)) for row in rows]


def text_from_block(block: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    for row in block:
        cells = [guarded(cell) for cell in row]
        writer.writerow(cells if cells != [""] else [])
    return text.getvalue()
