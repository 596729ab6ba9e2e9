"""This module takes words such as NA, in a column of numbers, as blanks, and names them."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from core.exchange.reading.ambiguities import NumberedRow
from core.exchange.reading.qualifying import NUMERIC_KINDS
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.sheet import Unreadable, column_letters
from core.model.wording import first_few

_MISSING = re.compile(
    r"#?n\.?/?a\.?|nan|n/?d|null|none|nil|missing|tb[ad]|[-–—]+|holiday|closed"
    r"|no (data|price|value|trades?)|not? (available|published|posted)",
    re.IGNORECASE,
)
_MOST_CELLS_NAMED = 5


def blank_missing_words(table: RawTable, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
    """Yield the rows with such words blanked, and afterwards warn of those cells."""
    columns = [column for column, field in table.columns.values() if field.kind in NUMERIC_KINDS]
    names = []
    for index, cells in rows:
        words = {column: word for column in columns if (word := _missing_word(cells[column]))}
        names += [f"{column_letters(column)}{index + 1} ({word})" for column, word in words.items()]
        yield index, ["" if column in words else cell for column, cell in enumerate(cells)]
    if names:
        sentence = f"Taken as having no value: cell {first_few(names, _MOST_CELLS_NAMED)}."
        table.reading.warn_about_sheet(table.sheet, "file.assumed", sentence)


def _missing_word(cell: Any) -> str | None:
    """Return the word with which a cell says that it has no value, or None."""
    if isinstance(cell, Unreadable):
        return "#N/A" if cell.cause.endswith("#N/A") else None
    return cell.strip() if isinstance(cell, str) and _MISSING.fullmatch(cell.strip()) else None
