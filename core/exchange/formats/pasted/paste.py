"""This module describes one paste: the grid that it goes to, and what the user is told or asked."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, Protocol, TypeVar

from core.exchange.formats.prices import PRICE_LAYOUT
from core.exchange.reading import row_kinds
from core.exchange.reading.arithmetic import evaluate_arithmetic
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import match_key
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from core.model.wording import first_few, number_text

T = TypeVar("T")
TextBlock = list[list[str]]  # A rectangle of text, as a list of rows.
BLOCK_NAME = "The block"
ANY_TEXT = Field("", "", name="", kind=FieldKind.TEXT, blank_value="")
_MAX_QUOTED_LENGTH = 40
_MAX_BUTTONS = 8
_NAMED_BY_THEIR_TEXT = (row_kinds.TOTAL, row_kinds.FOOTNOTE, row_kinds.NOTE, row_kinds.NOTHING_READ)
# These begin the reader's sentences about what a paste says in its own words, or is plain to see.
_FILE_ONLY_NOTES = ("Not recognised", "No heading", "Resource ID:", "Trade date:")


class Chooser(Protocol):
    def __call__(self, headline: str, text: str, *options: str) -> int:
        """Ask a question, and return the index of the chosen option. Cancelling raises an error."""


class GridColumn(NamedTuple):
    """A grid column is one that a pasted value may go to."""

    heading: str
    code: str = ""  # Another name for it, such as the workbook's code.
    field: Field | None = None  # None if it cannot be typed in.
    is_mixed: bool = False  # Its rows hold different things, so `field` takes any text.
    config: str | None = None  # On the day sheet, its configuration. None is the plant.


@dataclass(frozen=True)
class Paste:
    """A paste holds the grid's columns and cursor, and gathers remarks while a block is read."""

    columns: Sequence[GridColumn]
    top: int
    left: int
    choose: Chooser
    decimal_mark: str = "."
    # It adds what the grid lets a user leave out of a cell, such as the date of a time.
    complete_entry: Callable[[Field, str], str] = lambda _, text: text
    remarks: list[str] = field(default_factory=list)

    @cached_property
    def fields(self) -> list[Field]:
        """Return a field for each column, which goes by the column's own heading and code."""
        fields: list[Field] = []
        for column in self.columns:
            heading = " ".join(column.heading.split())
            own = column.field or ANY_TEXT
            code = column.code or heading
            if not match_key(code) or any(code == other.code for other in fields):
                code = f"Column {len(fields) + 1}"
            label = heading.partition("(")[0].strip() or code
            fields.append(replace(own, code=code, label=label, aliases=(heading, *own.aliases)))
        return fields

    @cached_property
    def layout(self) -> Layout:
        """Return the grid's columns as a layout. Among prices, NA is no price, as in a file."""
        is_price_list = all(PRICE_LAYOUT.field_for(field.code) for field in self.fields)
        return replace(grid_layout(self.fields), missing_words=is_price_list)

    def sheet_of(self, block: TextBlock) -> RawSheet:
        """Return a block as the sheet of a file, in which each sum has its result."""
        rows = [[self._with_sum_computed(text) for text in row] for row in block]
        return _BlockSheet(
            BLOCK_NAME, "", partial(iter, rows), len(rows), usual_decimal_mark=self.decimal_mark
        )

    def entry_text(self, value_field: Field, value: Any) -> str:
        """Return a value as the user would type it on this computer."""
        text = value_field.format_value(value)
        is_number = value_field.kind is FieldKind.NUMBER
        return text.replace(".", self.decimal_mark) if is_number else text

    def read(
        self,
        read_block: Callable[[ReadingState], T],
        known_answer: Callable[[ImportQuestion], str | None] = lambda _: None,
    ) -> T:
        """Read a block again and again until each of the reader's questions has an answer.

        The user is there to ask, so even a question that an import would answer by default is
        asked, unless `known_answer` has the answer. Raise InputError if the reader refuses.
        """
        answers: dict[str, str] = {}
        remark_count = len(self.remarks)
        while True:
            del self.remarks[remark_count:]
            reading = ReadingState(answers=answers)
            try:
                result = read_block(reading)
            except InputError as error:
                if question := _next_question(reading):
                    answers[question.key] = known_answer(question) or self._ask(question)
                    continue
                raise refusal(str(error).partition("\n")[0]) from error
            if question := _next_question(reading):
                answers[question.key] = known_answer(question) or self._ask(question)
            elif reading.problems:
                raise refusal(reading.problems[0])
            else:
                self.remarks.extend(_sentences_about(reading))
                return result

    def leave_out(self, texts: Sequence[str], reason: str) -> None:
        """Remark that these headings or rows, if there are any, were not pasted."""
        if texts:
            self.remarks.append(f"Left out {quoted(texts)}: {reason}.")

    def _ask(self, question: ImportQuestion) -> str:
        """Ask one of the reader's questions, with a button for each choice."""
        meanings = list(question.choices.values())
        if not 0 < len(meanings) <= _MAX_BUTTONS:
            raise refusal(f"{question.text} Copy only those cells, or import the file.")
        labels = [meaning.partition(": ")[0] for meaning in meanings]
        details = [f"{meaning}." for meaning in meanings if meaning not in labels]
        headline, separator, rest = question.text.partition(". ")
        chosen = self.choose(
            headline + separator.strip(),
            "\n".join([rest, *details]).strip(),
            *(label[:1].upper() + label[1:] for label in labels),
        )
        return list(question.choices)[chosen]

    def _with_sum_computed(self, text: str) -> str:
        """Return the result of text such as =550-12, as a workbook would hold it, or the text."""
        if text.startswith("="):
            with suppress(ValueError):
                conventions = Conventions(default_decimal_mark=self.decimal_mark)
                result = number_text(evaluate_arithmetic(text[1:], conventions))
                # A fourth decimal place keeps 1.234 from being read as a thousand and more.
                is_ambiguous = len(result.partition(".")[2]) == 3
                return (f"{result}0" if is_ambiguous else result).replace(".", self.decimal_mark)
        return text


