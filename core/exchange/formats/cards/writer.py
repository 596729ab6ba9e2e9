"""This module writes a day's cards as a table that imports back to the same day.

A workbook also gets two pages for reading: the change points, and the net limits with their cost.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from core.exchange.formats.cards.handover import Handover
from core.exchange.formats.cards.layout import (
    AS_SUBMITTED,
    DERIVED,
    DETAIL_COLUMNS,
    END,
    HE,
    LIMIT_COLUMNS,
    PUBLISHED,
    ROW_KIND,
    START,
    TRADE_DATE,
)
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.writing.cells import OutputTable
from core.exchange.writing.pages import ReportPage
from core.exchange.writing.tables import write_tables
from core.model.card import Card, Segment
from core.model.trade_day import hours_of
from core.outages.statements import SubmissionStatus

_COLUMNS = [
    RES_ID,
    CONFIG_ID,
    TRADE_DATE,
    HE,
    START,
    END,
    *LIMIT_COLUMNS,
    ROW_KIND,
    *DETAIL_COLUMNS,
    PUBLISHED,
]
_CODES_ALWAYS_WRITTEN = (
    "RES_ID",
    "CONFIG_ID",
    "TRADE_DATE",
    "HE",
    "PMIN",
    "PMAX",
    "REASON",
    "NATURE_OF_WORK",
)


def write_cards(path: Path, handovers: Sequence[Handover], title: str) -> None:
    """Write each resource's cards to an .xlsx or .csv file. Unused optional columns are omitted."""
    rows = [row for handover in handovers for row in _handover_rows(handover)]
    used_codes = {code for row in rows for code, value in row.items() if value not in (None, "")}
    used_codes.update(_CODES_ALWAYS_WRITTEN)
    if START.code in used_codes:  # An import needs END beside it, even if that is all blank.
        used_codes.add(END.code)
    columns = [column for column in _COLUMNS if column.code in used_codes]
    cells = [[row.get(column.code) for column in columns] for row in rows]
    card_blocks = [block for handover in handovers for block in handover.card_blocks()]
    net_blocks = [block for handover in handovers for block in handover.net_blocks()]
    pages = [
        ReportPage("Change points", title, card_blocks),
        ReportPage("Net and cost", title, net_blocks),
    ]
    write_tables(path, [OutputTable("CARD", title, columns, cells)], [".xlsx", ".csv"], pages)


def _handover_rows(handover: Handover) -> Iterator[dict[str, Any]]:
    """Yield each card's rows: as typed, as derived, and as CAISO has them if that is outdated."""
    for key, card_status in handover.day.card_statuses.items():
        card = handover.being_submitted.get(key, card_status.card)
        needs_update = (
            card_status.status is SubmissionStatus.OUTDATED and key not in handover.being_submitted
        )
        if not card.segments:
            yield _card_cells(card) | {ROW_KIND.code: ""}
        for segment in card.segments:
            yield _segment_row(card, segment, "")
        for segment in card_status.derived_segments:
            yield _segment_row(card, segment, DERIVED)
        if needs_update and card.submitted_statement:
            for segment in card.submitted_statement.segments:
                yield _segment_row(card, segment, AS_SUBMITTED)


def _card_cells(card: Card) -> dict[str, Any]:
    """Return the cells that all of a card's rows share, by column code."""
    cells = {column.code: getattr(card, column.name) for column in (TRADE_DATE, *DETAIL_COLUMNS)}
    cells[RES_ID.code] = card.resource_id
    cells[PUBLISHED.code] = True if card.is_published else None
    return cells


def _segment_row(card: Card, segment: Segment, row_kind: str) -> dict[str, Any]:
    """Return a segment's row by column code, with an hour ending or else a start and an end."""
    row = _card_cells(card)
    row |= {column.code: getattr(segment, column.name) for column in LIMIT_COLUMNS}
    row[CONFIG_ID.code] = segment.config
    row[ROW_KIND.code] = row_kind
    if ending := _hour_ending(card, segment):
        row[HE.code] = ending
    else:
        row[START.code] = segment.start
        row[END.code] = segment.end
    return row


def _hour_ending(card: Card, segment: Segment) -> int | None:
    """Return the hour of the card's day that a segment exactly covers, or else its stray hour."""
    for hour in hours_of(card.day):
        if (hour.start, hour.end) == (segment.start, segment.end):
            return hour.ending
    return segment.stray_hour
