"""This migration numbers the cards, gives them events, and moves published outages apart."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Float, ForeignKey, Integer, String, false, text

revision = "0003"
down_revision = "0002"

_IS_PUBLISHED = "substr(card.key, 1, 6) = 'caiso:' AND card.state != 'CANCELLED'"
_SEGMENT_COLUMNS = (
    'position, start, "end", config, pmin, pmax, reason, curtailment, stray_hour, unit, unit_out, '
    "ramp_rate, reg_up, reg_down, spin, non_spin, as_of"
)


def upgrade() -> None:
    _create_tables()
    _move_published_outages()
    _add_card_columns()
    op.execute(
        "INSERT INTO card_number (card_key, number) "
        "SELECT key, row_number() OVER (ORDER BY first_day, resource_id, name, key) FROM card"
    )
    op.execute("DELETE FROM document WHERE kind = 'card-version'")


def _create_tables() -> None:
    op.create_table(
        "card_number",
        Column("card_key", String, primary_key=True),
        Column("number", Integer, nullable=False, unique=True),
    )
    op.create_table(
        "card_event",
        Column("journal_id", Integer, primary_key=True),
        Column("position", Integer, primary_key=True),
        *_required(kind=String, card_key=String, resource_id=String, at=BigInteger, note=String),
        *_required(spoke_to=String, recorded=BigInteger, author=String, edit_label=String),
        *_optional(answer=String, reverses=String, card_before=String, changes=String),
    )
    op.create_index("card_event_by_card", "card_event", ["card_key"])
    op.create_index("card_event_by_time", "card_event", ["recorded"])
    op.create_table(
        "published_outage",
        Column("key", String, primary_key=True),
        *_required(resource_id=String, nature=String, outage_type=String, oms_id=String),
        *_required(description=String, start=BigInteger, most_mw=Float),
        *_optional(end=BigInteger),
    )
    op.create_index("published_outage_by_time", "published_outage", ["resource_id", "start", "end"])
    outage_key = ForeignKey("published_outage.key", ondelete="CASCADE")
    op.create_table(
        "published_segment",
        Column("outage_key", String, outage_key, primary_key=True),
        Column("position", Integer, primary_key=True),
        *_required(start=BigInteger, reason=String, unit=String),
        *_optional(end=BigInteger, config=String, pmin=String, pmax=String, curtailment=String),
        *_optional(stray_hour=Integer, unit_out=Boolean, ramp_rate=String, as_of=BigInteger),
        *_optional(reg_up=String, reg_down=String, spin=String, non_spin=String),
        *_optional(resource_out=Boolean, max_energy=String, min_energy=String),
        sqlite_with_rowid=False,
    )
    for column in _optional(resource_out=Boolean, max_energy=String, min_energy=String):
        op.add_column("segment", column)


def _move_published_outages() -> None:
    op.execute(
        text(
            "INSERT INTO published_outage "
            '(key, resource_id, nature, outage_type, oms_id, description, start, "end", most_mw) '
            "SELECT card.key, resource_id, nature, outage_type, oms_id, description, min(start), "
            'CASE WHEN count("end") = count(*) THEN max("end") END, '
            "coalesce(max(CAST(curtailment AS FLOAT)), 0) "
            f"FROM card JOIN segment ON card_key = card.key WHERE {_IS_PUBLISHED} GROUP BY card.key"
        )
    )
    is_moved = "card_key IN (SELECT key FROM published_outage)"
    op.execute(
        f"INSERT INTO published_segment (outage_key, {_SEGMENT_COLUMNS}) "
        f"SELECT card_key, {_SEGMENT_COLUMNS} FROM segment WHERE {is_moved}"
    )
    op.execute(f"DELETE FROM segment WHERE {is_moved}")
    op.execute("DELETE FROM card WHERE key IN (SELECT key FROM published_outage)")


def _add_card_columns() -> None:
    op.execute("ALTER TABLE card RENAME COLUMN day TO first_day")
    op.execute("ALTER TABLE card RENAME COLUMN told TO submissions")
    columns: list[Column[Any]] = [
        Column("substitute", String, nullable=False, server_default=""),
        Column("was_submitted", Boolean, nullable=False, server_default=false()),
        Column("start", BigInteger, nullable=False, server_default="0"),
        *_optional(end=BigInteger, substitute_mw=String, separate_from=String),
        *_optional(call_due=String, called_mw=String),
    ]
    for column in columns:
        op.add_column("card", column)
    op.execute('UPDATE card SET start = span_start, "end" = span_end')
    op.get_bind().execute(
        text("UPDATE card SET submissions = :head || submissions || :tail"),
        {"head": '{"latest":{"statement":', "tail": "}}"},
    )


def _required(**types: Any) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name, kind in types.items()]


def _optional(**types: Any) -> list[Column[Any]]:
    return [Column(name, kind) for name, kind in types.items()]
