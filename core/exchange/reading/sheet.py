"""This module defines a grid of cells from any kind of file, and the limits on a file's size."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from zipfile import ZipFile

from core.exchange.reading.number_formats import ShownUnit
from core.model.errors import InputError

MAX_BYTES = 200 * 1024 * 1024
MAX_ROWS = 2_000_000
# Text that is read as a stream is never held in memory, and so may be larger.
MAX_STREAMED_BYTES = 4000 * 1024 * 1024
MAX_STREAMED_ROWS = 10_000_000
MAX_CELL_LENGTH = 10_000
MAX_GRID_CELLS = 10_000_000  # of a workbook, up to each sheet's last row and column in use
LISTS_SHEET = "Stagecard lists"  # It feeds the drop-downs of an export, and holds no data.


@dataclass(frozen=True, slots=True)
class Unreadable:
    """This marker stands for a cell such as #REF!, which is an error only if its column is read."""

    cause: str


@dataclass(frozen=True, slots=True)
class Quantity:
    """A quantity is a number that its cell's format shows with a unit, or as a percentage."""

    value: float  # as it is shown: 60 for 60%
    unit: str

    def __str__(self) -> str:
        return f"{self.value:.15g}%" if self.unit == "%" else f"{self.value:.15g} {self.unit}"


NEVER_CALCULATED = Unreadable("its formula has no saved value (open the file in Excel and save it)")


class Merge(NamedTuple):
    """A merge is a block of cells that a workbook shows as one."""

    rows: range
    columns: range


@dataclass(slots=True)
class SheetAudit:
    """An audit holds what a user sees on a worksheet besides its values.

    Indexes count from 0, and a cell is a row and a column.
    """

    unreadable_cells: dict[tuple[int, int], Unreadable] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck_through_cells: list[tuple[int, int]] = field(default_factory=list)
    shown_units: dict[tuple[int, int], ShownUnit] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, eq=False)
class RawSheet:
    """A raw sheet is the unparsed cells of one worksheet or text file.

    Each call of `rows` starts again from the top. Every cell of a merge holds the merge's value.
    """

    file: str
    name: str  # empty for a text file
    rows: Callable[[], Iterator[Sequence[Any]]]
    row_count: int
    delimiter: str = ""  # empty for a worksheet
    dates_from_1904: bool = False
    is_hidden: bool = False
    usual_decimal_mark: str = "."  # of 1,234 or 1.234, if no other number in the sheet shows it
    audit: SheetAudit = field(default_factory=SheetAudit)
    # By row, these are the columns whose value is that of a merged cell to their left.
    merged_columns: Mapping[int, Collection[int]] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def cell_name(self, row: int, column: int) -> str:
        """Return a name such as 'a.xlsx, sheet B, cell C4', from indexes that count from 0."""
        return f"{self}, cell {column_letters(column)}{row + 1}"

    def without_merged_copies(self, row: int, cells: Sequence[Any]) -> Sequence[Any]:
        """Return a row's cells with a value that is merged across columns only in the first."""
        merged = self.merged_columns.get(row)
        if not merged:
            return cells
        return ["" if column in merged else cell for column, cell in enumerate(cells)]


def column_letters(column: int) -> str:
    """Return Excel's name for a column: A for 0, Z for 25 and AA for 26."""
    quotient, remainder = divmod(column, 26)
    prefix = column_letters(quotient - 1) if quotient else ""
    return prefix + chr(ord("A") + remainder)


def too_large_error(file: str, limit: int = MAX_BYTES) -> InputError:
    return InputError(f"{file} holds more than {limit >> 20:,} MB of data. Split it.")


def too_many_rows_error(file: str, limit: int = MAX_ROWS) -> InputError:
    return InputError(f"{file} has more than {limit:,} rows. Split it.")


def read_part(archive: ZipFile, name: str) -> bytes:
    """Return one member of a zip archive, unpacking no more than its declared size.

    `ZipFile.read` would unpack all of an oversized member before it checked anything.
    """
    with archive.open(name) as part:
        return part.read(archive.getinfo(name).file_size + 1)
