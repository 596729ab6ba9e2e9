"""Rows under a table's headings that are not data: more headings, units, totals and footnotes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from operator import itemgetter
from typing import Any

from core.exchange.reading.accounts import SkipError
from core.exchange.reading.layout import Header
from core.exchange.reading.values import as_text
from core.model.fields import Field, Kind

HEADINGS = SkipError("headings or units", expected=True)
TOTAL, FOOTNOTE = SkipError("a total"), SkipError("a note under the table")
NOTHING_READ = SkipError("nothing in the columns that are read")
BLANK = SkipError("blank", expected=True)

_TOTAL = re.compile(r"\s*((grand|sub|daily|day|fleet)[ -]?)?(totals?|sum|average|avg|mean)\b", re.I)
_EXTREME = re.compile(r"\s*(min|max|minimum|maximum|peak|mwh)\b", re.I)
_REMARK = re.compile(r"\s*([*†]|notes?\b|source\b|\S+\s+\S*[a-z]{2}\S*\s+\S+)", re.I)
_UNIT_WORD = (
    r"[kmg]wh?|min(ute)?s?|h(ou)?rs?|h|sec(ond)?s?|days?|(mm)?btu|therms?|[kg]j|\$|usd|%|°?[fc]|t"
    r"|tons?|tonnes?|lbs?|starts?|y|n|yes|no|text|code|date|number|units?|he|-"
)
_UNIT = re.compile(rf"[(\[]?({_UNIT_WORD})(\s*(/|per)\s*({_UNIT_WORD}))*[)\]]?", re.I)
_COUNTED = (Kind.NUMBER, Kind.WHOLE)


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_blank(cells: Sequence[Any]) -> bool:
    return all(map(is_empty, cells))


def is_total(cell: Any) -> bool:
    return type(cell) is str and _TOTAL.match(cell) is not None


def names_a_summary(cell: Any) -> bool:
    """In place of an hour or a date, more words than 'Total' can mean nothing else."""
    return is_total(cell) or (type(cell) is str and _EXTREME.match(cell) is not None)


def is_footnote(cells: Sequence[Any]) -> bool:
    filled = [cell for cell in cells if not is_empty(cell)]
    return len(filled) == 1 and isinstance(filled[0], str) and bool(_REMARK.match(filled[0]))


class Screen:
    """Far quicker than `margin_kind`. Past the top rows, it passes none that is not data."""

    def __init__(self, header: Header, columns: Mapping[str, tuple[int, Field]]) -> None:
        self._key, first = min(columns.values(), key=itemgetter(0))
        self._when = next((n for n, f in columns.values() if f.kind is Kind.HOUR), self._key)
        self._width, heading = len(header.cells), header.cells[self._key]
        is_word = names_a_summary if first.kind in (Kind.HOUR, Kind.DATE) else is_total
        self._is_odd = cache(lambda cell: cell == heading or is_empty(cell) or is_word(cell))

    def passes(self, cells: Sequence[Any]) -> bool:
        return not (
            self._is_odd(cells[self._key])
            or cells.count("") >= len(cells) - 1
            or (self._when != self._key and names_a_summary(cells[self._when]))
        )

    def passes_all(self, rows: Sequence[Sequence[Any]]) -> bool:
        """Quicker still, and stricter: all are the header's width, and a second column is full."""

        def column(n: int) -> Iterator[Any]:
            return map(itemgetter(n), rows)

        return (
            set(map(len, rows)) == {self._width}
            and not any(map(self._is_odd, set(column(self._key))))
            and any("" not in column(n) for n in range(self._width) if n != self._key)
            and (self._when == self._key or not any(map(names_a_summary, set(column(self._when)))))
        )


def margin_kind(
    header: Header, columns: Mapping[str, tuple[int, Field]], cells: Sequence[Any], is_top: bool
) -> SkipError | None:
    """Why a row is not data, or None if it is. `is_top` is for those just under the headings."""
    if is_blank(cells):
        return BLANK
    used = [(cells[n], each) for n, each in columns.values() if not is_empty(cells[n])]
    if not used:
        return NOTHING_READ

    def is_heading(cell: Any, field: Field) -> bool:
        text = as_text(cell).strip()
        is_own = text.strip(" ()[]") in (field.unit, "-") or header.field_for(cell) is field
        return is_own or cell == header.cells[columns[field.code][0]]

    others = [(cell, each) for cell, each in used if not is_heading(cell, each)]
    has_units = is_top and any(each.kind in _COUNTED for _, each in used)
    if not others or (has_units and all(_UNIT.fullmatch(as_text(c).strip()) for c, _ in others)):
        return HEADINGS
    is_labels = has_units and used[0] not in others and len(used) > 2
    if is_labels and not any(re.search(r"\d", as_text(cell)) for cell, _ in others):
        return HEADINGS
    first = next(cell for cell in cells if not is_empty(cell))
    is_named = any(each.kind in (Kind.HOUR, Kind.DATE) for c, each in used if names_a_summary(c))
    is_record = sum(isinstance(c, str) and each.kind not in _COUNTED for c, each in used) > 1
    return TOTAL if is_named or (is_total(first) and not is_record) else None
