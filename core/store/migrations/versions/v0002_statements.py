"""This migration keeps each card's submitted statement, and stores unit outages without MW.

Schema 0001 stored the MW that a unit outage took from the plant and from each configuration.
From 0002 on they are derived when read, so this removes them and keeps what the user typed.

It has its own copy of the little that it needs from the model, as that was at schema 0002, so
that no later change to the model can alter what an old store becomes.
"""

from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, fields, replace
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import StrEnum
from itertools import combinations
from typing import Any

from alembic import op
from pydantic import TypeAdapter
from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Date,
    Dialect,
    String,
    TypeDecorator,
    column,
    select,
    table,
    text,
)

revision = "0002"
down_revision = "0001"

_DRAFT = "DRAFT"
_SUBMITTED = "SUBMITTED"
_ZERO = Decimal(0)
_MAX_OTHER_UNITS = 6  # With more units than this out at once, not every order is tried.


class _DecimalText(TypeDecorator[Decimal]):
    """This column type stores a decimal as text."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else str(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class _EpochSeconds(TypeDecorator[datetime]):
    """This column type stores an instant as whole seconds since 1970 UTC."""

    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> int | None:
        return None if value is None else int(value.timestamp())

    def process_result_value(self, value: Any, dialect: Dialect) -> datetime | None:
        return None if value is None else datetime.fromtimestamp(value, UTC)


_MW = ("pmin", "pmax", "curtailment", "ramp_rate", "reg_up", "reg_down", "spin", "non_spin")
_SEGMENTS = table(
    "segment",
    *(column(name) for name in ("card_key", "position", "config", "reason", "stray_hour", "unit")),
    *(column(name, _EpochSeconds) for name in ("start", "end")),
    *(column(name, _DecimalText) for name in _MW),
    column("unit_out", Boolean),
)
_CARDS = table(
    "card",
    *(column(name) for name in ("key", "resource_id", "state", "told")),
    *(column(name) for name in ("nature", "outage_type", "description")),
    *(column(name, _EpochSeconds) for name in ("revised", "span_start", "span_end")),
    column("day", Date),
    column("emergency_return", _DecimalText),
)


@dataclass(frozen=True)
class _Segment:
    """A segment is a card's values over one span of time. Its fields are in their JSON order."""

    start: datetime
    end: datetime | None
    config: str | None = None  # None is the plant.
    pmin: Decimal | None = None
    pmax: Decimal | None = None
    reason: str = ""
    curtailment: Decimal | None = None
    stray_hour: int | None = None
    unit: str = ""
    unit_out: bool | None = None
    ramp_rate: Decimal | None = None
    reg_up: Decimal | None = None
    reg_down: Decimal | None = None
    spin: Decimal | None = None
    non_spin: Decimal | None = None

    @property
    def marks_unit_out(self) -> bool:
        return bool(self.unit_out and self.unit) and self.config is None

    @property
    def is_unit_outage(self) -> bool:
        """Return whether it marks a unit out for a span that is not empty or backwards."""
        return self.marks_unit_out and (self.end is None or self.start < self.end)

    @property
    def has_values(self) -> bool:
        """Return whether it holds anything besides its span, its level and its unit's name."""
        return self != _Segment(self.start, self.end, self.config, unit=self.unit)

    def covers(self, instant: datetime) -> bool:
        return self.start <= instant and (self.end is None or instant < self.end)


@dataclass(frozen=True)
class _Statement:
    """A statement is what CAISO was sent for a card. Its fields are in their JSON order."""

    segments: tuple[_Segment, ...] = ()
    nature: str = ""
    outage_type: str = ""
    description: str = ""
    emergency_return: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class _Card(_Statement):
    """A card is a statement with a key, a resource, a trade day and a state."""

    key: str
    resource_id: str
    day: date
    state: str = _DRAFT

    @property
    def unit_outages(self) -> list[_Segment]:
        return [segment for segment in self.segments if segment.is_unit_outage]

    def statement_json(self) -> str:
        """Return the card's statement fields as JSON, without those at their defaults."""
        values = {field.name: getattr(self, field.name) for field in fields(_Statement)}
        return _STATEMENT_JSON.dump_json(_Statement(**values), exclude_defaults=True).decode()


@dataclass(frozen=True)
class _CardVersion:
    """A card version is a submitted or cancelled card as it was before it was changed."""

    card: _Card
    replaced: datetime


@dataclass(frozen=True)
class _Configuration:
    """A configuration can run while any one of its sets of units is whole."""

    id: str = ""
    pmax: Decimal | None = None
    unit_sets: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class _Resource:
    """This class holds the part of a registration that decides what a unit outage takes."""

    pmax: Decimal | None = None
    configurations: tuple[_Configuration, ...] = ()


