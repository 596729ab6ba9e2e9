"""This module finds, sorts and counts cards and published outages, without their segments."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import (
    Column,
    ColumnElement,
    CompoundSelect,
    Connection,
    Float,
    FromClause,
    Integer,
    Row,
    String,
    Subquery,
    and_,
    case,
    cast,
    exists,
    false,
    func,
    null,
    or_,
    select,
    true,
    union_all,
    values,
)

from core.model.fields import code_list
from core.model.life_cycle import STATES_THAT_LIMIT, CardState
from core.model.ordering import natural_order
from core.model.outage import published_key
from core.model.trade_day import DAY, Span, midnight
from core.outages.query import PUBLISHED_STATE, OutageQuery, OutageSort
from core.outages.summary import OutageOutline
from core.store.bulk import in_batches
from core.store.card_numbers import NUMBERS
from core.store.mapper import Where, table_of
from core.store.mappers import CARDS, PUBLISHED, RESOURCES
from core.store.tables import CardEventRecord, SegmentRecord

_CARD = CARDS.columns
_PUBLISHED = PUBLISHED.columns
_SEGMENT = table_of(SegmentRecord).columns
_EVENT = table_of(CardEventRecord).columns
_SHARED_COLUMNS = (
    "key",
    "resource_id",
    "outage_type",
    "nature",
    "oms_id",
    "description",
    "start",
    "end",
)
_CARD_NUMBER = re.compile(r"#?([0-9]{1,9})")


class ListedOutage(NamedTuple):
    """A listed outage is all that the tables say of one outage without its segments."""

    outline: OutageOutline  # Its `needs_update` is always False, since that is derived.
    may_need_update: bool  # If not, CAISO has just what the card says, or has nothing.
    published_mw: Decimal | None


def load(
    connection: Connection, query: OutageQuery, offset: int, limit: int | None
) -> list[ListedOutage]:
    """Return some of the outages that match, in order. Sorted by MW, the cards come last."""
    listed = _cards_and_published(query).subquery()
    source, order = _source_and_order(connection, listed, query)
    in_order = select(listed).select_from(source).order_by(*order)
    rows = connection.execute(in_order.offset(offset).limit(limit)).all()
    published_spans = _published_spans(connection, rows)
    linked_numbers = _linked_numbers(connection, rows)
    return [_listed_outage(row, published_spans, linked_numbers) for row in rows]


def position(connection: Connection, query: OutageQuery, key: str) -> int | None:
    """Return how many outages come before this one in a list, or None if it is not listed."""
    listed = _cards_and_published(query).subquery()
    source, order = _source_and_order(connection, listed, query)
    row_number = func.row_number().over(order_by=order)
    numbered = select(listed.c.key, row_number.label("row")).select_from(source).subquery().columns
    row: int | None = connection.scalar(select(numbered.row).where(numbered.key == key))
    return None if row is None else row - 1


def count_by_resource(connection: Connection, query: OutageQuery) -> dict[str, int]:
    """Return how many outages match, for each resource that has any."""
    counts: dict[str, int] = {}
    for column, where in (
        (_CARD.resource_id, card_matches(query)),
        (_PUBLISHED.resource_id, _published_is_listed(query)),
    ):
        counted = select(column, func.count()).where(where).group_by(column)
        for resource_id, count in connection.execute(counted):
            counts[resource_id] = counts.get(resource_id, 0) + count
    return counts


def card_matches(query: OutageQuery) -> Where:
    """Return the condition that a card is one that a query asks for."""
    conditions = _resource_and_period(_CARD, query)
    if query.states:
        conditions.append(_CARD.state.in_([str(state) for state in query.states]))
    if text := query.text.strip():
        conditions.append(_card_contains(text))
    return and_(true(), *conditions)


def published_matches(query: OutageQuery) -> Where:
    """Return the condition that a published outage matches a query, linked to a card or not."""
    if query.states and PUBLISHED_STATE not in query.states:
        return false()
    conditions = _resource_and_period(_PUBLISHED, query)
    if text := query.text.strip():
        conditions.append(_outage_contains(_PUBLISHED, text))
    return and_(true(), *conditions)


def _published_is_listed(query: OutageQuery) -> Where:
    """Return the condition that a published outage matches, and no listed card stands for it."""
    linked = select(_CARD.oms_id + " " + _CARD.resource_id).where(
        _CARD.oms_id != "", _card_limits_plant(), card_matches(query)
    )
    is_alone = (_PUBLISHED.oms_id + " " + _PUBLISHED.resource_id).not_in(linked)
    return and_(published_matches(query), is_alone)


def _card_limits_plant() -> Where:
    return _CARD.state.in_([str(state) for state in STATES_THAT_LIMIT])


def _resource_and_period(columns: Any, query: OutageQuery) -> list[Where]:
    conditions = []
    if query.resource_ids:
        conditions.append(columns.resource_id.in_(query.resource_ids))
    if query.first:
        since = midnight(query.first)
        conditions.append(or_(columns.end.is_(None), columns.end > since, columns.start >= since))
    if query.last:
        conditions.append(columns.start < midnight(query.last + DAY))
    return conditions


def _outage_contains(columns: Any, text: str) -> Where:
    """Return the condition that a text that both kinds of outage have contains this one."""
    resource = RESOURCES.columns
    plants = select(resource.id).where(_any_contains(text, resource.id, resource.name))
    return or_(
        columns.resource_id.in_(plants),
        columns.nature.in_(_codes_labelled("nature", text)),
        columns.outage_type.in_(_codes_labelled("outage_type", text)),
        _any_contains(text, columns.nature, columns.oms_id, columns.description),
    )


def _card_contains(text: str) -> Where:
    in_segments = (
        select(_SEGMENT.card_key)
        .where(_SEGMENT.unit != "", _any_contains(text, _SEGMENT.unit))
        .correlate(None)
    )
    in_events = select(_EVENT.card_key).where(_any_contains(text, _EVENT.note, _EVENT.spoke_to))
    conditions = [
        _outage_contains(_CARD, text),
        _any_contains(text, _CARD.name, _CARD.substitute),
        _CARD.key.in_(in_segments),
        _CARD.key.in_(in_events),
    ]
    if number := _CARD_NUMBER.fullmatch(text):
        numbered = select(NUMBERS.c.card_key).where(NUMBERS.c.number == int(number[1]))
        conditions.append(_CARD.key.in_(numbered.correlate(None)))
    return or_(*conditions)


def _codes_labelled(list_name: str, text: str) -> list[str]:
    return [code for code, label in code_list(list_name).items() if text.lower() in label.lower()]


def _any_contains(text: str, *columns: ColumnElement[str]) -> Where:
    """Return the condition that one of the columns contains this plain text, in any case."""
    if "\0" in text:  # No stored text has one, and PostgreSQL refuses it.
        return false()
    if text.isascii():
        return or_(*(column.icontains(text, autoescape=True) for column in columns))
    # SQLite, and PostgreSQL in some locales, know the cases of ASCII letters only.
    pattern = "".join(_in_either_case(character) for character in text)
    # A pattern is slow to match, so it is tried only where the longest ASCII part is found.
    ascii_part = max(re.findall(r"[ -~]*", text), key=len)
    return or_(
        *(
            and_(column.icontains(ascii_part, autoescape=True), column.regexp_match(pattern))
            for column in columns
        )
    )


def _in_either_case(character: str) -> str:
    cases = {case for case in (character, character.lower(), character.upper()) if len(case) == 1}
    return f"[{''.join(sorted(cases))}]" if len(cases) > 1 else re.escape(character)


def _cards_and_published(query: OutageQuery) -> CompoundSelect[Any]:
    # The MW that a unit outage takes depend on other cards, so they may change on their own.
    has_unit_out = exists().where(_SEGMENT.card_key == _CARD.key, _SEGMENT.unit_out)
    may_need_update = or_(_CARD.submissions.is_not(None), and_(_CARD.was_submitted, has_unit_out))
    cards = (
        select(
            *(_CARD[name] for name in _SHARED_COLUMNS),
            NUMBERS.c.number,
            _CARD.state,
            _CARD.name,
            may_need_update.label("may_need_update"),
            cast(null(), Float).label("mw"),
        )
        .join(NUMBERS, NUMBERS.c.card_key == _CARD.key)
        .where(card_matches(query))
    )
    published = select(
        *(_PUBLISHED[name] for name in _SHARED_COLUMNS),
        cast(null(), Integer),
        cast(null(), String),
        cast(null(), String),
        false(),
        _PUBLISHED.most_mw,
    ).where(_published_is_listed(query))
    return union_all(cards, published)


def _source_and_order(
    connection: Connection, listed: Subquery, query: OutageQuery
) -> tuple[FromClause, list[ColumnElement[Any]]]:
    """Return what to select the listed outages from, and what to sort them by.

    Neither database knows the natural order of names, so the plants' ranks are sent to it.
    """
    fleet = RESOURCES.load_fleet(connection) if query.sort is OutageSort.RESOURCE else []
    if not fleet:
        return listed, _order(listed.c, listed.c[query.sort.value], query)
    fleet.sort(key=lambda entry: natural_order(entry.label))
    ranks = (
        values(Column("id", String), Column("place", Integer))
        .data([(entry.id, place) for place, entry in enumerate(fleet)])
        .cte("ranks")
    )
    source = listed.outerjoin(ranks, ranks.c.id == listed.c.resource_id)
    return source, _order(listed.c, ranks.c.place, query)


def _order(
    listed: Any, sorted_by: ColumnElement[Any], query: OutageQuery
) -> list[ColumnElement[Any]]:
    """Return what to sort by. Published outages have no number or state, and follow the cards."""
    columns = [sorted_by]
    if query.sort is OutageSort.STATE:
        ranks = {str(state): rank for rank, state in enumerate(CardState)}
        columns = [case(ranks, value=listed.state)]
    elif query.sort is OutageSort.OMS_ID:  # As numbers, the shorter ones are the smaller.
        columns = [func.nullif(func.length(listed.oms_id), 0), listed.oms_id]
    if query.sort is OutageSort.END and query.descending:  # No end is the latest of all.
        order = [listed.end.desc().nulls_first()]
    else:
        order = [(column.desc() if query.descending else column).nulls_last() for column in columns]
    return [*order, listed.start, listed.number.nulls_last(), listed.key]


def _published_spans(connection: Connection, rows: Sequence[Row[Any]]) -> dict[str, Span]:
    """Return the span of the published outage that each of these cards is linked to, by card."""
    wanted = {
        row.key: published_key(row.resource_id, row.oms_id)
        for row in rows
        if row.oms_id and row.state in STATES_THAT_LIMIT
    }
    spans = {}
    for keys in in_batches(sorted(set(wanted.values()))):
        query = select(_PUBLISHED.key, _PUBLISHED.start, _PUBLISHED.end)
        for key, start, end in connection.execute(query.where(_PUBLISHED.key.in_(keys))):
            spans[key] = (start, end)
    return {card_key: spans[key] for card_key, key in wanted.items() if key in spans}


def _linked_numbers(connection: Connection, rows: Sequence[Row[Any]]) -> dict[str, int]:
    """Return the number of the card that each published outage is linked to, by its key."""
    if all(row.number for row in rows):
        return {}
    query = (
        select(_CARD.resource_id, _CARD.oms_id, NUMBERS.c.number)
        .join(NUMBERS, NUMBERS.c.card_key == _CARD.key)
        .where(_CARD.oms_id != "", _card_limits_plant())
    )
    return {
        published_key(resource_id, oms_id): number
        for resource_id, oms_id, number in connection.execute(query)
    }


def _listed_outage(
    row: Row[Any], published_spans: dict[str, Span], linked_numbers: dict[str, int]
) -> ListedOutage:
    key, resource_id, outage_type, nature, oms_id, description, start, end, *rest = list(row)
    number, state, name, may_need_update, mw = rest
    outline = OutageOutline(
        key=key,
        number=number,
        state=CardState(state) if state else None,
        needs_update=False,
        resource_id=resource_id,
        name=name or "",
        outage_type=outage_type,
        nature=nature,
        oms_id=oms_id,
        description=description,
        start=start,
        end=end,
        published_span=published_spans.get(key),
        linked_number=linked_numbers.get(key),
    )
    published_mw = None if mw is None else Decimal(repr(mw).removesuffix(".0"))
    return ListedOutage(outline, bool(may_need_update), published_mw)
