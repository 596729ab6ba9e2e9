"""This module notices whole timestamps in a column that is headed as hours or as dates."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time
from itertools import islice
from typing import Any

from core.exchange.reading.conventions import Conventions
from core.exchange.reading.headings import Edge, parse_heading
from core.exchange.reading.layout import Header
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.times import parse_datetime
from core.exchange.reading.timeseries.stamps import parse_unix_time
from core.exchange.reading.values import as_text, match_key

_ROWS_SAMPLED = 2000


def headed_as_timestamps(header: Header, column: int, start_code: str, end_code: str) -> Header:
    """Return the header with a column under `end_code` if it says ending, or else `start_code`."""
    heading = header.heading_at(column)
    edge = heading.edge or parse_heading(heading.text).edge
    if match_key(heading.name) in ("HE", "OPRHR"):
        edge = edge or Edge.ENDING
    code = end_code if edge is Edge.ENDING else start_code
    return header.with_headings({column: code}, {column: replace(heading, edge=edge)})


def has_dates_with_times(sheet: RawSheet, header: Header, column: int) -> bool:
    """Return whether a column has timestamps, and not only dates or only times of day."""
    stamps = sampled_stamps(sheet, header, column)
    has_clock = any(":" in as_text(cell) for cell in sampled_cells(sheet, header, column))
    return any(has_clock or stamp.time() != time() for stamp in stamps)


def sampled_stamps(sheet: RawSheet, header: Header, column: int) -> list[datetime]:
    """Return the clock times of those of a column's first cells that have a date."""
    # The reader settles the order of day and month. Here either will do.
    conventions = Conventions().with_date_order(False)
    stamps = []
    for cell in set(sampled_cells(sheet, header, column)):
        with suppress(ValueError):
            stamp = parse_unix_time(as_text(cell)) or parse_datetime(cell, conventions)
            stamps.append(stamp.replace(tzinfo=None))
    return stamps


def sampled_cells(sheet: RawSheet, header: Header, column: int) -> list[Any]:
    rows = islice(sheet.rows(), header.row + 1, header.row + _ROWS_SAMPLED)
    return [cells[column] if column < len(cells) else "" for cells in rows]
