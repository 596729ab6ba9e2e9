"""This module finds what calamine omits from an .xlsx file, and refuses a sheet that is too large.

calamine omits errors, formulas that were never calculated, merges, hidden rows and columns, number
formats and strike-through. Sheets are searched with patterns and not parsed, so that a million
empty rows cost little.
"""

import posixpath
import re
from collections.abc import Collection, Iterator
from itertools import chain
from string import ascii_uppercase
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from core.exchange.reading.extent import WorkbookExtent
from core.exchange.reading.number_formats import AS_PERCENTAGE, ShownUnit, shown_unit
from core.exchange.reading.sheet import (
    LISTS_SHEET,
    NEVER_CALCULATED,
    Merge,
    SheetAudit,
    Unreadable,
    read_part,
)
from core.model.errors import InputError

WORKBOOK_PART = "xl/workbook.xml"
_STYLES_PART = "xl/styles.xml"
# These two find t="e" and <f>. Each begins with its rarest letter and looks behind, which halves
# the time of a search.
_ERROR_TYPE = re.compile(rb"""e(?<=t=["']e)["']""")
_FORMULA_TAG = re.compile(rb"f(?<=[<:]f)[ >/]")
_TEXT_RESULT_TYPE = re.compile(rb"""t=["']str""")
_CELL_START = re.compile(rb"<(?:\w+:)?c[ >]")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_ADDRESS = re.compile(rb""" r=["']([A-Z]{1,3})(\d{1,9})["']""")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>]*)?>([^<]+)<")
_VALUE_ENDS = (b"</v>", b":v>", b"</is>", b":is>")
# This finds a cell that holds something, past column Z or row 99,999.
_FAR_CELL = re.compile(rb""" r=["']((?:[A-Z]{2,3}\d{1,9}|[A-Z]\d{6,9}))["'][^>]*+(?<!/)>(?!</)""")
_MERGE = re.compile(rb"""mergeCell\s[^>]*?ref=["']([A-Z]{1,3})(\d{1,9}):([A-Z]{1,3})(\d{1,9})""")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_POSITION_ATTRIBUTE = re.compile(rb""" (r|min|max)=["'](\d{1,9})["']""")
_PERCENT_FORMAT_IDS = ("9", "10")  # These two are built in.
_ASKS_FOR_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_XLSXWRITER_VERSION = b'lastEdited="4" lowestEdited="4" rupBuild="4505"'
_PLACEHOLDER = Unreadable(
    "its formula was never calculated, and the 0 saved with it is only a placeholder (open the "
    "workbook in Excel and save it)"
)
_MOST_ROWS_NOT_MEASURED = 1000

# These say how many bytes to search around a match.
_LAST_ADDRESS_REACH = 4096
_CELL_START_REACH = 200
_CELL_END_REACH = 20_000
_TAG_REACH = 500


def dates_count_from_1904(archive: ZipFile) -> bool:
    return bool(re.search(rb"""date1904=["'](1|true)""", read_part(archive, WORKBOOK_PART)))


def audit_xlsx(file: str, archive: ZipFile) -> dict[str, SheetAudit]:
    """Return the audit of each sheet by name, or raise InputError if a sheet is too large."""
    struck_styles = _struck_through_styles(archive)
    units_by_style = _units_by_style(archive)
    has_placeholders = _has_placeholders(archive)
    extent = WorkbookExtent(file)
    audits = {}
    for name, part in sheet_parts(archive):
        xml = read_part(archive, part)
        unreadable_cells = _unreadable_cells(f"{file}, sheet {name}", xml, has_placeholders)
        extent.add(name, *_size(xml, unreadable_cells))
        hidden_rows, hidden_columns = _hidden_rows_and_columns(xml)
        cells_with_units = _cells_with_styles(xml, units_by_style)
        audits[name] = SheetAudit(
            unreadable_cells=unreadable_cells,
            merges=list(_merges(xml)),
            hidden_rows=hidden_rows,
            hidden_columns=hidden_columns,
            struck_through_cells=list(_cells_with_styles(xml, struck_styles)),
            shown_units={cell: units_by_style[style] for cell, style in cells_with_units.items()},
        )
    return audits


