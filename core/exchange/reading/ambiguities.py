"""This module resolves what any table may leave unclear: repeated rows and blanks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import Any

from core.exchange.reading.layout import Header
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import as_text

NumberedRow = tuple[int, Sequence[Any]]  # a row's index in its sheet, and its cells
_EVERY_ROW = "all"
_MAX_CHOICES = 200


class RowFilter:
    """A row filter lets the user choose rows by their value in an unrecognised column.

    Such a column, perhaps 'Scenario', may be all that tells apart two rows for the same thing.
    """

    def __init__(self, sheet: RawSheet, header: Header, reading: ReadingState) -> None:
        self._sheet = sheet
        self._reading = reading
        self._headings_by_column = dict(header.unrecognised_columns())
        self._values_by_column: dict[int, list[str]] = {}

    def chosen_rows(self, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
        """Return the rows that the user's answers so far leave in, and mark the rest as skipped."""
        answers = self._reading.answers
        for column in self._headings_by_column:
            question = self._question(column, values=())
            if question.key in answers or question.topic in answers:
                rows = self._rows_matching_answer(column, list(rows))
        return iter(rows)

    def _rows_matching_answer(self, column: int, rows: list[NumberedRow]) -> list[NumberedRow]:
        """Return the rows that have the user's answer in this column, and skip the others."""
        values = self._distinct_values(column, lambda: rows)
        answer = self._reading.ask(self._question(column, values))
        if answer in (None, _EVERY_ROW):
            return rows
        left_out = {index for index, cells in rows if _cell_text(cells, column) != answer}
        reason = SkipError(f"{self._headings_by_column[column]} is not {answer}", expected=True)
        self._reading.ledger_for(self._sheet).mark_skipped(left_out, reason)
        return [(index, cells) for index, cells in rows if index not in left_out]

    def ask_which_rows(
        self,
        first_cells: Sequence[Any],
        second_cells: Sequence[Any],
        data_rows: Callable[[], Iterable[NumberedRow]],
    ) -> bool:
        """Ask which rows to take, if these two rows differ in an unrecognised column.

        Return True if they do differ so, and the user has not answered yet.
        """
        differing_columns = [
            column
            for column in self._headings_by_column
            if _cell_text(first_cells, column) != _cell_text(second_cells, column)
        ]
        if not differing_columns:
            return False
        values = {column: self._distinct_values(column, data_rows) for column in differing_columns}
        # The column with the fewest values is the likeliest to be what divides the table.
        likeliest = min(differing_columns, key=lambda column: len(values[column]))
        return self._reading.ask(self._question(likeliest, values[likeliest])) is None

    def _distinct_values(self, column: int, rows: Callable[[], Iterable[NumberedRow]]) -> list[str]:
        """Return a column's distinct values in order, reading the rows only on first use."""
        if column not in self._values_by_column:
            texts = (_cell_text(cells, column) for _, cells in rows())
            self._values_by_column[column] = list(dict.fromkeys(texts))
        return self._values_by_column[column]

    def _question(self, column: int, values: Sequence[str]) -> ImportQuestion:
        heading = self._headings_by_column[column]
        return ImportQuestion(
            heading,
            str(self._sheet),
            f"Rows for the same thing differ in column {heading}. Which are to be taken?",
            {value: value for value in values[:_MAX_CHOICES]} | {_EVERY_ROW: "every row"},
        )


def _cell_text(cells: Sequence[Any], column: int) -> str:
    """Return a cell's text, or the word 'blank' if it has none."""
    text = as_text(cells[column]).strip() if column < len(cells) else ""
    return text or "blank"


def filled_down(rows: Iterable[NumberedRow], column: int | None) -> Iterable[NumberedRow]:
    """Return the rows with each blank in this column, if one is given, filled from above."""
    if column is None:
        return rows
    return accumulate(rows, partial(_fill_from_above, column))


def _fill_from_above(column: int, row_above: NumberedRow, row: NumberedRow) -> NumberedRow:
    index, cells = row
    if as_text(cells[column]).strip():
        return row
    _, cells_above = row_above
    filled_cells = list(cells)
    filled_cells[column] = cells_above[column]
    return index, filled_cells
