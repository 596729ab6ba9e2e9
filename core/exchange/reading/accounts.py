"""What became of a sheet, and of each of its rows."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from core.exchange.reading.sheet import Sheet
from core.model.wording import listed

_TAKEN = 1
_RUNS_NAMED = 5


@dataclass(unsafe_hash=True)
class SkipError(Exception):
    """Why a row is not taken. One that is `expected` is named, but is worth no warning."""

    reason: str
    expected: bool = False


@dataclass(frozen=True, slots=True)
class SheetAccount:
    file: str
    sheet: str
    read_as: str  # blank where it was not read
    rows_taken: int
    notes: Sequence[str]

    @property
    def name(self) -> str:
        return f"{self.file}, {self.sheet}" if self.sheet else self.file


class Ledger:
    """A sheet's account, while it is being read."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.read_as = sheet, ""
        self._notes: dict[str, None] = {}
        self._fates = array("I", [0]) * (sheet.row_count + 1)  # a number a row, as there are many
        self._numbers: dict[SkipError, int] = {}

    def note(self, text: str) -> None:
        self._notes[text] = None

    def take(self, rows: Iterable[int]) -> None:
        for row in rows:
            self._fates[row] = _TAKEN

    def is_taken(self, row: int) -> bool:
        return self._fates[row] == _TAKEN

    def skip(self, rows: Iterable[int], why: SkipError) -> None:
        number = self._numbers.setdefault(why, _TAKEN + 1 + len(self._numbers))
        for row in rows:
            self._fates[row] = number

    def skipped(self) -> Iterator[tuple[str, SkipError]]:
        """Each reason, with a sentence that names its rows."""
        rows: dict[int, list[int]] = {}
        for row, fate in enumerate(self._fates if self._numbers else ()):
            if fate > _TAKEN:
                rows.setdefault(fate, []).append(row)
        for why, number in self._numbers.items():
            if number in rows:
                yield f"Skipped {rows_text(rows[number])}: {why.reason}.", why

    def account(self) -> SheetAccount:
        notes = [*self._notes, *(text for text, _ in self.skipped())]
        taken = self._fates.count(_TAKEN)
        return SheetAccount(self.sheet.file, self.sheet.name, self.read_as, taken, notes)


def rows_text(rows: Sequence[int]) -> str:
    """Such as 'rows 5-9 and 12', from indexes in order."""
    runs = [[row + 1 for _, row in run] for _, run in groupby(enumerate(rows), _gap)]
    names = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:_RUNS_NAMED]]
    rest = sum(map(len, runs[_RUNS_NAMED:]))
    return f"row{'s' * (len(rows) > 1)} {listed([*names, *[f'{rest:,} more'] * (rest > 0)])}"


def _gap(numbered: tuple[int, int]) -> int:
    return numbered[1] - numbered[0]
