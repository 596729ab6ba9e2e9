"""This module stores a card as rows: one for the card, and one for each of its segments."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection, RowMapping, select

from core.model.card import Card, Segment, Statement
from core.model.trade_day import DAY, Span, midnight
from core.store.bulk import insert_columns
from core.store.documents import from_json, to_json
from core.store.mapper import TableMapper, Where, columns_by_field, table_of
from core.store.tables import CardRecord, SegmentRecord

_SEGMENT_TABLE = table_of(SegmentRecord)
_CARD_COLUMNS = columns_by_field(Card, table_of(CardRecord), stored_elsewhere=["segments"])
_SEGMENT_COLUMNS = columns_by_field(Segment, _SEGMENT_TABLE)
_STATEMENT_COLUMN = "told"  # It holds the submitted statement, as JSON.
_CARDS_PER_BATCH = 1000  # This bounds the memory that a large import's columns take.


class CardMapper(TableMapper[Card]):
    """This mapper stores cards. Deleting a card's row deletes its segments' rows by cascade."""

    def __init__(self) -> None:
        super().__init__(CardRecord)

    def describe(self, value: Card) -> str:
        return f"The card of {value.day} for {value.resource_id}"

    def load(self, connection: Connection, where: Where) -> list[Card]:
        columns = self.columns
        order = (columns.day, columns.name, columns.nature, columns.key)
        query = select(*(columns[column] for column in _CARD_COLUMNS.values()))
        rows = connection.execute(query.where(where).order_by(*order)).mappings().all()
        if not rows:
            return []
        segments = self._load_segments(connection, where)
        return [_card_from_row(row, segments[row["key"]]) for row in rows]

    def insert(self, connection: Connection, values: Sequence[Card]) -> None:
        cards = sorted(values, key=lambda card: card.key)  # An index grows fastest in order.
        for first in range(0, len(cards), _CARDS_PER_BATCH):
            batch = cards[first : first + _CARDS_PER_BATCH]
            insert_columns(connection, self.table, _card_columns(batch))
            insert_columns(connection, _SEGMENT_TABLE, _segment_columns(batch))

    def _load_segments(
        self, connection: Connection, where: Where
    ) -> defaultdict[str, list[Segment]]:
        """Return the segments, in order, of the cards that meet the condition, by card key."""
        columns = _SEGMENT_TABLE.columns
        query = (
            select(columns.card_key, *(columns[column] for column in _SEGMENT_COLUMNS.values()))
            .join(self.table)
            .where(where)
            .order_by(columns.card_key, columns.position)
        )
        segments = defaultdict(list)
        for card_key, *values in connection.execute(query):
            segments[card_key].append(Segment(*values))
        return segments


def _card_from_row(row: RowMapping, segments: Sequence[Segment]) -> Card:
    stored = dict(row)
    if stored[_STATEMENT_COLUMN]:
        stored[_STATEMENT_COLUMN] = from_json(Statement, stored[_STATEMENT_COLUMN])
    values = {field: stored[column] for field, column in _CARD_COLUMNS.items()}
    return Card(**values, segments=tuple(segments))


def _card_columns(cards: Sequence[Card]) -> dict[str, list[Any]]:
    """Return the values of each column of the card table, for these cards."""
    columns = _field_columns(cards, _CARD_COLUMNS)
    columns[_STATEMENT_COLUMN] = [
        to_json(statement) if statement else None for statement in columns[_STATEMENT_COLUMN]
    ]
    spans = [_indexed_span(card) for card in cards]
    columns["span_start"] = [start for start, _ in spans]
    columns["span_end"] = [end for _, end in spans]
    columns["stamp"] = [uuid4().hex] * len(cards)
    return columns


def _segment_columns(cards: Sequence[Card]) -> dict[str, list[Any]]:
    """Return the values of each column of the segment table, for these cards' segments."""
    segments = [segment for card in cards for segment in card.segments]
    columns = _field_columns(segments, _SEGMENT_COLUMNS)
    columns["card_key"] = [card.key for card in cards for _ in card.segments]
    columns["position"] = [position for card in cards for position in range(len(card.segments))]
    return columns


def _field_columns(values: Sequence[object], columns: Mapping[str, str]) -> dict[str, list[Any]]:
    """Return each field's values by column name. `columns` gives the column for each field."""
    return {
        column: [getattr(value, field) for value in values] for field, column in columns.items()
    }


def _indexed_span(card: Card) -> Span:
    """Return the span that covers the card's trade day and its segments, submitted ones too.

    Its end is None if any segment has no end.
    """
    first = midnight(card.day)
    last = midnight(card.day + DAY)
    is_open = False
    for segment in card.current_and_submitted_segments:
        first = min(first, segment.start)
        if segment.end is None:
            is_open = True
        else:
            last = max(last, segment.start, segment.end)  # A segment may run backwards.
    return first, None if is_open else last
