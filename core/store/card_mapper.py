"""This module stores a card as rows: one for the card, and one for each of its segments.

A short card is read and written whole. Of a long one, an edit writes only the segments that it
changes, and the next read fetches only those. Its rows' positions have gaps, for new rows.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import (
    Connection,
    RowMapping,
    Select,
    case,
    delete,
    or_,
    select,
    update,
)

from core.model.card import Card
from core.model.edit import Change
from core.model.indexed_spans import Splice, indexed
from core.model.life_cycle import STATES_IN_FORCE_AT_CAISO
from core.model.segment import Segment, span_of
from core.model.submission import Submission
from core.model.trade_day import DAY, FOREVER, Span, midnight
from core.store import card_stamps
from core.store.bulk import insert_columns
from core.store.card_numbers import NUMBERS, give_number
from core.store.card_stamps import MAX_POSITION, Stamp, new_stamp_id
from core.store.documents import from_json, to_json
from core.store.mapper import TableMapper, Where, columns_by_field, field_columns, table_of
from core.store.read_cards import ReadCard, note_read_for_write, read_cards, read_for_write
from core.store.tables import CardRecord, SegmentRecord

_SEGMENT_TABLE = table_of(SegmentRecord)
_CARD_COLUMNS = columns_by_field(
    Card,
    table_of(CardRecord),
    stored_elsewhere=["segments", "number", "submission", "approved_submission"],
)
_SEGMENT_COLUMNS = columns_by_field(Segment, _SEGMENT_TABLE)
_CARDS_PER_BATCH = 1000  # This bounds the memory that a large import's columns take.
_MAX_SHORT_SEGMENTS = 300
_MAX_SPLICES = 30  # With more, it is quicker to write the card whole.
_POSITION_GAP = 4096
_INSERTED_GAP = 64  # Hours are typed downwards, so a new row leaves most of a gap after it.
_SELECT_SEGMENTS = select(
    _SEGMENT_TABLE.c.card_key,
    _SEGMENT_TABLE.c.position,
    *(_SEGMENT_TABLE.c[column] for column in _SEGMENT_COLUMNS.values()),
).order_by(_SEGMENT_TABLE.c.card_key, _SEGMENT_TABLE.c.position)

_SegmentsByPosition = dict[int, Segment]


@dataclass(frozen=True)
class _Submissions:
    """These are a card's submissions, as one column holds them."""

    latest: Submission | None = None
    approved: Submission | None = None


