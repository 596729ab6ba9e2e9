"""Delimited text, in the encodings and separators that spreadsheets write."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from core.exchange.reading.sheet import MAX_ROWS, Sheet, too_many_rows
from core.model.errors import InputError

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_LINES_SAMPLED, _LONGEST_LINE = 40, 1_000_000
_END = "\ue000end"


def read_delimited(file: str, data: bytes) -> Sheet:
    line_count = max(data.count(b"\n"), data.count(b"\r")) + 1
    if line_count > MAX_ROWS + 1:
        raise too_many_rows(file)
    for start in range(0, len(data) - _LONGEST_LINE, _LONGEST_LINE):
        if all(data.find(end, start, start + _LONGEST_LINE) < 0 for end in b"\r\n"):
            raise InputError(f"{file} has a line of over {_LONGEST_LINE:,} characters.")
    encoding = _encoding(file, data)

    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(data), encoding, newline="")

    delimiter = _delimiter(list(islice(lines(), _LINES_SAMPLED)))

    def rows() -> Iterator[list[str]]:
        # An open quotation mark would swallow the rest of the file, and this last line with it.
        ended = chain(lines(), ["\n", _END])
        reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=delimiter != "\t")
        began = 1
        try:
            for row in reader:
                if not row or _END not in row[-1]:
                    yield row
                elif row != [_END]:
                    raise InputError(f"{file}, line {began}: a quotation mark is never closed.")
                began = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{file}, line {reader.line_num}: {error}.") from error

    return Sheet(file, "", rows, line_count, delimiter)


def _encoding(file: str, data: bytes) -> str:
    if data.isascii() and b"\0" not in data:
        return "ascii"
    head = data[:400]
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        candidates = ["utf-32"]
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        candidates = ["utf-16"]
    elif head.count(0) > len(head) // 3:
        candidates = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    else:
        candidates = ["utf-8-sig", "cp1252"]
    for encoding in candidates:
        try:
            if "\0" not in data.decode(encoding):
                return encoding
        except UnicodeDecodeError as error:
            if encoding == "utf-8-sig" and _is_mostly_utf8(data):
                line = error.object.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{file}, line {line}: a character is not UTF-8, as the others are. Retype it."
                ) from error
    raise InputError(
        f"{file} is neither a workbook nor text in UTF-8, UTF-16 or Windows-1252. "
        "Save it from Excel as .xlsx or CSV."
    )


def _is_mostly_utf8(data: bytes) -> bool:
    """Read as Windows-1252, such a file would have its sound characters garbled."""
    text = data.decode("utf-8", "replace")
    return len(re.findall(r"[^\x00-\x7f]", text)) > 2 * text.count("\ufffd")


def _delimiter(lines: list[str]) -> str:
    if lines and (declared := _DECLARED_DELIMITER.match(lines[0])):
        return declared[1]
    unquoted = re.sub(r'"[^"]*"', "", "".join(lines))
    # A comma between digits may be part of a number, so it casts no vote.
    return max(_DELIMITERS, key=re.sub(r"(?<=\d),(?=\d)", "", unquoted).count)
