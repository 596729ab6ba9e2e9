"""This module reads delimited text, in the encodings and separators that spreadsheets write."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from itertools import chain, islice
from typing import IO

from core.exchange.reading.sheet import (
    MAX_ROWS,
    MAX_STREAMED_BYTES,
    MAX_STREAMED_ROWS,
    RawSheet,
    too_large_error,
    too_many_rows_error,
)
from core.model.errors import InputError

Opener = Callable[[], AbstractContextManager[IO[bytes]]]  # Each call starts from the first byte.
_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_LINES_SAMPLED = 40
_MAX_LINE_LENGTH = 1_000_000
_END_MARKER = "\ue000end"


def read_delimited(file: str, data: bytes) -> RawSheet:
    """Return text as a sheet, having detected its encoding and its delimiter.

    `file` is the name to use in messages. The rows are parsed afresh each time that they are read.
    """
    line_count = max(data.count(b"\n"), data.count(b"\r")) + 1
    if line_count > MAX_ROWS + 1:
        raise too_many_rows_error(file)
    _check_line_lengths(file, data)
    encoding = _detect_encoding(file, data)
    return _as_sheet(file, partial(io.BytesIO, data), encoding, line_count)


def stream_delimited(file: str, open_file: Opener, on_block: Callable[[], object]) -> RawSheet:
    """Return text as a sheet that opens its file again for each reading, and holds none of it.

    `on_block` is called now and then while the lines are counted, and may raise to cancel.
    """
    with open_file() as stream:
        encodings = _likely_encodings(stream.read(400))
    for encoding in encodings:
        try:
            line_count = _count_lines(file, open_file, encoding, on_block)
        except UnicodeDecodeError:
            continue
        return _as_sheet(file, open_file, encoding, line_count)
    raise _not_text_error(file)


def _count_lines(
    file: str, open_file: Opener, encoding: str, on_block: Callable[[], object]
) -> int:
    """Return how many lines a file has, or raise InputError as soon as it passes a limit."""
    line_count = 1
    size = 0
    with open_file() as stream, io.TextIOWrapper(stream, encoding) as text:
        while block := text.read(_MAX_LINE_LENGTH):
            on_block()
            if "\0" in block:
                raise _not_text_error(file)
            if len(block) == _MAX_LINE_LENGTH and "\n" not in block:
                raise _long_line_error(file)
            line_count += block.count("\n")
            size += len(block)
            if line_count > MAX_STREAMED_ROWS + 1:
                raise too_many_rows_error(file, MAX_STREAMED_ROWS)
            if size > MAX_STREAMED_BYTES:
                raise too_large_error(file, MAX_STREAMED_BYTES)
    return line_count


def _as_sheet(file: str, open_file: Opener, encoding: str, line_count: int) -> RawSheet:
    with open_file() as stream, io.TextIOWrapper(stream, encoding, newline="") as lines:
        delimiter = _detect_delimiter(list(islice(lines, _LINES_SAMPLED)))
    rows = partial(_parse_rows, file, open_file, encoding, delimiter)
    return RawSheet(file, "", rows, line_count, delimiter)


def _check_line_lengths(file: str, data: bytes) -> None:
    """Raise InputError if any whole block of the longest allowed length has no line break."""
    for start in range(0, len(data) - _MAX_LINE_LENGTH, _MAX_LINE_LENGTH):
        end = start + _MAX_LINE_LENGTH
        if data.find(b"\r", start, end) < 0 and data.find(b"\n", start, end) < 0:
            raise _long_line_error(file)


def _long_line_error(file: str) -> InputError:
    return InputError(f"{file} has a line of over {_MAX_LINE_LENGTH:,} characters.")


def _parse_rows(file: str, open_file: Opener, encoding: str, delimiter: str) -> Iterator[list[str]]:
    """Yield each row's cells, and raise InputError where the text is not valid CSV."""
    with open_file() as stream, io.TextIOWrapper(stream, encoding, newline="") as text:
        # A quotation mark that is never closed swallows the rest of the file. That shows as a cell
        # that has swallowed this marker too.
        lines = chain(text, ["\n", _END_MARKER])
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
        first_line = 1  # of the row that is being read
        try:
            for row in reader:
                if not row or _END_MARKER not in row[-1]:
                    yield row
                elif row != [_END_MARKER]:
                    cause = "a quotation mark is never closed"
                    raise InputError(f"{file}, line {first_line}: {cause}.")
                first_line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{file}, line {reader.line_num}: {error}.") from error


def _detect_encoding(file: str, data: bytes) -> str:
    """Return the encoding in which the data is text, or raise InputError if there is none."""
    if data.isascii() and b"\0" not in data:
        return "ascii"  # This spares decoding a large file just to test it.
    for encoding in _likely_encodings(data[:400]):
        try:
            if "\0" not in data.decode(encoding):
                return encoding
        except UnicodeDecodeError as error:
            # Read as Windows-1252, such a file would have its valid characters garbled.
            if encoding == "utf-8-sig" and _is_mostly_utf8(data):
                line = error.object.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{file}, line {line}: a character is not UTF-8, as the others are. Retype it."
                ) from error
    raise _not_text_error(file)


def _not_text_error(file: str) -> InputError:
    return InputError(
        f"{file} is neither a workbook nor text in UTF-8, UTF-16 or Windows-1252. "
        "Save it from Excel as .xlsx or CSV."
    )


def _likely_encodings(head: bytes) -> list[str]:
    """Return the encodings to try, in order, for a file that begins with these bytes."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if head.count(0) > len(head) // 3:  # In UTF-16, every other byte of ASCII text is zero.
        is_little_endian = head[1::2].count(0) > head[::2].count(0)
        return ["utf-16-le" if is_little_endian else "utf-16-be"]
    return ["utf-8-sig", "cp1252"]


def _is_mostly_utf8(data: bytes) -> bool:
    """Return whether most of the characters beyond ASCII are valid UTF-8."""
    text = data.decode("utf-8", "replace")
    non_ascii_count = len(re.findall(r"[^\x00-\x7f]", text))
    invalid_count = text.count("\ufffd")
    return non_ascii_count > 2 * invalid_count


def _detect_delimiter(lines: list[str]) -> str:
    """Return the delimiter that a first line such as 'sep=;' declares, or else the commonest."""
    if lines and (declared := _DECLARED_DELIMITER.match(lines[0])):
        return declared[1]
    unquoted = re.sub(r'"[^"]*"', "", "".join(lines))
    # A comma between digits may be part of a number, so it is not counted.
    countable = re.sub(r"(?<=\d),(?=\d)", "", unquoted)
    return max(_DELIMITERS, key=countable.count)
