"""Opens a file by its content, whatever its name: a workbook, text, or an archive of text."""

import gzip
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from html import unescape
from io import BufferedIOBase, BytesIO
from itertools import chain
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetMetadata,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from core.exchange.reading import xlsx_audit
from core.exchange.reading.delimited import read_delimited
from core.exchange.reading.sheet import (
    MAX_BYTES,
    MAX_ROWS,
    Sheet,
    Traits,
    read_part,
    too_large,
    too_many_rows,
)
from core.exchange.reading.xls_ods_audit import ODS_PART, ods_traits, xls_traits
from core.model.errors import InputError
from core.model.paths import reachable

_ZIP, _OLE, _XZ, _GZIP = b"PK", b"\xd0\xcf\x11\xe0", b"\xfd7zXZ", b"\x1f\x8b"
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*(<)(\?xml|!doctype|html|table|\w+:\w+)", re.IGNORECASE)
_XLSB_PART = "xl/workbook.bin"
_MODEST_BYTES = 100 << 20  # of a workbook in memory, up to which two sheets are read at once
_DAMAGE = (BadZipFile, CalamineError, ParseError, lzma.LZMAError, zlib.error)
_MISSING_PIECES = (EOFError, KeyError, ValueError, RuntimeError, OSError)


class Fetched(NamedTuple):
    """A download, which is read just as a file is."""

    name: str
    data: bytes


File = Path | Fetched


class Opening:
    """A file that another thread reads, while the caller gets on with something else."""

    def __init__(self, path: Path) -> None:
        self.name, reader = path.name, ThreadPoolExecutor(1)
        self.sheets = reader.submit(read_sheets, path)
        reader.shutdown(wait=False)


def read_bytes(path: File) -> bytes:
    if isinstance(path, Fetched):
        return path.data
    try:
        with reachable(path).open("rb") as stream:
            return _bounded(path.name, stream)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {_why_unreadable(path, error)}.") from error


def _why_unreadable(path: Path, error: OSError) -> str:
    if not isinstance(error, PermissionError):
        return str(error.strerror or error)
    if os.path.isdir(reachable(path)):  # noqa: PTH112 - Path's own can raise the same error
        return "it is a folder"
    return "if it is open in Excel, close it and try again; otherwise ask for the right to read it"


def read_sheets(path: File | Opening) -> list[Sheet]:
    if isinstance(path, Opening):
        return path.sheets.result()
    file = path.name
    try:
        sheets = list(_sheets(file, read_bytes(path)))
    except PasswordError as error:
        raise InputError(f"{file} is protected by a password. Save a copy without one.") from error
    except (*_DAMAGE, *_MISSING_PIECES) as error:
        raise InputError(f"{file} is damaged or cut short ({error}). Save it again.") from error
    if sum(sheet.row_count for sheet in sheets) > MAX_ROWS + 1:
        raise too_many_rows(file)
    return sheets


def _sheets(file: str, data: bytes) -> Iterator[Sheet]:
    if not data or data.isspace():
        raise InputError(f"{file} is empty.")
    if data.startswith((_XZ, _GZIP)):
        with (lzma.open if data.startswith(_XZ) else gzip.open)(BytesIO(data)) as unpacked:
            yield read_delimited(file, _bounded(file, unpacked))
    elif data.startswith(_ZIP):
        yield from _from_archive(file, data)
    elif data.startswith(_OLE):
        yield from _from_workbook(file, data, xls_traits(data))
    else:
        yield _from_text(file, data)


def _from_text(file: str, data: bytes) -> Sheet:
    if data.startswith(b"%PDF"):
        raise InputError(f"{file} is a PDF. Import the workbook or CSV file that it was made from.")
    if markup := _MARKUP.match(data):
        raise InputError(f"{file} {_what_markup_is(data[markup.start(1) : 1 << 16])}")
    return read_delimited(file, data)


def _what_markup_is(start: bytes) -> str:
    text = start.decode(errors="replace")
    if "OASISReport" not in text:
        return "is a web page or XML, and not a table. Open it in Excel, and save it as .xlsx."
    if said := re.findall(r"<(?:\w+:)?ERR_(?:CODE|DESC)>([^<]+)", text):
        return f"holds no data, only OASIS's error: {unescape(', '.join(said)).rstrip('.')}."
    return "is an OASIS download in XML; download it as CSV instead."


