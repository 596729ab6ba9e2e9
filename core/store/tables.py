"""The schema. A change here, or to a document's fields, needs a migration."""

from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import BigInteger, Column, Dialect, Index, String, TypeDecorator
from sqlmodel import Field, SQLModel

SCHEMA_VERSION = "0002"
VERSION_TABLE = "stagecard_schema"


class Exact(TypeDecorator[Decimal]):
    """A decimal kept as text, since SQLite's own numbers are binary."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else str(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class Instant(TypeDecorator[datetime]):
    """Seconds since 1970 UTC, which no computer's time zone can shift."""

    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> int | None:
        return None if value is None else int(value.timestamp())

    def process_result_value(self, value: Any, dialect: Dialect) -> datetime | None:
        return None if value is None else datetime.fromtimestamp(value, UTC)


class ResourceRecord(SQLModel, table=True):
    """A draft registration as one document, beside what the fleet list shows of it."""

    __tablename__ = "resource"

    id: str = Field(primary_key=True)
    name: str
    configurations: int
    limits_only: bool
    document: str


class CardRecord(SQLModel, table=True):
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
    discovered: datetime | None = Field(sa_type=Instant)
    reported: datetime | None = Field(sa_type=Instant)
    emergency_return: Decimal | None = Field(sa_type=Exact)
    told: str | None  # a document: the statement as it was submitted
    revised: datetime | None = Field(sa_type=Instant)
    stamp: str  # new with every write, so that segments already read need not be read again
    # Bounds the card's own day and all its segments, told ones too, to find a day's cards by index.
    span_start: datetime = Field(sa_type=Instant)
    span_end: datetime | None = Field(sa_type=Instant)


class SegmentRecord(SQLModel, table=True):
    __tablename__ = "segment"
    __table_args__ = ({"sqlite_with_rowid": False},)  # it is only ever read by its key

    card_key: str = Field(primary_key=True, foreign_key="card.key", ondelete="CASCADE")
    position: int = Field(primary_key=True)
    start: datetime = Field(sa_type=Instant)
    end: datetime | None = Field(sa_type=Instant)
    config: str | None
    pmin: Decimal | None = Field(sa_type=Exact)
    pmax: Decimal | None = Field(sa_type=Exact)
    reason: str
    curtailment: Decimal | None = Field(sa_type=Exact)
    stray_hour: int | None
    unit: str
    unit_out: bool | None
    ramp_rate: Decimal | None = Field(sa_type=Exact)
    reg_up: Decimal | None = Field(sa_type=Exact)
    reg_down: Decimal | None = Field(sa_type=Exact)
    spin: Decimal | None = Field(sa_type=Exact)
    non_spin: Decimal | None = Field(sa_type=Exact)
    as_of: datetime | None = Field(sa_type=Instant)


class PriceRecord(SQLModel, table=True):
    __tablename__ = "price"

    region: str = Field(primary_key=True)
    day: date = Field(primary_key=True)
    gas: Decimal | None = Field(sa_type=Exact)
    electricity: Decimal | None = Field(sa_type=Exact)
    ghg: Decimal | None = Field(sa_type=Exact)
    gmc: Decimal | None = Field(sa_type=Exact)
    segment_fee: Decimal | None = Field(sa_type=Exact)
    projected_gas: Decimal | None = Field(sa_type=Exact)
    projected_ghg: Decimal | None = Field(sa_type=Exact)


class DocumentRecord(SQLModel, table=True):
    """Revisions, settings and whatever else is read and written whole."""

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
    __tablename__ = "journal"

    id: int | None = Field(default=None, primary_key=True)
    at: datetime = Field(sa_type=Instant)
    author: str
    label: str


class JournalChangeRecord(SQLModel, table=True):
    """One value that an edit touched. What it became is the next change's `previous`."""

    __tablename__ = "journal_change"
    __table_args__ = (Index("journal_change_by_value", "kind", "key"),)

    journal_id: int = Field(primary_key=True, foreign_key="journal.id")
    position: int = Field(primary_key=True)
    kind: str
    key: str
    previous: bytes | None  # a zlib-compressed document; none where the edit created the value
