"""This module defines what CAISO is told of a card."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from core.model.curves import Number
from core.model.indexed_spans import indexed
from core.model.segment import Segment


@dataclass(frozen=True, slots=True)
class Statement:
    """A statement is what a card says to CAISO.

    Its segments are the card's own rows, and any that follow from a unit being out.
    """

    segments: tuple[Segment, ...] = ()
    nature: str = ""
    outage_type: str = ""
    description: str = ""
    emergency_return: Number = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "segments", indexed(self.segments))


@dataclass(frozen=True, slots=True)
class Submission:
    """A submission is one version of a card that the user has keyed into CAISO's system."""

    statement: Statement
    # These are the card's own rows at that time. They are None if the statement has no others.
    typed_segments: tuple[Segment, ...] | None = None

    @property
    def typed_statement(self) -> Statement:
        """Return the version as the user typed it, with no derived rows."""
        if self.typed_segments is None:
            return self.statement
        return replace(self.statement, segments=self.typed_segments)


@dataclass(frozen=True, slots=True)
class RequiredCall:
    """A required call to CAISO's Control Center was still to be made when a card was submitted."""

    due: datetime
    mw: Decimal  # This is the loss at its largest.
    begins: datetime
