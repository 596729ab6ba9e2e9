"""This module recognises a schedule of outages in the user's own headings, a row for each outage.

It turns the sheet into a table of cards, which the card reader then reads.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from core.exchange.formats.cards.layout import END, HE, HOURS_DOWN, START, STATE, TRADE_DATE
from core.exchange.formats.cards.schedule_rows import RESOURCE_OUT, UNIT, VALUE_CODES
from core.exchange.formats.cards.schedule_times import (
    TimeCells,
    cell_at,
    is_date_alone,
    is_time_alone,
)
from core.exchange.formats.cards.statuses import is_status_word
from core.exchange.formats.references import PendingStore
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.headings import FileHeading
from core.exchange.reading.layout import ROWS_SEARCHED, Header, mapping_entry_for_sheet
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.row_kinds import is_empty
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import as_text
from core.model.fields import Field, fields_of
from core.model.mapping import ColumnMapping
from core.model.segment import Segment
from resources import load_toml

_ROWS_SAMPLED = 500
# A heading such as "MW" or "Derate" does not say whether it is what is left, or what is lost.
_UNCLEAR_MW = replace(fields_of(Segment)["pmax"], code="UNCLEAR_MW", label="MW")
_OUTAGE_CODES = ("OMS_ID", "NATURE_OF_WORK")
# A schedule has these columns, but so may a plan or a meter's readings.
_VAGUE_CODES = ("STATE", "OUTAGE_TYPE", "DESCRIPTION", "REASON", "CARD", "UNIT")
_NAMES_LAST_DAY = re.compile(r"(?i)^(?!.*(return|back|rts)).*(date|day|through|thru)")
_NUMBER = re.compile(r"[-\d.,]+")


def _with_usual_headings(field: Field) -> Field:
    return replace(field, aliases=(*field.aliases, *load_toml("schedule").get(field.code, ())))


_SCHEDULE = replace(
    HOURS_DOWN, fields=[_with_usual_headings(field) for field in (*HOURS_DOWN.fields, _UNCLEAR_MW)]
)


@dataclass(frozen=True)
class ScheduleSheet:
    """A schedule's sheet has a row of headings with a start and an end, and no hour ending."""

    sheet: RawSheet
    header: Header

    def as_card_table(self, reading: ReadingState) -> tuple[RawSheet, Header]:
        """Return the sheet with each start and end in one cell, and its headings as a card's."""
        starts = self._date_and_time_columns(START)
        ends = self._date_and_time_columns(END)
        codes = self._codes_by_column(reading) | {starts[0]: START.code, ends[0]: END.code}
        originals = {column: self.header.heading_at(column) for column in codes}
        for columns in (starts, ends):
            originals[columns[0]] = self._heading_of_time(columns)
        hidden = dict.fromkeys([*starts[1:], *ends[1:]], "")
        header = Header(HOURS_DOWN, self.header.row, self.header.cells, self.header.mapping)
        renamed = {
            column: code
            for column, code in codes.items()
            if header.column_by_code.get(code) != column or column in (starts[0], ends[0])
        }
        header = header.with_headings(
            hidden | renamed, {column: originals[column] for column in renamed}
        )
        includes_last_day = self._includes_last_day(starts, ends, reading)

        day_column = header.column_by_code.get(TRADE_DATE.code)
        times = TimeCells(starts, ends, day_column, includes_last_day)

        def rows() -> Iterator[Sequence[Any]]:
            for index, cells in enumerate(self.sheet.rows()):
                yield times.joined(cells) if index > header.row else cells

        return replace(self.sheet, rows=rows), self._with_column_for_what_is_out(header)

    def explains_more_than(self, other: Header) -> bool:
        """Return whether the sheet is about outages, though it also has another kind's columns."""
        columns = self.header.column_by_code
        if not set(other.column_by_code.values()) < set(columns.values()):
            return False
        statuses = self._values(columns[STATE.code]) if STATE.code in columns else []
        has_outage_columns = not columns.keys().isdisjoint([*_OUTAGE_CODES, *VALUE_CODES])
        return has_outage_columns or any(map(is_status_word, statuses))

    def _columns_of(self, field: Field) -> list[int]:
        """Return the columns that a field's names head, even where one only has to be converted."""
        return [
            column
            for column, heading, _ in self.header.columns()
            if (named := self.header.field_for(heading)) and named.code == field.code
        ]

    def _date_and_time_columns(self, field: Field) -> list[int]:
        """Return the column of a start or an end, and then any that has its time of day."""
        columns = self._columns_of(field)
        times = [column for column in columns if self._mostly(column, is_time_alone)]
        dates = [column for column in columns if column not in times] or columns
        exact = [column for column in dates if HOURS_DOWN.field_for(self.header.cells[column])]
        with_values = [column for column in dates if self._values(column)]
        first = min(dates, key=lambda column: (column not in with_values, column not in exact))
        return [first, *(column for column in times[:1] if column != first)]

    def _heading_of_time(self, columns: Sequence[int]) -> FileHeading:
        """Return the date's heading, with any zone that only the time's heading gives."""
        heading = self.header.heading_at(columns[0])
        return replace(heading, zone=heading.zone or self.header.heading_at(columns[-1]).zone)

    def _codes_by_column(self, reading: ReadingState) -> dict[int, str]:
        """Return the code of each column to read, but for the times. Stagecard's own names win."""
        named = [(column, field.code) for column, _, field in self.header.columns() if field]
        own = {column for column, _ in named if HOURS_DOWN.field_for(self.header.cells[column])}
        codes: dict[int, str] = {}
        for column, code in sorted(named, key=lambda pair: pair[0] not in own):
            if code not in (START.code, END.code, *codes.values()):
                codes[column] = code
        taken = set(codes.values())
        for column, code in list(codes.items()):
            if code == _UNCLEAR_MW.code and taken.isdisjoint(["PMAX", "CURTAILMENT"]):
                codes[column] = self._ask_what_mw_are(column, reading)
            elif code == _UNCLEAR_MW.code:
                del codes[column]
            elif code == "PMAX" and self._has_mw_lost_too(column, codes):
                # It is then often the plant's size. Under this heading it is named, and not read.
                codes[column] = f"{as_text(self.header.cells[column]).strip()} beside the MW lost"
            elif code == "REASON" and taken.isdisjoint(["PMIN", "DESCRIPTION"]):
                codes[column] = "DESCRIPTION"  # With no PMin, it is the reason for the outage.
        return codes

    def _has_mw_lost_too(self, column: int, codes: dict[int, str]) -> bool:
        """Return whether each row with a value here also has MW lost, under the user's heading."""
        lost = next((other for other, code in codes.items() if code == "CURTAILMENT"), None)
        if lost is None or HOURS_DOWN.field_for(self.header.cells[lost]):
            return False
        filled_rows = [cells for cells in self._data_rows() if not is_empty(cell_at(cells, column))]
        return not any(is_empty(cell_at(cells, lost)) for cells in filled_rows)

    def _ask_what_mw_are(self, column: int, reading: ReadingState) -> str:
        heading = as_text(self.header.cells[column]).strip()
        choices = {"lost": "the MW that are out", "available": "the MW that are left"}
        question = ImportQuestion("MW", str(self.sheet), f"What is in column {heading}?", choices)
        return "PMAX" if reading.ask(question) == "available" else "CURTAILMENT"

    def _includes_last_day(
        self, starts: Sequence[int], ends: Sequence[int], reading: ReadingState
    ) -> bool:
        """Return whether an end that has no time of day is at the end of its date."""
        spans = [
            (cell_at(cells, starts[0]), cell_at(cells, ends[0]))
            for cells in self._data_rows()
            if is_date_alone(cell_at(cells, ends[0])) and is_empty(cell_at(cells, *ends[1:]))
        ]
        heading = as_text(self.header.cells[ends[0]])
        names_last_day = bool(_NAMES_LAST_DAY.match(heading)) and "time" not in heading.lower()
        # A workbook's midnight cannot be told from a date, so other cells with times settle it.
        has_times = len(ends) == 1 and any(
            not is_date_alone(cell) and re.search(r"\d", as_text(cell))
            for cell in (*self._values(starts[0]), *self._values(ends[0]))
        )
        if not spans or (has_times and not (names_last_day and self.sheet.delimiter)):
            return False
        has_single_day = any(start == end for start, end in spans)
        question = ImportQuestion(
            "last day",
            str(self.sheet),
            f"Column {heading.strip()} has dates with no time. When does such an outage end?",
            {"included": "at the end of that day", "excluded": "as that day begins"},
            default="included" if names_last_day or has_single_day else "excluded",
        )
        return reading.ask(question) == "included"

    def _with_column_for_what_is_out(self, header: Header) -> Header:
        """Give a schedule with no limits a blank column of them, so that it is read at all."""
        has_numbers = any(
            _NUMBER.fullmatch(as_text(cell))
            for column, heading in header.unrecognised_columns()
            if not re.search(r"(?i)days|duration|hours|^(#|no\.?|item)$", heading)
            for cell in self._values(column)
        )
        if has_numbers or not header.column_by_code.keys().isdisjoint(VALUE_CODES):
            return header  # Those numbers may be levels' limits, or MW under an unknown heading.
        return header.with_headings({len(header.cells): RESOURCE_OUT.code})

    def _data_rows(self) -> Iterator[Sequence[Any]]:
        return islice(self.sheet.rows(), self.header.row + 1, None)

    def _values(self, column: int) -> list[Any]:
        """Return a column's first few hundred cells, without the blank ones."""
        cells = (cell_at(cells, column) for cells in islice(self._data_rows(), _ROWS_SAMPLED))
        return [cell for cell in cells if not is_empty(cell)]

    def _mostly(self, column: int, test: Callable[[Any], bool]) -> bool:
        values = self._values(column)
        return 2 * sum(map(test, values)) > len(values)


