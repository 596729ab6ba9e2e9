"""A grid of cells, whatever kind of file it came from, and the limits on its size."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from zipfile import ZipFile

from core.model.errors import InputError

MAX_BYTES = 200 * 1024 * 1024
MAX_ROWS = 2_000_000
MAX_CELL_LENGTH = 10_000
MAX_GRID_CELLS = 10_000_000  # of one sheet, up to its last row and column in use
LISTS_SHEET = "Stagecard lists"  # feeds the drop-downs of an export, and holds no data


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Stands in a cell such as #REF!. It is an error only if its column is used."""

    cause: str


Faults = dict[tuple[int, int], Unreadable]  # by row and column


@dataclass(frozen=True, slots=True)
class Sheet:
    file: str
    name: str  # empty for a text file
    rows: Callable[[], Iterator[Sequence[Any]]]
    row_count: int
    delimiter: str = ""
    dates_from_1904: bool = False

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def cell(self, row: int, column: int) -> str:
        """Names a cell as Excel would, from indexes that count from 0."""
        return f"{self}, cell {column_letters(column)}{row + 1}"


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def too_large(file: str) -> InputError:
    return InputError(f"{file} holds more than {MAX_BYTES >> 20} MB of data. Split it.")


def too_many_rows(file: str) -> InputError:
    return InputError(f"{file} has more than {MAX_ROWS:,} rows. Split it.")


def read_part(archive: ZipFile, name: str) -> bytes:
    """No more than its declared size: `ZipFile.read` unpacks the lot before it checks."""
    with archive.open(name) as part:
        return part.read(archive.getinfo(name).file_size + 1)
