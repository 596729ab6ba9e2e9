"""This module finds the header of an hourly table whose other headings may be a plant's levels."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from core.exchange.formats.cards.layout import (
    HE,
    HOURS_ACROSS,
    HOURS_DOWN,
    ROW_LIMIT,
    START,
    limit_qualifiers,
    parse_level_and_limit,
)
from core.exchange.formats.own_sheets.hours_across import hour_headings
from core.exchange.reading.headings import parse_heading, parse_qualifiers
from core.exchange.reading.hours import is_hour_label
from core.exchange.reading.layout import ROWS_SEARCHED, Header
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.statements import stated_qualifiers
from core.exchange.reading.values import as_text, match_key
from core.model.mapping import ColumnMapping

_FEWEST_HOURS_ACROSS = 12
_OTHER_NAMES_FOR_HOURS = ("HOURS", "HR", "TIME", "HOUROFDAY")


def find_hours_header(sheet: RawSheet, mapping: ColumnMapping) -> Header | None:
    """Return the first header that has hours across it or an hour column, or None.

    Where levels stand in one row over their limits in the next, the two rows are joined.
    """
    top_rows = islice(sheet.rows(), ROWS_SEARCHED)
    rows = [[as_text(cell).strip() for cell in row] for row in top_rows]
    for index, cells in enumerate(rows):
        if _is_mostly_values(cells):
            continue
        written = sheet.without_merged_copies(index, cells)
        if across := _as_hours_across(Header(HOURS_ACROSS, index, written, mapping)):
            return across
        header = _with_hour_column(Header(HOURS_DOWN, index, written, mapping), rows[index + 1 :])
        if not _has_hour_column(header) or index == len(rows) - 1:
            continue
        row_below = rows[index + 1]
        if not _names_a_limit(cells) and _names_a_limit(row_below):
            return _join_with_row_above(Header(HOURS_DOWN, index + 1, row_below, mapping), cells)
        if index > 0 and _has_repeated_headings(cells):
            return _join_with_row_above(header, rows[index - 1])
        return header
    return None


def _is_mostly_values(cells: Sequence[str]) -> bool:
    """Return whether most of a row's cells are numbers that cannot be hours, as no header's are."""
    filled = [cell for cell in cells if cell]
    numbers = [cell for cell in filled if re.fullmatch(r"[-\d.,]+", cell)]
    return 2 * sum(not is_hour_label(number) for number in numbers) > len(filled)


def _has_hour_column(header: Header) -> bool:
    """Return whether a row heads a column of hours, and is no title such as "Hour beginning"."""
    column = header.column_by_code.get(HE.code)
    if column is None:
        return False
    return len(list(header.columns())) > 1 or not header.heading_at(column).is_qualified


def _names_a_limit(headings: Sequence[str]) -> bool:
    """Return whether any heading names a limit, such as PMin or PMax."""
    return any(parse_level_and_limit(heading).limit for heading in headings)


def _has_repeated_headings(headings: Sequence[str]) -> bool:
    """Return whether two headings mean the same, as they do when the row above gives levels."""
    meanings = [
        (parse_level_and_limit(heading), replace(limit_qualifiers(heading), text=""))
        for heading in headings
        if heading
    ]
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
            is_qualifier = text_above and not parse_qualifiers(text).leftovers
            headings[column] = (
                f"{text_above} {text}".strip() if is_qualifier else text or text_above
            )
    return header.with_headings(headings)


def _with_hour_column(header: Header, rows_below: Sequence[Sequence[str]]) -> Header:
    """Return the header with a column such as "Time" as its hours, if that is what it holds."""
    is_title = len(list(header.columns())) < 2
    if is_title or any(field.code in header.column_by_code for field in (HE, START)):
        return header
    for column, text in header.unrecognised_columns():
        heading = parse_heading(text)
        if match_key(heading.name) not in _OTHER_NAMES_FOR_HOURS:
            continue
        cells = [row[column] for row in rows_below if column < len(row)]
        labels = [cell for cell in cells if re.search(r"\d", cell)]
        if labels and all(is_hour_label(label) for label in labels):
            return header.with_headings({column: HE.code}, {column: heading})
    return header


def _as_hours_across(header: Header) -> Header | None:
    """Return the header with a LIMIT column, or None if it does not have hours across it.

    The column before the hours says what each row is, whatever its heading.
    """
    hour_columns = hour_headings(header)
    if len(hour_columns) < _FEWEST_HOURS_ACROSS or min(hour_columns) == 0:
        return None
    if ROW_LIMIT.code in header.column_by_code:
        return header
    corner = min(hour_columns) - 1
    text = as_text(header.cells[corner])
    said = parse_heading(text, lambda _: True)  # What is in brackets comes first.
    if not said.is_qualified:
        said = replace(stated_qualifiers(text), text=text)
    elif said.edge is None:
        said = replace(said, edge=stated_qualifiers(text).edge)
    return header.with_headings({corner: ROW_LIMIT.code}, {corner: said})
