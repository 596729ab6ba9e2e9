"""This module recognises a template sheet that has only some of its columns, as an update may."""

from dataclasses import replace
from functools import cache
from itertools import islice

from core.exchange.formats.template.layout import (
    CONFIG_ID,
    CONFIGURATIONS,
    RDT_TABLES,
    RES_ID,
    RESOURCES,
    TRANSITIONS,
    UNITS,
    RdtTable,
)
from core.exchange.reading.layout import (
    ROWS_SEARCHED,
    Header,
    Layout,
    find_header,
    layouts_named_for,
)
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import match_key
from core.model.mapping import ColumnMapping


def find_partial_header(
    sheet: RawSheet, mapping: ColumnMapping, near_miss: Header | None, is_only_sheet: bool
) -> Header | None:
    """Return a header that says whose each row is and has one more column, or else None.

    `near_miss` is the best match among all kinds of table. If it is the better match, the sheet is
    one of those with a column missing: a card's PMax must never pass for the registered one.
    """
    kinds = {_partial_layout(kind): kind for kind in RDT_TABLES}
    named = [kinds[layout] for layout in layouts_named_for(sheet, mapping, list(kinds))]
    found = find_header(sheet, list(kinds), mapping)
    if found is None and not named:
        # Where a label such as Fuel is also a curve's or a group's, it means the plant's own.
        found = find_header(sheet, [_partial_layout(RESOURCES)], mapping)
    if found and not found.missing_groups:
        header = replace(found, layout=kinds[found.layout].layout)
    elif named or is_only_sheet:
        unknown = _header_of_unknown_columns(sheet, mapping, named[0] if named else RESOURCES)
        if unknown is None:
            return None
        header = unknown
    else:
        return None
    if header.layout is RESOURCES.layout and not named:
        as_configurations = replace(header, layout=CONFIGURATIONS.layout)
        if CONFIG_ID.code in as_configurations.column_by_code:
            header = as_configurations
    if near_miss and near_miss.score.columns_matched > header.score.columns_matched:
        return None
    return header


@cache
def _partial_layout(kind: RdtTable) -> Layout:
    """Return a table's layout with no required columns but those that say whose a row is."""
    if kind in (TRANSITIONS, UNITS):
        return kind.layout
    codes = [RES_ID.code, CONFIG_ID.code] if kind is CONFIGURATIONS else [RES_ID.code]
    return replace(kind.layout, required_groups=[[code] for code in codes])


def _header_of_unknown_columns(
    sheet: RawSheet, mapping: ColumnMapping, kind: RdtTable
) -> Header | None:
    """Return the first row that has RES_ID and a heading that Stagecard does not know."""
    if kind is not RESOURCES:
        return None
    id_keys = {match_key(RES_ID.code), match_key(RES_ID.label)}
    for row, filled_cells in enumerate(islice(sheet.rows(), ROWS_SEARCHED)):
        cells = sheet.without_merged_copies(row, filled_cells)
        if not id_keys.isdisjoint(map(match_key, cells)):
            header = Header(kind.layout, row, cells, mapping)
            return header if header.unrecognised_columns() else None
    return None
