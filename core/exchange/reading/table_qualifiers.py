"""This module gathers all that a sheet says of each column: in its heading, and around it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from core.exchange.reading.headings import Edge, FileHeading, parse_heading, parse_qualifiers
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.qualifying import (
    CLOCK_KINDS,
    NUMERIC_KINDS,
    is_pacific_region,
    why_not_applicable,
    with_defaults,
)
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.statements import row_text, stated_qualifiers, title_qualifiers
from core.exchange.reading.values import as_text
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from core.model.wording import list_text

Columns = Mapping[str, tuple[int, Field]]  # each column's index and field, by code
READ_ANYWAY = "read"
_LEAVE_OUT = "skip"


def is_to_be_read(
    sheet: RawSheet, heading: FileHeading, field: Field, reading: ReadingState
) -> bool:
    """Return whether to read a column, having asked if its heading has words that are not known.

    Such words cannot change what text means, so there they are only noted.
    """
    if not heading.leftovers:
        return True
    words = list_text(f"'{words}'" for words in heading.leftovers)
    text = f"Column {heading.text} says {words}, which Stagecard cannot apply."
    is_measure = field.kind in (*NUMERIC_KINDS, *CLOCK_KINDS)
    choices = {READ_ANYWAY: f"read it as {field.heading}", _LEAVE_OUT: "leave the column out"}
    question = ImportQuestion(heading.text, str(sheet), text, choices)
    answer = reading.ask(question) if is_measure else READ_ANYWAY
    if answer:
        outcome = f"It was read as {field.code}." if answer == READ_ANYWAY else "It was left out."
        reading.ledger_for(sheet).add_note(f"{text} {outcome}")
    return answer != _LEAVE_OUT


class TableQualifiers:
    """A table's qualifiers come from its headings, any rows of units, and its titles."""

    def __init__(
        self, sheet: RawSheet, header: Header, columns: Columns, last_heading_row: int
    ) -> None:
        """Gather the qualifiers, and raise InputError for one that cannot be applied."""
        self._sheet = sheet
        self._header = header
        self._columns = columns
        top_rows = list(islice(sheet.rows(), last_heading_row + 1))
        unit_rows = top_rows[header.row + 1 :]
        title_count = header.row
        if header.row > 0 and self._is_row_of_units(top_rows[header.row - 1]):
            title_count -= 1
            unit_rows.append(top_rows[title_count])
        self.titles = title_qualifiers(sheet, title_count)
        self.by_code: dict[str, FileHeading] = {}
        for code, (column, field) in columns.items():
            heading = header.heading_at(column)
            for cells in unit_rows:
                heading = self._merged(heading, self._said_in(cells, column, field), column)
            self._check_titles_agree(heading, field)
            self.by_code[code] = with_defaults(heading, self.titles, field)
        self._share_zone_of_span()
        for code, (column, field) in columns.items():
            if code not in header.layout.series_codes:
                self._check_applicable(self.by_code[code], column, field)

    def change_in_headings(self, cells: Sequence[Any]) -> str | None:
        """Return the cell of a later row of headings that says something new, or None."""
        for code, (column, field) in self._columns.items():
            if _adds_to(self.by_code[code], self._said_in(cells, column, field), field):
                return as_text(cells[column])
        return None

    def change_in_note(self, cells: Sequence[Any]) -> str | None:
        """Return a qualifier that a note states, and that would change a column, or None."""
        said = stated_qualifiers(row_text(cells))
        for code, (_, field) in self._columns.items():
            heading = self.by_code[code]
            if _adds_to(heading, with_defaults(heading, said, field), field):
                return said.text
        return None

    def _share_zone_of_span(self) -> None:
        """Give a span's start or end the zone of the other, if only one of them has a zone."""
        span = {
            code: heading
            for code, heading in self.by_code.items()
            if self._columns[code][1].name in ("start", "end")
        }
        zone = next((heading.zone for heading in span.values() if heading.zone), None)
        for code, heading in span.items():
            self.by_code[code] = replace(heading, zone=heading.zone or zone)

    def _is_row_of_units(self, cells: Sequence[Any]) -> bool:
        """Return whether a row has a label or a qualifier over two or more columns."""
        texts = [
            (as_text(cells[column]).strip(), field)
            for column, field in self._columns.values()
            if column < len(cells) and as_text(cells[column]).strip()
        ]
        fitting = [
            text
            for text, field in texts
            if self._header.layout.field_for(text) is field or not parse_qualifiers(text).leftovers
        ]
        return len(fitting) > 1

    def _said_in(self, cells: Sequence[Any], column: int, field: Field) -> FileHeading:
        """Return the qualifiers that a row of units or of labels has for a column."""
        text = as_text(cells[column]).strip() if column < len(cells) else ""
        if self._header.layout.field_for(text) is field:
            return self._header.layout.heading_for(text)
        said = parse_qualifiers(text)
        return parse_heading(text, lambda _: True) if said.leftovers else said

    def _merged(self, heading: FileHeading, said: FileHeading, column: int) -> FileHeading:
        """Return a heading with a further row's qualifiers, or raise InputError if they differ."""
        pairs = [(heading.unit, said.unit), (heading.edge, said.edge)]
        zones = [zone.tz for zone in (heading.zone, said.zone) if zone]
        if len(set(zones)) > 1 or any(one and other and one != other for one, other in pairs):
            raise InputError(
                f"{self._sheet.cell_name(self._header.row, column)}: the column is headed both "
                f"'{heading.text}' and '{said.text}'. Make them agree."
            )
        return replace(
            heading,
            unit=heading.unit or said.unit,
            zone=heading.zone or said.zone,
            edge=heading.edge or said.edge,
            is_percent=heading.is_percent or said.is_percent,
            day_first=said.day_first if heading.day_first is None else heading.day_first,
        )

    def _check_titles_agree(self, heading: FileHeading, field: Field) -> None:
        """Raise InputError if the titles leave it open what a column is in."""
        for words in self.titles.leftovers:
            other = parse_qualifiers(words)
            is_unknown_zone = other.leftovers and not heading.zone
            is_time = field.kind in (FieldKind.INSTANT, FieldKind.HOUR)
            if (is_unknown_zone and is_time) or with_defaults(heading, other, field) != heading:
                raise InputError(
                    f"{self._sheet}: the titles say '{self.titles.text}', which leaves it open how "
                    f"to read {field.code}. Say so in that column's heading."
                )

    def _check_applicable(self, heading: FileHeading, column: int, field: Field) -> None:
        """Raise InputError if a column's qualifiers cannot be applied to its field."""
        cause = why_not_applicable(heading, field)
        is_day = field.kind is FieldKind.DATE and not self._header.layout.has_hours(self._columns)
        if is_day and heading.zone and not is_pacific_region(heading.zone):
            cause = f"is in {heading.zone.name}, but {field.code} is a whole Pacific day"
        if cause:
            raise InputError(
                f"{self._sheet.cell_name(self._header.row, column)}: '{heading.text}' {cause}. "
                "Convert the column, and change its heading."
            )


def _adds_to(heading: FileHeading, said: FileHeading, field: Field) -> bool:
    """Return whether some qualifiers would make a column read otherwise than its heading does."""
    if said.is_percent and not heading.is_percent:
        return True
    if said.unit and field.unit and said.unit != (heading.unit or field.unit):
        return True
    if said.edge and field.kind is FieldKind.HOUR and said.edge != (heading.edge or Edge.ENDING):
        return True
    if said.zone and heading.zone:
        return said.zone.tz != heading.zone.tz
    return said.zone is not None and not is_pacific_region(said.zone)
