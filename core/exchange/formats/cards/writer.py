"""Outage cards as an hourly card file that imports back unchanged."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from core.exchange.formats.cards.layout import (
    DETAILS,
    END,
    HE,
    LIMITS,
    PUBLISHED,
    START,
    TRADE_DATE,
)
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.writing.tables import OutputTable, write_tables
from core.model.card import Card, Segment
from core.model.trade_day import hours_of

_COLUMNS = [RES_ID, CONFIG_ID, TRADE_DATE, HE, START, END, *LIMITS, *DETAILS, PUBLISHED]
_ALWAYS_WRITTEN = ("RES_ID", "CONFIG_ID", "TRADE_DATE", "HE", "PMIN", "PMAX", "REASON")


def write_cards(path: Path, cards: Sequence[Card], title: str) -> None:
    rows = [_row(card, segment) for card in cards for segment in card.segments or [None]]
    used = {code for row in rows for code, value in row.items() if value not in (None, "")}
    used |= {*_ALWAYS_WRITTEN, "NATURE_OF_WORK"} | ({END.code} if START.code in used else set())
    columns = [each for each in _COLUMNS if each.code in used]
    cells = [[row.get(each.code) for each in columns] for row in rows]
    write_tables(path, [OutputTable("CARD", title, columns, cells)], [".xlsx", ".csv"])


def _row(card: Card, segment: Segment | None) -> dict[str, Any]:
    row = {each.code: getattr(card, each.name) for each in (TRADE_DATE, *DETAILS)}
    row |= {RES_ID.code: card.resource_id, PUBLISHED.code: card.published or None}
    if segment is None:
        return row
    row |= {each.code: getattr(segment, each.name) for each in LIMITS}
    row[CONFIG_ID.code] = segment.config
    span = segment.start, segment.end
    filled = (hour.ending for hour in hours_of(card.day) if (hour.start, hour.end) == span)
    if ending := next(filled, segment.stray_hour):
        return row | {HE.code: ending}
    return row | {START.code: segment.start, END.code: segment.end}
