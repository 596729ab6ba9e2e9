"""This migration numbers the cards, gives them events, and moves published outages apart.

Until now a card's past was in the journal, which kept each card as it was before an edit, and in
"card-version" documents. Each card is followed back through both, from how it is stored now.

It has its own copy of what it needs from the model, as that was at schema 0003, so that no later
change to the model can alter what an old store becomes.
"""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from itertools import count
from typing import Any, TypeVar
from uuid import NAMESPACE_OID, uuid5
from zoneinfo import ZoneInfo

from alembic import op
from pydantic import TypeAdapter, ValidationError
from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Date,
    Float,
    ForeignKey,
    Integer,
    Row,
    String,
    bindparam,
    column,
    false,
    select,
    table,
    text,
)

revision = "0003"
down_revision = "0002"

T = TypeVar("T")
_PACIFIC = ZoneInfo("America/Los_Angeles")
_DRAFT = "DRAFT"
_SUBMITTED = "SUBMITTED"
_CANCELLED = "CANCELLED"
_PUBLISHED_PREFIX = "caiso:"
_UNDO_PREFIX = "Undo "
_CARDS_AT_ONCE = 200  # This bounds the memory, and the time that one statement takes.
_SEGMENT_COLUMNS = (
    'position, start, "end", config, pmin, pmax, reason, curtailment, stray_hour, unit, unit_out, '
    "ramp_rate, reg_up, reg_down, spin, non_spin, as_of"
)
_DETAIL_LABELS = {
    "resource_id": "Resource",
    "nature": "Nature of work",
    "outage_type": "Outage type",
    "oms_id": "OMS ID",
    "description": "Description",
    "name": "Card name",
    "discovered": "Discovered",
    "emergency_return": "Emergency return (min)",
    "state": "State",
    "reported": "Reported",
}
# Any other code reads as its own words, such as "Plant trouble".
_CODE_TEXTS = {
    "AMBIENT_DUE_TO_TEMP": "Ambient due to temperature",
    "AMBIENT_NOT_DUE_TO_TEMP": "Ambient not due to temperature",
    "UNIT_SUPPORTING_STARTUP": "Unit supporting start-up",
    "SHORT_TERM_USE_LIMIT_REACHED": "Short-term use limit reached",
    "METERING_TELEMETRY": "Metering, telemetry",
    "RTU_RIG": "RTU, RIG",
    "ICCP": "ICCP",
    "RIMS_OUTAGE": "RIMS outage",
    "RIMS_TESTING": "RIMS testing",
    "AVR_EXITER": "AVR, exciter",
}


@dataclass(frozen=True, slots=True)
class _SegmentRow:
    """A segment is a card's values over one span of time."""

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
    as_of: datetime | None = None

    @property
    def is_unit_outage(self) -> bool:
        return bool(self.unit_out and self.unit) and self.config is None


_Segments = tuple[_SegmentRow, ...]


@dataclass(frozen=True, kw_only=True)
class _OldStatement:
    """A statement is what a card says to CAISO."""

    nature: str = ""
    outage_type: str = ""
    description: str = ""
    emergency_return: Decimal | None = None
    segments: _Segments = ()


@dataclass(frozen=True, kw_only=True)
class _OldCard:
    """This is a card as schemas 0001 and 0002 kept it. What is slow to compare comes last."""

    key: str
    resource_id: str
    day: date
    name: str = ""
    state: str = _DRAFT
    oms_id: str = ""
    discovered: datetime | None = None
    reported: datetime | None = None
    revised: datetime | None = None
    nature: str = ""
    outage_type: str = ""
    description: str = ""
    emergency_return: Decimal | None = None
    segments: _Segments = ()
    told: _OldStatement | None = None  # It is None if CAISO has just what the card says.

    @property
    def statement(self) -> _OldStatement:
        return _OldStatement(
            **{part.name: getattr(self, part.name) for part in fields(_OldStatement)}
        )

    @property
    def first_day(self) -> date:
        if not self.segments:
            return self.day
        return _span(self.segments)[0].astimezone(_PACIFIC).date()


