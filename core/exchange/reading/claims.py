"""Two rows that speak of the same thing: whichever importer reads them, one is never just lost."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from core.exchange.reading.layout import Repeats

if TYPE_CHECKING:
    from core.exchange.reading.table import Table

Source = tuple["Table", int, str]  # with the row's index, and the column's code
Claim = tuple["Table", int, str, Any]  # and the value. Most are never looked at, and can be put off


def stake(table: "Table", index: int, subject: Hashable, code: str, value: Any) -> bool:
    claims = table.reading.claims
    earlier, claims[subject] = claims.get(subject), (table, index, code, value)
    if earlier is None:
        return True
    other, row, other_code, was = earlier() if callable(earlier) else earlier
    is_same = was == value
    if isinstance(value, dict):  # a record, of which the first column that differs is named
        differing = [each for each in value if was.get(each, value[each]) != value[each]]
        is_same, code = not differing, next(iter(differing), code)
        other_code = code
    is_in_doubt = other is table and not (is_same and table.layout.has_extras)
    if is_in_doubt and table.asks_what_tells_apart(row, index):
        return True
    if not is_same:
        contradict((other, row, other_code), (table, index, code))
    return other is table or not is_same


def contradict(earlier: Source, later: Source) -> None:
    table = later[0]
    first, second = (each.quoted(row, code) for each, row, code in (earlier, later))
    if earlier[0] is not table:
        table.reading.refuse(f"{first}, but {second}. Make them agree, or import only one.")
    elif table.layout.repeats is Repeats.REFUSED:
        table.reading.refuse(f"{second}, but an earlier row gives another: {first}. Remove one.")
    elif table.layout.repeats is Repeats.LATER_WINS:
        table.overrule(f"{first}, but {second}. The later row was taken.")
