"""This module finds the header of an hourly table whose other headings may be a plant's levels."""

from collections.abc import Sequence
from itertools import islice

from core.exchange.formats.cards.layout import (
    HE,
    HOUR_COLUMNS,
    HOURS_ACROSS,
    HOURS_DOWN,
    ROW_LIMIT,
    parse_level_and_limit,
)
from core.exchange.reading.layout import ROWS_SEARCHED, Header
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import as_text
from core.model.mapping import ColumnMapping

_FEWEST_HOURS_ACROSS = 12


def find_hours_header(sheet: RawSheet, mapping: ColumnMapping) -> Header | None:
    """Return the first header that has hours across it or an hour column, or None.

    Where levels stand in one row over their limits in the next, the two rows are joined.
    """
    top_rows = islice(sheet.rows(), ROWS_SEARCHED)
    rows = [[as_text(cell).strip() for cell in row] for row in top_rows]
    for index, cells in enumerate(rows):
        written = sheet.without_merged_copies(index, cells)
        if across := _as_hours_across(Header(HOURS_ACROSS, index, written, mapping)):
            return across
        header = Header(HOURS_DOWN, index, written, mapping)
        if HE.code not in header.column_by_code or index == len(rows) - 1:
            continue
        row_below = rows[index + 1]
        if not _names_a_limit(cells) and _names_a_limit(row_below):
            return _join_with_row_above(Header(HOURS_DOWN, index + 1, row_below, mapping), cells)
        if index > 0 and _has_repeated_headings(cells):
            return _join_with_row_above(header, rows[index - 1])
        return header
    return None


def _names_a_limit(headings: Sequence[str]) -> bool:
    """Return whether any heading names a limit, such as PMin or PMax."""
    return any(parse_level_and_limit(heading).limit for heading in headings)


def _has_repeated_headings(headings: Sequence[str]) -> bool:
    """Return whether two headings mean the same, as they do when the row above gives levels."""
    meanings = [parse_level_and_limit(heading) for heading in headings if heading]
    return len(set(meanings)) < len(meanings)


def _join_with_row_above(header: Header, row_above: Sequence[str]) -> Header:
    """Return the header with each limit prefixed by the level above it, as in "2x1 PMax".

    A level reaches right over blank cells, as if they were merged. A blank heading takes the text
    directly above it.
    """
    headings = {}
    level = ""
    for column, text in enumerate(header.cells):
        text_above = row_above[column] if column < len(row_above) else ""
        level = text_above or level
        if parse_level_and_limit(text).limit is not None and header.field_for(level) is None:
            headings[column] = f"{level} {text}".strip()
        else:
            headings[column] = text or text_above
    return header.with_headings(headings)


def _as_hours_across(header: Header) -> Header | None:
    """Return the header with a LIMIT column, or None if it does not have hours across it.

    The column before the hours says what each row is, whatever its heading.
    """
    hour_columns = [
        header.column_by_code[hour.code]
        for hour in HOUR_COLUMNS.values()
        if hour.code in header.column_by_code
    ]
    if len(hour_columns) < _FEWEST_HOURS_ACROSS or min(hour_columns) == 0:
        return None
    if ROW_LIMIT.code in header.column_by_code:
        return header
    return header.with_headings({min(hour_columns) - 1: "LIMIT"})
