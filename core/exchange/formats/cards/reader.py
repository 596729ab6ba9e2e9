"""Assembles outage cards from hourly card files."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

from core.exchange.formats.cards.layout import (
    DETAILS,
    END,
    HE,
    HOUR_COLUMNS,
    HOURS_ACROSS,
    LIMITS,
    PUBLISHED,
    ROW_LIMIT,
    START,
    TRADE_DATE,
)
from core.exchange.formats.references import Known, config_in, resource_in
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Row, Table
from core.model.card import Card, Segment, new_card_key, published_card_key
from core.model.fields import Kind
from core.model.resource import Resource
from core.model.trade_day import day_of, hour_named, midnight
from core.outages.hourly import with_hours


def read_cards(table: Table, known: Known) -> list[Card]:
    cards: dict[object, tuple[Card, list[Segment]]] = {}

    def add(row: Row) -> None:
        resource = resource_in(row, known)
        card = _card(row, resource)
        first, segments = cards.setdefault(
            card.key if card.published else card.identity, (card, [])
        )
        _check_same_details(row, first, card)
        config = config_in(row, resource)
        if table.layout is HOURS_ACROSS:
            segments[:] = _with_hours_across(row, replace(card, segments=tuple(segments)), config)
        elif not (segment := _segment(row, card, config)).is_blank:
            segments.append(segment)

    table.for_each_row(add)
    return [replace(card, segments=tuple(segments)) for card, segments in cards.values()]


def _card(row: Row, resource: Resource) -> Card:
    details = row.attributes(DETAILS)
    for field in DETAILS:
        if field.kind is Kind.INSTANT and row[field.code]:
            details[field.name] = _instant(row, field.code, resource.id)
    if row[TRADE_DATE.code] is None and row[START.code]:
        day = day_of(row.instants(START.code)[0])
    else:
        day = row.needed(TRADE_DATE.code)
    published = row[PUBLISHED.code]
    key = published_card_key(resource.id, row.needed("OMS_ID")) if published else new_card_key()
    return Card(key=key, resource_id=resource.id, day=day, **details)


def _check_same_details(row: Row, first: Card, card: Card) -> None:
    for field in DETAILS:
        given, earlier = getattr(card, field.name), getattr(first, field.name)
        if given not in (earlier, field.blank):
            cause = f"the card's first row has '{field.text(earlier)}'; make them the same"
            raise CellError(field.code, f"{cause}, or name each card in a CARD column")


def _segment(row: Row, card: Card, config: str | None) -> Segment:
    values = row.attributes(LIMITS)
    if values.get("pmax") is not None and values.get("curtailment") is not None:
        raise CellError("CURTAILMENT", "the row has a PMAX too; give one or the other")
    if row[START.code] is None:
        if row[END.code] is not None:
            raise CellError(START.code, "it is blank")
        if any(value not in (None, "") for value in values.values()):
            row.needed(HE.code if HE.code in row else START.code)
        return _in_hour(card.day, row[HE.code] or 1, config, values)
    if END.code not in row:
        raise CellError(END.code, "a START needs an END column, blank where there is no end")
    start = _instant(row, START.code, card.resource_id)
    end = row[END.code] and _instant(row, END.code, card.resource_id)
    return Segment(start, end, config, **values)


def _in_hour(day: date, ending: int, config: str | None, values: dict[str, Any]) -> Segment:
    hour = hour_named(day, ending)
    segment = Segment(midnight(day), midnight(day), config, **values)
    if hour:
        return replace(segment, start=hour.start, end=hour.end)
    return segment if segment.is_blank else replace(segment, stray_hour=ending)


def _with_hours_across(row: Row, card: Card, config: str | None) -> tuple[Segment, ...]:
    limit = row.table.header.field_for(row.needed(ROW_LIMIT.code))
    if limit is None or limit not in LIMITS:
        raise CellError(ROW_LIMIT.code, "it must be PMIN, PMAX, CURTAILMENT or REASON")
    for ending, column in HOUR_COLUMNS.items():
        value = row.table.parse(column.code, limit, row[column.code])
        if value == limit.blank:
            continue
        values = {limit.name: value}
        if limit.name == "pmin" and row["REASON"]:
            values["reason"] = row["REASON"]
        if hour := hour_named(card.day, ending):
            card = with_hours(card, {(config, hour): values})
        else:
            stray = _in_hour(card.day, ending, config, values)
            card = replace(card, segments=(*card.segments, stray))
    return card.segments


def _instant(row: Row, code: str, resource_id: str) -> datetime:
    first, *second = row.instants(code)
    if second:
        row.warn_read_as_first(code, resource_id)
    return first
