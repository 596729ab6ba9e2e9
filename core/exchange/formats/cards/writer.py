"""This module writes cards as a table that imports back to the same limits.

A workbook also gets pages for reading, such as the change points or a list of the outages.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.exchange.formats.cards.handover import Handover
from core.exchange.formats.cards.layout import (
    AS_APPROVED,
    AS_SUBMITTED,
    CARD_KEY,
    CARD_NUMBER,
    DERIVED,
    DETAIL_COLUMNS,
    END,
    HE,
    KEY_PREFIX,
    LIMIT_COLUMNS,
    PUBLISHED,
    REPORT_TIME,
    ROW_KIND,
    START,
    TRADE_DATE,
)
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.writing.cells import OutputTable
from core.exchange.writing.pages import ReportPage
from core.exchange.writing.tables import write_tables
from core.model.card import Card
from core.model.fields import fields_of
from core.model.outage import Outage
from core.model.place import Place
from core.model.segment import Segment
from core.model.trade_day import hours_of, trade_day_of
from core.rules.finding import Finding, Severity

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
    REPORT_TIME,
    CARD_NUMBER,
    CARD_KEY,
]
_Row = dict[str, Any]  # by column code
# These columns are written even if they are blank.
_CODES_OF_A_LIST = (
    "RES_ID",
    "CONFIG_ID",
    "START",
    "END",
    "PMIN",
    "PMAX",
    "REASON",
    "NATURE_OF_WORK",
    "OUTAGE_TYPE",
    "STATE",
    "OMS_ID",
    "DESCRIPTION",
)
_CODES_OF_A_DAY = (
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
    """Write each resource's cards to an .xlsx or .csv file."""
    rows = [row for handover in handovers for row in _handover_rows(handover)]
    card_blocks = [block for handover in handovers for block in handover.card_blocks()]
    net_blocks = [block for handover in handovers for block in handover.net_blocks()]
    pages = [
        ReportPage("Change points", title, card_blocks),
        ReportPage("Net and cost", title, net_blocks),
    ]
    table = _card_table(title, [_by_hour(row) for row in rows], _CODES_OF_A_DAY)
    write_tables(path, [table], [".xlsx", ".csv"], pages)


def write_outages(
    path: Path, outages: Sequence[Outage], outdated_keys: Collection[str], listing: ReportPage
) -> None:
    """Write cards and published outages of any length. A workbook has `listing` as its first sheet.

    `outdated_keys` are those of the cards of which CAISO has another version.
    """
    rows: list[_Row] = []
    for outage in outages:
        # What CAISO has for a unit outage cannot be derived again, since it depends on other cards.
        has_other_version = outage.key in outdated_keys or bool(outage.unit_outages)
        rows += _outage_rows(outage, (), has_other_version)
    table = _card_table(listing.title, [_by_span(row) for row in rows], _CODES_OF_A_LIST)
    write_tables(path, [table], [".xlsx", ".csv"], [listing])


def approved_details_left_out(cards: Sequence[Card]) -> Iterator[Finding]:
    """Yield a warning for each card whose approved details a file cannot hold beside its own."""
    for card in cards:
        approved = card.approved_submission
        if approved and replace(approved.statement, segments=card.segments) != card.typed_statement:
            message = (
                f"The file has the times and limits that were approved for {card.title}, but only "
                "the present type, nature of work, description and emergency return time."
            )
            place = Place(card.resource_id, day=card.first_day, card=card.key)
            yield Finding("file.approved-details", Severity.WARNING, message, "", place)


def _card_table(title: str, rows: Sequence[_Row], always_written: Collection[str]) -> OutputTable:
    """Return the rows as a table, without the optional columns that none of them uses."""
    used_codes = {
        code for row in rows for code, value in row.items() if value not in (None, "", ())
    }
    used_codes.update(always_written)
    if START.code in used_codes:  # An import needs END beside it, even if that is all blank.
        used_codes.add(END.code)
    columns = [column for column in _COLUMNS if column.code in used_codes]
    cells = [[row.get(column.code) for column in columns] for row in rows]
    return OutputTable("CARD", title, columns, cells)


def _handover_rows(handover: Handover) -> Iterator[_Row]:
    for status in handover.day.card_statuses.values():
        derived = (*status.derived_segments, *status.capped_segments)
        yield from _outage_rows(status.card, derived, status.is_unsent)
    for outage in handover.day.published:
        yield from _outage_rows(outage, (), with_submitted=False)


def _outage_rows(
    outage: Outage, derived: Sequence[Segment], with_submitted: bool
) -> Iterator[_Row]:
    """Yield an outage's rows: as typed, as derived, and perhaps as submitted and as approved."""
    cells = _detail_cells(outage) | {TRADE_DATE.code: trade_day_of(outage.span[0])}
    submitted: Sequence[Segment] = ()
    approved: Sequence[Segment] = ()
    if isinstance(outage, Card):
        cells |= {CARD_NUMBER.code: outage.number, CARD_KEY.code: KEY_PREFIX + outage.key}
        submitted = outage.submitted_segments if with_submitted else ()
        if outage.approved_submission:
            approved = outage.approved_submission.typed_statement.segments
    else:
        cells[PUBLISHED.code] = True
    if not outage.segments:
        yield cells
    for row_kind, segments in (
        ("", outage.segments),
        (DERIVED, derived),
        (AS_SUBMITTED, submitted),
        (AS_APPROVED, approved),
    ):
        for segment in segments:
            yield _segment_row(cells, segment, row_kind)


def _detail_cells(outage: Outage) -> dict[str, Any]:
    """Return the resource and the details that all of an outage's rows share, by column code."""
    own_fields = fields_of(type(outage))
    columns = [column for column in DETAIL_COLUMNS if column.name in own_fields]
    cells = {column.code: getattr(outage, column.name) for column in columns}
    return cells | {RES_ID.code: outage.resource_id}


def _segment_row(shared_cells: _Row, segment: Segment, row_kind: str) -> _Row:
    columns = (*LIMIT_COLUMNS, START, END, HE, REPORT_TIME)
    row = shared_cells | {column.code: getattr(segment, column.name) for column in columns}
    return row | {CONFIG_ID.code: segment.config, ROW_KIND.code: row_kind}


def _by_span(row: _Row) -> _Row:
    """Return a row with no trade date, which would go stale if someone moved its start."""
    has_span = START.code in row and not row[HE.code]
    return row | {TRADE_DATE.code: None} if has_span else _by_hour(row)


def _by_hour(row: _Row) -> _Row:
    """Return a row with an hour ending in place of its start and end, if it is one such hour."""
    span = row.get(START.code), row.get(END.code)
    hours = (hour for hour in hours_of(row[TRADE_DATE.code]) if (hour.start, hour.end) == span)
    ending = next((hour.ending for hour in hours), row.get(HE.code))
    return row | {HE.code: ending, START.code: None, END.code: None} if ending else row
