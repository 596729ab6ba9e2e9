"""This module defines outage cards, which change a resource's limits for spans of time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from typing import Annotated, Self
from uuid import uuid4

from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column, FieldKind, fields_of
from core.model.indexed_spans import indexed
from core.model.trade_day import DAY, midnight

# These are a card's states.
DRAFT = "DRAFT"
SUBMITTED = "SUBMITTED"
CANCELLED = "CANCELLED"

# These are the outage types.
FORCED = "FORCED"
PLANNED = "PLANNED"

# These are two of the natures of work.
PLANT_TROUBLE = "PLANT_TROUBLE"
PLANT_MAINTENANCE = "PLANT_MAINTENANCE"

# This begins the key of a card that came from CAISO's public outage report.
PUBLISHED_PREFIX = "caiso:"

# A segment's field for an ancillary service is named by the service's code, in lower case.
SERVICE_FIELDS = ("reg_up", "reg_down", "spin", "non_spin")


def _service_column(code: str, label: str) -> Column:
    return Column(code, label, "MW", "What is left of this ancillary service.")


@dataclass(frozen=True, slots=True)
class Segment:
    """A segment sets limits for the plant, or for one configuration, over a span of time.

    It is one row of a card. A blank value leaves that limit alone.
    """

    start: Annotated[datetime, Column("START", "Start", help="Pacific time.")]
    end: Annotated[
        datetime | None, Column("END", "End", help="Pacific time. Blank is until further notice.")
    ]
    config: str | None = None  # None is the plant as a whole.
    pmin: Annotated[Number, Column("PMIN", "PMin", "MW", "The raised minimum output.")] = None
    pmax: Annotated[Number, Column("PMAX", "PMax", "MW", "The output still available.")] = None
    reason: Annotated[
        str, Column("REASON", "Reason", help="Why PMin is raised.", codes="reason")
    ] = ""
    curtailment: Annotated[
        Number, Column("CURTAILMENT", "Curtailment", "MW", "MW lost; in place of a PMax.")
    ] = None
    # This is an imported hour that its day lacks. The span is then empty, and a rule reports it.
    stray_hour: Annotated[
        int | None, Column("HE", "Hour ending", aliases=("Hour", "OPR_HR"), kind=FieldKind.HOUR)
    ] = None
    unit: Annotated[str, Column("UNIT", "Unit", help="The physical unit concerned.")] = ""
    unit_out: Annotated[
        bool | None,
        Column("UNIT_OUT_YN", "Unit out", help="On a plant row: that unit cannot run at all."),
    ] = None
    ramp_rate: Annotated[Number, Column("RAMP_RATE", "Ramp rate", "MW/min", "The rate left.")] = (
        None
    )
    reg_up: Annotated[Number, _service_column("REG_UP", "Regulation up")] = None
    reg_down: Annotated[Number, _service_column("REG_DOWN", "Regulation down")] = None
    spin: Annotated[Number, _service_column("SPIN", "Spin")] = None
    non_spin: Annotated[Number, _service_column("NON_SPIN", "Non-spin")] = None
    # On a row of CAISO's public report, this is when the report came out, if that is known.
    as_of: datetime | None = None

    @property
    def has_duration(self) -> bool:
        """Return whether the segment ends after it starts, or has no end."""
        return self.end is None or self.start < self.end

    @property
    def is_blank(self) -> bool:
        """Return whether nothing is filled in besides the span and the configuration."""
        return all(getattr(self, name) == default for name, default in _VALUE_DEFAULTS.items())

    @property
    def is_unit_outage(self) -> bool:
        """Return whether this is a plant row which says that a named physical unit is out.

        The MW that the outage takes are computed when needed, and never stored.
        """
        return bool(self.unit_out and self.unit) and self.config is None

    def covers(self, instant: datetime) -> bool:
        """Return whether the instant is in the span, which includes its start but not its end."""
        return self.start <= instant and (self.end is None or instant < self.end)

    def clipped(self, start: datetime, end: datetime) -> "Segment":
        """Return a copy whose span is cut to lie between `start` and `end`."""
        return replace(self, start=max(self.start, start), end=min(self.end or end, end))

    def overlaps(self, start: datetime, end: datetime) -> bool:
        """Return whether the segment overlaps that span. An empty segment overlaps nothing."""
        if self.end is None:
            return self.start < end
        return self.start < end and start < self.end and self.start < self.end


_VALUE_DEFAULTS = {
    field.name: field.default
    for field in fields(Segment)
    if field.name not in ("start", "end", "config")
}


@dataclass(frozen=True, slots=True)
class Statement:
    """A statement is what is submitted to CAISO for a card.

    Its segments are the card's own rows, and any that follow from a unit being out.
    """

    segments: tuple[Segment, ...] = ()
    nature: str = ""
    outage_type: str = ""
    description: str = ""
    emergency_return: Number = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "segments", indexed(self.segments))


@dataclass(frozen=True, slots=True, kw_only=True)
class Card:
    """A card records one outage, derate or re-rate of a resource, as segments and details."""

    key: str
    resource_id: str
    day: Annotated[
        date,
        Column(
            "TRADE_DATE",
            "Trade date",
            help="The day that the card is filed under.",
            aliases=("Date", "OPR_DT", "Operating date", "Trading day"),
        ),
    ]
    name: Annotated[str, Column("CARD", "Card name", help="Tells a day's cards apart.")] = ""
    nature: Annotated[
        str, Column("NATURE_OF_WORK", "Nature of work", codes="nature", allows_other_codes=True)
    ] = ""
    outage_type: Annotated[str, Column("OUTAGE_TYPE", "Outage type", codes="outage_type")] = ""
    state: Annotated[str, Column("STATE", "State", codes="card_state")] = DRAFT
    oms_id: Annotated[
        str, Column("OMS_ID", "OMS ID", help="The outage's number in CAISO's system.")
    ] = ""
    description: Annotated[str, Column("DESCRIPTION", "Description", multiline=True)] = ""
    discovered: Annotated[
        datetime | None, Column("DISCOVERED", "Discovered", help="Pacific time.")
    ] = None
    reported: Annotated[
        datetime | None, Column("REPORTED", "Reported", help="When it was first submitted.")
    ] = None
    emergency_return: Annotated[
        Number,
        Column(
            "EMERGENCY_RETURN", "Emergency return", "min", "Time to return if CAISO calls for it."
        ),
    ] = None
    segments: tuple[Segment, ...] = ()
    # This is what was last submitted. It may be None where that is just what the card says.
    # The store keeps it under the name in its alias.
    submitted_statement: Statement | None = field(default=None, metadata={"alias": "told"})
    # This is when the card was first changed after it was last submitted.
    revised: datetime | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "segments", indexed(self.segments))

    def segments_between(self, start: datetime, end: datetime) -> list[Segment]:
        """Return the segments that overlap a span, without looking at all the others."""
        return indexed(self.segments).overlapping(start, end)

    def segments_on(self, day: date) -> list[Segment]:
        """Return the segments that overlap a trade day."""
        return self.segments_between(midnight(day), midnight(day + DAY))

    @property
    def first_start(self) -> datetime:
        """Return the start of the earliest segment. The card must have one."""
        return min(indexed(self.segments).gather(_earliest_start))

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

    @property
    def last_submitted(self) -> Statement | None:
        """Return the statement that CAISO has for this card, or None if it has none."""
        if self.submitted_statement:
            return self.submitted_statement
        return self.typed_statement if self.state == SUBMITTED else None

    @property
    def unit_outages(self) -> list[Segment]:
        """Return the segments that take a physical unit out for some length of time."""
        return unit_outages_among(self.segments)

    @property
    def is_published(self) -> bool:
        """Return whether the card came from CAISO's public outage report."""
        return self.key.startswith(PUBLISHED_PREFIX)

    @property
    def is_locked(self) -> bool:
        """Return whether the card cannot be edited, because it is CAISO's or is cancelled."""
        return self.is_published or self.state == CANCELLED

    @property
    def natural_key(self) -> tuple[str, date, str, str]:
        """Return the values that rows of a file share when they belong to one card."""
        return self.resource_id, self.day, self.nature, self.name

    @property
    def label(self) -> str:
        """Return the name that users see: the card's name or OMS ID, and its nature of work."""
        name = f"CAISO {self.oms_id}" if self.is_published else self.name
        nature = fields_of(Card)["nature"].format_value(self.nature)
        return ": ".join(part for part in (name, nature) if part) or "Card"

    def concerns_day(self, day: date) -> bool:
        """Return whether the card is filed under the day, or has or had a segment in it.

        A segment that it had counts only while it is in the submitted statement.
        """
        if self.day == day or self.segments_on(day):
            return True
        submitted = self.submitted_statement.segments if self.submitted_statement else ()
        return bool(indexed(submitted).overlapping(midnight(day), midnight(day + DAY)))