@dataclass(frozen=True)
class _CardDifference:
    """The journal kept a long card by how it differed from what the edit made of it."""

    details: _OldCard  # It has no segments, and has `told` only if the edit replaced that.
    keeps_statement: bool
    # Each gives the first index and the stop of some of the later segments, and what was there.
    replaced: tuple[tuple[int, int, _Segments], ...]


@dataclass(frozen=True)
class _EarlierVersion:
    """A version is a submitted or cancelled card as it was before it was changed."""

    card: _OldCard
    replaced: datetime
    author: str


@dataclass(frozen=True)
class _Step:
    """A step is what one edit did to one card. None is a card that does not exist."""

    before: _OldCard | None
    after: _OldCard | None
    # These hold at least the segments that differ between the two.
    old_rows: Sequence[_SegmentRow]
    new_rows: Sequence[_SegmentRow]


@dataclass(frozen=True)
class _ResourceId:
    """This is all that is read of a registration."""

    id: str


_ANY_JSON: TypeAdapter[Any] = TypeAdapter(Any)
_SEGMENTS_JSON = TypeAdapter(_Segments)
_STATEMENT_JSON = TypeAdapter(_OldStatement)
_CARD_JSON = TypeAdapter(_OldCard)
_DIFFERENCE_JSON = TypeAdapter(_CardDifference)
_VERSION_JSON = TypeAdapter(_EarlierVersion)
_RESOURCE_JSON = TypeAdapter(_ResourceId)

_CARDS = table(
    "card",
    *(column(name) for name in ("key", "name", "state", "submissions")),
    *(column(name) for name in ("start", "end", "span_start", "span_end")),
    column("first_day", Date),
    column("was_submitted", Boolean),
)
_NUMBERS = table("card_number", column("card_key"), column("number"))
_EVENTS = table(
    "card_event",
    *(column(name) for name in ("journal_id", "position", "kind", "card_key", "resource_id")),
    *(column(name) for name in ("at", "recorded", "author", "edit_label", "note", "spoke_to")),
    *(column(name) for name in ("reverses", "card_before", "changes")),
)


def upgrade() -> None:
    connection = op.get_bind()
    if connection.dialect.name == "postgresql":
        # A long card's past can take longer to work through than a writer may otherwise be silent.
        op.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
    _create_tables()
    _move_published_outages(connection)
    _add_card_columns()
    numbers = _number_cards(connection)
    last_position = connection.scalar(text("SELECT max(position) FROM journal_change"))
    spare_positions = count((last_position or 0) + 1)  # These are for events with no journal row.
    days = connection.execute(select(_CARDS.c.key, _CARDS.c.first_day))
    old_days = {row.key: row.first_day for row in days}
    _convert_cards(connection, numbers, spare_positions)
    _rename_clashing_cards(connection, old_days, spare_positions)
    _follow_renamed_resources(connection)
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
    for new_column in _optional(resource_out=Boolean, max_energy=String, min_energy=String):
        op.add_column("segment", new_column)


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
    for new_column in columns:
        op.add_column("card", new_column)


def _move_published_outages(connection: Connection) -> None:
    """Move the cards that came from CAISO's public report to the tables of published outages.

    One that a user cancelled or emptied cannot be a published outage, and stays a cancelled card.
    """
    query = text(
        "SELECT key, state != :cancelled AND EXISTS (SELECT 1 FROM segment WHERE card_key = key) "
        "FROM card WHERE substr(key, 1, 6) = :prefix ORDER BY key"
    )
    rows = connection.execute(query, {"cancelled": _CANCELLED, "prefix": _PUBLISHED_PREFIX}).all()
    for keys in _in_batches([key for key, is_in_force in rows if is_in_force]):
        for statement in (
            "INSERT INTO published_outage "
            '(key, resource_id, nature, outage_type, oms_id, description, start, "end", most_mw) '
            "SELECT key, resource_id, nature, outage_type, oms_id, description, min(start), "
            'CASE WHEN count("end") = count(*) '
            'THEN max(CASE WHEN "end" > start THEN "end" ELSE start END) END, '
            "max(coalesce(CAST(curtailment AS FLOAT), 0)) "
            "FROM card JOIN segment ON card_key = key WHERE key IN :keys AND card_key IN :keys "
            "GROUP BY key",
            f"INSERT INTO published_segment (outage_key, {_SEGMENT_COLUMNS}) "
            f"SELECT card_key, {_SEGMENT_COLUMNS} FROM segment WHERE card_key IN :keys",
            "DELETE FROM segment WHERE card_key IN :keys",
            "DELETE FROM card WHERE key IN :keys",
            "UPDATE journal_change SET kind = 'published_outage' "
            "WHERE kind = 'card' AND key IN :keys",
        ):
            _execute_for(connection, statement, keys)
    for key, is_in_force in rows:
        if not is_in_force:
            _keep_as_cancelled_card(connection, key)


