"""This module infers how a table writes numbers and dates, from its unambiguous values."""

import re
from collections.abc import Callable, Iterable
from copy import copy
from functools import cached_property

# 1,234 and 1.234 could each be read two ways; 0,005 and 1234,567 could not.
AMBIGUOUS_NUMBER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DIGITS_AS_ONES = str.maketrans("23456789", "1" * 8)
_DAY_AND_MONTH = re.compile(r"\s*(\d{1,2})[/-](\d{1,2})[/-]\d{2}")


class Conventions:
    """Conventions say which decimal mark a table uses, and whether its dates put the day first.

    `number_texts` and `date_texts` return the text of the table's number cells and date cells.
    They are called only once an ambiguous value turns up. With no table to judge from, as for a
    typed value, `usual_mark` is the decimal mark and the month comes first.
    """

    def __init__(
        self,
        number_texts: Callable[[], Iterable[str]] = tuple,
        date_texts: Callable[[], Iterable[str]] = tuple,
        is_semicolon_delimited: bool = False,
        dates_from_1904: bool = False,
        default_decimal_mark: str = ".",
    ) -> None:
        self._number_texts = number_texts
        self._date_texts = date_texts
        self._is_semicolon_delimited = is_semicolon_delimited
        self.dates_from_1904 = dates_from_1904
        self._usual_mark = default_decimal_mark

    def with_date_order(self, day_first: bool) -> "Conventions":
        """Return a copy for a column whose heading says whether the day or the month is first."""
        stated = copy(self)
        stated.day_first = day_first
        return stated

    def is_decimal_mark(self, mark: str) -> bool | None:
        """Return whether the mark in 1,234 or 1.234 is the decimal mark, or None if unclear."""
        if len(self._decimal_marks) == 1:
            return mark in self._decimal_marks
        if mark == "," and (self._decimal_marks or self._is_semicolon_delimited):
            return None
        return mark == self._usual_mark

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Return the decimal marks that the table's unambiguous numbers use."""
        marks = set()
        # A long table has few shapes of number, such as 111.11, and the shape shows the mark.
        for text in {text.translate(_DIGITS_AS_ONES) for text in self._number_texts()}:
            digits = re.sub(r"[^\d.,]", "", text)
            if mark := evident_decimal_mark(digits):
                marks.add(mark)
        return marks

    @cached_property
    def day_first(self) -> bool | None:
        """Return whether dates put the day before the month, or None if both orders occur."""
        has_day_first = False
        has_month_first = False
        # A long table has few dates, and a date's first characters show its order.
        for text in {text.lstrip()[:8] for text in self._date_texts()}:
            if match := _DAY_AND_MONTH.match(text):
                has_day_first |= int(match[1]) > 12
                has_month_first |= int(match[2]) > 12
        if has_day_first and has_month_first:
            return None
        return has_day_first


def evident_decimal_mark(digits: str) -> str | None:
    """Return the decimal mark that a number implies, or None if it has no mark or is ambiguous."""
    marks: list[str] = re.findall(r"[.,]", digits)
    if not marks or AMBIGUOUS_NUMBER.fullmatch(digits):
        return None
    last_mark = marks[-1]
    if marks.count(last_mark) > 1:  # Only a thousands separator repeats.
        return other_mark(last_mark)
    return last_mark


def other_mark(mark: str) -> str:
    """Return a comma for a point, and a point for a comma."""
    return "," if mark == "." else "."
