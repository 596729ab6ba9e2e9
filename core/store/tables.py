"""This module declares the schema. A change here, or to a document's shape, needs a migration."""

from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import BigInteger, Column, Dialect, Index, String, TypeDecorator
from sqlmodel import Field, SQLModel

from core.model.card import Card
from core.model.card_event import CardChanges
from core.model.fields import Names
from core.model.submission import RequiredCall
from core.store.documents import from_json, to_json

SCHEMA_VERSION = "0004"
VERSION_TABLE = "stagecard_schema"


class DecimalText(TypeDecorator[Decimal]):
    """This column type stores a decimal as text, since SQLite's own numbers are binary."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else str(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class EpochSeconds(TypeDecorator[datetime]):
    """This column type stores seconds since 1970 UTC, which no computer's time zone can shift."""

    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> int | None:
        return None if value is None else int(value.timestamp())

    def process_result_value(self, value: Any, dialect: Dialect) -> datetime | None:
        return None if value is None else datetime.fromtimestamp(value, UTC)


class JsonText(TypeDecorator[Any]):
    """This column type stores a model value of one type as JSON. An empty one is null."""

    impl = String
    cache_ok = True

    def __init__(self, value_type: Any, empty: object = None) -> None:
        super().__init__()
        self.value_type = value_type
        self.empty = empty

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None or value == self.empty else to_json(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return self.empty if value is None else from_json(self.value_type, value)


class ResourceRecord(SQLModel, table=True):
    """A row holds a draft registration as JSON, beside what the fleet list shows of it."""

    __tablename__ = "resource"

    id: str = Field(primary_key=True)
    name: str
    configurations: int
    limits_only: bool
    document: str


class CardRecord(SQLModel, table=True):
    """A row holds a card, all but its segments."""

    __tablename__ = "card"
    __table_args__ = (Index("card_by_time", "resource_id", "span_start", "span_end"),)

    key: str = Field(primary_key=True)
    resource_id: str
    first_day: date
    name: str
    nature: str
    outage_type: str
    state: str
    oms_id: str
    description: str
    discovered: datetime | None = Field(sa_type=EpochSeconds)
    reported: datetime | None = Field(sa_type=EpochSeconds)
    emergency_return: Decimal | None = Field(sa_type=DecimalText)
    substitute: str
    substitute_mw: Decimal | None = Field(sa_type=DecimalText)
    separate_from: Any = Field(sa_column=Column(JsonText(Names, ())))
    was_submitted: bool
    # It holds the card's submissions as JSON, and is null if CAISO has just what the card says.
    submissions: str | None
    revised: datetime | None = Field(sa_type=EpochSeconds)
    call_due: Any = Field(sa_column=Column(JsonText(RequiredCall)))
    called_mw: Decimal | None = Field(sa_type=DecimalText)
    stamp: str  # It is new with every write, so that a reader can tell what to fetch again.
    # These are the card's own start and end, by which a list is sorted without its segments.
    start: datetime = Field(sa_type=EpochSeconds)
    end: datetime | None = Field(sa_type=EpochSeconds)
    # These cover the card's first day and all its segments, submitted ones too, so that the index
    # finds a day's cards.
    span_start: datetime = Field(sa_type=EpochSeconds)
    span_end: datetime | None = Field(sa_type=EpochSeconds)


class CardNumberRecord(SQLModel, table=True):
    """A row gives a card's key its number. None is ever removed, so no number is used twice."""

    __tablename__ = "card_number"

    card_key: str = Field(primary_key=True)
    number: int = Field(unique=True)


class CardEventRecord(SQLModel, table=True):
    """A row holds one event of a card. None is ever removed."""

    __tablename__ = "card_event"
    __table_args__ = (
        Index("card_event_by_card", "card_key"),
        Index("card_event_by_time", "recorded"),
    )

    journal_id: int = Field(primary_key=True)  # These two put the events in order.
    position: int = Field(primary_key=True)
    kind: str
    card_key: str
    resource_id: str
    at: datetime = Field(sa_type=EpochSeconds)
    note: str
    spoke_to: str
    answer: str | None
    reverses: str | None
    card_before: Any = Field(sa_column=Column(JsonText(Card)))
    changes: Any = Field(sa_column=Column(JsonText(CardChanges, CardChanges())))
    recorded: datetime = Field(sa_type=EpochSeconds)
    author: str
    edit_label: str


class PublishedOutageRecord(SQLModel, table=True):
    """A row holds an outage from CAISO's public report, all but its segments."""

    __tablename__ = "published_outage"
    __table_args__ = (Index("published_outage_by_time", "resource_id", "start", "end"),)

    key: str = Field(primary_key=True)
    resource_id: str
    nature: str
    outage_type: str
    oms_id: str
    description: str
    # These follow from the segments, and are here so that a list can be sorted without them.
    start: datetime = Field(sa_type=EpochSeconds)
    end: datetime | None = Field(sa_type=EpochSeconds)
    most_mw: float


class SegmentColumns(SQLModel):
    """These columns hold a segment, whether a card's or a published outage's."""

    start: datetime = Field(sa_type=EpochSeconds)
    end: datetime | None = Field(sa_type=EpochSeconds)
    config: str | None
    pmin: Decimal | None = Field(sa_type=DecimalText)
    pmax: Decimal | None = Field(sa_type=DecimalText)
    reason: str
    curtailment: Decimal | None = Field(sa_type=DecimalText)
    stray_hour: int | None
    unit: str
    unit_out: bool | None
    ramp_rate: Decimal | None = Field(sa_type=DecimalText)
    reg_up: Decimal | None = Field(sa_type=DecimalText)
    reg_down: Decimal | None = Field(sa_type=DecimalText)
    spin: Decimal | None = Field(sa_type=DecimalText)
    non_spin: Decimal | None = Field(sa_type=DecimalText)
    resource_out: bool | None
    max_energy: Decimal | None = Field(sa_type=DecimalText)
    min_energy: Decimal | None = Field(sa_type=DecimalText)
    as_of: datetime | None = Field(sa_type=EpochSeconds)


# A segment's key is declared in a base class, so that its columns come first. Otherwise SQLite 3.40
# wrongly reports a table without row IDs as damaged.
class _SegmentKey(SQLModel):
    card_key: str = Field(primary_key=True, foreign_key="card.key", ondelete="CASCADE")
    position: int = Field(primary_key=True)


class _PublishedSegmentKey(SQLModel):
    outage_key: str = Field(
        primary_key=True, foreign_key="published_outage.key", ondelete="CASCADE"
    )
    position: int = Field(primary_key=True)


class SegmentRecord(SegmentColumns, _SegmentKey, table=True):
    """A row holds one segment of a card."""

    __tablename__ = "segment"
    __table_args__ = ({"sqlite_with_rowid": False},)  # It is only ever read by its key.


class PublishedSegmentRecord(SegmentColumns, _PublishedSegmentKey, table=True):
    """A row holds one segment of a published outage."""

    __tablename__ = "published_segment"
    __table_args__ = ({"sqlite_with_rowid": False},)


class PriceRecord(SQLModel, table=True):
    """A row holds the prices from one day on, for one fuel region or (blank) for all."""

    __tablename__ = "price"

    region: str = Field(primary_key=True)
    day: date = Field(primary_key=True)
    gas: Decimal | None = Field(sa_type=DecimalText)
    electricity: Decimal | None = Field(sa_type=DecimalText)
    ghg: Decimal | None = Field(sa_type=DecimalText)
    gmc: Decimal | None = Field(sa_type=DecimalText)
    segment_fee: Decimal | None = Field(sa_type=DecimalText)
    projected_gas: Decimal | None = Field(sa_type=DecimalText)
    projected_ghg: Decimal | None = Field(sa_type=DecimalText)


class DocumentRecord(SQLModel, table=True):
    """A row holds the JSON of a request, the settings, or another value that is stored whole."""

    __tablename__ = "document"

    owner: str = Field(primary_key=True)
    kind: str = Field(primary_key=True)
    # Ranges of keys are searched, so they must sort by code point on any server.
    key: str = Field(
        sa_column=Column(
            String().with_variant(String(collation="C"), "postgresql"), primary_key=True
        )
    )
    document: str


class JournalRecord(SQLModel, table=True):
    """A row says who made one edit, and when."""

    __tablename__ = "journal"

    id: int | None = Field(default=None, primary_key=True)
    at: datetime = Field(sa_type=EpochSeconds)
    author: str
    label: str


class JournalChangeRecord(SQLModel, table=True):
    """A row names one value that an edit touched. What it became is the next one's `previous`."""

    __tablename__ = "journal_change"
    __table_args__ = (Index("journal_change_by_value", "kind", "key"),)

    journal_id: int = Field(primary_key=True, foreign_key="journal.id")
    position: int = Field(primary_key=True)
    kind: str
    key: str
    previous: bytes | None  # It is zlib-compressed JSON, or null for a new value or a card.