def _keep_as_cancelled_card(connection: Connection, key: str) -> None:
    """Give a published row a card's key, since a later report may bring back its own."""
    columns = (
        "resource_id, day, name, nature, outage_type, oms_id, description, span_start, span_end, "
        "discovered, reported, emergency_return, stamp"
    )
    values = {"old": key, "new": uuid5(NAMESPACE_OID, key).hex, "state": _CANCELLED}
    for statement in (
        f"INSERT INTO card (key, state, {columns}) "
        f"SELECT :new, :state, {columns} FROM card WHERE key = :old",
        "UPDATE segment SET card_key = :new WHERE card_key = :old",
        "UPDATE journal_change SET key = :new WHERE kind = 'card' AND key = :old",
        "DELETE FROM card WHERE key = :old",
    ):
        connection.execute(text(statement), values)


def _number_cards(connection: Connection) -> dict[str, int]:
    """Number every card that the user ever made, in the order in which they were made."""
    in_journal = text(
        "SELECT key FROM journal_change WHERE kind = 'card' AND previous IS NULL "
        "AND substr(key, 1, 6) != :prefix ORDER BY journal_id, position"
    )
    keys = list(connection.scalars(in_journal, {"prefix": _PUBLISHED_PREFIX}))
    keys += connection.scalars(text("SELECT key FROM card ORDER BY first_day, key"))
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys), start=1)}
    if numbers:
        rows = [{"card_key": key, "number": number} for key, number in numbers.items()]
        connection.execute(_NUMBERS.insert(), rows)
    return numbers


def _convert_cards(
    connection: Connection, numbers: dict[str, int], spare_positions: Iterator[int]
) -> None:
    """Write every card's events, and the new columns of each card that still exists."""
    versions = _read_versions(connection)
    update = _CARDS.update().where(_CARDS.c.key == bindparam("card_key"))
    for keys in _in_batches(list(numbers)):
        cards = _read_cards(connection, keys)
        edits = _read_edits(connection, keys)
        events = []
        for key in keys:
            history = _History(key, numbers[key], versions[key])
            events += history.events(cards.get(key), edits[key], spare_positions)
        if events:
            connection.execute(_EVENTS.insert(), events)
        if rows := [_card_columns(card, versions[key]) for key, card in cards.items()]:
            connection.execute(update, rows)


def _card_columns(card: _OldCard, versions: Iterable[_EarlierVersion]) -> dict[str, Any]:
    """Return the values of a card's columns that are new, or that mean something new."""
    first_day = card.first_day
    whole_day = _SegmentRow(_midnight(first_day), _midnight(first_day + timedelta(days=1)))
    start, end = _span(card.segments or [whole_day])
    submission = _submission(card)
    told_segments = card.told.segments if card.told and submission else ()
    span_start, span_end = _span([whole_day, _SegmentRow(start, end), *told_segments])
    return {
        "card_key": card.key,
        "first_day": first_day,
        "state": _state(card),
        "was_submitted": any(map(_was_submitted, [card, *(old.card for old in versions)])),
        "submissions": _json({"latest": submission}) if submission else None,
        "start": _seconds(start),
        "end": _seconds(end),
        "span_start": _seconds(span_start),
        "span_end": _seconds(span_end),
    }


