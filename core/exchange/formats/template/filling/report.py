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


@dataclass(frozen=True, slots=True)
class CellLeftAlone:
    """This tells of a value that the user did not change, and that differs in the template."""

    resource: str
    field: str
    stagecard: str
    template: str

    def __str__(self) -> str:
        subject = f"{self.resource} › {self.field}"
        return f"{subject} is {self.template}, and Stagecard has {self.stagecard}."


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
    no_column: Sequence[str]  # the user's changes for which the workbook has no column or sheet
    not_kept: Sequence[str]  # what the workbook had and the copy has lost, such as a formula
    notes: Sequence[str] = ()
    left_alone: Sequence[CellLeftAlone] = ()
    written_whole: Sequence[str] = ()  # what the workbook lacked, and the user did not add

    @property
    def departures(self) -> list[str]:
        """Return a sentence for each way in which the copy is not just what was reviewed."""
        return [
            *(
                f"Not written, because the template has no column for it. {name}."
                for name in self.no_column
            ),
            *(
                f"Written whole, because the template lacks it: {name}."
                for name in self.written_whole
            ),
            *(f"Left as the template has it. {cell}" for cell in self.left_alone),
        ]

    @property
    def lines(self) -> list[str]:
        """Return the report as sentences to show."""
        return [
            f"{pluralize(len(self.changes), 'change')} to the copy.",
            *self.departures,
            *(f"Not kept. {loss}" for loss in self.not_kept),
            *self.notes,
        ]
