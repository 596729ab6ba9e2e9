"""A day's cards as a table that imports back to the same day and, in a workbook, for reading."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from core.exchange.formats.cards.handover import Handover
from core.exchange.formats.cards.layout import (
    AS_SUBMITTED,
    DETAILS,
    END,
    HE,
    LIMITS,
    PUBLISHED,
    ROW_KIND,
    START,
    TRADE_DATE,
    WORKED_OUT,
)
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.writing.pages import Page
from core.exchange.writing.tables import OutputTable, write_tables
from core.model.card import Card, Segment
from core.model.trade_day import hours_of
from core.outages.statements import Status

_COLUMNS = [RES_ID, CONFIG_ID, TRADE_DATE, HE, START, END, *LIMITS, ROW_KIND, *DETAILS, PUBLISHED]
_ALWAYS_WRITTEN = ("RES_ID", "CONFIG_ID", "TRADE_DATE", "HE", "PMIN", "PMAX", "REASON")


def write_cards(path: Path, handovers: Sequence[Handover], title: str) -> None:
    rows = [row for each in handovers for row in _rows(each)]
    used = {code for row in rows for code, value in row.items() if value not in (None, "")}
    used |= {*_ALWAYS_WRITTEN, "NATURE_OF_WORK"} | ({END.code} if START.code in used else set())
    columns = [each for each in _COLUMNS if each.code in used]
    cells = [[row.get(each.code) for each in columns] for row in rows]
    pages = [
        Page("Change points", title, [b for each in handovers for b in each.card_blocks()]),
        Page("Net and cost", title, [b for each in handovers for b in each.net_blocks()]),
    ]
    write_tables(path, [OutputTable("CARD", title, columns, cells)], [".xlsx", ".csv"], pages)


def _rows(handover: Handover) -> Iterator[dict[str, Any]]:
    for key, standing in handover.day.standings.items():
        card = handover.sent.get(key, standing.card)
        is_outdated = standing.status is Status.OUTDATED and key not in handover.sent
        told = card.told.segments if card.told and is_outdated else ()
        for kind, segments in (
            ("", card.segments or [None]),
            (WORKED_OUT, standing.worked_out),
            (AS_SUBMITTED, told),
        ):
            yield from (_row(card, each) | {ROW_KIND.code: kind} for each in segments)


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
