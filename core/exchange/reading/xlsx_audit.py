"""What the fast workbook reader hides: errors, uncalculated formulas, merges, hidden rows
and struck cells.

Patterns are used in place of a parser, so that a sheet of a million empty rows costs little.
"""

import posixpath
import re
from collections.abc import Iterator
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from core.exchange.reading.sheet import (
    MAX_GRID_CELLS,
    Merge,
    Traits,
    Unreadable,
    column_letters,
    read_part,
)
from core.model.errors import InputError

WORKBOOK_PART = "xl/workbook.xml"
# Each begins with its rarest letter and looks behind, which halves the search.
_ERROR, _FORMULA = re.compile(rb"""e(?<=t=["']e)["']"""), re.compile(rb"f(?<=[<:]f)[ >/]")
_CELL_START = re.compile(rb"<(?:\w+:)?c[ >]")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_ADDRESS = re.compile(rb""" r=["']([A-Z]{1,3})(\d{1,9})["']""")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>]*)?>([^<]+)<")
# A cell that holds something, past column Z or row 99,999.
_FAR_OUT = re.compile(rb""" r=["']((?:[A-Z]{2,3}\d{1,9}|[A-Z]\d{6,9}))["'][^>]*+(?<!/)>(?!</)""")
_MERGE = re.compile(rb"""mergeCell\s[^>]*?ref=["']([A-Z]{1,3})(\d{1,9}):([A-Z]{1,3})(\d{1,9})""")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_NUMBERED = re.compile(rb""" (r|min|max)=["'](\d{1,9})["']""")
_STYLED = re.compile(rb"""c r="([A-Z]{1,3})(\d{1,9})" s="(\d{1,9})"[^>]*+(?<!/)>""")
_STYLES_PART = "xl/styles.xml"
_LAST_ROWS = 4096  # bytes


def counts_from_1904(archive: ZipFile) -> bool:
    return bool(re.search(rb"""date1904=["'](1|true)""", read_part(archive, WORKBOOK_PART)))


def xlsx_traits(file: str, archive: ZipFile) -> dict[str, Traits]:
    found, struck_styles = {}, _struck_styles(archive)
    for name, part in sheet_parts(archive):
        xml = read_part(archive, part)
        cells = _extent(f"{file}, sheet {name}", xml)
        faults = dict(_faults(f"{file}, sheet {name}", xml))
        struck = _styled(xml, struck_styles)
        found[name] = Traits(faults, [*_merges(xml)], *_hidden(xml), struck, cells)
    return found


def sheet_parts(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = fromstring(read_part(archive, "xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in fromstring(read_part(archive, WORKBOOK_PART)).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.join("/xl", targets[link])
        yield sheet.get("name"), posixpath.normpath(path).lstrip("/")


def _extent(where: str, xml: bytes) -> int:
    """The reader sets memory aside for every cell up to the last row and column in use."""
    last_value = max(xml.rfind(end) for end in (b"</v>", b":v>", b"</is>", b":is>"))
    tail = _ADDRESS.findall(xml, max(0, last_value - _LAST_ROWS), max(0, last_value))
    far = (
        _ADDRESS.findall(b' r="%s"' % each)[0]
        for each in _FAR_OUT.findall(xml, 0, max(0, last_value))
    )
    spots = [_spot(*each) for each in (*far, *tail[-1:])]
    last_row, last_column = (max((spot[axis] for spot in spots), default=0) for axis in (0, 1))
    if (last_row + 1) * (last_column + 1) > MAX_GRID_CELLS:
        raise InputError(
            f"{where} has values as far out as column {column_letters(last_column)} and row "
            f"{last_row + 1:,}. Delete the stray cells."
        )
    return (last_row + 1) * (last_column + 1)


def _faults(where: str, xml: bytes) -> Iterator[tuple[tuple[int, int], Unreadable]]:
    for found in (each for pattern in (_ERROR, _FORMULA) for each in pattern.finditer(xml)):
        starts = [*_CELL_START.finditer(xml, max(0, found.start() - 200), found.end())]
        end = _CELL_END.search(xml, found.end(), found.end() + 20_000)
        if not starts or not end or _CELL_END.search(xml, starts[-1].start(), found.start()):
            continue
        cell = xml[starts[-1].start() : end.end()]
        tag, value = cell[: cell.index(b">")], _VALUE.search(cell)
        if _ERROR.search(tag):
            cause = f"it shows the error {value[1].decode(errors='replace') if value else ''}"
        elif not value and not re.search(rb"""t=["']str""", tag):
            cause = "its formula has no saved value (open the file in Excel and save it)"
        else:
            continue
        if not (address := _ADDRESS.search(tag)):
            raise InputError(f"{where} has a cell with no address: {cause}.")
        yield _spot(*address.groups()), Unreadable(cause)


def _merges(xml: bytes) -> Iterator[Merge]:
    for found in _MERGE.finditer(xml, xml.rfind(b"sheetData>") + 1):
        (top, left), (bottom, right) = _spot(found[1], found[2]), _spot(found[3], found[4])
        yield Merge(range(top, bottom + 1), range(left, right + 1))


def _hidden(xml: bytes) -> tuple[list[range], list[range]]:
    rows, columns = [], []
    for found in _HIDDEN.finditer(xml):
        start = xml.rfind(b"<", max(0, found.start() - 500), found.start())
        tag = xml[start : found.end() + 500].partition(b">")[0] if start >= 0 else b""
        numbers = {name: int(number) for name, number in _NUMBERED.findall(tag)}
        if b"r" in numbers:
            rows.append(range(numbers[b"r"] - 1, numbers[b"r"]))
        elif len(numbers) == 2:
            columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))
    return rows, columns


def _struck_styles(archive: ZipFile) -> set[bytes]:
    xml = read_part(archive, _STYLES_PART) if _STYLES_PART in archive.namelist() else b""
    if b"strike" not in xml:
        return set()
    styles = fromstring(xml)
    lines = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {
        str(n) for n, e in enumerate(lines) if e is not None and e.get("val") not in ("0", "false")
    }
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % n for n, each in formats if each.get("fontId") in fonts}


def _styled(xml: bytes, styles: set[bytes]) -> list[tuple[int, int]]:
    cells = _STYLED.findall(xml) if styles else ()
    return [_spot(letters, row) for letters, row, style in cells if style in styles]


def _spot(letters: bytes, row: bytes) -> tuple[int, int]:
    column = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))
    return max(0, int(row) - 1), column - 1
