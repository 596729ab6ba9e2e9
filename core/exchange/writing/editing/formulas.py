"""This module finds a formula's references, and rewrites them when it or its cells move."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from core.exchange.reading.sheet import column_letters
from core.exchange.writing.editing.areas import (
    LAST_COLUMN,
    LAST_ROW,
    CellRange,
    RowSpan,
    column_number,
)

_COLUMN = r"\$?[A-Za-z]{1,3}"
_ROW = r"\$?\d{1,7}"
_REFERENCE = rf"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
_SHEET = r"'(?:[^']|'')+'|(?:\[\d+\])?[\w.]*(?::[\w.]+)?"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
# Text and brackets are matched whole, so that nothing inside them is taken for a reference.
_TOKEN = re.compile(
    rf'"[^"]*"|(?<![\w.$])(?:(?P<sheet>{_SHEET})!)?'
    rf"(?:(?P<reference>{_REFERENCE})(?![\w.(\[!])"
    rf"|(?P<name>[\w.\\?]+)(?P<brackets>\(|{_BRACKETS})?|{_BRACKETS})"
)
_COORDINATE = re.compile(r"(\$?)([A-Za-z]+|\d+)")  # one column or one row of a reference


class Term(NamedTuple):
    """A term is a reference such as A1:B2, or else a function, a table or a defined name."""

    sheet: str  # blank if the term names none, and so means the formula's own
    reference: str
    name: str
    brackets: str  # a function's opening bracket, or all of a table's square brackets
    follows_colon: bool  # as does the second term of First:Last


def parse_terms(formula: str) -> Iterator[Term]:
    """Yield each reference and each name in a formula."""
    for token in _TOKEN.finditer(formula):
        if token["reference"] or token["name"]:
            yield Term(
                sheet=_sheet_name(token),
                reference=token["reference"] or "",
                name=token["name"] or "",
                brackets=token["brackets"] or "",
                follows_colon=formula.endswith(":", 0, token.start()),
            )


def is_absolute(reference: str) -> bool:
    """Return whether a reference has a dollar sign before every row and column."""
    return all(dollar for dollar, _ in _COORDINATE.findall(reference))


def with_rows_moved(formula: str, new_rows: Callable[[str, str], RowSpan | None]) -> str:
    """Return a formula with each reference on the rows that `new_rows` gives for it.

    `new_rows` takes a sheet's name, blank if none is written, and a reference. If it returns None,
    the reference becomes #REF!.
    """

    def moved_token(token: re.Match[str]) -> str:
        reference = token["reference"]
        if not reference or not re.search(r"\d", reference):  # Whole columns have no rows to move.
            return token[0]
        sheet_prefix = token[0].removesuffix(reference)
        rows = new_rows(_sheet_name(token), reference)
        if rows is None:
            return f"{sheet_prefix}#REF!"
        if rows == CellRange.parse(reference).rows:
            return token[0]
        row_numbers = iter(rows)
        return sheet_prefix + re.sub(r"\d+", lambda _: str(next(row_numbers)), reference)

    return _TOKEN.sub(moved_token, formula)


def copied_formula(formula: str, down: int, across: int = 0) -> str:
    """Return a formula as it reads when pasted this many rows down and columns across."""
    if not down and not across:
        return formula

    def shifted_coordinate(coordinate: re.Match[str]) -> str:
        dollar, text = coordinate.groups()
        if dollar:
            return coordinate[0]
        if text.isdigit():
            return str((int(text) + down - 1) % LAST_ROW + 1)
        return column_letters((column_number(text) + across - 1) % LAST_COLUMN)

    def shifted_token(token: re.Match[str]) -> str:
        reference = token["reference"]
        if not reference:
            return token[0]
        return token[0].removesuffix(reference) + _COORDINATE.sub(shifted_coordinate, reference)

    return _TOKEN.sub(shifted_token, formula)


def _sheet_name(token: re.Match[str]) -> str:
    """Return the name of the sheet that a token begins with, unquoted, or a blank."""
    written = token["sheet"] or ""
    return written[1:-1].replace("''", "'") if written.startswith("'") else written