def _has_placeholders(archive: ZipFile) -> bool:
    """Return whether a script wrote the workbook, and saved 0 for the formulas that it has.

    Such a workbook asks to be calculated on opening. So do Stagecard's, whose values are real.
    """
    workbook = read_part(archive, WORKBOOK_PART)
    if not _ASKS_FOR_CALCULATION.search(workbook) or LISTS_SHEET.encode() in workbook:
        return False
    if _XLSXWRITER_VERSION in workbook:
        return True
    for _, part in sheet_parts(archive):
        xml = read_part(archive, part)
        for match in _FORMULA_TAG.finditer(xml):
            value = _VALUE.search(_enclosing_cell(xml, match) or b"")
            if value and not _is_zero(value[1]):
                return False
    return True


def _is_zero(value: bytes) -> bool:
    return value in (b"0", b"0.0")


def sheet_parts(archive: ZipFile) -> Iterator[tuple[str, str]]:
    """Yield each sheet's name, and the path of its XML within the archive."""
    links = fromstring(read_part(archive, "xl/_rels/workbook.xml.rels"))
    targets_by_id = {link.get("Id"): link.get("Target", "") for link in links}
    workbook = fromstring(read_part(archive, WORKBOOK_PART))
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        link_id = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.join("/xl", targets_by_id[link_id])
        yield sheet.get("name"), posixpath.normpath(path).lstrip("/")


def _size(xml: bytes, other_cells: Collection[tuple[int, int]]) -> tuple[int, int]:
    """Return how many rows and columns a sheet's values, and these other cells, reach over."""
    last_value_offset = max(0, *(xml.rfind(end) for end in _VALUE_ENDS))
    addresses = [
        _ADDRESS.findall(b' r="%s"' % address)[0]
        for address in _FAR_CELL.findall(xml, 0, last_value_offset)
    ]
    search_start = max(0, last_value_offset - _LAST_ADDRESS_REACH)
    addresses += _ADDRESS.findall(xml, search_start, last_value_offset)[-1:]
    positions = [_position(letters, digits) for letters, digits in addresses]
    positions += other_cells
    row_count = max((row + 1 for row, _ in positions), default=0)
    column_count = max((column + 1 for _, column in positions), default=0)
    if row_count > _MOST_ROWS_NOT_MEASURED:  # Its last row may be narrower than the others.
        for column in range(len(ascii_uppercase) - 1, column_count - 1, -1):
            if _has_value_in_column(xml, ascii_uppercase[column].encode()):
                return row_count, column + 1
    return row_count, column_count


def _has_value_in_column(xml: bytes, letter: bytes) -> bool:
    filled_cell = rb"""%s(?<= r=["']%s)\d{1,9}["'][^>]*+(?<!/)>(?!</)""" % (letter, letter)
    return re.search(filled_cell, xml) is not None


def _unreadable_cells(
    sheet_label: str, xml: bytes, has_placeholders: bool
) -> dict[tuple[int, int], Unreadable]:
    """Return, by row and column, the cells that show an error or a formula with no true value."""
    cells = {}
    for match in chain(_ERROR_TYPE.finditer(xml), _FORMULA_TAG.finditer(xml)):
        cell = _enclosing_cell(xml, match)
        if cell is None:
            continue
        start_tag = cell[: cell.index(b">")]
        marker = _as_unreadable(cell, start_tag, has_placeholders)
        if marker is None:
            continue
        address = _ADDRESS.search(start_tag)
        if not address:
            raise InputError(f"{sheet_label} has a cell with no address: {marker.cause}.")
        cells[_position(address[1], address[2])] = marker
    return cells


def _enclosing_cell(xml: bytes, match: re.Match[bytes]) -> bytes | None:
    """Return the XML of the cell that a match lies in, or None if it is not in a cell."""
    starts = list(_CELL_START.finditer(xml, max(0, match.start() - _CELL_START_REACH), match.end()))
    end = _CELL_END.search(xml, match.end(), match.end() + _CELL_END_REACH)
    if not starts or not end:
        return None
    cell_offset = starts[-1].start()
    if _CELL_END.search(xml, cell_offset, match.start()):  # That cell ended before the match.
        return None
    return xml[cell_offset : end.end()]


