"""Hours as sheets number them, past midnight and on the days that the clocks change."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from core.exchange.reading.problems import Reading
from core.exchange.reading.questions import Question
from core.exchange.reading.rows import Row
from core.exchange.reading.sheet import Sheet
from core.exchange.reading.table import Table
from core.model.fields import Field
from core.model.trade_day import REPEATED_HE, hours_of
from core.outages.copying import USUAL_HOURS

_BY_CLOCK, _IN_ORDER = "clock", "order"
PAST_MIDNIGHT = "HE1 follows HE24, and was taken as the same day's, not the next."


def runs_past_midnight(names: Sequence[str]) -> bool:
    numbers = ["".join(filter(str.isdigit, name)).lstrip("0") for name in names]
    return len(set(numbers)) == len(numbers) and ("24", "1") in pairwise(numbers)


def numberings(count: int) -> dict[str, str]:
    """What 1 to 25, or 1 to 23, may mean."""
    by_clock = "HE25 is the repeated hour, after HE2" if count > USUAL_HOURS else "there is no HE3"
    return {
        _BY_CLOCK: f"By the clock: {by_clock}",
        _IN_ORDER: f"In order: {count} is the last hour of the day",
    }


def counted_in_order(
    endings: Sequence[int], day: date, sheet: Sheet, reading: Reading
) -> list[int] | None:
    """The hours meant, where a day's are numbered 1 to 25 or 1 to 23, and the user says so."""
    hours = hours_of(day)
    if len(hours) == USUAL_HOURS or list(endings) != [*range(1, len(hours) + 1)]:
        return None
    text = f"The hours of {day} are numbered 1 to {len(hours)}. How are they meant?"
    question = Question("hours", str(sheet), text, numberings(len(hours)), _BY_CLOCK)
    return [hour.ending for hour in hours] if reading.ask(question) == _IN_ORDER else None


def hours_meant(
    table: Table, day: Field, hour: Field, keys: Sequence[Field], values: Sequence[Field]
) -> dict[int, int]:
    """By row, each hour ending that is not as written. `keys` tell a day's series apart."""
    series: dict[tuple[date, object], list[Row]] = {}
    for row in table.rows() if hour.code in table.columns else ():
        if row[hour.code] and row[day.code] and len(hours_of(row[day.code])) != USUAL_HOURS:
            series.setdefault((row[day.code], tuple(row[k.code] for k in keys)), []).append(row)
    meant: dict[int, int] = {}
    for (when, _), rows in series.items():
        endings = [row[hour.code] for row in rows]
        if in_order := counted_in_order(endings, when, table.sheet, table.reading):
            meant |= {row.index: ending for row, ending in zip(rows, in_order, strict=True)}
        elif len(hours_of(when)) > USUAL_HOURS and (second := _second_he2(rows, hour, values)):
            meant[second.index] = REPEATED_HE
            table.ledger.note(f"Row {second.index + 1}, the second HE2 of {when}, is HE25.")
    return meant


def _second_he2(rows: Sequence[Row], hour: Field, values: Sequence[Field]) -> Row | None:
    counts = Counter(row[hour.code] for row in rows)
    if counts.pop(2, 0) != 2 or REPEATED_HE in counts or max(counts.values(), default=1) > 1:
        return None
    first, second = (row for row in rows if row[hour.code] == 2)
    given = [{f.code for f in values if row[f.code] not in (None, "")} for row in (first, second)]
    is_a_row_a_limit = all(given) and given[0].isdisjoint(given[1])
    return None if is_a_row_a_limit else second
