"""Assembles outage cards from hourly card files."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any

from core.exchange.formats.cards.layout import (
    AS_SUBMITTED,
    DETAILS,
    END,
    HE,
    HOUR_COLUMNS,
    HOURS_ACROSS,
    LIMITS,
    PUBLISHED,
    ROW_KIND,
    ROW_LIMIT,
    START,
    TRADE_DATE,
)
from core.exchange.formats.references import Known, config_in, resource_in
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Row, Table
from core.model.card import Card, Segment, Statement, new_card_key, published_card_key
from core.model.fields import Kind
from core.model.resource import Resource
from core.model.trade_day import day_of, hour_named, midnight
from core.model.wording import listed
from core.outages.hourly import with_hours


@dataclass
class ReadCard:
    card: Card  # with the details of its first row
    typed: list[Segment] = field(default_factory=list)
    worked_out: list[Segment] = field(default_factory=list)
    told: Statement | None = None

    @property
    def whole(self) -> Card:
        return replace(self.card, segments=tuple(self.typed), told=self.told)


def read_cards(table: Table, known: Known) -> list[ReadCard]:
    cards: dict[object, ReadCard] = {}

    def add(row: Row) -> None:
        resource = resource_in(row, known)
        card, config = _card(row, resource), config_in(row, resource)
        kind = "" if table.layout is HOURS_ACROSS else row[ROW_KIND.code]
        read = cards.setdefault(card.key if card.published else card.identity, ReadCard(card))
        _check_same_details(row, read.card, card)
        if kind and kind not in ROW_KIND.choices:
            raise CellError(ROW_KIND.code, f"it must be blank, {listed(ROW_KIND.choices, 'or')}")
        if table.layout is HOURS_ACROSS:
            read.typed[:] = _with_hours_across(row, read.whole, config)
        elif (segment := _segment(row, card, config)).is_blank:
            return
        elif kind == AS_SUBMITTED:
            told = read.told or read.card.as_typed
            read.told = replace(told, segments=(*told.segments, segment))
        else:
            (read.worked_out if kind else read.typed).append(segment)

    table.for_each_row(add)
    return list(cards.values())


def _card(row: Row, resource: Resource) -> Card:
    details = row.attributes(DETAILS)
    for each in DETAILS:
        if each.kind is Kind.INSTANT and row[each.code]:
            details[each.name] = _instant(row, each.code, resource.id)
    if row[TRADE_DATE.code] is None and row[START.code]:
        day = day_of(row.instants(START.code)[0])
    else:
        day = row.needed(TRADE_DATE.code)
    published = row[PUBLISHED.code]
    key = published_card_key(resource.id, row.needed("OMS_ID")) if published else new_card_key()
    return Card(key=key, resource_id=resource.id, day=day, **details)


def _check_same_details(row: Row, first: Card, card: Card) -> None:
    for each in DETAILS:
        given, earlier = getattr(card, each.name), getattr(first, each.name)
        if given not in (earlier, each.blank):
            cause = f"the card's first row has '{each.text(earlier)}'; make them the same"
            raise CellError(each.code, f"{cause}, or name each card in a CARD column")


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
