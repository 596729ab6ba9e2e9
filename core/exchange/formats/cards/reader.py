"""Assembles outage cards from hourly card files."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from core.exchange.formats.cards.gathering import ReadCard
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
    level_and_limit,
)
from core.exchange.formats.clock_change import counted_in_order, hours_meant
from core.exchange.formats.references import Known, config_in, levels_of, resource_in
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.card import Card, Segment, new_card_key, published_card_key
from core.model.fields import Field, Kind, fields_of
from core.model.resource import Resource
from core.model.trade_day import REPEATED_HE, day_of, hour_named, midnight
from core.model.wording import listed

_SERIES = [RES_ID, CONFIG_ID, ROW_KIND, *(f for f in DETAILS if f.name in ("name", "nature"))]
_UNIT, _REASON = fields_of(Segment)["unit"], fields_of(Segment)["reason"]
_VALUES = [each for each in LIMITS if each is not _UNIT]


def read_cards(tables: Sequence[Table], known: Known) -> list[ReadCard]:
    cards: dict[Hashable, ReadCard] = {}

    def add(endings: Mapping[int, int], row: Row) -> None:
        resource = resource_in(row, known)
        card = _card(row, resource)
        read = cards.setdefault(_identity(card), ReadCard(card))
        read.card = _with_details(row, read.card, card)
        if row.table.layout is HOURS_ACROSS:
            _add_hours_across(row, read, resource)
        else:
            _add_row(row, read, resource, endings.get(row.index) or row[HE.code])

    for table in tables:
        table.for_each_row(partial(add, hours_meant(table, TRADE_DATE, HE, _SERIES, LIMITS)))
    return list(cards.values())


def _identity(card: Card) -> Hashable:
    return card.key if card.published else card.identity


def _card(row: Row, resource: Resource) -> Card:
    details = row.attributes(DETAILS)
    for each in DETAILS:
        if each.kind is Kind.INSTANT and row[each.code]:
            details[each.name] = row.instant(each.code, resource.id)
    if row[TRADE_DATE.code] is None and row.get(START.code):
        day = day_of(row.instants(START.code)[0])
    else:
        day = row.needed(TRADE_DATE.code)
    published = row[PUBLISHED.code]
    key = published_card_key(resource.id, row.needed("OMS_ID")) if published else new_card_key()
    return Card(key=key, resource_id=resource.id, day=day, **details)


def _with_details(row: Row, first: Card, card: Card) -> Card:
    """A detail may be on any of a card's rows."""
    for each in DETAILS:
        given, earlier = getattr(card, each.name), getattr(first, each.name)
        if given in (earlier, each.blank):
            continue
        if earlier != each.blank:
            cause = f"an earlier row of the card has '{each.text(earlier)}'; make them the same"
            raise CellError(each.code, f"{cause}, or name each card in a CARD column")
        first = replace(first, **{each.name: given})
    return first


def _add_row(row: Row, read: ReadCard, resource: Resource, ending: int | None) -> None:
    if (kind := row[ROW_KIND.code]) and kind not in ROW_KIND.choices:
        raise CellError(ROW_KIND.code, f"it must be blank, {listed(ROW_KIND.choices, 'or')}")
    given = {each: row[each.code] for each in _VALUES if row[each.code] not in (None, "")}
    values = {each.name: value for each, value in given.items()}
    if {"pmax", "curtailment"} <= values.keys():
        raise CellError("CURTAILMENT", "the row has a PMAX too; give one or the other")
    if not (given or row[_UNIT.code]):
        return
    place = replace(_span(row, read.card, ending), config=config_in(row, resource))
    place = replace(place, unit=row[_UNIT.code])
    if kind:
        segment = replace(place, **values)
        if row.claim((_identity(read.card), kind, segment), ROW_KIND.code):
            (read.told if kind == AS_SUBMITTED else read.worked_out).append(segment)
        return
    if not given:
        row.claim((_identity(read.card), place), _UNIT.code)
    for each, value in given.items():
        _claim(row, each.code, read, resource, replace(place, **{each.name: value}), each)
    read.add(place, values)


def _claim(
    row: Row, code: str, read: ReadCard, resource: Resource, entry: Segment, limit: Field
) -> None:
    name, value, stage = limit.name, getattr(entry, limit.name), resource.stage(entry.config)
    if name == "curtailment":
        name, value = "pmax", ((stage and stage.pmax) or 0) - value
    unit = entry.unit if name == "unit_out" else ""
    place = Segment(entry.start, entry.end, entry.config, stray_hour=entry.stray_hour, unit=unit)
    row.claim((_identity(read.card), place, name), code, value)
    if limit.kind is Kind.NUMBER and entry.runs_forward:
        read.note_source(place, name, value, (row.table, row.index, code))


def _span(row: Row, card: Card, ending: int | None) -> Segment:
    if row[START.code] is None:
        if row[END.code] is not None:
            raise CellError(START.code, "it is blank")
        return _hour(card.day, ending or row.needed(HE.code if HE.code in row else START.code))
    if END.code not in row:
        raise CellError(END.code, "a START needs an END column, blank where there is no end")
    end = row[END.code] and row.instant(END.code, card.resource_id)
    return Segment(row.instant(START.code, card.resource_id), end)


def _hour(day: date, ending: int) -> Segment:
    if hour := hour_named(day, ending):
        return Segment(hour.start, hour.end)
    return Segment(midnight(day), midnight(day), stray_hour=ending)


def _add_hours_across(row: Row, read: ReadCard, resource: Resource) -> None:
    table, day = row.table, read.card.day
    level, limit = level_and_limit(row.needed(ROW_LIMIT.code))
    levels = levels_of(resource)
    if limit is None or (level and level not in levels):
        raise CellError(ROW_LIMIT.code, "it must be PMIN, PMAX, CURTAILMENT or REASON")
    config = levels[level] if level else config_in(row, resource)
    placed = sorted((table.columns[f.code][0], n) for n, f in HOUR_COLUMNS.items() if f.code in row)
    written = [n for _, n in placed if n != REPEATED_HE or row[HOUR_COLUMNS[n].code]]
    meant = counted_in_order(written, day, table.sheet, table.reading) or written
    for ending, code in zip(meant, (HOUR_COLUMNS[n].code for n in written), strict=True):
        if (value := table.parse(code, limit, row[code])) == limit.blank:
            continue
        place, values = replace(_hour(day, ending), config=config), {limit.name: value}
        _claim(row, code, read, resource, replace(place, **values), limit)
        if limit.name == "pmin" and row[_REASON.code]:
            values[_REASON.name] = row[_REASON.code]
        read.add(place, values)