class _RevisionState(StrEnum):
    """These are the states that a revision can be in."""

    SUBMITTED = "submitted"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


@dataclass(frozen=True)
class _Revision:
    """A revision is a registration as it was sent to CAISO."""

    number: int
    state: _RevisionState
    registration: _Resource
    effective: date


# These classes' names appear in the message that reports a damaged document.
_STATEMENT_JSON = TypeAdapter(_Statement)
_CARD_VERSION_JSON = TypeAdapter(_CardVersion)
_RESOURCE_JSON = TypeAdapter(_Resource)
_REVISION_JSON = TypeAdapter(_Revision)


def upgrade() -> None:
    op.add_column("card", Column("told", String))  # It holds the submitted statement, as JSON.
    op.add_column("card", Column("revised", BigInteger))
    op.add_column("segment", Column("as_of", BigInteger))
    op.drop_index("card_by_time", "card")
    op.create_index("card_by_time", "card", ["resource_id", "span_start", "span_end"])
    _convert_unit_outages(op.get_bind())
    _restore_submitted_statements(op.get_bind())


def _convert_unit_outages(connection: Connection) -> None:
    """Remove the derived MW from every card that has a unit outage.

    If the card was submitted, CAISO has the old segments, so they become its submitted statement.
    """
    cards = _read_cards_with_unit_outages(connection)
    for card in cards:
        other_outages = [
            outage
            for other in cards
            if other.resource_id == card.resource_id and other.key != card.key
            for outage in other.unit_outages
        ]
        # The card may have been made under any registration. The first that explains some MW wins.
        segments = card.segments
        for registration in _read_registrations(connection, card):
            segments = _split_out_unit_outages(_typed_segments(card, registration, other_outages))
            if segments != _split_out_unit_outages(card.segments):
                break
        _replace_segments(connection, card.key, segments)
        if card.state == _SUBMITTED:
            _update_card(connection, card.key, told=card.statement_json())


def _restore_submitted_statements(connection: Connection) -> None:
    """Give each draft whose last version was submitted that version's statement.

    In schema 0001, editing a submitted card made it a draft, and left what CAISO has only in the
    card's history. The card's indexed span grows to cover the statement.
    """
    documents = _read_documents(connection, "card-version")
    versions = [_CARD_VERSION_JSON.validate_json(document) for document in documents]
    last_versions = {version.card.key: version for version in versions}
    for key, version in last_versions.items():
        row = connection.execute(_CARDS.select().where(_CARDS.c.key == key)).first()
        if row and row.state == _DRAFT and version.card.state == _SUBMITTED:
            starts = [row.span_start, *(segment.start for segment in version.card.segments)]
            ends: list[Any] = [row.span_end, *(segment.end for segment in version.card.segments)]
            _update_card(
                connection,
                key,
                told=version.card.statement_json(),
                revised=version.replaced,
                span_start=min(starts),
                span_end=None if None in ends else max(ends),
            )


def _typed_segments(
    card: _Card, registration: _Resource, other_outages: list[_Segment]
) -> list[_Segment]:
    """Return the card's segments without any PMax that was derived from its unit outages."""
    outages = card.unit_outages
    edges = {edge for outage in outages + other_outages for edge in (outage.start, outage.end)}
    segments = []
    for segment in card.segments:
        if segment.unit and segment.pmax is not None:
            instants = {segment.start} | {edge for edge in edges if edge and segment.covers(edge)}
            if all(
                _is_derived_pmax(
                    segment,
                    registration,
                    _units_out_at(outages, instant),
                    _units_out_at(other_outages, instant),
                )
                for instant in instants
            ):
                segment = replace(segment, pmax=None)
                if not segment.has_values:
                    continue
        segments.append(segment)
    return segments


def _units_out_at(outages: Iterable[_Segment], instant: datetime) -> set[str]:
    return {outage.unit for outage in outages if outage.covers(instant)}


def _is_derived_pmax(
    segment: _Segment, registration: _Resource, units: set[str], other_units: set[str]
) -> bool:
    """Return whether schema 0001 would have stored this segment's PMax for `units` being out.

    It stored only the loss on top of the outages that had been entered earlier. Nothing records
    which of `other_units` those were, so every subset is tried.
    """
    candidates = sorted(other_units)[:_MAX_OTHER_UNITS]
    for count in range(len(candidates) + 1):
        for earlier_units in combinations(candidates, count):
            before = _ruled_out_configurations(registration, earlier_units)
            after = _ruled_out_configurations(registration, {*earlier_units, *units})
            if segment.config is None:
                pmax = registration.pmax or _ZERO
                pmax = pmax - _plant_pmax(registration, before) + _plant_pmax(registration, after)
                if segment.marks_unit_out and segment.pmax == pmax:
                    return True
            else:
                newly_ruled_out = {config.id for config in after if config not in before}
                if segment.pmax == 0 and segment.config in newly_ruled_out:
                    return True
    return False


