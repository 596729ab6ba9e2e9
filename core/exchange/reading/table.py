"""This module parses a table's rows, and sees that each is taken, named as skipped, or refused."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import islice
from typing import Any

from core.exchange.reading.ambiguities import NumberedRow, filled_down
from core.exchange.reading.layout import Header
from core.exchange.reading.ledger import SkipError, rows_text
from core.exchange.reading.missing_words import blank_missing_words
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.qualifying import CLOCK_KINDS, NUMERIC_KINDS
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.row_qualifiers import (
    check_units_are_used,
    move_hours_to_pacific,
    said_by_row,
)
from core.exchange.reading.rows import Batch, Row
from core.exchange.reading.sheet import RawSheet, column_letters
from core.model.wording import list_text

Converter = Callable[[Any], Any]
_Parser = Callable[..., Any]  # It takes a cell, and perhaps what its row says of it.
_NO_VALUE = SkipError("no value", expected=True)
_BATCH_SIZE = 200


class UnknownReferenceError(CellError):
    """A row refers to something, such as a resource, that is not in the store or the import."""


class Table(RawTable):
    """A table parses the data rows under a header, and hands them to an importer."""

    def __init__(
        self,
        sheet: RawSheet,
        header: Header,
        reading: ReadingState,
        constants: Mapping[str, Any] | None = None,
        fill_down_column: int | None = None,
        texts_are_numbers: bool = False,
    ) -> None:
        """Match the columns, and raise InputError if one is missing, doubled or of no use as it is.

        `constants` has, by code, the value that every row has in a column that the sheet lacks.
        In `fill_down_column`, a blank stands for the value above it. With `texts_are_numbers`,
        text columns count as evidence of the decimal mark too.
        """
        super().__init__(sheet, header, reading, constants or {}, texts_are_numbers)
        self._fill_down_column = fill_down_column

    def for_each_row(self, use: Callable[[Row], object]) -> None:
        """Call `use` with each parsed row, and record what became of the row.

        `use` takes a row by making a claim on it. A row is skipped if it makes none, or raises
        SkipError, and refused if it raises CellError. Rows that refer to something unknown are
        skipped, but are refused if that leaves nothing to read in the file.
        """
        unknown_rows: list[tuple[int, UnknownReferenceError]] = []
        has_known_row = False
        for row in self.rows():
            try:
                use(row)
                has_known_row = True
                if not self.ledger.is_taken(row.index):
                    self.ledger.mark_skipped([row.index], _NO_VALUE)
            except SkipError as reason:
                self.ledger.mark_skipped([row.index], reason)
            except UnknownReferenceError as error:
                unknown_rows.append((row.index, error))
            except CellError as error:
                self.refuse_row(row.index, error)
        self.settle_unknown_rows(unknown_rows, has_known_row)

    def settle_unknown_rows(
        self, unknown_rows: Sequence[tuple[int, UnknownReferenceError]], has_known_row: bool
    ) -> None:
        """Skip the rows that refer to something unknown, or refuse them if nothing else is read."""
        for index, cause in unknown_rows:
            if has_known_row or self._is_another_sheet_of_file_read():
                self.ledger.mark_skipped([index], SkipError(str(cause)))
            else:
                self.refuse_row(index, cause)

    def rows(self) -> Iterator[Row]:
        """Yield each data row, parsed. A row with a cell that cannot be parsed is refused."""
        for batch in self.batches():
            yield from batch.rows()

    def batches(self, converters: Mapping[str, Converter] | None = None) -> Iterator[Batch]:
        """Yield the parsed data rows in batches. A row that cannot be parsed is refused.

        `converters` has, by column code, a function to apply to each value once it is parsed.
        """
        converter_by_code = converters or {}
        parsers = {
            code: self._column_parser(code, converter_by_code.get(code))
            for code in self.columns
            if code not in self.layout.series_codes
        }
        remaining = self.chosen_rows()
        if self.layout.missing_words:
            remaining = blank_missing_words(self, remaining)
        while rows := list(islice(remaining, _BATCH_SIZE)):
            first_index, _ = rows[0]
            fraction_done = first_index / max(1, self.sheet.row_count)
            self.reading.progress(f"Reading {self.sheet}", fraction_done)
            try:
                yield self._parse_batch(rows, parsers)
            except CellError:
                yield from self._parse_one_by_one(rows, parsers)

    def chosen_rows(self) -> Iterator[NumberedRow]:
        """Return the unparsed data rows that the user's answers leave in. Warn of any hidden."""
        self._warn_of_hidden_rows()
        self._warn_of_struck_through_rows()
        self._warn_of_hidden_columns()
        return self._row_filter.chosen_rows(filled_down(self.data_rows(), self._fill_down_column))

    def _column_parser(self, code: str, convert: Converter | None) -> _Parser:
        """Return a function that parses and converts a column's cells, each distinct value once.

        True and 1 would be the same key to the cache, but a sheet holds its booleans as text.
        """
        _, field = self.columns[code]
        parse = partial(self.parse_cell, code, field)
        if convert is None:
            return cache(parse)
        return cache(lambda *cell: convert(parse(*cell)))

    def _parse_batch(self, rows: Sequence[NumberedRow], parsers: Mapping[str, _Parser]) -> Batch:
        """Parse these rows a column at a time, and raise CellError at the first bad cell."""
        indexes, cells_by_row = zip(*rows, strict=True)
        cells_by_column = list(zip(*cells_by_row, strict=False))
        values_by_code = {}
        for code, parse in parsers.items():
            column, field = self.columns[code]
            if self.qualifier_columns and field.kind in (*NUMERIC_KINDS, *CLOCK_KINDS):
                said = [said_by_row(self, cells, code) for cells in cells_by_row]
                values_by_code[code] = list(map(parse, cells_by_column[column], said))
            else:
                values_by_code[code] = list(map(parse, cells_by_column[column]))
        for code, value in self.constants.items():
            values_by_code[code] = [value] * len(rows)
        batch = Batch(self, indexes, values_by_code, cells_by_row)
        check_units_are_used(batch)
        move_hours_to_pacific(batch)
        return batch

    def _parse_one_by_one(
        self, rows: Sequence[NumberedRow], parsers: Mapping[str, _Parser]
    ) -> Iterator[Batch]:
        """Yield a batch of one for each row that can be parsed, and refuse each of the others."""
        for index, cells in rows:
            try:
                yield self._parse_batch([(index, cells)], parsers)
            except CellError as error:
                self.refuse_row(index, error)

    def _is_another_sheet_of_file_read(self) -> bool:
        return any(
            sheet is not self.sheet and sheet.file == self.sheet.file and ledger.read_as
            for sheet, ledger in self.reading.ledgers.items()
        )

    def _warn_of_hidden_rows(self) -> None:
        hidden: set[int] = set()
        for rows in self.sheet.audit.hidden_rows:
            hidden.update(range(rows.start, min(rows.stop, self.sheet.row_count)))
        if not hidden:
            return
        if hidden_data_rows := [index for index, _ in self.data_rows() if index in hidden]:
            sentence = f"Hidden, and read: {rows_text(hidden_data_rows)}."
            self.reading.warn_about_sheet(self.sheet, "file.hidden", sentence)

    def _warn_of_struck_through_rows(self) -> None:
        columns_read = {column for column, _ in self.columns.values()}
        rows = {
            row
            for row, column in self.sheet.audit.struck_through_cells
            if column in columns_read and row > self.header.row
        }
        if rows:
            sentence = f"Struck through, and read all the same: {rows_text(sorted(rows))}."
            self.reading.warn_about_sheet(self.sheet, "file.hidden", sentence)

    def _warn_of_hidden_columns(self) -> None:
        letters = [
            column_letters(column)
            for column, _ in self.columns.values()
            if any(column in hidden for hidden in self.sheet.audit.hidden_columns)
        ]
        if letters:
            sentence = f"Hidden, and read: column {list_text(letters)}."
            self.reading.warn_about_sheet(self.sheet, "file.hidden", sentence)