@dataclass(frozen=True, kw_only=True)
class CardVersion(ResourceDocument):
    """A version keeps a submitted or cancelled card as it was before it was changed."""

    kind = "card-version"
    noun = "card history"

    card: Card
    number: int
    replaced: datetime
    author: str

    @property
    def key(self) -> str:
        return f"{self.card.key}/{self.number:06}"

    def with_resource_id(self, resource_id: str) -> Self:
        """Return a copy in which both the version and its card belong to that resource."""
        card = replace(self.card, resource_id=resource_id)
        return replace(self, resource_id=resource_id, card=card)


def unit_outages_among(segments: Sequence[Segment]) -> list[Segment]:
    """Return the segments that take a physical unit out for some length of time."""
    return indexed(segments).gather(_unit_outages)


def _unit_outages(segments: Sequence[Segment]) -> list[Segment]:
    return [segment for segment in segments if segment.is_unit_outage and segment.has_duration]


def _earliest_start(segments: Sequence[Segment]) -> list[datetime]:
    return [min(segment.start for segment in segments)]


def _reasons(segments: Sequence[Segment]) -> set[str]:
    return {segment.reason for segment in segments if segment.reason}


def new_card_key() -> str:
    return uuid4().hex


def published_card_key(resource_id: str, oms_id: str) -> str:
    """Return the key of the card for an outage in CAISO's public report."""
    return f"{PUBLISHED_PREFIX}{oms_id}:{resource_id}"
