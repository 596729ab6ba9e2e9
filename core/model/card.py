"""This module defines the card, which is the user's record of one outage, derate or re-rate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from textwrap import shorten
from typing import Annotated
from uuid import uuid4

from core.model.curves import Number
from core.model.fields import Column, Names
from core.model.indexed_spans import indexed
from core.model.life_cycle import (
    NEXT_STATE,
    STATES_IN_FORCE_AT_CAISO,
    STATES_THAT_LIMIT,
    CardAction,
    CardState,
)
from core.model.outage import Outage
from core.model.segment import Segment, span_of
from core.model.submission import RequiredCall, Statement, Submission
from core.model.trade_day import DAY, Span, midnight, trade_day_of

_MAX_CAPTION_LENGTH = 40


@dataclass(frozen=True, slots=True, kw_only=True)
class Card(Outage):
    """A card is one outage of the user's, from the first thought of it until it is over.

    Change its state, and the fields that follow it, only through `core.outages.correspondence`.
    """

    # The store gives a key its number, once and for ever. A card that was never stored has 0.
    number: int = field(default=0, compare=False)
    # This follows the earliest segment. A card with none keeps the day that it had.
    first_day: Annotated[
        date,
        Column(
            "TRADE_DATE",
            "Trade date",
            help="The card's first trade date.",
            aliases=("Date", "OPR_DT", "Operating date", "Trading day"),
        ),
    ]
    name: Annotated[
        str,
        Column(
            "CARD", "Card name", help="A name that tells this card from others on the same day."
        ),
    ] = ""
    discovered: Annotated[
        datetime | None,
        Column(
            "DISCOVERED",
            "Discovered",
            help="When you first learned of the outage, in Pacific time.",
        ),
    ] = None
    emergency_return: Annotated[
        Number,
        Column(
            "EMERGENCY_RETURN",
            "Emergency return",
            "min",
            "How long the plant would need to return if CAISO called for it.",
        ),
    ] = None
    substitute: Annotated[
        str,
        Column(
            "SUBSTITUTE",
            "Substitute resource",
            help="The resource that stands in for the resource adequacy capacity that is out.",
        ),
    ] = ""
    substitute_mw: Annotated[
        Number,
        Column(
            "SUBSTITUTE_MW",
            "Substitute capacity",
            "MW",
            "The MW that the substitute resource provides.",
        ),
    ] = None
    separate_from: Annotated[
        Names,
        Column(
            "SEPARATE_FROM",
            "Separate from",
            help="The OMS IDs of published outages that are not this one.",
        ),
    ] = ()

    state: Annotated[CardState, Column("STATE", "State", codes="card_state")] = CardState.DRAFT
    reported: Annotated[
        datetime | None, Column("REPORTED", "Reported", help="When it was first submitted.")
    ] = None
    was_submitted: bool = False  # CAISO has been told of it, whatever has happened since.
    submission: Submission | None = None  # This is the version that CAISO has now, if any.
    # While an update waits for its answer, this is the version that CAISO last approved.
    approved_submission: Submission | None = None
    revised: datetime | None = None  # This is when it first departed from what CAISO has.
    call_due: RequiredCall | None = None
    called_mw: Number = None  # This is the most MW that it took when a call was last logged.

    def __post_init__(self) -> None:
        # The instance is frozen, so the fields that follow from others are set in this way.
        set_field = object.__setattr__
        set_field(self, "segments", indexed(self.segments))
        set_field(self, "state", CardState(self.state))
        if self.segments:
            set_field(self, "first_day", trade_day_of(self.span[0]))
        if self.state in STATES_IN_FORCE_AT_CAISO and self.submission is None:
            set_field(self, "submission", Submission(self.typed_statement))
        if self.submission or self.state is CardState.DENIED:
            set_field(self, "was_submitted", True)

    def __hash__(self) -> int:
        # Equal cards have the same key, and hashing every segment would make a cache slow.
        return hash(self.key)

    @property
    def label(self) -> str:
        """Return the card's name and its nature of work, as the commands' JSON gives them."""
        return ": ".join(part for part in (self.name, self.nature_text) if part) or "Card"

    @property
    def title(self) -> str:
        """Return the caption after the number, such as '#17 Plant trouble'."""
        return f"#{self.number} {self.caption}" if self.number else self.caption

    @property
    def caption(self) -> str:
        return card_caption(self.name, self.nature_text, self.description)

    @property
    def limits_plant(self) -> bool:
        return self.state in STATES_THAT_LIMIT

    def is_older_than(self, other: "Card") -> bool:
        """Return whether this card was made before another. One that is not stored is newest."""
        return bool(self.number) and (not other.number or self.number < other.number)

    def allows(self, action: CardAction) -> bool:
        """Return whether the life cycle lets this be done to the card as it now is."""
        if action is CardAction.DELETE and self.was_submitted:
            return False
        if action is CardAction.SUBMIT and self.state is CardState.CANCELLED:
            return self.submission is not None
        return action in NEXT_STATE[self.state]

    @property
    def span(self) -> Span:
        """Return the first start and the last end. A card with no segments spans its one day."""
        if self.segments:
            return span_of(self.segments)
        return midnight(self.first_day), midnight(self.first_day + DAY)

    @property
    def takes_equipment_out(self) -> bool:
        """Return whether the card has a unit out, or the whole resource."""
        return bool(self.unit_outages or indexed(self.segments).gather(_resource_outages))

    @property
    def reasons(self) -> set[str]:
        """Return every reason that a segment gives for a raised PMin."""
        return set(indexed(self.segments).gather(_reasons))

    @property
    def typed_statement(self) -> Statement:
        """Return the card's own rows and details as a statement, with no derived rows."""
        return Statement(
            self.segments, self.nature, self.outage_type, self.description, self.emergency_return
        )

    def with_statement(self, statement: Statement) -> "Card":
        """Return the card with the rows and details of a statement that has no derived rows."""
        contents = {part.name: getattr(statement, part.name) for part in fields(Statement)}
        return replace(self, **contents)

    @property
    def submitted_segments(self) -> tuple[Segment, ...]:
        """Return the rows that CAISO has for this card, which may be none."""
        return self.submission.statement.segments if self.submission else ()

    @property
    def natural_key(self) -> tuple[str, date, str, str]:
        """Return what tells the card from all others in a file that has no numbers or OMS IDs."""
        return self.resource_id, self.first_day, self.nature, self.name

    def concerns_day(self, day: date) -> bool:
        """Return whether the card begins on the day, covers part of it, or does so at CAISO."""
        if self.first_day == day or self.segments_on(day):
            return True
        submitted = indexed(self.submitted_segments)
        return bool(submitted.overlapping(midnight(day), midnight(day + DAY)))


def chosen_name(name: str) -> str:
    """Return a card's name, or nothing if it is one such as 'Card 2' that nobody chose."""
    return "" if re.fullmatch(r"Card \d+", name) else name


def card_caption(name: str, nature_text: str, description: str) -> str:
    """Return a card's chosen name and its nature of work, or else how its description begins."""
    caption = ": ".join(part for part in (chosen_name(name), nature_text) if part)
    return caption or shorten(description, _MAX_CAPTION_LENGTH, placeholder="…") or name or "Card"


def _resource_outages(segments: Sequence[Segment]) -> list[Segment]:
    return [segment for segment in segments if segment.resource_out]


def _reasons(segments: Sequence[Segment]) -> set[str]:
    return {segment.reason for segment in segments if segment.reason}


def new_card_key() -> str:
    return uuid4().hex
