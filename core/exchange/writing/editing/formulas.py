"""What a formula refers to, and the formula as it reads once it or its cells have moved."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from core.exchange.reading.sheet import column_letters
from core.exchange.writing.editing.areas import LAST_COLUMN, LAST_ROW, Area, Rows, column_number

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?\d{1,7}"
_AREA = rf"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
_SHEET = r"'(?:[^']|'')+'|(?:\[\d+\])?[\w.]*(?::[\w.]+)?"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
# Text and brackets are matched whole, so that nothing inside them is taken for a reference.
_TOKEN = re.compile(
    rf'"[^"]*"|(?<![\w.$])(?:(?P<sheet>{_SHEET})!)?'
    rf"(?:(?P<area>{_AREA})(?![\w.(\[!])|(?P<name>[\w.\\?]+)(?P<rest>\(|{_BRACKETS})?|{_BRACKETS})"
)
_PART = re.compile(r"(\$?)([A-Za-z]+|\d+)")


class Term(NamedTuple):
    """An area, or else a name: a function's, a table's or one that the user defined."""

    sheet: str  # as written, and so blank for the formula's own
    area: str
    name: str
    rest: str  # a function's opening bracket, or all of a table's brackets
    is_joined: bool  # to what comes before it, by a colon


def terms(formula: str) -> Iterator[Term]:
    for found in _TOKEN.finditer(formula):
        if found["area"] or found["name"]:
            area, name, rest = (found[each] or "" for each in ("area", "name", "rest"))
            yield Term(_sheet(found), area, name, rest, formula.endswith(":", 0, found.start()))


def is_anchored(area: str) -> bool:
    """Whether it has a dollar sign before every row and column."""
    return all(dollar for dollar, _ in _PART.findall(area))


def with_rows_moved(formula: str, move: Callable[[str, str], Rows | None]) -> str:
    """`move` is given each sheet and area as written, and gives its rows, or None if it is gone."""

    def moved(found: re.Match[str]) -> str:
        area = found["area"]
        if not area or not re.search(r"\d", area):
            return found[0]
        prefix, rows = found[0].removesuffix(area), move(_sheet(found), area)
        if rows is None:
            return f"{prefix}#REF!"
        if rows == Area.of(area).rows:
            return found[0]
        numbers = iter(rows)
        return prefix + re.sub(r"\d+", lambda _: str(next(numbers)), area)

    return _TOKEN.sub(moved, formula)


def copied(formula: str, down: int, across: int = 0) -> str:
    """As it is when it is pasted that far away."""

    def part(found: re.Match[str]) -> str:
        dollar, text = found.groups()
        if dollar:
            return found[0]
        if text.isdigit():
            return str((int(text) + down - 1) % LAST_ROW + 1)
        return column_letters((column_number(text) + across - 1) % LAST_COLUMN)

    def token(found: re.Match[str]) -> str:
        area = found["area"]
        return found[0].removesuffix(area) + _PART.sub(part, area) if area else found[0]

    return _TOKEN.sub(token, formula) if down or across else formula


def _sheet(found: re.Match[str]) -> str:
    written = found["sheet"] or ""
    return written[1:-1].replace("''", "'") if written.startswith("'") else written
