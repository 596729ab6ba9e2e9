"""What filling a workbook did, and what it could not do."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from core.model.wording import counted


@dataclass(frozen=True, slots=True)
class CellChange:
    sheet: str
    cell: str  # in the copy; for a removed row, its number in the original
    field: str
    old: str
    new: str


@dataclass
class FillLog:
    changes: list[CellChange] = field(default_factory=list)
    not_kept: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class FillReport:
    changes: Sequence[CellChange]
    no_column: Sequence[str]
    not_kept: Sequence[str]
    notes: Sequence[str] = ()

    @property
    def lines(self) -> list[str]:
        return [
            f"{counted(len(self.changes), 'change')} to the copy.",
            *(f"Not written, for want of a column. {each}." for each in self.no_column),
            *(f"Not kept. {each}" for each in self.not_kept),
            *self.notes,
        ]