def _ruled_out_configurations(
    registration: _Resource, units_out: Collection[str]
) -> list[_Configuration]:
    """Return the configurations in which every set of units has a unit out."""
    names = {unit.casefold() for unit in units_out}
    return [
        config
        for config in registration.configurations
        if config.unit_sets
        and all(any(unit.casefold() in names for unit in units) for units in config.unit_sets)
    ]


def _plant_pmax(registration: _Resource, ruled_out: list[_Configuration]) -> Decimal:
    """Return the most that the plant can give without the configurations that are ruled out."""
    registered = registration.pmax or _ZERO
    if not ruled_out:
        return registered
    remaining = [config for config in registration.configurations if config not in ruled_out]
    return min(max((config.pmax or _ZERO for config in remaining), default=_ZERO), registered)


def _split_out_unit_outages(segments: Iterable[_Segment]) -> tuple[_Segment, ...]:
    """Return one bare segment for each time that a unit is out, and then the other segments.

    Values that were typed on a unit outage's segment get a segment of their own.
    """
    outages = []
    others = []
    for segment in segments:
        if segment.is_unit_outage:
            outages.append(_Segment(segment.start, segment.end, unit=segment.unit, unit_out=True))
            segment = replace(segment, unit_out=None)
            if not segment.has_values:
                continue
        others.append(segment)
    return (*_merge_outages(outages), *others)


def _merge_outages(outages: Iterable[_Segment]) -> list[_Segment]:
    """Return the outages by unit and time, with those of a unit that touch or overlap joined."""
    merged: list[_Segment] = []
    for outage in sorted(outages, key=lambda outage: (outage.unit, outage.start)):
        last = merged[-1] if merged else None
        if last and last.unit == outage.unit and (last.end is None or outage.start <= last.end):
            end = max(last.end, outage.end) if last.end and outage.end else None
            merged[-1] = replace(last, end=end)
        else:
            merged.append(outage)
    return merged


def _read_cards_with_unit_outages(connection: Connection) -> list[_Card]:
    flagged_keys = select(_SEGMENTS.c.card_key).where(_SEGMENTS.c.unit_out)
    columns = [_CARDS.c[field.name] for field in fields(_Card) if field.name != "segments"]
    rows = connection.execute(select(*columns).where(_CARDS.c.key.in_(flagged_keys))).all()
    cards = [_Card(**row._mapping, segments=_read_segments(connection, row.key)) for row in rows]
    return [card for card in cards if card.unit_outages]


def _read_segments(connection: Connection, card_key: str) -> tuple[_Segment, ...]:
    columns = [_SEGMENTS.c[field.name] for field in fields(_Segment)]
    query = select(*columns).where(_SEGMENTS.c.card_key == card_key).order_by(_SEGMENTS.c.position)
    return tuple(_Segment(*row) for row in connection.execute(query))


def _read_registrations(connection: Connection, card: _Card) -> list[_Resource]:
    """Return the registration in effect on the card's day, then the draft, then each revision's."""
    documents = _read_documents(connection, "revision", card.resource_id)
    revisions = [_REVISION_JSON.validate_json(document) for document in documents]
    registrations = []
    accepted = [sent for sent in revisions if sent.state is _RevisionState.ACCEPTED]
    begun = [sent for sent in accepted if sent.effective <= card.day]
    if begun:
        begun.sort(key=lambda sent: (sent.effective, sent.number))
        registrations.append(begun[-1].registration)
    draft_query = text("SELECT document FROM resource WHERE id = :id")
    for draft in connection.scalars(draft_query, {"id": card.resource_id}):
        registrations.append(_RESOURCE_JSON.validate_json(draft))
    return registrations + [sent.registration for sent in revisions]


def _read_documents(connection: Connection, kind: str, owner: str | None = None) -> list[str]:
    """Return the JSON of one kind of document in key order, for one owner or (None) for all."""
    query = "SELECT document FROM document WHERE kind = :kind AND owner = COALESCE(:owner, owner)"
    return list(connection.scalars(text(f"{query} ORDER BY key"), {"kind": kind, "owner": owner}))


def _replace_segments(connection: Connection, card_key: str, segments: Iterable[_Segment]) -> None:
    connection.execute(_SEGMENTS.delete().where(_SEGMENTS.c.card_key == card_key))
    for position, segment in enumerate(segments):
        insert = _SEGMENTS.insert().values(card_key=card_key, position=position, **asdict(segment))
        connection.execute(insert)


def _update_card(connection: Connection, key: str, **values: object) -> None:
    connection.execute(_CARDS.update().where(_CARDS.c.key == key).values(values))
