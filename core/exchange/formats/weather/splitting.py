"""This module tells apart series of temperatures that share a column and have no column of sites.

They show themselves by giving the same time more often than the clocks can explain.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from datetime import datetime
from itertools import islice, pairwise

from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.timeseries.numbering import NumberedRow
from core.exchange.reading.timeseries.ordering import comes_twice
from core.exchange.reading.timeseries.parsed_rows import ParsedRows
from core.exchange.reading.values import as_text

_MOST_ROWS_NEVER_STACKED = 4


def series_names_by_row(
    sheet: RawSheet, spare_columns: Sequence[int], parsed_by_resource: Mapping[str, ParsedRows]
) -> dict[int, str]:
    """Return the name of the series that each of a site's rows is in, or nothing if there is one.

    The rows are split by the spare column with the fewest values that tells the repeats apart.
    Failing that, if most times repeat, they may be tables stacked under one another.
    """
    repeats: dict[int, Hashable] = {}
    for resource, parsed in parsed_by_resource.items():
        repeats |= {row: (resource, when) for row, when in _repeated_times(parsed).items()}
    if not repeats:
        return {}
    rows = sorted(row for parsed in parsed_by_resource.values() for row in parsed.rows)
    splits = []
    for column in spare_columns:
        texts = _column_texts(sheet, column)
        times_with_texts = {(when, texts[row]) for row, when in repeats.items()}
        if len(times_with_texts) > len(set(repeats.values())):
            splits.append({row: texts[row] for row in rows})
    if splits:
        return min(splits, key=lambda names: len(set(names.values())))
    if len(rows) > _MOST_ROWS_NEVER_STACKED and len(repeats) > len(rows) / 2:
        return _stacked_table_names(sheet, rows, repeats)
    return {}


def _repeated_times(parsed: ParsedRows) -> dict[int, Hashable]:
    """Return the time of each row whose time comes too often, by the row's index in the sheet."""
    counts = Counter(parsed.clocks)
    counts.update(_hour_clock(row) for row in parsed.numbered)
    too_often = {
        clock for clock, count in counts.items() if count > 1 and count > 1 + comes_twice(clock)
    }
    if not too_often:
        return {}
    clocks = dict(zip(parsed.stamped, parsed.clocks, strict=True))
    clocks |= {row.position: _hour_clock(row) for row in parsed.numbered}
    return {parsed.rows[at]: clock for at, clock in clocks.items() if clock in too_often}


def _hour_clock(row: NumberedRow) -> datetime:
    """Return the time on the clock when a row's hour starts, which HE2 and HE25 share."""
    return datetime.fromtimestamp(row.hour_start or 0, row.midnight.tzinfo)


def _column_texts(sheet: RawSheet, column: int) -> list[str]:
    """Return a column's text in each row of the sheet, with a word for a blank."""
    cells = (row[column] if column < len(row) else "" for row in sheet.rows())
    return [as_text(cell).strip() or "blank" for cell in cells]


def _stacked_table_names(
    sheet: RawSheet, rows: Sequence[int], repeats: Mapping[int, Hashable]
) -> dict[int, str]:
    """Return each row's table, each of which starts where the first time comes again."""
    first_time = repeats.get(rows[0])
    starts = [at for at, row in enumerate(rows) if first_time and repeats.get(row) == first_time]
    if len(starts) < 2 or any(later - earlier < 2 for earlier, later in pairwise(starts)):
        return {}
    names: dict[int, str] = {}
    for start, end in pairwise([*starts, len(rows)]):
        names |= dict.fromkeys(rows[start:end], _stacked_table_name(sheet, rows[start]))
    return names


def _stacked_table_name(sheet: RawSheet, first_row: int) -> str:
    """Name a table by any lone title in the two rows above its data, and by its first row."""
    titles = []
    for row in islice(sheet.rows(), max(0, first_row - 2), first_row):
        texts = [text for cell in row if (text := as_text(cell).strip())]
        if len(texts) == 1:
            titles.append(texts[0])
    return " ".join([*titles, f"(row {first_row + 1} on)"])
