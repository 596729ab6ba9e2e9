"""This module matches a table's columns to fields, picks out its data rows, and names its cells."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from core.exchange.reading import row_kinds
from core.exchange.reading.ambiguities import NumberedRow, RowFilter, hour_ending_for_time
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.sheet import RawSheet, column_letters
from core.exchange.reading.times import clock_hour
from core.exchange.reading.units import wrong_unit
from core.exchange.reading.values import as_text, parse_value
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from core.model.wording import list_text

_MAX_REPEATS_QUOTED = 3


class MissingColumnsError(InputError):
    """A sheet lacks a required column. The description is worded to follow the sheet's name."""

    def __init__(self, sheet: RawSheet, description: str) -> None:
        super().__init__(f"{sheet} {description}")
        self.description = description


class RawTable:
    """A raw table is the unparsed rows under a header, with each column matched to a field.

    Rows are given by their index in the sheet, from 0, and columns by their field's code.
    """

    def __init__(
        self,
        sheet: RawSheet,
        header: Header,
        reading: ReadingState,
        constants: Mapping[str, Any],
        texts_are_numbers: bool,
    ) -> None:
        """Match the columns, and raise InputError if one is missing, doubled or in a wrong unit.

        `constants` has, by code, the value that every row has in a column that the sheet lacks.
        With `texts_are_numbers`, text columns count as evidence of the decimal mark too.
        """
        self.sheet = sheet
        self.header = header
        self.layout = header.layout
        self.reading = reading
        self.ledger = reading.ledger_for(sheet)
        self.blank_values = {field.code: field.blank_value for field in self.layout.fields}
        self.columns = self._match_columns()
        self._constants = constants
        self._conventions = self._make_conventions(texts_are_numbers)
        self._row_filter = RowFilter(sheet, header, reading)
        self._repeat_count = 0

        if missing := self.layout.missing_groups([*self.columns, *constants]):
            raise MissingColumnsError(sheet, describe_missing_columns(header, missing))
        self.ledger.read_as = self.layout.title
        self._warn_of_unrecognised_columns()
        self._check_subheading_units()

    @property
    def last_heading_row(self) -> int:
        """Return the index of the header, or of the last row of labels or units under it."""
        last_row = self.header.row
        for index, cells in islice(self._body_rows(), row_kinds.MAX_SUBHEADING_ROWS):
            if self._classifier.skip_reason(index, cells) is not row_kinds.HEADINGS:
                break
            last_row = index
        return last_row

    def data_rows(self) -> Iterator[NumberedRow]:
        """Yield the index and cells of each data row, and mark the other rows as skipped."""
        classifier = self._classifier
        last_subheading_row = self.header.row + row_kinds.MAX_SUBHEADING_ROWS
        merged_rows = self.sheet.merged_columns
        possible_footnotes: list[NumberedRow] = []  # They are footnotes only if no data follows.
        for row in self._body_rows():
            index, cells = row
            if (
                index <= last_subheading_row
                or index in merged_rows
                or classifier.looks_unusual(cells)
            ):
                if row_kinds.is_footnote(self.sheet.without_merged_copies(index, cells)):
                    possible_footnotes.append(row)
                    continue
                if reason := classifier.skip_reason(index, cells):
                    if reason is not row_kinds.BLANK:
                        self.ledger.mark_skipped([index], reason)
                    continue
            if possible_footnotes:
                yield from self._data_among(possible_footnotes)
                possible_footnotes = []
            yield row
        self.ledger.mark_skipped([index for index, _ in possible_footnotes], row_kinds.FOOTNOTE)

    def _data_among(self, rows: Sequence[NumberedRow]) -> Iterator[NumberedRow]:
        """Yield those of these rows that are data, and mark the rest as having nothing to read."""
        skipped = []
        for index, cells in rows:
            if self._classifier.skip_reason(index, cells):
                skipped.append(index)
            else:
                yield index, cells
        self.ledger.mark_skipped(skipped, row_kinds.NOTHING_READ)

    def parse_cell(self, code: str, as_field: Field, raw: Any) -> Any:
        """Return a cell of the column `code` as a value of `as_field`, or raise CellError."""
        if as_field.kind is FieldKind.HOUR and (hour := clock_hour(raw)) is not None:
            column, _ = self.columns[code]
            return hour_ending_for_time(hour, self.sheet, self.header, column, self.reading)
        try:
            return parse_value(as_field, raw, self._conventions)
        except ValueError as error:
            raise CellError(code, str(error)) from error

    def cell_name(self, row: int, code: str) -> str:
        """Return a cell's name for a message, or its row's name if the sheet lacks the column."""
        if code in self.columns:
            column, _ = self.columns[code]
            return f"{self.sheet.cell_name(row, column)} ({code})"
        return f"{self.sheet}, row {row + 1} ({code})"

    def describe_cell(self, row: int, code: str) -> str:
        """Return a cell's name and what it holds, such as 'a.csv, cell B2 (GAS) is 4'."""
        cells = self._all_rows[row]
        text = ""
        if code in self.columns:
            column, _ = self.columns[code]
            if column < len(cells):
                text = as_text(cells[column]).strip()
        return f"{self.cell_name(row, code)} is {text or 'blank'}"

    def refuse_row(self, index: int, error: CellError) -> None:
        """Record an error in one of this row's cells as a problem that will stop the import."""
        self.reading.add_problem(f"{self.cell_name(index, error.code)}: {error}.")

    def warn_of_repeat(self, message: str) -> None:
        """Warn that a row overrides an earlier one. After a few, one warning covers the rest."""
        self._repeat_count += 1
        if self._repeat_count > _MAX_REPEATS_QUOTED:
            message = (
                f"{self.sheet} has more rows that repeat an earlier one. The later were taken."
            )
        self.reading.warn("file.repeated", message)

    def ask_which_rows_to_take(self, first: int, second: int) -> bool:
        """Ask which rows to take, if two rows for one thing differ in an unrecognised column.

        Return True if they do differ so, and the user has not answered yet.
        """
        rows = self._all_rows
        return self._row_filter.ask_which_rows(rows[first], rows[second], self.data_rows)

    def _match_columns(self) -> dict[str, tuple[int, Field]]:
        """Return the index and field of each recognised column, by code."""
        columns: dict[str, tuple[int, Field]] = {}
        for column, heading, field in self.header.columns():
            if field is None:
                continue
            self._check_unit(self.header.row, column, heading, field)
            if field.code in columns:
                earlier_column, _ = columns[field.code]
                both = f"{column_letters(earlier_column)} and {column_letters(column)}"
                raise InputError(f"{self.sheet}: columns {both} are both {field.code}. Remove one.")
            columns[field.code] = column, field
        return columns

    def _warn_of_unrecognised_columns(self) -> None:
        if headings := list_text(heading for _, heading in self.header.columns_to_warn_of()):
            sentence = f"Not recognised, and not read: column {headings}."
            self.reading.warn_about_sheet(self.sheet, "file.unread", sentence)

    def _check_subheading_units(self) -> None:
        """Raise InputError if a row of units under the header gives a column the wrong unit."""
        subheading_count = self.last_heading_row - self.header.row
        for index, cells in islice(self._body_rows(), subheading_count):
            for column, field in self.columns.values():
                unit = as_text(cells[column]).strip(" ()[]")
                self._check_unit(index, column, f"({unit})", field)

    def _check_unit(self, row: int, column: int, heading: str, field: Field) -> None:
        """Raise InputError if a heading ends with a unit that is not its field's."""
        if unit := wrong_unit(heading, field):
            raise InputError(
                f"{self.sheet.cell_name(row, column)}: '{heading}' is in {unit}, but {field.code} "
                f"is in {field.unit}. Convert the column, and change its heading."
            )

    def _body_rows(self) -> Iterator[NumberedRow]:
        """Yield each row under the header, padded with blanks to the header's width.

        A row of a text file that has values past the header's last column is refused instead.
        """
        width = len(self.header.cells)
        delimiter = self.sheet.delimiter
        for index, cells in islice(enumerate(self.sheet.rows()), self.header.row + 1, None):
            if len(cells) < width:
                yield index, list(cells) + [""] * (width - len(cells))
            elif len(cells) > width and delimiter and not row_kinds.is_blank_row(cells[width:]):
                self.reading.add_problem(
                    f"{self.sheet}, row {index + 1} has more values than the header has columns. "
                    f"Put quotes around any value that holds '{delimiter}'."
                )
            else:
                yield index, cells

    @cached_property
    def _classifier(self) -> row_kinds.RowClassifier:
        return row_kinds.RowClassifier(self.header, self.columns)

    @cached_property
    def _all_rows(self) -> list[Sequence[Any]]:
        return list(self.sheet.rows())

    def _make_conventions(self, texts_are_numbers: bool) -> Conventions:
        """Return conventions that infer the decimal mark and date order from this table's cells."""
        numeric_kinds = [FieldKind.NUMBER, FieldKind.INTEGER]
        if texts_are_numbers:
            numeric_kinds.append(FieldKind.TEXT)
        return Conventions(
            number_texts=lambda: self._distinct_texts(numeric_kinds),
            date_texts=lambda: self._distinct_texts([FieldKind.DATE, FieldKind.INSTANT]),
            is_semicolon_delimited=self.sheet.delimiter == ";",
            dates_from_1904=self.sheet.dates_from_1904,
        )

    def _distinct_texts(self, kinds: Sequence[FieldKind]) -> set[str]:
        """Return the text cells under the header, in the columns of these kinds of field."""
        columns = [column for column, field in self.columns.values() if field.kind in kinds]
        rows = islice(self.sheet.rows(), self.header.row + 1, None)
        cells = (row[column] for row in rows for column in columns if column < len(row))
        return {cell for cell in cells if isinstance(cell, str)}


def describe_missing_columns(header: Header, missing_groups: Sequence[Sequence[str]]) -> str:
    """Return which required columns a header lacks, in words to follow the sheet's name."""
    unrecognised = list_text(heading for _, heading in header.columns_to_warn_of())
    missing = "; and no ".join(list_text(codes, "or") for codes in missing_groups)
    text = f"looks like {header.layout.title}, but row {header.row + 1} has no column {missing}."
    return f"{text} Not recognised: {unrecognised}." if unrecognised else text