def _state(card: _OldCard) -> str:
    """Return a card's state in the life cycle. An unknown one always counted as a draft.

    Schema 0001 made a submitted card a draft when it was changed, though CAISO still had it.
    """
    if card.state in (_SUBMITTED, _CANCELLED):
        return card.state
    return _SUBMITTED if card.told and card.told != card.statement else _DRAFT


def _was_submitted(card: _OldCard) -> bool:
    return card.state == _SUBMITTED or bool(card.told or card.reported)


def _submission(card: _OldCard) -> dict[str, Any] | None:
    """Return the submission that is stored beside a card, or None if there is no need of one.

    Nothing recorded whether CAISO was told of a cancellation, so it is taken to have been.
    """
    if card.told is None or card.state == _CANCELLED:
        return None
    submission = {"statement": _STATEMENT_JSON.dump_python(card.told, exclude_defaults=True)}
    if any(segment.is_unit_outage for segment in card.told.segments):
        typed = _without_derived_mw(card.told.segments, card) if card.revised else card.segments
        if typed != card.told.segments:
            submission["typed_segments"] = _plain_segments(typed)
    return submission


def _without_derived_mw(submitted: _Segments, card: _OldCard) -> _Segments:
    """Return the rows that the user had typed, among those submitted for a unit outage.

    A derived row names a unit, and gives a curtailment or a PMax of 0. In schema 0001, the outage's
    own row gave a PMax. A value that the card still has for that unit and level was typed.
    """
    own_values = {(row.unit, row.config, row.pmax, row.curtailment) for row in card.segments}
    outages = []
    typed = []
    for segment in submitted:
        bare = _SegmentRow(segment.start, segment.end, segment.config, unit=segment.unit)
        rest = segment
        if segment.is_unit_outage:
            outages.append(replace(bare, unit_out=True))
            rest = replace(segment, unit_out=None)
        if rest.unit and (rest.unit, rest.config, rest.pmax, rest.curtailment) not in own_values:
            is_pmax_derived = segment.is_unit_outage or rest.pmax == 0
            rest = replace(rest, curtailment=None, pmax=None if is_pmax_derived else rest.pmax)
        if rest != bare:
            typed.append(rest)
    return (*outages, *typed)


@dataclass(frozen=True)
class _History:
    """A history turns one card's rows in the journal, and its earlier versions, into events."""

    key: str
    number: int
    versions: Sequence[_EarlierVersion]

    def events(
        self, card: _OldCard | None, edits: Sequence[Row[Any]], spare_positions: Iterator[int]
    ) -> list[dict[str, Any]]:
        """Return the rows of the events, given the card as stored and its edits, newest first."""
        events = []
        unseen = list(self.versions)
        after = card
        for edit in edits:
            try:
                step = _step_back(after, edit.previous)
            except (zlib.error, ValidationError):
                # Nothing read these rows before, so their damage must not stop the store opening.
                if after:
                    note = "The record of this change, and of any before it, was damaged."
                    events.append(self._row(edit, after, "changed") | {"note": note})
                break
            seen = [version for version in unseen if _is_same_version(version.card, step.before)]
            unseen = [version for version in unseen if version not in seen]
            if step.before or step.after:
                events.append(self._event(edit, step, is_version=bool(seen)))
            after = step.before
        for version in unseen:
            earlier = [edit.id for edit in edits if edit.at <= version.replaced.timestamp()]
            journal_id = max(earlier, default=edits[-1].id if edits else 0)
            events.append(self._version_event(version, journal_id, next(spare_positions)))
        return events

    def _event(self, edit: Row[Any], step: _Step, is_version: bool) -> dict[str, Any]:
        before = step.before
        after = step.after
        card = after or before
        assert card is not None
        if edit.label.startswith(_UNDO_PREFIX):
            undone = _kind(after, before, edit.label.removeprefix(_UNDO_PREFIX))
            event = self._row(edit, card, "undo")
            if undone in ("submitted", "cancelled", "reinstated"):
                event["reverses"] = undone
        else:
            event = self._row(edit, card, _kind(before, after, edit.label))

        if before and after and event["kind"] == "submitted":
            if after.told and after.told.segments == before.segments:
                step = replace(step, old_rows=(), new_rows=())  # Only migration 0002 changed them.
            if after.reported and not before.reported:
                event["at"] = min(edit.at, int(after.reported.timestamp()))
            # A file may have changed the card as it gave the state. This is what was submitted.
            event["card_before"] = self._snapshot(replace(before, **vars(after.statement)))
        elif before and (is_version or after is None or event["kind"] == "cancelled"):
            event["card_before"] = self._snapshot(before)
        event["changes"] = _changes(step)
        return event

    def _version_event(
        self, version: _EarlierVersion, journal_id: int, position: int
    ) -> dict[str, Any]:
        """Return the event for an earlier version whose replacement is not in the journal."""
        event = _event_row(self.key, version.card.resource_id, "changed", version.replaced)
        return event | {
            "journal_id": journal_id,
            "position": position,
            "author": version.author,
            "card_before": self._snapshot(version.card),
        }

    def _row(self, edit: Row[Any], card: _OldCard, kind: str) -> dict[str, Any]:
        event = _event_row(self.key, card.resource_id, kind, datetime.fromtimestamp(edit.at, UTC))
        return event | {
            "journal_id": edit.id,
            "position": edit.position,
            "author": edit.author,
            "edit_label": edit.label,
        }

    def _snapshot(self, card: _OldCard) -> str:
        """Return the JSON of the card in its new form."""
        values = _CARD_JSON.dump_python(card, exclude_defaults=True, exclude={"day", "told"})
        values.update(key=self.key, number=self.number, first_day=card.first_day)
        values.update(state=_state(card), was_submitted=_was_submitted(card))
        return _json(values | {"submission": _submission(card)})


