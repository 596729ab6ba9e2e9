"""Resources, cards, prices, documents and the journal."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Date, ForeignKey, Integer, LargeBinary, String

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "resource",
        Column("id", String, primary_key=True),
        *_required(name=String, configurations=Integer, limits_only=Boolean, document=String),
    )
    op.create_table(
        "card",
        Column("key", String, primary_key=True),
        *_required(resource_id=String, day=Date, name=String, nature=String, outage_type=String),
        *_required(state=String, oms_id=String, description=String, span_start=BigInteger),
        *_optional(discovered=BigInteger, reported=BigInteger, emergency_return=String),
        *_optional(span_end=BigInteger),
        *_required(stamp=String),
    )
    op.create_index("card_by_time", "card", ["resource_id", "span_start"])
    op.create_table(
        "segment",
        Column("card_key", String, ForeignKey("card.key", ondelete="CASCADE"), primary_key=True),
        Column("position", Integer, primary_key=True),
        *_required(start=BigInteger, reason=String, unit=String),
        *_optional(end=BigInteger, config=String, pmin=String, pmax=String, curtailment=String),
        *_optional(stray_hour=Integer, unit_out=Boolean, ramp_rate=String),
        *_optional(reg_up=String, reg_down=String, spin=String, non_spin=String),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "price",
        Column("region", String, primary_key=True),
        Column("day", Date, primary_key=True),
        *_optional(gas=String, electricity=String, ghg=String, gmc=String, segment_fee=String),
        *_optional(projected_gas=String, projected_ghg=String),
    )
    op.create_table(
        "document",
        *(Column(name, String, primary_key=True) for name in ("owner", "kind")),
        Column("key", String().with_variant(String(collation="C"), "postgresql"), primary_key=True),
        *_required(document=String),
    )
    op.create_table(
        "journal",
        Column("id", Integer, primary_key=True),
        *_required(at=BigInteger, author=String, label=String),
    )
    op.create_table(
        "journal_change",
        Column("journal_id", Integer, ForeignKey("journal.id"), primary_key=True),
        Column("position", Integer, primary_key=True),
        *_required(kind=String, key=String),
        *_optional(previous=LargeBinary),
    )
    op.create_index("journal_change_by_value", "journal_change", ["kind", "key"])


def _required(**types: Any) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name, kind in types.items()]


def _optional(**types: Any) -> list[Column[Any]]:
    return [Column(name, kind) for name, kind in types.items()]
