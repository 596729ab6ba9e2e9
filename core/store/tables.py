"""This module declares the schema. A change here, or to a document's shape, needs a migration."""

from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import BigInteger, Column, Dialect, Index, String, TypeDecorator
from sqlmodel import Field, SQLModel

SCHEMA_VERSION = "0002"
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
    day: date
    name: str
    nature: str
    outage_type: str
    state: str
    oms_id: str
    description: str
    discovered: datetime | None = Field(sa_type=EpochSeconds)
    reported: datetime | None = Field(sa_type=EpochSeconds)
    emergency_return: Decimal | None = Field(sa_type=DecimalText)
    told: str | None  # It holds the submitted statement, as JSON.
    revised: datetime | None = Field(sa_type=EpochSeconds)
    # This must be new with every write: Stagecard 0.2, which may share the store, caches by it.
    stamp: str
    # These cover the card's trade day and all its segments, submitted ones too, so that the index
    # finds a day's cards.
    span_start: datetime = Field(sa_type=EpochSeconds)
    span_end: datetime | None = Field(sa_type=EpochSeconds)


class SegmentRecord(SQLModel, table=True):
    """A row holds one segment of a card."""

    __tablename__ = "segment"
    __table_args__ = ({"sqlite_with_rowid": False},)  # It is only ever read by its key.

    card_key: str = Field(primary_key=True, foreign_key="card.key", ondelete="CASCADE")
    position: int = Field(primary_key=True)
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
    as_of: datetime | None = Field(sa_type=EpochSeconds)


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
    """A row holds the JSON of a revision, the settings, or another value that is stored whole."""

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
    previous: bytes | None  # It is zlib-compressed JSON, or null if the edit created the value.