def _event_row(key: str, resource_id: str, kind: str, at: datetime) -> dict[str, Any]:
    """Return an event's columns, all but its author and its place in the order."""
    return {
        "kind": kind,
        "card_key": key,
        "resource_id": resource_id,
        **dict.fromkeys(("at", "recorded"), _seconds(at)),
        **dict.fromkeys(("edit_label", "note", "spoke_to"), ""),
        **dict.fromkeys(("reverses", "card_before", "changes")),
    }


def _step_back(after: _OldCard | None, previous: bytes | None) -> _Step:
    """Return what an edit did, given the card that it left and the journal's `previous` value."""
    later_rows = after.segments if after else ()
    if previous is None:
        return _Step(None, after, (), later_rows)
    document = zlib.decompress(previous)
    if after is None or not document.startswith(b'{"details":'):
        before = _CARD_JSON.validate_json(document)
        return _Step(before, after, before.segments, later_rows)

    difference = _DIFFERENCE_JSON.validate_json(document)
    segments = list(later_rows)
    for first, stop, rows in reversed(difference.replaced):
        segments[first:stop] = rows
    told = after.told if difference.keeps_statement else difference.details.told
    before = replace(difference.details, segments=tuple(segments), told=told)
    old_rows = [row for _, _, rows in difference.replaced for row in rows]
    new_rows = [row for first, stop, _ in difference.replaced for row in later_rows[first:stop]]
    return _Step(before, after, old_rows, new_rows)


def _is_same_version(kept: _OldCard, card: _OldCard | None) -> bool:
    """Return whether a kept version is this card. The version followed a renamed resource."""
    return card is not None and replace(kept, resource_id=card.resource_id) == card


def _kind(before: _OldCard | None, after: _OldCard | None, label: str) -> str:
    """Return the kind of event that a change is, as it is stored."""
    if before is None or after is None:
        return "deleted" if before else "created"
    if (before.state == _CANCELLED) != (after.state == _CANCELLED):
        return "cancelled" if after.state == _CANCELLED else "reinstated"
    # A unit outage's update may change only its derived MW, and then only the label tells.
    is_update = (before.revised and not after.revised) or label.startswith("Submit ")
    if after.state == _SUBMITTED and (before.state != _SUBMITTED or is_update):
        return "submitted"
    return "changed"


