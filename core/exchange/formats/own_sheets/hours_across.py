"""This module reads the hours that head a card's columns, however they are numbered or written."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from core.exchange.formats.cards.layout import HOUR_COLUMNS, ROW_LIMIT
from core.exchange.formats.clock_change import runs_backwards
from core.exchange.reading.headings import UNQUALIFIED, FileHeading, parse_heading
from core.exchange.reading.hours import HourReader, is_hour_label
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.statements import title_qualifiers
from core.exchange.reading.values import as_text
from core.model.errors import InputError
from core.model.trade_day import REPEATED_HE
from core.model.wording import list_text

_WORDS_BEFORE_NUMBER = re.compile(r"(?i)(?:hour|hr)[\s_]*(beginning|starting|ending)?[\s_]*(\d.*)")


class HourHeading(NamedTuple):
    """An hour's heading is a label such as 7, HB13 or 14:00, and its qualifiers."""

    label: Any
    qualifiers: FileHeading


def hour_headings(header: Header) -> dict[int, HourHeading]:
    """Return the headings that are hours, by column."""
    found = {}
    for column, text, field in header.columns():
        if is_hour_label(header.cells[column]):
            found[column] = HourHeading(header.cells[column], replace(UNQUALIFIED, text=text))
            continue
        if match := _WORDS_BEFORE_NUMBER.fullmatch(text):
            text = f"{match[2]} {match[1] or ''}"
        heading = parse_heading(text, is_hour_label)
        if is_hour_label(heading.name):
            found[column] = HourHeading(heading.name, heading)
        elif field and field in HOUR_COLUMNS.values():
            found[column] = HourHeading(field.code, header.heading_at(column))
    return found


def with_hours_ending(sheet: RawSheet, header: Header, reading: ReadingState) -> Header:
    """Return the header with each hour headed by its hour ending, or raise InputError.

    The cell before the hours, and the titles, may say whether they begin or end, and their zone.
    """
    hours = hour_headings(header)
    labels = [hour.label for hour in hours.values()]
    corner = header.heading_at(header.column_by_code[ROW_LIMIT.code])
    edge = corner.edge or title_qualifiers(sheet, header.row).edge
    endings = {}
    originals = {}
    for column, (label, said) in hours.items():
        where = sheet.cell_name(header.row, column)
        if leftovers := said.leftovers + corner.leftovers:
            raise InputError(
                f"{where}: its hour is headed with '{list_text(leftovers)}', which Stagecard "
                "cannot apply. Take that out of the headings."
            )
        hour_heading = replace(UNQUALIFIED, edge=said.edge or edge)
        reader = HourReader(hour_heading, lambda: labels, sheet, reading)
        try:
            endings[column] = reader.hour_ending(label)
        except ValueError as error:
            raise InputError(f"{where}: {error}.") from error
        text = as_text(header.cells[column])
        originals[column] = replace(said, text=text, edge=None, zone=said.zone or corner.zone)
    he2_columns = [column for column, ending in endings.items() if ending == 2]
    if len(he2_columns) == 2 and REPEATED_HE not in endings.values():
        later = he2_columns[0 if runs_backwards(list(endings.values())) else 1]
        endings[later] = REPEATED_HE
        reading.ledger_for(sheet).add_note("The second HE2 is HE25.")
    codes = {column: HOUR_COLUMNS[ending].code for column, ending in endings.items()}
    return header.with_headings(codes, originals)
