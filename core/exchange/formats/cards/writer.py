"""This module writes a day's cards as a table that imports back to the same day.

A workbook also gets two pages for reading: the change points, and the net limits with their cost.
"""

from collections.abc import Iterator, Sequence
from datetime import date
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
from core.model.fields import fields_of
from core.model.outage import Outage
from core.model.segment import Segment
from core.model.trade_day import hours_of, trade_day_of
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
        card_cells = _detail_cells(card) | {TRADE_DATE.code: card.first_day}
        if not card.segments:
            yield card_cells | {ROW_KIND.code: ""}
        for segment in card.segments:
            yield _segment_row(card_cells, segment, "")
        for segment in (*card_status.derived_segments, *card_status.capped_segments):
            yield _segment_row(card_cells, segment, DERIVED)
        if needs_update:
            for segment in card.submitted_segments:
                yield _segment_row(card_cells, segment, AS_SUBMITTED)
    for outage in handover.day.published:
        first_day = trade_day_of(outage.span[0])
        outage_cells = _detail_cells(outage) | {TRADE_DATE.code: first_day, PUBLISHED.code: True}
        for segment in outage.segments:
            yield _segment_row(outage_cells, segment, "")


def _detail_cells(outage: Outage) -> dict[str, Any]:
    """Return the resource and the details that all of an outage's rows share, by column code."""
    own_fields = fields_of(type(outage))
    columns = [column for column in DETAIL_COLUMNS if column.name in own_fields]
    cells = {column.code: getattr(outage, column.name) for column in columns}
    return cells | {RES_ID.code: outage.resource_id}


def _segment_row(shared_cells: dict[str, Any], segment: Segment, row_kind: str) -> dict[str, Any]:
    """Return a segment's row by column code, with an hour ending or else a start and an end."""
    row = shared_cells | {column.code: getattr(segment, column.name) for column in LIMIT_COLUMNS}
    row[CONFIG_ID.code] = segment.config
    row[ROW_KIND.code] = row_kind
    if ending := _hour_ending(row[TRADE_DATE.code], segment):
        row[HE.code] = ending
    else:
        row[START.code] = segment.start
        row[END.code] = segment.end
    return row


def _hour_ending(day: date, segment: Segment) -> int | None:
    """Return the hour of the day that a segment exactly covers, or else its stray hour."""
    for hour in hours_of(day):
        if (hour.start, hour.end) == (segment.start, segment.end):
            return hour.ending
    return segment.stray_hour