def _changes(step: _Step) -> str:
    """Return the JSON of the details that a step changed, and the rows it removed and added."""
    card = step.after or step.before
    assert card is not None
    blank = _OldCard(key=card.key, resource_id=card.resource_id, day=card.day)
    before = step.before or blank
    after = step.after or blank
    details = []
    for name, label in _DETAIL_LABELS.items():
        old = _detail_text(before, name)
        new = _detail_text(after, name)
        is_implied = name == "reported" and before.state != after.state  # The event has that time.
        if old != new and not is_implied:
            details.append({"label": label, "old": old, "new": new})
    old_rows = Counter(step.old_rows)
    new_rows = Counter(step.new_rows)
    removed = _plain_segments((old_rows - new_rows).elements())
    added = _plain_segments((new_rows - old_rows).elements())
    return _json({"details": details, "removed": removed, "added": added})


def _detail_text(card: _OldCard, name: str) -> str:
    value = getattr(card, name)
    if isinstance(value, datetime):
        return f"{value.astimezone(_PACIFIC):%Y-%m-%d %H:%M}"
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if name in ("nature", "outage_type", "state"):
        return _CODE_TEXTS.get(value) or str(value).replace("_", " ").capitalize()
    return str(value or "")


def _rename_clashing_cards(
    connection: Connection, old_days: dict[str, date], spare_positions: Iterator[int]
) -> None:
    """Number the name of a card that has come to share another's day, nature of work and name.

    A card used to be filed under a day of its own choosing, and is now under its first.
    """
    query = text(
        "SELECT key, resource_id, first_day, nature, name FROM card "
        "JOIN card_number ON card_key = key ORDER BY state = :cancelled, number"
    ).columns(first_day=Date)
    cards_by_day = defaultdict(list)
    for card in connection.execute(query, {"cancelled": _CANCELLED}):
        cards_by_day[card.resource_id, card.first_day].append(card)
    for cards in cards_by_day.values():
        names = {card.name.casefold() for card in cards}
        taken = set()
        # A card that was already under this day keeps its name, so that its files still find it.
        for card in sorted(cards, key=lambda card: card.first_day != old_days[card.key]):
            if (card.nature, card.name) in taken:
                numbered = (f"{card.name or 'Card'} {number}" for number in count(2))
                name = next(name for name in numbered if name.casefold() not in names)
                names.add(name.casefold())
                _rename_card(connection, card, name, next(spare_positions))
            taken.add((card.nature, card.name))


def _rename_card(connection: Connection, card: Row[Any], name: str, position: int) -> None:
    """Rename a card, with an event that is dated at the store's last edit."""
    last = connection.execute(text("SELECT id, at FROM journal ORDER BY id DESC LIMIT 1")).one()
    connection.execute(_CARDS.update().where(_CARDS.c.key == card.key).values(name=name))
    change = {"label": _DETAIL_LABELS["name"], "old": card.name, "new": name}
    event = _event_row(
        card.key, card.resource_id, "changed", datetime.fromtimestamp(last.at, UTC)
    ) | {
        "journal_id": last.id,
        "position": position,
        "author": "Stagecard",
        "edit_label": "Upgrade the store",
        "note": "Another card begins on the same day with the same name and nature of work.",
        "changes": _json({"details": [change]}),
    }
    connection.execute(_EVENTS.insert(), event)


def _follow_renamed_resources(connection: Connection) -> None:
    """File the events of a deleted card under the ID that its resource was given since."""
    query = text(
        "SELECT journal_id, key, previous FROM journal_change "
        "WHERE kind = 'resource' AND previous IS NOT NULL AND journal_id IN :keys "
        "ORDER BY journal_id"
    ).bindparams(bindparam("keys", expanding=True))
    journal_ids = text(
        "SELECT DISTINCT journal_id FROM journal_change WHERE kind = 'resource' AND journal_id > "
        "(SELECT min(journal_id) FROM card_event WHERE card_key NOT IN (SELECT key FROM card)) "
        "ORDER BY journal_id"
    )
    update = text(
        "UPDATE card_event SET resource_id = :new WHERE resource_id = :old AND journal_id < :id"
    )
    for batch in _in_batches(connection.scalars(journal_ids).all()):
        for journal_id, new_id, previous in connection.execute(query, {"keys": batch}).all():
            try:
                old_id = _RESOURCE_JSON.validate_json(zlib.decompress(previous)).id
            except (zlib.error, ValidationError):
                continue  # The events then stay under the ID that they had.
            if old_id != new_id:
                connection.execute(update, {"new": new_id, "old": old_id, "id": journal_id})


