"""The questions that any table can raise: what a strange column means, and what a time does."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, islice
from typing import Any

from core.exchange.reading.accounts import SkipError
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import Reading
from core.exchange.reading.questions import Question
from core.exchange.reading.sheet import Sheet
from core.exchange.reading.times import clock_hour
from core.exchange.reading.values import as_text, match_key

NumberedRow = tuple[int, Sequence[Any]]
Rows = Iterable[NumberedRow]
_EVERY_ROW, _BLANK = "all", "blank"
_MOST_CHOICES = 200


class Partition:
    """A column that is not recognised may tell rows apart. If so, the user says which to take."""

    def __init__(self, sheet: Sheet, header: Header, reading: Reading) -> None:
        self._sheet, self._reading = sheet, reading
        self._headings = dict(header.unrecognised())
        self._values: dict[int, list[str]] = {}

    def chosen(self, rows: Rows) -> Iterator[tuple[int, Sequence[Any]]]:
        """Those that the answers so far leave in."""
        answers = self._reading.answers
        for column, heading in self._headings.items():
            question = self._question(column, ())
            if question.key in answers or question.topic in answers:
                rows = list(rows)
                value = self._reading.ask(self._question(column, self._values_in(column, rows)))
                if value not in (None, _EVERY_ROW):
                    others = {n for n, cells in rows if _text(cells, column) != value}
                    why = SkipError(f"{heading} is not {value}", expected=True)
                    self._reading.ledger(self._sheet).skip(others, why)
                    rows = [each for each in rows if each[0] not in others]
        return iter(rows)

    def asks(
        self, rows: Sequence[Sequence[Any]], first: int, second: int, data: Callable[[], Rows]
    ) -> bool:
        """Of several columns that differ, the one with the fewest values is likeliest."""
        differing = [n for n in self._headings if _text(rows[first], n) != _text(rows[second], n)]
        if not differing:
            return False
        column = min(
            differing, key=lambda n: len(self._values.get(n) or self._values_in(n, data()))
        )
        return self._reading.ask(self._question(column, self._values[column])) is None

    def _values_in(self, column: int, rows: Rows) -> list[str]:
        return self._values.setdefault(column, [*{_text(c, column): None for _, c in rows}])

    def _question(self, column: int, values: Sequence[str]) -> Question:
        heading = self._headings[column]
        return Question(
            heading,
            str(self._sheet),
            f"Rows for the same thing differ in column {heading}. Which are to be taken?",
            {each: each for each in values[:_MOST_CHOICES]} | {_EVERY_ROW: "every row"},
        )


def filled_down(rows: Rows, column: int | None) -> Rows:
    if column is None:
        return rows
    return accumulate(rows, partial(_with_value_above, column))


def _with_value_above(column: int, above: NumberedRow, row: NumberedRow) -> NumberedRow:
    index, cells = row
    if as_text(cells[column]).strip():
        return row
    return index, [*cells[:column], above[1][column], *cells[column + 1 :]]


def _text(cells: Sequence[Any], column: int) -> str:
    return (as_text(cells[column]).strip() if column < len(cells) else "") or _BLANK


def hour_ending(hour: int, sheet: Sheet, header: Header, column: int, reading: Reading) -> int:
    """For a time of day in a column of hours: 14:00 is HE14 if the heading says that they end."""
    under = (row[column : column + 1] for row in islice(sheet.rows(), header.row + 1, None))
    times = (found for each in under if each and (found := clock_hour(each[0])) is not None)
    starts_at_midnight = [*islice(times, 2)] == [0, 1]
    heading = as_text(header.cells[column]).strip()
    if re.search(r"^(FIRST|LAST)?HE|ENDING", match_key(heading)) and not starts_at_midnight:
        return hour or 24
    question = Question(
        "times",
        str(sheet),
        f"Column {heading} holds times of day. Do they end their hours, or begin them?",
        {"ending": "14:00 is HE14", "beginning": "14:00 is HE15"},
        None if starts_at_midnight else "ending",
    )
    return hour % 24 + 1 if reading.ask(question) == "beginning" else hour or 24