class CardMapper(TableMapper[Card]):
    """This mapper stores cards. Deleting a card's row deletes its segments' rows by cascade."""

    def __init__(self) -> None:
        super().__init__(CardRecord)
        columns = self.columns
        self._order = (columns.first_day, columns.name, columns.nature, columns.key)
        details = [columns[name] for name in _CARD_COLUMNS.values()]
        submissions = case((~card_stamps.is_long(columns.stamp), columns.submissions))
        self._select_cards = (
            select(*details, NUMBERS.c.number, columns.stamp, submissions.label("submissions"))
            .join(NUMBERS, NUMBERS.c.card_key == columns.key)
            .order_by(*self._order)
        )
        self._select_first_segments = _SELECT_SEGMENTS.join(self.table).where(
            card_stamps.is_read_first(columns.stamp, _SEGMENT_TABLE.c.position)
        )

    def describe(self, value: Card) -> str:
        return f"The card of {value.first_day} for {value.resource_id}"

    def queries(self, where: Where) -> list[Select[Any]]:
        """Return the queries that `load` runs. It needs more only for a long card's other rows."""
        return [self._select_cards.where(where), self._select_first_segments.where(where)]

    def load(self, connection: Connection, where: Where) -> list[Card]:
        cards_query, segments_query = self.queries(where)
        rows = connection.execute(cards_query).mappings().all()
        if not rows:
            return []
        segments = _load_segments(connection, segments_query)
        cards = []
        for row in rows:
            stamp = Stamp.parse(row["stamp"])
            fetched = segments[row["key"]]
            read = None
            if stamp.is_long:
                read = self._read_long_card(connection, row, stamp, fetched)
                read_cards(connection).add(read)
                cards.append(read.card)
            else:
                submissions = _parse_submissions(row["submissions"])
                cards.append(_card_from_row(row, fetched.values(), submissions))
            note_read_for_write(connection, row["key"], read)
        return cards

    def load_changed(self, connection: Connection, where: Where) -> list[Card]:
        """Return what `load` does, but fetch only the cards whose stamps are new since last read.

        It suits many cards that are read again and again.
        """
        query = select(self.columns.key, self.columns.stamp).where(where).order_by(*self._order)
        stamps = {key: Stamp.parse(stamp) for key, stamp in connection.execute(query)}
        earlier_reads = read_cards(connection)
        cards = {}
        for key, stamp in stamps.items():
            earlier = earlier_reads.get(key)
            if earlier and earlier.stamp == stamp:
                cards[key] = earlier.card
        changed_keys = [(key,) for key in stamps if key not in cards]
        for card in self.load_by_keys(connection, changed_keys).values():
            cards[card.key] = card
            if not stamps[card.key].is_long:  # `load` keeps only long cards.
                earlier_reads.add(ReadCard(card, stamps[card.key], range(len(card.segments))))
        return [cards[key] for key in stamps]

    def write(self, connection: Connection, changes: Sequence[Change[Card]]) -> None:
        whole = [change for change in changes if not self._amend(connection, change)]
        super().write(connection, whole)
        for change in changes:
            if change.before is None:
                give_number(connection, change.value.key)

    def insert(self, connection: Connection, values: Sequence[Card]) -> None:
        cards = sorted(values, key=lambda card: card.key)  # An index grows fastest in order.
        for first in range(0, len(cards), _CARDS_PER_BATCH):
            batch = cards[first : first + _CARDS_PER_BATCH]
            columns = _card_columns(batch)
            columns["submissions"] = [_submissions_text(card) for card in batch]
            stamp_id = new_stamp_id()
            columns["stamp"] = [str(Stamp(stamp_id, _is_long(card))) for card in batch]
            insert_columns(connection, self.table, columns)
            insert_columns(connection, _SEGMENT_TABLE, _segment_columns(batch))

    def _read_long_card(
        self, connection: Connection, row: RowMapping, stamp: Stamp, fetched: _SegmentsByPosition
    ) -> ReadCard:
        """Return a long card, given the rows in its stamp's first range. Fetch what else is new."""
        key = row["key"]
        earlier = read_cards(connection).get(key)
        if earlier and earlier.stamp == stamp:
            return earlier
        all_rows = _SELECT_SEGMENTS.where(_SEGMENT_TABLE.c.card_key == key)
        if earlier is None or earlier.stamp.id != stamp.previous_id:
            fetched = _load_segments(connection, all_rows)[key]
            card = _card_from_row(row, fetched.values(), self._load_submissions(connection, key))
            return ReadCard(card, stamp, list(fetched))

        if len(stamp.rewritten) > 1:
            query = _SELECT_SEGMENTS.where(_is_segment_at(key, stamp.rewritten))
            fetched = _load_segments(connection, query)[key]
        segments = indexed(earlier.card.segments)
        positions = list(earlier.positions)
        for rewritten in stamp.rewritten:
            first = bisect_left(positions, rewritten.start)
            stop = bisect_left(positions, rewritten.stop)
            new_positions = [position for position in fetched if position in rewritten]
            new_segments = [fetched[position] for position in new_positions]
            segments = segments.spliced(range(first, stop), new_segments)
            positions[first:stop] = new_positions
        submissions = _submissions_to_store(earlier.card)
        if not stamp.keeps_submissions:
            submissions = self._load_submissions(connection, key)
        return ReadCard(_card_from_row(row, segments, submissions), stamp, positions)

    def _load_submissions(self, connection: Connection, key: str) -> _Submissions | None:
        query = select(self.columns.submissions).where(self.columns.key == key)
        return _parse_submissions(connection.scalar(query))

    def _amend(self, connection: Connection, change: Change[Card]) -> bool:
        """Write only what a change does to a long card, if that can be done. Return whether it was.

        The commit has just read the card to check it, so that read is what the rows hold.
        """
        card = change.after
        if not (card and change.before and change.before.key == card.key):
            return False
        stored = read_for_write(connection, card.key)
        if not (stored and stored.card == change.before):
            return False
        splices = indexed(stored.card.segments).splices_to(indexed(card.segments))
        if len(splices) > _MAX_SPLICES:
            return False
        rewritten = []
        new_rows: _SegmentsByPosition = {}
        for splice in splices:
            positions = _positions_for(splice, stored.positions)
            if positions is None:
                return False
            new_rows.update(
                zip(positions, (card.segments[index] for index in splice.new), strict=True)
            )
            old_positions = stored.positions[splice.old.start : splice.old.stop]
            touched = [*positions, *old_positions]
            rewritten.append(range(min(touched), max(touched) + 1))

        keeps_submissions = _submissions_to_store(card) == _submissions_to_store(stored.card)
        stamp = Stamp(new_stamp_id(), True, stored.stamp.id, tuple(rewritten), keeps_submissions)
        values = {column: value for column, (value,) in _card_columns([card]).items()}
        del values["key"]
        if not keeps_submissions:
            values["submissions"] = _submissions_text(card)
        values["stamp"] = str(stamp)
        connection.execute(update(self.table).where(self.columns.key == card.key).values(values))
        if rewritten:
            connection.execute(delete(_SEGMENT_TABLE).where(_is_segment_at(card.key, rewritten)))
        columns = field_columns(list(new_rows.values()), _SEGMENT_COLUMNS)
        columns["card_key"] = [card.key] * len(new_rows)
        columns["position"] = list(new_rows)
        insert_columns(connection, _SEGMENT_TABLE, columns)
        return True


