"""Finds a table of hours whose other headings are a plant's own: its levels."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, islice
from typing import Any

from core.exchange.formats.cards.layout import (
    HE,
    HOUR_COLUMNS,
    HOURS_ACROSS,
    HOURS_DOWN,
    ROW_LIMIT,
    level_and_limit,
)
from core.exchange.reading.layout import ROWS_SEARCHED, Header
from core.exchange.reading.sheet import Sheet
from core.exchange.reading.values import as_text
from core.model.mapping import ColumnMapping

_FEWEST_HOURS_ACROSS = 12


def hours_header(sheet: Sheet, mapping: ColumnMapping) -> Header | None:
    """With a level that stands over its limits joined to each of them."""
    rows = [[as_text(c).strip() for c in row] for row in islice(sheet.rows(), ROWS_SEARCHED)]
    for index, cells in enumerate(rows):
        written = sheet.as_written(index, cells)
        if across := _across(Header(HOURS_ACROSS, index, written, mapping)):
            return across
        header = Header(HOURS_DOWN, index, written, mapping)
        if HE.code not in header.codes or not rows[index + 1 :]:
            continue
        if not _has_limits(cells) and _has_limits(rows[index + 1]):
            return _joined(Header(HOURS_DOWN, index + 1, rows[index + 1], mapping), cells)
        is_repeated = len({level_and_limit(each) for each in cells if each}) < sum(map(bool, cells))
        return _joined(header, rows[index - 1]) if index and is_repeated else header
    return None


def _has_limits(cells: Sequence[str]) -> bool:
    return any(level_and_limit(each)[1] for each in cells)


def _joined(lower: Header, upper: Sequence[str]) -> Header:
    padded = [*upper, *[""] * len(lower.cells)]
    over: Iterable[str] = accumulate(padded, lambda last, text: text or last)  # as if merged

    def heading(own: str, level: str, text: Any) -> str:
        is_limit = level_and_limit(text)[1] is not None and lower.field_for(level) is None
        return f"{level} {text}".strip() if is_limit else text or own

    return lower.renamed(dict(enumerate(map(heading, padded, over, lower.cells))))


def _across(header: Header) -> Header | None:
    """The column before the hours says what each row is, whatever its heading."""
    hours = [header.codes[each.code] for each in HOUR_COLUMNS.values() if each.code in header.codes]
    if len(hours) < _FEWEST_HOURS_ACROSS or not min(hours):
        return None
    return header if ROW_LIMIT.code in header.codes else header.renamed({min(hours) - 1: "LIMIT"})
