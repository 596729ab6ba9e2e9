"""This module finds an engineer's own table in a sheet, by its headings and its named rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from core.exchange.formats.own_curves.across import PointColumns, first_columns, points_across
from core.exchange.formats.own_curves.columns import (
    CURVE_LAYOUTS,
    GROSS,
    HEAT_RATE,
    HEAT_TABLE,
    INCREMENTAL_WORD,
    LHV,
    MOST_ROWS,
    NO_LOAD,
    START_TABLE,
    START_TYPE,
    TEMPLATE_LAYOUT_BY_CURVE_LAYOUT,
    CurveColumn,
    column_for,
    heading_with_unit,
)
from core.exchange.formats.own_curves.starts import start_type_in
from core.exchange.formats.references import PendingStore
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.headings import FileHeading
from core.exchange.reading.layout import ROWS_SEARCHED, Header, Layout
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import as_text, match_key, tidy_text

_TIME_KEYS = {"HE", "HOUR", "HOURENDING", "OPHOUR", "TIMESTAMP", "DATETIME", "INTERVAL"}
_NUMBER = re.compile(r"[-\d.,\s]*\d[-\d.,\s]*")
_LONGEST_HEADING = 80


def cell_text(cells: Sequence[Any], column: int) -> str:
    """Return a cell as tidy text, which is blank if the row ends before that column."""
    return tidy_text(as_text(cells[column])) if column < len(cells) else ""


def find_curve_header(sheet: RawSheet) -> Header | None:
    """Return the header of a table of heat rates or of starts, with codes for its headings."""
    rows = list(islice(sheet.rows(), ROWS_SEARCHED))
    for row, filled_cells in enumerate(rows[:-1]):
        cells = sheet.without_merged_copies(row, filled_cells)
        texts = [cell_text(cells, column) for column in range(len(cells))]
        if any(_NUMBER.fullmatch(text) for text in texts):
            continue
        if not _TIME_KEYS.isdisjoint(map(match_key, texts)):
            return None  # Readings by the hour are a history, and not a curve.
        if points := points_across(texts):
            return _header_across(row, texts, points)
        for layout in CURVE_LAYOUTS:
            header = _header_of(layout, row, texts, rows[row + 1 :])
            value_codes = header.column_by_code.keys() - {RES_ID.code, CONFIG_ID.code}
            if not header.missing_groups and len(value_codes) > 1:
                return header
    return None


def is_test_report(sheet: RawSheet) -> bool:
    """Return whether a sheet is a curve's table that is too short for a history, even if dated."""
    return sheet.row_count <= MOST_ROWS and find_curve_header(sheet) is not None


def is_in_template_terms(header: Header, sheet: RawSheet) -> bool:
    """Return whether a template's sheet, and so a grid, could say all that a table says."""
    layout = TEMPLATE_LAYOUT_BY_CURVE_LAYOUT[header.layout]
    text = _all_text(sheet)
    return not any(words.search(text) for words in (LHV, GROSS, INCREMENTAL_WORD)) and all(
        layout.field_for(heading.text) is header.field_for(header.cells[column])
        for column, heading in header.originals.items()
    )


def needs_conversion(header: Header, sheet: RawSheet) -> bool:
    """Return whether a table says or implies anything that the grid's own columns do not."""
    if not is_in_template_terms(header, sheet):
        return True
    for index, _, field in header.columns():
        if field and field.unit != "MW" and header.heading_at(index).unit not in ("", field.unit):
            return True
    column = header.column_by_code.get(HEAT_RATE.code)
    if column is None or header.heading_at(column).unit:
        return False
    texts = (cell_text(cells, column) for cells in islice(sheet.rows(), header.row + 1, None))
    return any(re.fullmatch(r"\d\d?([.,]\d\d?|\.\d+)?", text) for text in texts)


def with_resource_column(sheet: RawSheet, header: Header, store: PendingStore) -> Header:
    """Return a header with a column such as Plant as the resource, if that is what it names."""
    if RES_ID.code in header.column_by_code:
        return header
    rows = list(islice(sheet.rows(), header.row + 1, header.row + ROWS_SEARCHED))
    for column, _ in header.unrecognised_columns():
        names = {cell_text(cells, column) for cells in rows}
        if any(store.find_resource(name) for name in names if re.search(r"[^\d.]", name)):
            return header.with_headings({column: RES_ID.code})
    return header


def _all_text(sheet: RawSheet) -> str:
    cells = (cell for row in islice(sheet.rows(), ROWS_SEARCHED) for cell in row)
    return "\n".join([sheet.name, *(cell for cell in cells if isinstance(cell, str))])


def _header_of(
    layout: Layout, row: int, texts: Sequence[str], body: Sequence[Sequence[Any]]
) -> Header:
    """Return a row as a layout's header. Of two columns for one field, the plainer is read."""
    columns = {
        index: column
        for index, text in enumerate(texts)
        if 0 < len(text) <= _LONGEST_HEADING and (column := column_for(layout, text))
    }
    if layout is START_TABLE and columns and (named := _column_of_start_types(body)) is not None:
        text = cell_text(texts, named)
        columns[named] = CurveColumn(START_TYPE, FileHeading(text, text))
    cells = list(texts)
    originals = {}
    for index, column in columns.items():
        others = [other for other in columns.values() if other.field is column.field]
        if _doubts(column) > min(map(_doubts, others)):
            # The column is still named as unread, by words that match no field.
            cells[index] = f"{texts[index]} beside {min(others, key=_doubts).heading.text}"
        elif index < len(cells):
            cells[index] = column.field.code
            originals[index] = column.heading
    return Header(layout, row, cells, originals=originals)


def _header_across(row: int, texts: Sequence[str], points: Sequence[PointColumns]) -> Header:
    """Return the header of curves that run across. A field's first column stands for all."""
    cells = list(texts)
    originals = {}
    for index, text in enumerate(texts):
        column = column_for(HEAT_TABLE, text) if text else None
        if column and column.field in (RES_ID, CONFIG_ID, NO_LOAD):
            cells[index], originals[index] = column.field.code, column.heading
        elif HEAT_TABLE.field_for(text):
            cells[index] = f"{text} beside the numbered points"
    for point in points:
        for position in (*point.by_field.values(), point.share_of):
            if position is not None:
                cells[position] = HEAT_TABLE.ignored_headings[0]  # It is read with the first.
    for field, index in first_columns(points).items():
        cells[index] = field.code
        originals[index] = replace(heading_with_unit(texts[index], field), is_percent=False)
    return Header(HEAT_TABLE, row, cells, originals=originals)


def _doubts(column: CurveColumn) -> tuple[bool, ...]:
    """Return what counts against reading a column, the gravest first."""
    heading = column.heading
    is_other_basis = bool(GROSS.search(heading.text) or LHV.search(heading.text))
    return heading.is_percent, bool(heading.leftovers), is_other_basis, not heading.unit


def _column_of_start_types(body: Sequence[Sequence[Any]]) -> int | None:
    """Return the first column in which a row with other values is named hot, warm or cold."""
    for cells in body:
        texts = [cell_text(cells, column) for column in range(len(cells))]
        for column, text in enumerate(texts):
            if start_type_in(text) and sum(map(bool, texts)) > 1:
                return column
    return None