def _is_long(card: Card) -> bool:
    """Return whether the card has, or was submitted with, too many segments to handle whole."""
    return max(len(card.segments), len(card.submitted_segments)) > _MAX_SHORT_SEGMENTS


def _load_segments(
    connection: Connection, query: Select[Any]
) -> defaultdict[str, _SegmentsByPosition]:
    """Return the segments that a query finds, in order, by card key."""
    segments: defaultdict[str, _SegmentsByPosition] = defaultdict(dict)
    for row in connection.execute(query):
        card_key, position, *values = list(row)
        segments[card_key][position] = Segment(*values)
    return segments


def _is_segment_at(card_key: str, ranges: Iterable[range]) -> Where:
    columns = _SEGMENT_TABLE.columns
    return or_(
        *(
            (columns.card_key == card_key) & columns.position.between(positions[0], positions[-1])
            for positions in ranges
        )
    )


def _positions_for(splice: Splice, positions: Sequence[int]) -> Sequence[int] | None:
    """Return positions for a splice's new rows between their neighbours, or None for no room."""
    count = len(splice.new)
    if count <= len(splice.old):
        return positions[splice.old.start : splice.old.start + count]
    previous = positions[splice.old.start - 1] if splice.old.start else -1
    if splice.old.stop < len(positions):
        gap = min(_INSERTED_GAP, (positions[splice.old.stop] - previous) // (count + 1))
    else:
        gap = min(_POSITION_GAP, (MAX_POSITION - previous) // (count + 1))
    return range(previous + gap, previous + gap * (count + 1), gap) if gap else None


def _first_positions(card: Card) -> range:
    """Return the positions of the segments of a card that is written whole."""
    count = len(card.segments)
    if not _is_long(card):
        return range(count)
    gap = min(_POSITION_GAP, MAX_POSITION // (count + 1))
    return range(gap, gap * (count + 1), gap)


def _submissions_to_store(card: Card) -> _Submissions | None:
    """Return a card's submissions, or None if the card's state and rows imply them."""
    is_in_force = card.state in STATES_IN_FORCE_AT_CAISO
    implied = Submission(card.typed_statement) if is_in_force else None
    if card.submission == implied and card.approved_submission is None:
        return None
    return _Submissions(card.submission, card.approved_submission)


def _parse_submissions(text: str | None) -> _Submissions | None:
    return from_json(_Submissions, text) if text else None


def _card_from_row(
    row: RowMapping, segments: Iterable[Segment], submissions: _Submissions | None
) -> Card:
    values = {field: row[column] for field, column in _CARD_COLUMNS.items()}
    if submissions:
        values.update(submission=submissions.latest, approved_submission=submissions.approved)
    return Card(**values, number=row["number"], segments=indexed(segments))


def _card_columns(cards: Sequence[Card]) -> dict[str, list[Any]]:
    """Return the values of the card table's columns, all but the submissions and the stamp."""
    columns = field_columns(cards, _CARD_COLUMNS)
    columns["start"], columns["end"] = _starts_and_ends(card.span for card in cards)
    columns["span_start"], columns["span_end"] = _starts_and_ends(map(_indexed_span, cards))
    return columns


def _starts_and_ends(spans: Iterable[Span]) -> tuple[list[Any], list[Any]]:
    starts, ends = zip(*spans, strict=True)
    return list(starts), list(ends)


def _submissions_text(card: Card) -> str | None:
    submissions = _submissions_to_store(card)
    return to_json(submissions) if submissions else None


def _segment_columns(cards: Sequence[Card]) -> dict[str, list[Any]]:
    """Return the values of each column of the segment table, for these cards' segments."""
    segments = [segment for card in cards for segment in card.segments]
    columns = field_columns(segments, _SEGMENT_COLUMNS)
    columns["card_key"] = [card.key for card in cards for _ in card.segments]
    columns["position"] = [position for card in cards for position in _first_positions(card)]
    return columns


def _indexed_span(card: Card) -> Span:
    """Return the span that covers the card's first day and its segments, submitted ones too."""
    spans = [(midnight(card.first_day), midnight(card.first_day + DAY)), card.span]
    if card.submitted_segments:
        spans.append(span_of(card.submitted_segments))
    last = max(end or FOREVER for _, end in spans)
    return min(start for start, _ in spans), None if last == FOREVER else last
