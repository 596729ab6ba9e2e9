"""This module reads one sheet of a template, with its unknown columns and its row of marks."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time
from decimal import Decimal
from functools import cached_property
from typing import Any

from core.exchange.formats.template.layout import (
    CONFIGURATIONS,
    RES_ID,
    RESOURCES,
    TRANSITIONS,
    UNIT_SETS,
    kind_of,
)
from core.exchange.formats.template.marks import find_marks_row
from core.exchange.reading.ambiguities import NumberedRow
from core.exchange.reading.layout import Header
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.row_kinds import is_empty
from core.exchange.reading.sheet import RawSheet, column_letters
from core.exchange.reading.table import Table
from core.exchange.reading.values import as_text, match_key, parse_value, tidy_text
from core.model.other_columns import heading_key, other_field
from core.model.wording import list_text

_MARKS = SkipError("it marks columns as Reference Only or Modifiable", expected=True)
_ANY_OTHER_FIELD = other_field("")
_UNITS_KEYS = (match_key(UNIT_SETS.code), match_key(UNIT_SETS.label))


class TemplateTable(Table):
    """A template table is a sheet of resources, configurations, transitions or curves."""

    def __init__(self, sheet: RawSheet, header: Header, reading: ReadingState) -> None:
        """Match the columns. Only for an update may the header lack a required one."""
        self.kind = kind_of(header.layout)
        self.marks = find_marks_row(sheet, header)
        self._written_headings = header.cells
        super().__init__(sheet, header, reading)
        if self.marks and self.marks.row > header.row:
            self.ledger.mark_skipped([self.marks.row], _MARKS)

    @property
    def keeps_other_columns(self) -> bool:
        """Return whether each row is a record that can hold the values of unknown columns."""
        return self.kind in (RESOURCES, CONFIGURATIONS, TRANSITIONS)

    @cached_property
    def other_columns(self) -> dict[str, int]:
        """Return the index of each unknown column that is kept, by its heading as written.

        Of two with the same heading, only the first is kept.
        """
        first_by_key: dict[str, tuple[str, int]] = {}
        for column, heading in self._unknown_columns() if self.keeps_other_columns else ():
            first_by_key.setdefault(heading_key(heading), (heading, column))
        return dict(first_by_key.values())

    @cached_property
    def missing_codes(self) -> list[str]:
        """Return the codes of the required columns that the sheet lacks."""
        return [group[0] for group in self.layout.missing_groups(self.columns)]

    @property
    def last_heading_row(self) -> int:
        return max(super().last_heading_row, self.marks.row if self.marks else 0)

    def written_resource_ids(self) -> set[str]:
        """Return the text of each cell in the RES_ID column, without parsing any row."""
        column, _ = self.columns[RES_ID.code]
        cells = {cells[column] for _, cells in self._body_rows()}
        return {tidy_text(as_text(cell)) for cell in cells}

    def _check_required_columns(self, header: Header) -> None:
        """Accept the columns, unless one was left out that the survey of the file counted on."""
        if not header.missing_groups:
            super()._check_required_columns(header)

    def _body_rows(self) -> Iterator[NumberedRow]:
        rows = super()._body_rows()
        if self.marks is None:
            return rows
        marks_row = self.marks.row
        return (row for row in rows if row[0] != marks_row)

    def _unknown_columns(self) -> list[tuple[int, str]]:
        """Return the columns that name no field. A second form of one, such as PMax (%), does."""
        return [
            (column, " ".join(tidy_text(heading).split()))
            for column, heading in self.header.unrecognised_columns()
            if tidy_text(heading) and not self._names_a_field(heading)
        ]

    def _names_a_field(self, heading: str) -> bool:
        """Return whether a heading names a field, even the units, which have their own sheet."""
        is_units = self.kind is CONFIGURATIONS and match_key(heading) in _UNITS_KEYS
        return is_units or self.header.field_for(heading) is not None

    def _warn_of_unrecognised_columns(self) -> None:
        """Warn of each column that is neither read nor kept, and say why."""
        unknown = self._unknown_columns()
        sentences: list[str] = []
        if self.keeps_other_columns:
            self._warn_of_unread_columns(
                [
                    pair
                    for pair in self.header.unrecognised_columns()
                    if pair[0] not in dict(unknown)
                ]
            )
            sentences += self._describe_repeated_headings(unknown)
        else:
            remark = " Only a resource, configuration or transition can keep an unknown column."
            self._warn_of_unread_columns(self.header.unrecognised_columns(), remark)
        if letters := list_text(map(column_letters, self._filled_columns_without_headings())):
            sentences.append(
                f"Not read: column {letters}, which has values but no heading in row "
                f"{self.header.row + 1}."
            )
        for sentence in sentences:
            self.reading.warn_about_sheet(self.sheet, "file.unread", sentence)

    def _describe_repeated_headings(self, unknown: Sequence[tuple[int, str]]) -> Iterator[str]:
        kept = {heading_key(heading): column for heading, column in self.other_columns.items()}
        for column, heading in unknown:
            first = kept[heading_key(heading)]
            if column != first:
                yield (
                    f"Columns {column_letters(first)} and {column_letters(column)} are both headed "
                    f"{heading}, so only the first was kept. Give each a heading of its own."
                )

    def _filled_columns_without_headings(self) -> list[int]:
        blank = [column for column, cell in enumerate(self._written_headings) if is_empty(cell)]
        if not blank:
            return []
        id_column, _ = self.columns[RES_ID.code]
        rows = [cells for _, cells in self._body_rows() if not is_empty(cells[id_column])]
        blank = [column for column in blank if not self._is_merged_heading(column)]
        return [column for column in blank if any(not is_empty(cells[column]) for cells in rows)]

    def _is_merged_heading(self, column: int) -> bool:
        return column in self.sheet.merged_columns.get(self.header.row, ())


def other_text(cell: Any) -> str:
    """Return a cell of an unknown column as the text to keep, or raise ValueError with the cause.

    A number has its digits and no exponent, and a date is written as 2027-06-01.
    """
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{Decimal(as_text(cell)):f}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(parse_value(_ANY_OTHER_FIELD, cell))