def _as_unreadable(cell: bytes, start_tag: bytes, has_placeholders: bool) -> Unreadable | None:
    """Return why a cell with an error or a formula cannot be read, or None if it can be."""
    value = _VALUE.search(cell)
    if _ERROR_TYPE.search(start_tag):
        error = value[1].decode(errors="replace") if value else ""
        return Unreadable(f"it shows the error {error}")
    if not value and not _TEXT_RESULT_TYPE.search(start_tag):  # A text result may be empty.
        return NEVER_CALCULATED
    if has_placeholders and value and _is_zero(value[1]):
        return _PLACEHOLDER
    return None


def _merges(xml: bytes) -> Iterator[Merge]:
    after_cells = xml.rfind(b"sheetData>") + 1
    for match in _MERGE.finditer(xml, after_cells):
        top, left = _position(match[1], match[2])
        bottom, right = _position(match[3], match[4])
        yield Merge(range(top, bottom + 1), range(left, right + 1))


def _hidden_rows_and_columns(xml: bytes) -> tuple[list[range], list[range]]:
    rows = []
    columns = []
    for match in _HIDDEN.finditer(xml):
        tag_offset = xml.rfind(b"<", max(0, match.start() - _TAG_REACH), match.start())
        if tag_offset < 0:
            continue
        tag, _, _ = xml[tag_offset : match.end() + _TAG_REACH].partition(b">")
        numbers = {name: int(number) for name, number in _POSITION_ATTRIBUTE.findall(tag)}
        if b"r" in numbers:
            rows.append(range(numbers[b"r"] - 1, numbers[b"r"]))
        elif b"min" in numbers and b"max" in numbers:
            columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))
    return rows, columns


def _struck_through_styles(archive: ZipFile) -> set[bytes]:
    """Return the numbers, as cells write them, of the styles whose font is struck through."""
    xml = read_part(archive, _STYLES_PART) if _STYLES_PART in archive.namelist() else b""
    if b"strike" not in xml:
        return set()
    styles = fromstring(xml)
    struck_font_ids = set()
    for font_id, font in enumerate(styles.iterfind("{*}fonts/{*}font")):
        strike = font.find("{*}strike")
        if strike is not None and strike.get("val") not in ("0", "false"):
            struck_font_ids.add(str(font_id))
    return {
        b"%d" % number
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("fontId") in struck_font_ids
    }


def _units_by_style(archive: ZipFile) -> dict[bytes, ShownUnit]:
    """Return the unit that each style shows, if any, by its number as cells write it."""
    if _STYLES_PART not in archive.namelist():
        return {}
    styles = fromstring(read_part(archive, _STYLES_PART))
    units_by_format: dict[str, ShownUnit | None] = dict.fromkeys(_PERCENT_FORMAT_IDS, AS_PERCENTAGE)
    for declared in styles.iterfind("{*}numFmts/{*}numFmt"):
        units_by_format[declared.get("numFmtId")] = shown_unit(declared.get("formatCode", ""))
    return {
        b"%d" % number: unit
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (unit := units_by_format.get(style.get("numFmtId")))
    }


def _cells_with_styles(xml: bytes, styles: Collection[bytes]) -> dict[tuple[int, int], bytes]:
    """Return the style of each filled cell that has one of these, by its row and column."""
    if not styles:
        return {}
    cells = {}
    for match in re.finditer(rb""" s=["'](%s)["'][^>]*+(?<!/)>""" % b"|".join(styles), xml):
        tag_offset = xml.rfind(b"<", max(0, match.start() - _TAG_REACH), match.start())
        if tag_offset >= 0 and (address := _ADDRESS.search(xml, tag_offset, match.end())):
            cells[_position(address[1], address[2])] = match[1]
    return cells


def _position(letters: bytes, digits: bytes) -> tuple[int, int]:
    """Return the row and column, from 0, for the two halves of an address such as B7."""
    column_number = 0
    for letter in letters:
        column_number = column_number * 26 + letter - ord("A") + 1
    return max(0, int(digits) - 1), column_number - 1
