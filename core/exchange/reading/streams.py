"""This module opens files that may be too long to hold in memory, and archives within archives."""

import gzip
import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import IO, cast
from zipfile import BadZipFile, ZipFile

from core.exchange.reading import files
from core.exchange.reading.delimited import Opener, stream_delimited
from core.exchange.reading.files import DownloadedFile, read_sheets
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.xls_ods_audit import ODS_PART
from core.exchange.reading.xlsx_audit import WORKBOOK_PART
from core.model.errors import InputError
from core.model.paths import long_path

_MOST_BYTES_HELD = 1 << 20  # Longer text is streamed.
_TOP_BYTES = 1 << 16
_LARGEST_WORKBOOK_SAMPLED = 2 << 20
_MOST_LAYERS = 4  # of packing, one inside another
_WORKBOOK_PARTS = {WORKBOOK_PART, ODS_PART, files.XLSB_PART}
_TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".zip", ".gz", ".xz", ".xlsx", ".xlsm", ".xls", ".ods")
# zipfile raises RuntimeError for a member with a password, or with an unknown compression.
_UNPACKING_ERRORS = (BadZipFile, EOFError, OSError, RuntimeError, lzma.LZMAError, zlib.error)


def stream_sheets(path: Path, on_block: Callable[[], object]) -> Iterator[RawSheet]:
    """Yield each sheet in a file or an archive, or raise InputError if one cannot be read.

    `on_block` is called now and then while a long text is checked, and may raise to cancel.
    """
    for file, open_file, is_workbook in _unpack(path.name, partial(_open_path, path)):
        with open_file() as stream:
            if is_workbook:
                data = files.read_within_limit(file, stream)
            else:
                data = stream.read(_MOST_BYTES_HELD)
        if is_workbook or len(data) < _MOST_BYTES_HELD:
            yield from read_sheets(DownloadedFile(file, data))
        else:
            yield stream_delimited(file, open_file, on_block)


def top_of_sheets(path: Path) -> Iterator[RawSheet]:
    """Yield at least the first rows of each sheet, quickly. A large workbook is passed over."""
    for file, open_file, is_workbook in _unpack(path.name, partial(_open_path, path)):
        limit = _LARGEST_WORKBOOK_SAMPLED if is_workbook else _TOP_BYTES
        with open_file() as stream:
            data = stream.read(limit)
        if len(data) < limit:
            yield from read_sheets(DownloadedFile(file, data))
        elif not is_workbook:
            whole_lines = data[: max(data.rfind(b"\n"), data.rfind(b"\r"), 0)]
            if b"\0" in data:  # UTF-16 must be cut between characters.
                whole_lines = whole_lines[: len(whole_lines) // 2 * 2]
            yield from read_sheets(DownloadedFile(file, whole_lines))


def _unpack(file: str, open_file: Opener, depth: int = 0) -> Iterator[tuple[str, Opener, bool]]:
    """Yield the name and opener of each text or workbook inside, and whether it is a workbook."""
    if depth > _MOST_LAYERS:
        raise InputError(f"{file} is packed too many times over. Unpack it first.")
    with open_file() as stream:
        head = stream.read(8)
    if head.startswith((files.GZIP_SIGNATURE, files.XZ_SIGNATURE)):
        is_xz = head.startswith(files.XZ_SIGNATURE)
        yield from _unpack(file, partial(_open_compressed, file, open_file, is_xz), depth + 1)
    elif head.startswith(files.ZIP_SIGNATURE):
        if depth:  # A zip is read by seeking, which is slow inside another archive.
            with open_file() as stream:
                open_file = partial(BytesIO, files.read_within_limit(file, stream))
        yield from _unpack_zip(file, open_file, depth)
    else:
        yield file, open_file, head.startswith(files.XLS_SIGNATURE)


def _unpack_zip(file: str, open_file: Opener, depth: int) -> Iterator[tuple[str, Opener, bool]]:
    with open_file() as stream, _reporting_damage(file), ZipFile(stream) as archive:
        names = archive.namelist()
    if _WORKBOOK_PARTS.intersection(names):
        yield file, open_file, True
        return
    tables = [
        name
        for name in sorted(names)
        if name.lower().endswith(_TABLE_SUFFIXES) and not name.startswith("__MACOSX")
    ]
    if not tables:
        raise InputError(f"{file} holds no CSV file or workbook.")
    for name in tables:
        member = f"{file}/{name}"
        yield from _unpack(member, partial(_open_member, member, open_file, name), depth + 1)


@contextmanager
def _open_path(path: Path) -> Iterator[IO[bytes]]:
    try:
        with long_path(path).open("rb") as stream:
            yield stream
    except OSError as error:
        raise files.unreadable_error(path, error) from error


@contextmanager
def _open_compressed(file: str, open_file: Opener, is_xz: bool) -> Iterator[IO[bytes]]:
    open_compressed = lzma.open if is_xz else gzip.open
    with open_file() as stream, _reporting_damage(file), open_compressed(stream) as unpacked:
        yield cast(IO[bytes], unpacked)


@contextmanager
def _open_member(file: str, open_file: Opener, name: str) -> Iterator[IO[bytes]]:
    with (
        open_file() as stream,
        _reporting_damage(file),
        ZipFile(stream) as archive,
        archive.open(name) as member,
    ):
        yield member


@contextmanager
def _reporting_damage(file: str) -> Iterator[None]:
    try:
        yield
    except _UNPACKING_ERRORS as error:
        raise files.damaged_error(file, error) from error