def _bounded(file: str, stream: BufferedIOBase) -> bytes:
    data = BytesIO()
    while chunk := stream.read(1 << 20):
        if data.write(chunk) and data.tell() > MAX_BYTES:
            raise too_large(file)
    return data.getvalue()


def _from_archive(file: str, data: bytes) -> Iterator[Sheet]:
    archive = ZipFile(BytesIO(data))
    if (size := sum(member.file_size for member in archive.infolist())) > MAX_BYTES:
        raise too_large(file)
    names = archive.namelist()
    if xlsx_audit.WORKBOOK_PART in names:
        # A part larger than it claims fails its checksum here, before the reader unpacks it all.
        for name in (each for each in names if "worksheets/" not in each):
            read_part(archive, name)
        traits = xlsx_audit.xlsx_traits(file, archive)
        is_modest = size + sum(each.cells for each in traits.values()) * 32 < _MODEST_BYTES
        from_1904 = xlsx_audit.counts_from_1904(archive)
        yield from _from_workbook(file, data, traits, from_1904, threads=1 + is_modest)
    elif ODS_PART in names:
        yield from _from_workbook(file, data, ods_traits(file, archive))
    elif _XLSB_PART in names:
        raise InputError(f"{file} is a binary workbook. Save it from Excel as .xlsx.")
    else:
        yield from _from_members(file, archive)


def _from_members(file: str, archive: ZipFile) -> Iterator[Sheet]:
    """A member that is not text comes as a sheet that cannot be read, so that it is named."""
    names = [n for n in archive.namelist() if not (n.endswith("/") or n.startswith("__MACOSX"))]
    texts = [name for name in names if name.lower().endswith((".csv", ".txt"))]
    texts = texts or [name for name in names if name.lower().endswith(".xml")]
    if not texts:
        raise InputError(f"{file} holds no CSV file. Unpack it, and import what is inside.")
    for name in names:
        if name in texts:
            yield _from_text(f"{file}/{name}", read_part(archive, name))
        else:
            yield Sheet(f"{file}/{name}", "", partial(iter, [[""]]), 1)


def _from_workbook(
    file: str, data: bytes, traits: dict[str, Traits], from_1904: bool = False, threads: int = 1
) -> Iterator[Sheet]:
    for about, rows in _grids(data, threads):
        own = traits.get(about.name) or Traits()
        for (row, column), fault in own.faults.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = fault
        yield Sheet(
            file,
            about.name,
            partial(iter, rows),
            len(rows),
            dates_from_1904=from_1904,
            is_hidden=about.visible != SheetVisibleEnum.Visible,
            traits=own,
            spanned=_spread(f"{file}, sheet {about.name}", rows, own),
        )


def _grids(data: bytes, threads: int) -> list[tuple[SheetMetadata, list[list[Any]]]]:
    """The reader lets other threads run, but each needs a copy of its own."""
    readers = SimpleQueue[CalamineWorkbook]()
    for _ in range(threads):
        readers.put(workbook := CalamineWorkbook.from_filelike(BytesIO(data)))
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]

    def rows_of(about: SheetMetadata) -> list[list[Any]]:
        reader = readers.get()
        try:
            rows = reader.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        finally:
            readers.put(reader)
        if bool not in set(map(type, chain.from_iterable(rows))):
            return rows
        # As text, so that TRUE can never pass for the number 1.
        return [[str(cell) if type(cell) is bool else cell for cell in row] for row in rows]

    with ThreadPoolExecutor(threads) as workers:
        return [*zip(sheets, workers.map(rows_of, sheets), strict=True)]


def _spread(where: str, rows: list[list[Any]], traits: Traits) -> dict[int, set[int]]:
    """Gives a merged cell's value to each cell that it covers, within the rows in use."""
    spanned: dict[int, set[int]] = {}
    width, covered = max(map(len, rows), default=0) if traits.merges else 0, 0
    for merge in traits.merges:
        down, across = merge.rows[: max(0, len(rows) - merge.rows.start)], merge.columns
        across = across[: max(0, width - across.start)]
        if (covered := covered + len(down) * len(across)) > len(rows) * width:
            raise InputError(f"{where} has merged cells that overlap. Save it again from Excel.")
        for row in down if across else ():
            rows[row] += [""] * (width - len(rows[row]))
            rows[row][across.start : across.stop] = [rows[down[0]][across[0]]] * len(across)
            if across[1:]:
                spanned.setdefault(row, set()).update(across[1:])
    return spanned