class _BlockSheet(RawSheet):
    """This sheet names a cell by how its row begins, since a block has no row numbers to see."""

    def cell_name(self, row: int, column: int) -> str:
        cells = list(self.rows())[row]
        return f"{self}'s row {quoted([' '.join(cells)])}"


def grid_layout(fields: Sequence[Field]) -> Layout:
    """Return the layout of a table that may have any of these columns."""
    names = [name for field in fields for name in (field.code, field.label, *field.aliases)]
    return Layout("GRID", "a pasted table", fields, [], names, repeats=RepeatPolicy.REFUSED)


def refusal(reason: str) -> InputError:
    """Return the error that refuses a paste for a reason, which is one or more whole sentences."""
    ending = " Nothing was changed."
    return InputError(reason.removesuffix(ending) + ending)


def quoted(texts: Sequence[str]) -> str:
    """Return the first few distinct texts as a list in quotation marks, each on one short line."""
    lines = dict.fromkeys(" ".join(text.split())[:_MAX_QUOTED_LENGTH] for text in texts)
    return first_few([f"'{line}'" for line in lines], 3)


def first_text(row: Sequence[str]) -> str:
    """Return a row's first text that is not blank, or "" if it has none."""
    return next((text.strip() for text in row if text.strip()), "")


def padded(rows: TextBlock) -> TextBlock:
    """Return rows with blanks added, so that all are as wide as the widest."""
    width = max(len(row) for row in rows)
    return [row + [""] * (width - len(row)) for row in rows]


def _next_question(reading: ReadingState) -> ImportQuestion | None:
    for question in reading.questions.values():
        if not question.is_optional and question.key not in reading.answers:
            return question
    return None


def _sentences_about(reading: ReadingState) -> list[str]:
    """Return each of the reader's warnings and notes once."""
    sentences = [warning.message.removeprefix(f"{BLOCK_NAME}: ") for warning in reading.warnings]
    sentences += [note for summary in reading.sheet_summaries() for note in summary.notes]
    plain_skips = {
        message
        for ledger in reading.ledgers.values()
        for message, why in ledger.skip_messages()
        if why.expected or why in _NAMED_BY_THEIR_TEXT
    }
    return [
        text
        for text in dict.fromkeys(sentences)
        if text not in plain_skips and not text.startswith(_FILE_ONLY_NOTES)
    ]
