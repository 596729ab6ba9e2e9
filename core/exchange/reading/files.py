"""This module opens a workbook, a text file or an archive, judging by content and not by name."""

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
from pathlib import Path
from typing import IO, NamedTuple
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, PasswordError

from core.exchange.reading import xlsx_audit
from core.exchange.reading.delimited import read_delimited
from core.exchange.reading.sheet import (
    MAX_BYTES,
    MAX_ROWS,
    RawSheet,
    read_part,
    too_large_error,
    too_many_rows_error,
)
from core.exchange.reading.workbooks import read_workbook
from core.exchange.reading.xls_ods_audit import ODS_PART, audit_ods, audit_xls
from core.model.errors import InputError
from core.model.paths import long_path

ZIP_SIGNATURE = b"PK"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
XZ_SIGNATURE = b"\xfd7zXZ"
GZIP_SIGNATURE = b"\x1f\x8b"
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*(<)(\?xml|!doctype|html|table|\w+:\w+)", re.IGNORECASE)
_MARKUP_BYTES_EXAMINED = 1 << 16
_CHUNK_BYTES = 1 << 20
XLSB_PART = "xl/workbook.bin"
_DAMAGE_ERRORS = (BadZipFile, CalamineError, ParseError, lzma.LZMAError, zlib.error)
_MISSING_PART_ERRORS = (EOFError, KeyError, ValueError, RuntimeError, OSError)


class DownloadedFile(NamedTuple):
    """A downloaded file is held in memory, and is read just as a file on disk is."""

    name: str
    data: bytes


InputFile = Path | DownloadedFile


class BackgroundRead:
    """A background read opens a file on another thread, while the caller does something else."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = path.name
        executor = ThreadPoolExecutor(1)
        self.sheets = executor.submit(read_sheets, path)
        executor.shutdown(wait=False)


def read_bytes(path: InputFile) -> bytes:
    """Return a file's bytes, or raise InputError if it is unreadable or too large."""
    if isinstance(path, DownloadedFile):
        return path.data
    try:
        with long_path(path).open("rb") as stream:
            return read_within_limit(path.name, stream)
    except OSError as error:
        raise unreadable_error(path, error) from error


def unreadable_error(path: Path, error: OSError) -> InputError:
    return InputError(f"{path} cannot be read: {_why_unreadable(path, error)}.")


def damaged_error(file: str, error: Exception) -> InputError:
    return InputError(f"{file} is damaged or cut short ({error}). Save it again.")


def _why_unreadable(path: Path, error: OSError) -> str:
    if not isinstance(error, PermissionError):
        return str(error.strerror or error)
    if os.path.isdir(long_path(path)):  # noqa: PTH112 - Path.is_dir can raise the same error
        return "it is a folder"
    return "if it is open in Excel, close it and try again; otherwise ask for the right to read it"


def read_within_limit(file: str, stream: IO[bytes] | BufferedIOBase) -> bytes:
    """Return all of a stream, but stop with InputError as soon as it passes the size limit."""
    data = BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        data.write(chunk)
        if data.tell() > MAX_BYTES:
            raise too_large_error(file)
    return data.getvalue()


def read_sheets(path: InputFile | BackgroundRead) -> list[RawSheet]:
    """Return every sheet of a file, or raise InputError with the reason why it cannot be read."""
    if isinstance(path, BackgroundRead):
        return path.sheets.result()
    file = path.name
    try:
        sheets = _parse_file(file, read_bytes(path))
    except PasswordError as error:
        raise InputError(f"{file} is protected by a password. Save a copy without one.") from error
    except (*_DAMAGE_ERRORS, *_MISSING_PART_ERRORS) as error:
        raise damaged_error(file, error) from error
    if sum(sheet.row_count for sheet in sheets) > MAX_ROWS + 1:
        raise too_many_rows_error(file)
    return sheets


def _parse_file(file: str, data: bytes) -> list[RawSheet]:
    """Return a file's sheets, telling its format from its first bytes."""
    if not data or data.isspace():
        raise InputError(f"{file} is empty.")
    if data.startswith((XZ_SIGNATURE, GZIP_SIGNATURE)):
        open_compressed = lzma.open if data.startswith(XZ_SIGNATURE) else gzip.open
        with open_compressed(BytesIO(data)) as unpacked:
            return [read_delimited(file, read_within_limit(file, unpacked))]
    if data.startswith(ZIP_SIGNATURE):
        return _parse_zip(file, data)
    if data.startswith(XLS_SIGNATURE):
        return read_workbook(file, data, *audit_xls(file, data))
    return [_parse_text(file, data)]


def _parse_text(file: str, data: bytes) -> RawSheet:
    """Return delimited text as a sheet, and refuse a PDF, a web page or XML."""
    if data.startswith(b"%PDF"):
        raise InputError(f"{file} is a PDF. Import the workbook or CSV file that it was made from.")
    if markup := _MARKUP.match(data):
        head = data[markup.start(1) : _MARKUP_BYTES_EXAMINED]
        raise InputError(f"{file} {_describe_markup(head)}")
    return read_delimited(file, data)


def _describe_markup(head: bytes) -> str:
    """Return why HTML or XML that begins like this is refused, in words to follow its name."""
    text = head.decode(errors="replace")
    if "OASISReport" not in text:
        return "is a web page or XML, and not a table. Open it in Excel, and save it as .xlsx."
    if errors := re.findall(r"<(?:\w+:)?ERR_(?:CODE|DESC)>([^<]+)", text):
        return f"holds no data, only OASIS's error: {unescape(', '.join(errors)).rstrip('.')}."
    return "is an OASIS download in XML; download it as CSV instead."


def _parse_zip(file: str, data: bytes) -> list[RawSheet]:
    """Return the sheets of an .xlsx or .ods workbook, or of an archive of text files."""
    archive = ZipFile(BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise too_large_error(file)
    names = archive.namelist()
    if xlsx_audit.WORKBOOK_PART in names:
        # A part that is larger than it claims fails its checksum here, before calamine unpacks all
        # of it. The audit reads the worksheets in the same way.
        for name in names:
            if "worksheets/" not in name:
                read_part(archive, name)
        audits = xlsx_audit.audit_xlsx(file, archive)
        return read_workbook(file, data, audits, xlsx_audit.dates_count_from_1904(archive))
    if ODS_PART in names:
        return read_workbook(file, data, *audit_ods(file, archive))
    if XLSB_PART in names:
        raise InputError(f"{file} is a binary workbook. Save it from Excel as .xlsx.")
    return list(_parse_archive_members(file, archive))


def _parse_archive_members(file: str, archive: ZipFile) -> Iterator[RawSheet]:
    """Yield a sheet for each file in an archive.

    A member that is not text becomes a blank sheet, so that the import names it as not read.
    """
    names = [
        name
        for name in archive.namelist()
        if not name.endswith("/") and not name.startswith("__MACOSX")
    ]
    text_names = [name for name in names if name.lower().endswith((".csv", ".txt"))]
    if not text_names:  # OASIS sends its errors as XML, which is then refused with their text.
        text_names = [name for name in names if name.lower().endswith(".xml")]
    if not text_names:
        raise InputError(f"{file} holds no CSV file. Unpack it, and import what is inside.")
    for name in names:
        if name in text_names:
            yield _parse_text(f"{file}/{name}", read_part(archive, name))
        else:
            yield RawSheet(f"{file}/{name}", "", rows=partial(iter, [[""]]), row_count=1)
