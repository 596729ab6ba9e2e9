"""A card keeps its statement as submitted, and a unit outage loses its worked-out MW."""

from dataclasses import asdict
from typing import Any

from alembic import op
from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Date,
    String,
    Update,
    column,
    table,
    text,
)

from core.model.card import DRAFT, SUBMITTED, Card, CardVersion, Segment
from core.model.resource import Resource
from core.model.revision import Revision, in_effect
from core.outages.unit_rows import as_facts, tidied
from core.store.documents import from_document, to_document
from core.store.tables import Exact, Instant

revision = "0002"
down_revision = "0001"

# The columns of this version, whatever later ones add.
_MW = ("pmin", "pmax", "curtailment", "ramp_rate", "reg_up", "reg_down", "spin", "non_spin")
_segments = table(
    "segment",
    *map(column, ("card_key", "position", "config", "reason", "stray_hour", "unit")),
    *(column(name, Instant) for name in ("start", "end")),
    *(column(name, Exact) for name in _MW),
    column("unit_out", Boolean),
)
_cards = table(
    "card",
    *map(column, ("key", "resource_id", "state", "nature", "outage_type", "description", "told")),
    *(column(name, Instant) for name in ("revised", "span_start", "span_end")),
    column("day", Date),
    column("emergency_return", Exact),
)


def upgrade() -> None:
    op.add_column("card", Column("told", String))
    op.add_column("card", Column("revised", BigInteger))
    op.add_column("segment", Column("as_of", BigInteger))
    op.drop_index("card_by_time", "card")
    op.create_index("card_by_time", "card", ["resource_id", "span_start", "span_end"])
    _keep_facts(op.get_bind())
    _recall_submissions(op.get_bind())


def _keep_facts(connection: Connection) -> None:
    """The rows as they stood are what CAISO was told, if the card was submitted."""
    flagged = _segments.select().with_only_columns(_segments.c.card_key).where(_segments.c.unit_out)
    rows = connection.execute(_cards.select().where(_cards.c.key.in_(flagged))).all()
    cards = [card for card in (_card(connection, row) for row in rows) if card.unit_outages]
    for card in cards:
        others = [each for each in cards if each.resource_id == card.resource_id]
        after = card
        for resource in _registrations(connection, card):
            after = as_facts(card, resource, others)
            if after.segments != tidied(card.segments):
                break
        connection.execute(_segments.delete().where(_segments.c.card_key == card.key))
        for position, segment in enumerate(after.segments):
            values = {name: v for name, v in asdict(segment).items() if name in _segments.c}
            connection.execute(
                _segments.insert().values(card_key=card.key, position=position, **values)
            )
        if card.state == SUBMITTED:
            connection.execute(_update(card.key).values(told=to_document(card.as_typed)))


def _recall_submissions(connection: Connection) -> None:
    """Editing a submitted card made it a draft, and left what CAISO has in its history."""
    versions = (from_document(CardVersion, each) for each in _documents(connection, "card-version"))
    for key, version in {each.card.key: each for each in versions}.items():
        row = connection.execute(_cards.select().where(_cards.c.key == key)).first()
        if row and row.state == DRAFT and version.card.state == SUBMITTED:
            told = version.card.as_typed
            ends = [row.span_end, *(each.end for each in told.segments)]
            values = {
                "told": to_document(told),
                "revised": version.replaced,
                "span_start": min([row.span_start, *(each.start for each in told.segments)]),
                "span_end": max(filter(None, ends)) if all(ends) else None,
            }
            connection.execute(_update(key).values(values))


def _card(connection: Connection, row: Any) -> Card:
    own = _segments.select().where(_segments.c.card_key == row.key).order_by(_segments.c.position)
    segments = (
        Segment(**{name: v for name, v in each.items() if name not in ("card_key", "position")})
        for each in connection.execute(own).mappings()
    )
    values = {name: v for name, v in row._mapping.items() if not name.startswith("span_")}
    return Card(**values, segments=tuple(segments))


def _registrations(connection: Connection, card: Card) -> list[Resource]:
    """That of the card's day and then the rest, as it may have been made under any."""
    stored = _documents(connection, "revision", card.resource_id)
    revisions = [from_document(Revision, each) for each in stored]
    draft = text("SELECT document FROM resource WHERE id = :id").bindparams(id=card.resource_id)
    return [
        *(each.registration for each in filter(None, [in_effect(revisions, card.day)])),
        *(from_document(Resource, each) for each in connection.scalars(draft)),
        *(each.registration for each in revisions),
    ]


def _documents(connection: Connection, kind: str, owner: str | None = None) -> list[str]:
    query = "SELECT document FROM document WHERE kind = :kind AND owner = COALESCE(:owner, owner)"
    return [*connection.scalars(text(f"{query} ORDER BY key"), {"kind": kind, "owner": owner})]


def _update(key: str) -> Update:
    return _cards.update().where(_cards.c.key == key)