def find_schedule(
    sheet: RawSheet, best_so_far: Header | None, mapping: ColumnMapping
) -> ScheduleSheet | None:
    """Return the sheet as a schedule, unless it is none or `best_so_far` suits it better."""
    entry = mapping_entry_for_sheet(sheet, mapping)
    if entry and entry.table != HOURS_DOWN.name:
        return None
    if best_so_far and (best_so_far.layout is HOURS_DOWN or not best_so_far.missing_groups):
        candidates = [Header(_SCHEDULE, best_so_far.row, best_so_far.cells, mapping)]
    else:
        rows = enumerate(islice(sheet.rows(), ROWS_SEARCHED))
        candidates = [
            Header(_SCHEDULE, row, sheet.without_merged_copies(row, cells), mapping)
            for row, cells in rows
        ]
    for header in candidates:
        codes = header.column_by_code.keys()
        if not {START.code, END.code} <= codes or HE.code in codes:
            continue
        schedule = ScheduleSheet(sheet, header)
        if best_so_far and not best_so_far.missing_groups:
            if best_so_far.layout is HOURS_DOWN or schedule.explains_more_than(best_so_far):
                return schedule
        elif not codes.isdisjoint([*_OUTAGE_CODES, *_VAGUE_CODES, *VALUE_CODES]):
            return schedule
    return None


def with_unit_as_resource(sheet: RawSheet, header: Header, store: PendingStore) -> Header:
    """Return a card's header, with "Unit" as the resource if that is what the column names."""
    column = header.column_by_code.get(UNIT.code)
    if header.layout is not HOURS_DOWN or column is None or RES_ID.code in header.column_by_code:
        return header
    rows = islice(sheet.rows(), header.row + 1, header.row + _ROWS_SAMPLED)
    names = {as_text(cell_at(cells, column)).strip() for cells in rows}
    if any(store.find_resource(name) for name in names if name):
        return header.with_headings({column: RES_ID.code})
    return header
