"""Cards as rows: one for the card, and one for each of its segments."""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import groupby, starmap, zip_longest
from operator import attrgetter, itemgetter
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection, bindparam, select

from core.model.card import Card, Segment, Statement
from core.model.memory import for_each
from core.model.trade_day import DAY, Span, midnight
from core.store.bulk import insert_columns
from core.store.documents import from_document, to_document
from core.store.shelf import Shelf, Where, narrowed, table_of
from core.store.tables import CardRecord, SegmentRecord

_NAMES = tuple(field.name for field in fields(Card) if field.name != "segments")
_SEGMENT_NAMES = tuple(field.name for field in fields(Segment))
_SEGMENTS = table_of(SegmentRecord)
_DELETE_RUN = _SEGMENTS.delete().where(
    _SEGMENTS.c.card_key == bindparam("own"),
    _SEGMENTS.c.position >= bindparam("first"),
    _SEGMENTS.c.position < bindparam("beyond"),
)
_BUT_KEY = itemgetter(slice(1, None))
_CARDS_A_BATCH, _CARDS_REMEMBERED, _MANY_SEGMENTS = 1000, 200, 48
_documents = for_each(to_document, 4000)


class CardShelf(Shelf[Card]):
    record = CardRecord

    def __init__(self) -> None:
        super().__init__()
        self._recent: dict[tuple[str, str], Card] = {}  # by key and stamp
        order = (self.c.day, self.c.name, self.c.nature, self.c.key)
        self._cards = select(self.c.stamp, *(self.c[name] for name in _NAMES)).order_by(*order)
        self._update = self.table.update().where(self.c.key == bindparam("own"))
        parts = _SEGMENTS.c
        self._segments = (
            select(parts.card_key, *(parts[name] for name in _SEGMENT_NAMES))
            .join(self.table)
            .order_by(parts.card_key, parts.position)
        )

    def describe(self, value: Card) -> str:
        return f"The card of {value.day} for {value.resource_id}"

    def load(self, connection: Connection, where: Where) -> list[Card]:
        rows = connection.execute(narrowed(self._cards, where)).all()
        recent = self._recent
        known = {row.key: card for row in rows if (card := recent.get((row.key, row.stamp)))}
        if len(known) == len(rows):
            return list(known.values())
        wanted = self._segments.where(where & self.c.key.not_in(known) if known else where)
        found = groupby(connection.execute(wanted), itemgetter(0))
        segments = {key: tuple(starmap(Segment, map(_BUT_KEY, own))) for key, own in found}
        cards = {
            (row.key, row.stamp): known.get(row.key) or _card(row[1:], segments.get(row.key, ()))
            for row in rows
        }
        self._remember(cards)
        return list(cards.values())

    def row(self, value: Card) -> dict[str, Any]:
        return {name: column[0] for name, column in _card_columns([value]).items()}

    def document(self, value: Card) -> str:
        """An edit leaves most of a long card's segments as they were, and so their text."""
        if len(value.segments) < _MANY_SEGMENTS:
            return to_document(value)
        rest = to_document(replace(value, segments=())).removesuffix("}")
        return f'{rest},"segments":[{",".join(_documents(value.segments))}]}}'

    def replace(
        self, connection: Connection, pairs: Sequence[tuple[Card | None, Card | None]]
    ) -> None:
        """A lone card, as typing changes it, keeps the rows of the segments that are the same."""
        match pairs:
            case [(Card() as before, Card() as after)] if before.key == after.key:
                self._amend(connection, before, after)
            case _:
                super().replace(connection, pairs)

    def add(self, connection: Connection, values: Sequence[Card]) -> None:
        stamp = uuid4().hex
        values = sorted(values, key=attrgetter("key"))  # an index grows fastest in order
        for first in range(0, len(values), _CARDS_A_BATCH):
            cards = values[first : first + _CARDS_A_BATCH]
            columns = _card_columns(cards) | {"stamp": [stamp] * len(cards)}
            insert_columns(connection, self.table, columns)
            _insert_segments(
                connection,
                [card.key for card in cards for _ in card.segments],
                [n for card in cards for n in range(len(card.segments))],
                [each for card in cards for each in card.segments],
            )
        self._remember({(card.key, stamp): card for card in values[:_CARDS_REMEMBERED]})

    def _amend(self, connection: Connection, before: Card, after: Card) -> None:
        old, new, stamp = before.segments, after.segments, uuid4().hex
        differing = [n for n, pair in enumerate(zip_longest(old, new)) if pair[0] is not pair[1]]
        first, beyond = (differing[0], differing[-1] + 1) if differing else (0, 0)
        connection.execute(self._update, self.row(after) | {"stamp": stamp, "own": after.key})
        connection.execute(_DELETE_RUN, {"own": after.key, "first": first, "beyond": beyond})
        added = new[first:beyond]
        positions = range(first, first + len(added))
        _insert_segments(connection, [after.key] * len(added), positions, added)
        self._remember({(after.key, stamp): after})

    def _remember(self, cards: dict[tuple[str, str], Card]) -> None:
        """Replaces the collection whole, since another thread may be reading it."""
        if len(cards) <= _CARDS_REMEMBERED:
            self._recent = (self._recent if len(self._recent) < _CARDS_REMEMBERED else {}) | cards


def _card_columns(cards: Sequence[Card]) -> dict[str, Sequence[Any]]:
    columns: dict[str, Sequence[Any]] = {name: [*map(attrgetter(name), cards)] for name in _NAMES}
    starts, ends = zip(*map(_span, cards), strict=True)
    told = [each and to_document(each) for each in columns["told"]]
    return columns | {"told": told, "span_start": starts, "span_end": ends}


def _span(card: Card) -> Span:
    first, last = midnight(card.day), midnight(card.day + DAY)
    is_open = False
    for row in card.reach:
        start, end = row.start, row.end
        if start < first:
            first = start
        if end is None:
            is_open = True
        elif end > last or start > last:
            last = max(start, end)
    return first, None if is_open else last


def _insert_segments(
    connection: Connection, keys: list[str], positions: Sequence[int], segments: Sequence[Segment]
) -> None:
    columns = _segment_columns(segments) | {"card_key": keys, "position": positions}
    insert_columns(connection, _SEGMENTS, columns)


def _segment_columns(rows: Sequence[Segment]) -> dict[str, Sequence[Any]]:
    if not _are_bare_curtailments(rows):
        return {name: [*map(attrgetter(name), rows)] for name in _SEGMENT_NAMES}
    return {
        "start": [each.start for each in rows],
        "end": [each.end for each in rows],
        "curtailment": [each.curtailment for each in rows],
        "as_of": [each.as_of for each in rows],
        "reason": [""] * len(rows),
        "unit": [""] * len(rows),
    }


def _are_bare_curtailments(rows: Sequence[Segment]) -> bool:
    """As CAISO's report has by the hundred thousand. Spelt out, it is several times faster."""
    return all(
        (s.config is None and s.pmin is None and s.pmax is None and s.stray_hour is None)
        and (s.unit_out is None and s.ramp_rate is None and not s.reason and not s.unit)
        and (s.reg_up is None and s.reg_down is None and s.spin is None and s.non_spin is None)
        for s in rows
    )


def _card(row: Sequence[Any], segments: tuple[Segment, ...]) -> Card:
    values = dict(zip(_NAMES, row, strict=True))
    values["told"] = values["told"] and from_document(Statement, values["told"])
    return Card(**values, segments=segments)
