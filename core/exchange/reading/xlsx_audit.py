"""What the fast workbook reader hides: it reads errors and uncalculated formulas as blanks."""

import posixpath
import re
from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

from core.exchange.reading.sheet import Unreadable, column_letters
from core.model.errors import InputError

WORKBOOK_PART = "xl/workbook.xml"
_MAX_GRID_CELLS = 20_000_000  # the reader sets memory aside for every cell up to the last
_WORTH_A_LOOK = re.compile(rb"""t=["']e["']|[<:]f[ >/]|r=["'](?:[A-Z]{3}|[A-Z]+\d{6})""")
_ADDRESS = re.compile(r"([A-Z]+)(\d+)")

Faults = dict[tuple[int, int], Unreadable]


def counts_from_1904(archive: ZipFile) -> bool:
    return bool(re.search(rb"""date1904=["'](1|true)""", archive.read(WORKBOOK_PART)))


def faults_by_sheet(file: str, archive: ZipFile) -> dict[str, Faults]:
    found = {}
    for name, part in sheet_parts(archive):
        xml = archive.read(part)
        if _WORTH_A_LOOK.search(xml):
            found[name] = _faults(f"{file}, sheet {name}", xml)
    return found


def sheet_parts(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target") for link in links}
    for sheet in fromstring(archive.read(WORKBOOK_PART)).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.join("/xl", targets[link])
        yield sheet.get("name"), posixpath.normpath(path).lstrip("/")


def _faults(where: str, xml: bytes) -> Faults:
    faults: Faults = {}
    last_row = last_column = 0
    for row, column, cell in _cells(xml):
        value = cell.findtext("{*}v")
        if cell.get("t") == "e":
            faults[row, column] = Unreadable(f"it shows the error {value}")
        elif not value and cell.find("{*}f") is not None and cell.get("t") != "str":
            cause = "its formula has no saved value (open the file in Excel and save it)"
            faults[row, column] = Unreadable(cause)
        if len(cell):
            last_row, last_column = max(last_row, row), max(last_column, column)
    if (last_row + 1) * (last_column + 1) > _MAX_GRID_CELLS:
        raise InputError(
            f"{where} has values as far out as column {column_letters(last_column)} and row "
            f"{last_row + 1:,}. Delete the stray cells."
        )
    return faults


def _cells(xml: bytes) -> Iterator[tuple[int, int, Element]]:
    row = -1
    for _, element in iterparse(BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            address = _ADDRESS.fullmatch(cell.get("r", ""))
            column = _column_index(address[1]) if address else column + 1
            yield row, column, cell
        element.clear()


def _column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1
