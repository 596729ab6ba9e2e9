"""This module describes what filling a workbook did, and what it could not do."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from core.model.wording import pluralize


@dataclass(frozen=True, slots=True)
class CellChange:
    """A cell change gives a cell's text before and after filling, or tells of a removed row."""

    sheet: str
    cell: str  # its address in the copy; for a removed row, its number in the original
    field: str
    old: str
    new: str


@dataclass
class FillLog:
    """A fill log collects the changes and warnings while a workbook is being edited."""

    changes: list[CellChange] = field(default_factory=list)
    not_kept: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class FillReport:
    """A fill report tells the user how the filled copy differs from their workbook."""

    changes: Sequence[CellChange]
    no_column: Sequence[str]  # the drafts' values for which the workbook has no column or sheet
    not_kept: Sequence[str]  # what the workbook had and the copy has lost, such as a formula
    notes: Sequence[str] = ()

    @property
    def lines(self) -> list[str]:
        """Return the report as sentences to show."""
        return [
            f"{pluralize(len(self.changes), 'change')} to the copy.",
            *(f"Not written, for want of a column. {name}." for name in self.no_column),
            *(f"Not kept. {loss}" for loss in self.not_kept),
            *self.notes,
        ]
