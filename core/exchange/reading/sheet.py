"""A grid of cells, whatever kind of file it came from, and the limits on its size."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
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


class Merge(NamedTuple):
    rows: range
    columns: range


@dataclass(slots=True)
class Traits:
    """What a user sees on a workbook's sheet, besides its values. Indexes count from 0."""

    faults: dict[tuple[int, int], Unreadable] = field(default_factory=dict)  # by row and column
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck: list[tuple[int, int]] = field(default_factory=list)  # cells, with a line through them
    cells: int = 0  # up to its last row and column in use, where that is known


@dataclass(frozen=True, slots=True, eq=False)
class Sheet:
    file: str
    name: str  # empty for a text file
    rows: Callable[[], Iterator[Sequence[Any]]]
    row_count: int
    delimiter: str = ""
    dates_from_1904: bool = False
    is_hidden: bool = False
    traits: Traits = field(default_factory=Traits)
    # By row, the columns whose value is that of a merged cell to their left.
    spanned: Mapping[int, Collection[int]] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def cell(self, row: int, column: int) -> str:
        """Names a cell as Excel would, from indexes that count from 0."""
        return f"{self}, cell {column_letters(column)}{row + 1}"

    def as_written(self, row: int, cells: Sequence[Any]) -> Sequence[Any]:
        """With a title or a heading that is merged across given only once."""
        spanned = self.spanned.get(row)
        return [("" if n in spanned else c) for n, c in enumerate(cells)] if spanned else cells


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
