"""Moves what a sheet lays over its cells: formats, drop-downs, merges, links, filters, tables."""

from collections.abc import Callable

from core.exchange.writing.editing.areas import Area, Rows, RowShift
from core.exchange.writing.editing.package import Element, Package, detach, local_name, new_child
from core.exchange.writing.editing.worksheet import Worksheet

_FORMATS = ("conditionalFormatting", "dataValidation", "protectedRange", "ignoredError")
_TABLES = ("table", "autoFilter", "sortState", "sortCondition", "dimension")
_FIXED = ("mergeCell", "hyperlink", "sparkline", "location")
_NEVER_EMPTY = (
    *("mergeCells", "hyperlinks", "dataValidations", "conditionalFormattings", "protectedRanges"),
    *("ignoredErrors", "sparklines", "sparklineGroups", "ext", "extLst"),
)


def move_ranges(package: Package, sheet: Worksheet, shift: RowShift) -> None:
    """Before the cells themselves move."""
    for area in sheet.merges:
        kept = next((n for n in range(area.top, area.bottom + 1) if shift.keeps(n)), area.top)
        if kept != area.top:  # the value is in its first cell
            sheet.copy_cell((area.top, area.left), (kept, area.left))
    sections = [each for each in sheet.root if local_name(each) != "sheetData"]
    for kind in ("table", "pivotTable"):
        sections += map(package.xml, package.related(sheet.part, kind))
    for element in [each for section in sections for each in section.iter("{*}*")]:
        if (name := local_name(element)) in (*_FORMATS, *_TABLES):
            _move(element, shift.as_format)
        elif name in _FIXED:
            _move(element, shift.moved)
    for each in sheet.root.iterfind("{*}rowBreaks/{*}brk"):
        each.set("id", str(shift.position(int(each.get("id", 0)) + 1) - 1))
    _merge_new_rows(sheet, shift)


def ranges_of(element: Element) -> list[Area]:
    text = element.get("sqref") or element.get("ref") or element.findtext("{*}sqref") or ""
    return [Area.of(each) for each in text.split()]


def _move(element: Element, move: Callable[[Rows], Rows | None]) -> None:
    before = ranges_of(element)
    after = [area.on(rows) for area in before if (rows := move(area.rows))]
    text, name = " ".join(map(str, after)), local_name(element)
    if after == before or (not after and name in ("dimension", "table", "location")):
        return
    if not after or (name == "mergeCell" and ":" not in text):
        _remove(element)
    elif (child := element.find("{*}sqref")) is not None:
        child.text = text
    else:
        element.set("sqref" if element.get("sqref") else "ref", text)


def _remove(element: Element) -> None:
    parent = element.getparent()
    detach(element)
    if parent is not None and parent.get("count"):
        parent.set("count", str(len(parent)))
    if parent is not None and not len(parent) and local_name(parent) in _NEVER_EMPTY:
        group = parent.getparent() if local_name(parent) == "sparklines" else None
        _remove(parent if group is None else group)


def _merge_new_rows(sheet: Worksheet, shift: RowShift) -> None:
    if (merges := sheet.root.find("{*}mergeCells")) is None:
        return
    for after in dict.fromkeys(new.after for new in shift.added):
        for row, new in shift.places(after):
            for area in (each for each in sheet.merges if each.rows == (new.model, new.model)):
                new_child(merges, "mergeCell").set("ref", str(area.on((row, row))))
    if merges.get("count"):
        merges.set("count", str(len(merges)))
