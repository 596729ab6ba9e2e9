"""This module matches a table's columns to fields, picks out its data rows, and names its cells."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import Any

from core.exchange.reading import row_kinds
from core.exchange.reading.ambiguities import NumberedRow, RowFilter
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.headings import UNQUALIFIED, FileHeading
from core.exchange.reading.hours import HourReader
from core.exchange.reading.layout import Header
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.qualifier_columns import find_qualifier_columns
from core.exchange.reading.qualifying import QualifiedParser, with_defaults, with_row
from core.exchange.reading.sheet import RawSheet, Unreadable, column_letters
from core.exchange.reading.table_qualifiers import TableQualifiers, is_to_be_read
from core.exchange.reading.values import as_text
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
        rows_sampled: int | None = None,
    ) -> None:
        """Match the columns, and raise InputError if one is missing, doubled or of no use as it is.

        `constants` has, by code, the value that every row has in a column that the sheet lacks.
        With `texts_are_numbers`, text columns count as evidence of the decimal mark too.
        With `rows_sampled`, only so many rows are evidence of that, and of the order of dates.
        """
        self._rows_sampled = rows_sampled
        self.sheet = sheet
        self.qualifier_columns = find_qualifier_columns(sheet, header)
        self.header = header.with_headings(
            {column.position: "" for column in self.qualifier_columns}
        )
        self.layout = header.layout
        self.reading = reading
        self.ledger = reading.ledger_for(sheet)
        self.blank_values = {field.code: field.blank_value for field in self.layout.fields}
        self.columns = self._match_columns()
        self.constants = constants
        self.conventions = self._make_conventions(texts_are_numbers)
        self._row_filter = RowFilter(sheet, self.header, reading)
        self.parser = QualifiedParser(sheet, reading, self.conventions)
        self._hour_readers: dict[str, HourReader] = {}
        self._repeat_count = 0

        self._check_required_columns(header)
        self.ledger.read_as = self.layout.title
        self._warn_of_unrecognised_columns()
        self._all_qualifiers = TableQualifiers(
            sheet, self.header, self.columns, self.last_heading_row
        )
        self.qualifiers = self._all_qualifiers.by_code  # what the sheet says of each column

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
                if classifier.is_note(self.sheet.without_merged_copies(index, cells)):
                    possible_footnotes.append(row)
                    continue
                if reason := classifier.skip_reason(index, cells):
                    if reason is not row_kinds.BLANK:
                        self._skip_row(index, cells, reason)
                    continue
            if possible_footnotes:
                yield from self._data_among(possible_footnotes)
                possible_footnotes = []
            yield row
        for index, cells in possible_footnotes:
            self._skip_row(index, cells, row_kinds.FOOTNOTE)

    def _data_among(self, rows: Sequence[NumberedRow]) -> Iterator[NumberedRow]:
        """Skip the notes in the middle of a table. In a lone column, they stand for values."""
        for index, cells in rows:
            reason = self._classifier.skip_reason(index, cells)
            if reason or len(self.columns) > 1:
                self._skip_row(index, cells, row_kinds.NOTHING_READ if reason else row_kinds.NOTE)
            else:
                yield index, cells

    def _skip_row(self, index: int, cells: Sequence[Any], reason: SkipError) -> None:
        """Skip a row, but refuse one that says that the table is to be read in another way."""
        self.ledger.mark_skipped([index], reason)
        if reason is row_kinds.HEADINGS:
            change = self._all_qualifiers.change_in_headings(cells)
        else:
            change = self._all_qualifiers.change_in_note(cells)
        if change:
            self.reading.add_problem(
                f"{self.sheet}, row {index + 1} says '{change}', and the headings in row "
                f"{self.header.row + 1} do not. Say it in those headings, or put the rows that it "
                "is about on a sheet of their own."
            )

    def heading_for(
        self, code: str, as_field: Field, said_by_row: FileHeading = UNQUALIFIED
    ) -> FileHeading:
        """Return all that is said of a cell that is read as `as_field`, or raise ValueError."""
        heading = self.qualifiers.get(code, UNQUALIFIED)
        if code in self.columns and as_field is not self.columns[code][1]:
            heading = with_defaults(heading, self._all_qualifiers.titles, as_field)
        return heading if said_by_row is UNQUALIFIED else with_row(heading, said_by_row, as_field)

    def parse_cell(
        self, code: str, as_field: Field, raw: Any, said_by_row: FileHeading = UNQUALIFIED
    ) -> Any:
        """Return a cell of the column `code` as a value of `as_field`, or raise CellError.

        The column's qualifiers are applied, with any that the cell's row gives.
        """
        try:
            is_hour = as_field.kind is FieldKind.HOUR and code in self.columns
            if is_hour and not (row_kinds.is_empty(raw) or isinstance(raw, Unreadable)):
                return self._hour_reader(code).hour_ending(raw)
            if said_by_row is not UNQUALIFIED and row_kinds.is_empty(raw):
                return as_field.blank_value
            return self.parser.parse(as_field, raw, self.heading_for(code, as_field, said_by_row))
        except ValueError as error:
            raise CellError(code, str(error)) from error

    def conventions_for(self, code: str) -> Conventions:
        """Return the table's conventions, with the order of dates that a column's heading has."""
        day_first = self.qualifiers.get(code, UNQUALIFIED).day_first
        return (
            self.conventions if day_first is None else self.conventions.with_date_order(day_first)
        )

    def _hour_reader(self, code: str) -> HourReader:
        if code not in self._hour_readers:
            column, _ = self.columns[code]
            labels = partial(self._column_cells, column)
            reader = HourReader(self.qualifiers[code], labels, self.sheet, self.reading)
            self._hour_readers[code] = reader
        return self._hour_readers[code]

    def _column_cells(self, column: int) -> Iterator[Any]:
        """Yield a column's cells under the header, except those in a row of totals."""
        for cells in islice(self.sheet.rows(), self.header.row + 1, None):
            if column < len(cells) and not row_kinds.is_total_label(cells[0]):
                yield cells[column]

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
        for column, _, field in self.header.columns():
            if field is None:
                continue
            if not is_to_be_read(self.sheet, self.header.heading_at(column), field, self.reading):
                continue
            if field.code in columns:
                earlier_column, _ = columns[field.code]
                both = f"{column_letters(earlier_column)} and {column_letters(column)}"
                raise InputError(f"{self.sheet}: columns {both} are both {field.code}. Remove one.")
            columns[field.code] = column, field
        return columns

    def _check_required_columns(self, header: Header) -> None:
        if missing := self.layout.missing_groups([*self.columns, *self.constants]):
            raise MissingColumnsError(self.sheet, describe_missing_columns(header, missing))

    def _warn_of_unrecognised_columns(self) -> None:
        self._warn_of_unread_columns(self.header.columns_to_warn_of())

    def _warn_of_unread_columns(self, columns: Sequence[tuple[int, str]], remark: str = "") -> None:
        """Warn that the columns with these indexes and headings are not read, if there are any."""
        if headings := list_text(heading for _, heading in columns):
            sentence = f"Not recognised, and not read: column {headings}."
            for column, heading in columns:
                field = self.header.field_for(heading)
                if field and self.header.heading_at(column).is_percent:
                    sentence += f" {heading} is a percentage, and another column has {field.code}."
            self.reading.warn_about_sheet(self.sheet, "file.unread", sentence + remark)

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
            number_texts=lambda: self._texts(numeric_kinds),
            date_texts=lambda: self._texts([FieldKind.DATE, FieldKind.INSTANT]),
            is_semicolon_delimited=self.sheet.delimiter == ";",
            dates_from_1904=self.sheet.dates_from_1904,
            default_decimal_mark=self.sheet.usual_decimal_mark,
        )

    def _texts(self, kinds: Sequence[FieldKind]) -> Iterator[str]:
        """Return the text cells under the header, in the columns of these kinds of field."""
        columns = [column for column, field in self.columns.values() if field.kind in kinds]
        rows = islice(self.sheet.rows(), self.header.row + 1, None)
        for row in islice(rows, self._rows_sampled):
            for column in columns:
                if column < len(row) and isinstance(cell := row[column], str):
                    yield cell


def describe_missing_columns(header: Header, missing_groups: Sequence[Sequence[str]]) -> str:
    """Return which required columns a header lacks, in words to follow the sheet's name."""
    unrecognised = list_text(heading for _, heading in header.columns_to_warn_of())
    missing = "; and no ".join(list_text(codes, "or") for codes in missing_groups)
    text = f"looks like {header.layout.title}, but row {header.row + 1} has no column {missing}."
    return f"{text} Not recognised: {unrecognised}." if unrecognised else text
