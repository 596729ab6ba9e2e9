"""Opens a file by its content, whatever its name: a workbook, text, or an archive of text."""

import gzip
import lzma
import zlib
from collections.abc import Iterator
from functools import partial
from io import BufferedIOBase, BytesIO
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from core.exchange.reading import xlsx_audit
from core.exchange.reading.delimited import read_delimited
from core.exchange.reading.sheet import (
    MAX_BYTES,
    MAX_ROWS,
    Faults,
    Sheet,
    read_part,
    too_large,
    too_many_rows,
)
from core.exchange.reading.xls_ods_audit import ODS_PART, ods_faults, xls_faults
from core.model.errors import InputError

_ZIP, _OLE, _XZ, _GZIP = b"PK", b"\xd0\xcf\x11\xe0", b"\xfd7zXZ", b"\x1f\x8b"
_XLSB_PART = "xl/workbook.bin"
_DAMAGE = (BadZipFile, CalamineError, ParseError, lzma.LZMAError, zlib.error)
_MISSING_PIECES = (EOFError, KeyError, ValueError, RuntimeError, gzip.BadGzipFile)


def read_sheets(path: Path) -> list[Sheet]:
    file = path.name
    try:
        with path.open("rb") as stream:
            sheets = list(_sheets(file, _bounded(file, stream)))
    except PasswordError as error:
        raise InputError(f"{file} is protected by a password. Save a copy without one.") from error
    except (*_DAMAGE, *_MISSING_PIECES) as error:
        raise InputError(f"{file} is damaged or cut short ({error}). Save it again.") from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from error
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
        yield from _from_workbook(file, data, xls_faults(data))
    else:
        yield read_delimited(file, data)


def _bounded(file: str, stream: BufferedIOBase) -> bytes:
    data = BytesIO()
    while chunk := stream.read(1 << 20):
        if data.write(chunk) and data.tell() > MAX_BYTES:
            raise too_large(file)
    return data.getvalue()


def _from_archive(file: str, data: bytes) -> Iterator[Sheet]:
    archive = ZipFile(BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise too_large(file)
    names = archive.namelist()
    if xlsx_audit.WORKBOOK_PART in names:
        # A part larger than it claims fails its checksum here, before the reader unpacks it all.
        for name in (each for each in names if "worksheets/" not in each):
            read_part(archive, name)
        faults = xlsx_audit.faults_by_sheet(file, archive)
        yield from _from_workbook(file, data, faults, xlsx_audit.counts_from_1904(archive))
    elif ODS_PART in names:
        yield from _from_workbook(file, data, ods_faults(file, archive))
    elif _XLSB_PART in names:
        raise InputError(f"{file} is a binary workbook. Save it from Excel as .xlsx.")
    else:
        for name in names:
            if name.lower().endswith((".csv", ".txt")) and not name.startswith("__MACOSX"):
                yield read_delimited(f"{file}/{name}", read_part(archive, name))


def _from_workbook(
    file: str, data: bytes, faults: dict[str, Faults], from_1904: bool = False
) -> Iterator[Sheet]:
    workbook = CalamineWorkbook.from_filelike(BytesIO(data))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        rows: list[list[Any]] = [
            # As text, so that TRUE can never pass for the number 1.
            [str(cell) if type(cell) is bool else cell for cell in row]
            for row in workbook.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        ]
        for (row, column), fault in faults.get(about.name, {}).items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = fault
        yield Sheet(file, about.name, partial(iter, rows), len(rows), dates_from_1904=from_1904)
