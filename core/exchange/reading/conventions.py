"""How a table writes numbers and dates, judged from its values that can be read only one way."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

# 1,234 and 1.234 could be read either way; 0,005 and 1234,567 could not.
EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DAY_AND_MONTH = re.compile(r"\s*(\d{1,2})[/-](\d{1,2})[/-]\d{2}")


class Conventions:
    """With no table to judge from, as for a typed value, the usual decimal mark holds."""

    def __init__(
        self,
        numbers: Callable[[], Iterable[str]] = tuple,
        dates: Callable[[], Iterable[str]] = tuple,
        semicolons: bool = False,
        dates_from_1904: bool = False,
        usual_mark: str = ".",
    ) -> None:
        self._numbers, self._dates, self._semicolons = numbers, dates, semicolons
        self.dates_from_1904, self._usual_mark = dates_from_1904, usual_mark

    def is_decimal_mark(self, mark: str) -> bool | None:
        """What the mark in 1,234 or 1.234 is here, or None where that cannot be told."""
        if len(self._decimal_marks) == 1:
            return mark in self._decimal_marks
        if mark == "," and (self._decimal_marks or self._semicolons):
            return None
        return mark == self._usual_mark

    @cached_property
    def _decimal_marks(self) -> set[str]:
        digits = (re.sub(r"[^\d.,]", "", text) for text in self._numbers())
        return {mark for text in digits if (mark := evident_decimal_mark(text))}

    @cached_property
    def day_first(self) -> bool | None:
        """None where the table has dates in both orders."""
        pairs = {found.groups() for text in self._dates() if (found := _DAY_AND_MONTH.match(text))}
        first, second = (any(int(pair[n]) > 12 for pair in pairs) for n in (0, 1))
        return None if first and second else first


def evident_decimal_mark(digits: str) -> str | None:
    marks = re.findall(r"[.,]", digits)
    if not marks or EITHER_WAY.fullmatch(digits):
        return None
    if marks.count(marks[-1]) > 1:  # only a thousands separator repeats
        return "," if marks[-1] == "." else "."
    return str(marks[-1])
