"""Outage cards: temporary changes to a resource's limits, over spans of time."""

from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from operator import attrgetter
from typing import Annotated, Self
from uuid import uuid4

from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column, Kind, fields_of
from core.model.trade_day import DAY, midnight

DRAFT, SUBMITTED, CANCELLED = "DRAFT", "SUBMITTED", "CANCELLED"
FORCED, PLANNED = "FORCED", "PLANNED"
TROUBLE, MAINTENANCE = "PLANT_TROUBLE", "PLANT_MAINTENANCE"
PUBLISHED_PREFIX = "caiso:"
SERVICES = ("reg_up", "reg_down", "spin", "non_spin")  # a service's code, in lower case


def _service(code: str, label: str) -> Column:
    return Column(code, label, "MW", "What is left of this ancillary service.")


@dataclass(frozen=True, slots=True)
class Segment:
    """A span of time for the plant or one configuration. A blank value leaves that limit alone."""

    start: Annotated[datetime, Column("START", "Start", help="Pacific time.")]
    end: Annotated[
        datetime | None, Column("END", "End", help="Pacific time. Blank is until further notice.")
    ]
    config: str | None = None
    pmin: Annotated[Number, Column("PMIN", "PMin", "MW", "The raised minimum output.")] = None
    pmax: Annotated[Number, Column("PMAX", "PMax", "MW", "The output still available.")] = None
    reason: Annotated[
        str, Column("REASON", "Reason", help="Why PMin is raised.", codes="reason")
    ] = ""
    curtailment: Annotated[
        Number, Column("CURTAILMENT", "Curtailment", "MW", "MW lost; in place of a PMax.")
    ] = None
    # An imported hour that its day lacks. The span is then empty, and a rule reports it.
    stray_hour: Annotated[
        int | None, Column("HE", "Hour ending", aliases=("Hour", "OPR_HR"), kind=Kind.HOUR)
    ] = None
    unit: Annotated[str, Column("UNIT", "Unit", help="The physical unit concerned.")] = ""
    unit_out: Annotated[
        bool | None,
        Column("UNIT_OUT_YN", "Unit out", help="On a plant row: that unit cannot run at all."),
    ] = None
    ramp_rate: Annotated[Number, Column("RAMP_RATE", "Ramp rate", "MW/min", "The rate left.")] = (
        None
    )
    reg_up: Annotated[Number, _service("REG_UP", "Regulation up")] = None
    reg_down: Annotated[Number, _service("REG_DOWN", "Regulation down")] = None
    spin: Annotated[Number, _service("SPIN", "Spin")] = None
    non_spin: Annotated[Number, _service("NON_SPIN", "Non-spin")] = None
    as_of: datetime | None = None  # of a published row: when its report came out, if that is known

    @property
    def runs_forward(self) -> bool:
        return self.end is None or self.start < self.end

    @property
    def is_blank(self) -> bool:
        return _SAID(self) == _NOTHING_SAID

    @property
    def is_unit_outage(self) -> bool:
        """The fact that a unit is out. What that takes is worked out, and never stored."""
        return bool(self.unit_out and self.unit) and self.config is None

    def holds_at(self, instant: datetime) -> bool:
        return self.start <= instant and (self.end is None or instant < self.end)

    def clipped(self, start: datetime, end: datetime) -> "Segment":
        return replace(self, start=max(self.start, start), end=min(self.end or end, end))

    def overlaps(self, start: datetime, end: datetime) -> bool:
        until = self.end
        return self.start < end and (until is None or (start < until and self.start < until))


_VALUES = [each for each in fields(Segment) if each.name not in ("start", "end", "config")]
_SAID, _NOTHING_SAID = attrgetter(*(v.name for v in _VALUES)), tuple(v.default for v in _VALUES)


@dataclass(frozen=True, slots=True)
class Statement:
    """What CAISO is told for a card: its own rows, and any that follow from a unit being out."""

    segments: tuple[Segment, ...] = ()
    nature: str = ""
    outage_type: str = ""
    description: str = ""
    emergency_return: Number = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Card:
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
        str, Column("NATURE_OF_WORK", "Nature of work", codes="nature", other_codes=True)
    ] = ""
    outage_type: Annotated[str, Column("OUTAGE_TYPE", "Outage type", codes="outage_type")] = ""
    state: Annotated[str, Column("STATE", "State", codes="card_state")] = DRAFT
    oms_id: Annotated[
        str, Column("OMS_ID", "OMS ID", help="The outage's number in CAISO's system.")
    ] = ""
    description: Annotated[str, Column("DESCRIPTION", "Description")] = ""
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
    told: Statement | None = None  # as last submitted, unless that is just what the card says
    revised: datetime | None = None  # when it was first changed after that

    @property
    def as_typed(self) -> Statement:
        return Statement(
            self.segments, self.nature, self.outage_type, self.description, self.emergency_return
        )

    @property
    def as_told(self) -> Statement | None:
        """What CAISO has, if anything."""
        return self.told or (self.as_typed if self.state == SUBMITTED else None)

    @property
    def unit_outages(self) -> list[Segment]:
        flagged = filter(attrgetter("unit_out"), self.segments)
        return [each for each in flagged if each.is_unit_outage and each.runs_forward]

    @property
    def reach(self) -> tuple[Segment, ...]:
        """Its rows, and those that CAISO has: a day that it has left still needs the update."""
        return self.segments + self.told.segments if self.told else self.segments

    @property
    def published(self) -> bool:
        """Whether it came from CAISO's public outage report."""
        return self.key.startswith(PUBLISHED_PREFIX)

    @property
    def is_locked(self) -> bool:
        return self.published or self.state == CANCELLED

    @property
    def identity(self) -> tuple[str, date, str, str]:
        """What makes rows of a file one card."""
        return self.resource_id, self.day, self.nature, self.name

    @property
    def label(self) -> str:
        origin = f"CAISO {self.oms_id}" if self.published else self.name
        nature = fields_of(Card)["nature"].text(self.nature)
        return ": ".join(filter(None, (origin, nature))) or "Card"

    def concerns(self, day: date) -> bool:
        """Whether it is filed under that day, or has something to say about it."""
        opens, closes = midnight(day), midnight(day + DAY)
        return self.day == day or any(each.overlaps(opens, closes) for each in self.reach)


@dataclass(frozen=True, kw_only=True)
class CardVersion(ResourceDocument):
    """A submitted or cancelled card, as it stood before it was changed."""

    kind, noun = "card-version", "card history"

    card: Card
    number: int
    replaced: datetime
    author: str

    @property
    def key(self) -> str:
        return f"{self.card.key}/{self.number:06}"

    def owned_by(self, resource_id: str) -> Self:
        card = replace(self.card, resource_id=resource_id)
        return replace(self, resource_id=resource_id, card=card)


def new_card_key() -> str:
    return uuid4().hex


def published_card_key(resource_id: str, oms_id: str) -> str:
    return f"{PUBLISHED_PREFIX}{oms_id}:{resource_id}"