def _read_cards(connection: Connection, keys: Sequence[str]) -> dict[str, _OldCard]:
    """Return the stored cards with these keys. Validation turns text and seconds into values."""
    segments = defaultdict(list)
    query = "SELECT * FROM segment WHERE card_key IN :keys ORDER BY card_key, position"
    for row in _execute_for(connection, query, keys):
        segments[row.card_key].append(_values(row, "start", "end", "as_of"))
    cards = {}
    for row in _execute_for(connection, "SELECT * FROM card WHERE key IN :keys", keys):
        values = _values(row, "discovered", "reported", "revised")
        told = _STATEMENT_JSON.validate_json(row.submissions) if row.submissions else None
        values.update(day=row.first_day, segments=segments[row.key], told=told)
        cards[row.key] = _CARD_JSON.validate_python(values)
    return cards


def _values(row: Row[Any], *instant_names: str) -> dict[str, Any]:
    values = row._asdict()
    for name in instant_names:
        if values[name] is not None:
            values[name] = datetime.fromtimestamp(values[name], UTC)
    return values


def _read_edits(connection: Connection, keys: Sequence[str]) -> dict[str, list[Row[Any]]]:
    """Return the journal's rows for each of these cards, newest first."""
    query = (
        "SELECT key, id, position, at, author, label, previous FROM journal_change "
        "JOIN journal ON id = journal_id WHERE kind = 'card' AND key IN :keys ORDER BY id DESC"
    )
    edits: dict[str, list[Row[Any]]] = {key: [] for key in keys}
    for edit in _execute_for(connection, query, keys):
        edits[edit.key].append(edit)
    return edits


def _read_versions(connection: Connection) -> defaultdict[str, list[_EarlierVersion]]:
    """Return each card's earlier versions, oldest first, by card key."""
    versions = defaultdict(list)
    query = text("SELECT document FROM document WHERE kind = 'card-version' ORDER BY key")
    for document in connection.scalars(query):
        try:
            version = _VERSION_JSON.validate_json(document)
        except ValidationError:
            continue  # The journal has the same card, in the row of the edit that replaced it.
        versions[version.card.key].append(version)
    return versions


def _execute_for(connection: Connection, statement: str, keys: Sequence[str]) -> Iterable[Row[Any]]:
    """Execute a statement in which `:keys` stands for a list."""
    expanded = text(statement).bindparams(bindparam("keys", expanding=True))
    return connection.execute(expanded, {"keys": keys})


def _in_batches(values: Sequence[T]) -> Iterator[Sequence[T]]:
    for first in range(0, len(values), _CARDS_AT_ONCE):
        yield values[first : first + _CARDS_AT_ONCE]


def _span(segments: Sequence[_SegmentRow]) -> tuple[datetime, datetime | None]:
    """Return the first start and the last time, which is None if a segment has no end."""
    first = min(segment.start for segment in segments)
    ends = [max(segment.start, segment.end) for segment in segments if segment.end]
    return first, max(ends) if len(ends) == len(segments) else None


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), _PACIFIC).astimezone(UTC)


def _seconds(instant: datetime | None) -> int | None:
    return None if instant is None else int(instant.timestamp())


def _plain_segments(segments: Iterable[_SegmentRow]) -> Any:
    return _SEGMENTS_JSON.dump_python(tuple(segments), exclude_defaults=True)


def _json(value: object) -> str:
    return _ANY_JSON.dump_json(value).decode()


def _required(**types: Any) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name, kind in types.items()]


def _optional(**types: Any) -> list[Column[Any]]:
    return [Column(name, kind) for name, kind in types.items()]
