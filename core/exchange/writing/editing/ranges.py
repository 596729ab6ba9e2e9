"""This module moves a sheet's formats, drop-downs, merges, links, filters and tables."""

from collections.abc import Callable

from core.exchange.writing.editing.areas import CellRange, RowShift, RowSpan
from core.exchange.writing.editing.package import Element, Package, add_child, detach, local_name
from core.exchange.writing.editing.worksheet import Worksheet

# The ranges of these elements take in a row that is added at their edge.
_GROWING_TAGS = (
    "conditionalFormatting",
    "dataValidation",
    "protectedRange",
    "ignoredError",
    "table",
    "autoFilter",
    "sortState",
    "sortCondition",
    "dimension",
)
# The ranges of these only move. A location is that of a pivot table.
_MOVING_TAGS = ("mergeCell", "hyperlink", "sparkline", "location")
# These stay as they are even if all of their rows are removed.
_PERMANENT_TAGS = ("dimension", "table", "location")
# These must have children, and so they are removed with their last.
_CONTAINER_TAGS = (
    "mergeCells",
    "hyperlinks",
    "dataValidations",
    "conditionalFormattings",
    "protectedRanges",
    "ignoredErrors",
    "sparklines",
    "sparklineGroups",
    "ext",
    "extLst",
)


def move_ranges(package: Package, sheet: Worksheet, shift: RowShift) -> None:
    """Move everything that a sheet applies to a range of cells. Call it before the cells move."""
    _preserve_merged_values(sheet, shift)
    sections = sheet.sections()
    for kind in ("table", "pivotTable"):
        sections += [package.xml(part) for part in package.linked_parts(sheet.part, kind)]
    elements = [element for section in sections for element in section.iter("{*}*")]
    for element in elements:
        tag = local_name(element)
        if tag in _GROWING_TAGS:
            _move_element(element, shift.moved_format_span)
        elif tag in _MOVING_TAGS:
            _move_element(element, shift.moved_span)
    _move_page_breaks(sheet, shift)
    _merge_cells_of_new_rows(sheet, shift)


def ranges_of(element: Element) -> list[CellRange]:
    """Return the ranges of cells that an element applies to."""
    text = element.get("sqref") or element.get("ref") or element.findtext("{*}sqref") or ""
    return [CellRange.parse(reference) for reference in text.split()]


def _preserve_merged_values(sheet: Worksheet, shift: RowShift) -> None:
    """Copy a merge's value, which is in its first cell, down if that cell's row is removed."""
    for area in sheet.merges:
        kept_rows = (row for row in range(area.top, area.bottom + 1) if shift.keeps(row))
        first_kept_row = next(kept_rows, area.top)
        if first_kept_row != area.top:
            sheet.copy_cell((area.top, area.left), (first_kept_row, area.left))


def _move_element(element: Element, new_rows: Callable[[RowSpan], RowSpan | None]) -> None:
    """Put an element's ranges on their new rows, or remove it if it has nothing left to cover."""
    old_areas = ranges_of(element)
    new_areas = [area.with_rows(rows) for area in old_areas if (rows := new_rows(area.rows))]
    tag = local_name(element)
    if new_areas == old_areas or (not new_areas and tag in _PERMANENT_TAGS):
        return
    text = " ".join(str(area) for area in new_areas)
    is_merge_of_one_cell = tag == "mergeCell" and ":" not in text
    if not new_areas or is_merge_of_one_cell:
        _remove_element(element)
    elif (child := element.find("{*}sqref")) is not None:
        child.text = text
    else:
        element.set("sqref" if element.get("sqref") else "ref", text)


def _remove_element(element: Element) -> None:
    """Remove an element, correct its parent's count, and remove any container left empty."""
    parent = element.getparent()
    if parent is None:
        return
    detach(element)
    if parent.get("count"):
        parent.set("count", str(len(parent)))
    if len(parent) == 0 and local_name(parent) in _CONTAINER_TAGS:
        sparkline_group = parent.getparent() if local_name(parent) == "sparklines" else None
        _remove_element(parent if sparkline_group is None else sparkline_group)


def _move_page_breaks(sheet: Worksheet, shift: RowShift) -> None:
    for page_break in sheet.root.iterfind("{*}rowBreaks/{*}brk"):
        row_below = int(page_break.get("id", 0)) + 1
        page_break.set("id", str(shift.new_number(row_below) - 1))


def _merge_cells_of_new_rows(sheet: Worksheet, shift: RowShift) -> None:
    """Give each new row the merges that lie within the row whose formats it copies."""
    merge_list = sheet.root.find("{*}mergeCells")
    if merge_list is None:
        return
    for number, new_row in shift.new_rows():
        for area in sheet.merges:
            if area.top == area.bottom == new_row.format_source:
                add_child(merge_list, "mergeCell").set("ref", str(area.with_rows((number, number))))
    if merge_list.get("count"):
        merge_list.set("count", str(len(merge_list)))
