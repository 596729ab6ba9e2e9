"""This module records what an import did with each sheet, and with each of its rows."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from core.exchange.reading.sheet import RawSheet
from core.model.wording import list_text

_UNSEEN = 0
_TAKEN = 1
_FIRST_SKIP_STATUS = 2
_MAX_RUNS_NAMED = 5


@dataclass(unsafe_hash=True)
class SkipError(Exception):
    """A skip error says why a row is not imported.

    An `expected` skip is listed in the sheet's summary, but causes no warning.
    """

    reason: str
    expected: bool = False


@dataclass(frozen=True, slots=True)
class SheetSummary:
    """A sheet summary tells the user what a sheet was read as, and how many rows were taken."""

    file: str
    sheet: str
    read_as: str  # the title of its layout, or blank if the sheet was not read
    rows_taken: int
    notes: Sequence[str]

    @property
    def name(self) -> str:
        return f"{self.file}, {self.sheet}" if self.sheet else self.file


class SheetLedger:
    """A ledger records, while a sheet is read, which rows are taken and which are skipped.

    Rows are given by index, from 0. The last mark that a row gets is the one that counts.
    """

    def __init__(self, sheet: RawSheet) -> None:
        self.sheet = sheet
        self.read_as = ""
        self._notes: dict[str, None] = {}  # an ordered set
        # A sheet can have two million rows, so each has just a number: _UNSEEN, _TAKEN, or the
        # number that stands for the reason why it was skipped.
        self._row_statuses = array("I", [_UNSEEN]) * (sheet.row_count + 1)
        self._skip_statuses: dict[SkipError, int] = {}

    def add_note(self, text: str) -> None:
        """Add a sentence to the sheet's summary, unless it is there already."""
        self._notes[text] = None

    def mark_taken(self, rows: Iterable[int]) -> None:
        """Mark these rows as imported."""
        for row in rows:
            self._row_statuses[row] = _TAKEN

    def is_taken(self, row: int) -> bool:
        return self._row_statuses[row] == _TAKEN

    def mark_skipped(self, rows: Iterable[int], why: SkipError) -> None:
        """Mark these rows as skipped for this reason."""
        next_status = _FIRST_SKIP_STATUS + len(self._skip_statuses)
        status = self._skip_statuses.setdefault(why, next_status)
        for row in rows:
            self._row_statuses[row] = status

    def skip_messages(self) -> Iterator[tuple[str, SkipError]]:
        """Yield, for each reason, a sentence that names the rows skipped, and the reason itself."""
        if not self._skip_statuses:
            return
        rows_by_status: dict[int, list[int]] = {}
        for row, status in enumerate(self._row_statuses):
            if status >= _FIRST_SKIP_STATUS:
                rows_by_status.setdefault(status, []).append(row)
        for why, status in self._skip_statuses.items():
            if status in rows_by_status:
                yield f"Skipped {rows_text(rows_by_status[status])}: {why.reason}.", why

    def summary(self) -> SheetSummary:
        notes = list(self._notes) + [message for message, _ in self.skip_messages()]
        rows_taken = self._row_statuses.count(_TAKEN)
        return SheetSummary(self.sheet.file, self.sheet.name, self.read_as, rows_taken, notes)


def rows_text(rows: Sequence[int]) -> str:
    """Return text such as 'rows 5-9 and 12' for these ascending indexes, which count from 0."""
    runs = _consecutive_runs(row + 1 for row in rows)
    names = [
        f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MAX_RUNS_NAMED]
    ]
    unnamed_count = sum(len(run) for run in runs[_MAX_RUNS_NAMED:])
    if unnamed_count:
        names.append(f"{unnamed_count:,} more")
    noun = "rows" if len(rows) > 1 else "row"
    return f"{noun} {list_text(names)}"


def _consecutive_runs(numbers: Iterable[int]) -> list[list[int]]:
    """Split numbers into runs that count up by one: 1, 2, 5 gives [1, 2] and [5]."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs
