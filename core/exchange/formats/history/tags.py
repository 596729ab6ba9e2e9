"""This module turns a historian's list of Tag, Time and Value into a column for each tag."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from core.exchange.formats.history.headings import Role, meaning_of
from core.exchange.reading.layout import ROWS_SEARCHED
from core.exchange.reading.sheet import RawSheet, SheetAudit
from core.exchange.reading.timeseries.measurements import is_good_quality
from core.exchange.reading.values import as_text, match_key
from core.model.errors import InputError

_TAG_KEYS = {"TAG", "TAGNAME", "TAGID", "POINT", "POINTNAME", "PIPOINT"}
_VALUE_KEYS = {"VALUE", "VAL", "READING", "AVERAGE", "AVG"}
_MEASURE_KEYS = {"UNIT", "UNITS", "UOM", "ENGUNITS", "ENGINEERINGUNITS", "UNITOFMEASURE"}
_NO_READING = "No Data"
_MOST_REPEATS = 0.01  # Clocks that go back repeat far fewer than this share of the times.
_LEAST_FILLED = 0.6  # Tags that fill less than this share of the table are on clocks of their own.


class TagList(NamedTuple):
    """A tag list says where the headings and the columns are, in a table with a row per reading."""

    row: int
    cells: Sequence[Any]
    tag: int
    value: int
    times: list[int]
    measure: int | None
    quality: int | None


def find_tag_list(sheet: RawSheet) -> TagList | None:
    """Return the layout of a sheet that is headed Tag, Time and Value, or None for any other."""
    for row, cells in enumerate(islice(sheet.rows(), ROWS_SEARCHED)):
        texts = [as_text(cell) for cell in cells]
        tag, value, measure, quality = (
            next((at for at, text in enumerate(texts) if match_key(text) in keys), None)
            for keys in (_TAG_KEYS, _VALUE_KEYS, _MEASURE_KEYS, {"QUALITY", "DATAQUALITY"})
        )
        if tag is None or value is None:
            continue
        times = [
            at
            for at, meaning in enumerate(map(meaning_of, texts))
            if meaning and meaning.role in (Role.STAMP, Role.DATE, Role.HOUR)
        ]
        if times:
            return TagList(row, cells, tag, value, times, measure, quality)
    return None


def with_tags_as_columns(sheet: RawSheet) -> RawSheet:
    """Return a tag list as a table with a row for each time, and any other sheet as it is."""
    layout = find_tag_list(sheet)
    if layout is None:
        return sheet
    rows_by_time: dict[tuple[Any, ...], int] = {}
    columns: dict[str, list[Any]] = {}
    unread: dict[str, None] = {}
    count = repeats = 0
    for heading, time, value in _readings(sheet, layout):
        if meaning_of(heading) is None:
            unread[heading] = None
            continue
        row = rows_by_time.setdefault(time, len(rows_by_time))
        values = columns.setdefault(heading, [])
        values += [_NO_READING] * (row + 1 - len(values))
        repeats += values[row] not in (_NO_READING, value)
        values[row] = value
        count += 1
    if repeats > max(len(columns), _MOST_REPEATS * count):
        raise InputError(f"{sheet} gives a tag two values for the same time, {repeats:,} times.")
    if count <= _LEAST_FILLED * len(columns) * len(rows_by_time) and columns:
        raise InputError(
            f"{sheet} has its tags at different times. Export them all at one fixed interval, as "
            "averages or sampled values."
        )
    titles = list(islice(sheet.rows(), layout.row))

    def rows() -> Iterator[Sequence[Any]]:
        yield from titles
        yield [*(layout.cells[at] for at in layout.times), *columns, *unread]
        for time, row in rows_by_time.items():
            cells = (own[row] if row < len(own) else _NO_READING for own in columns.values())
            yield [*time, *cells, *[""] * len(unread)]

    return replace(
        sheet,
        file=f"{sheet.file} (with a column for each tag)",
        rows=rows,
        row_count=layout.row + 1 + len(rows_by_time),
        audit=SheetAudit(),
        merged_columns={},
    )


def _readings(sheet: RawSheet, layout: TagList) -> Iterator[tuple[str, tuple[Any, ...], Any]]:
    """Yield each row's tag with its unit of measure, its time, and its value."""
    is_good = lru_cache(256)(is_good_quality)
    width = len(layout.cells)
    for given in islice(sheet.rows(), layout.row + 1, None):
        cells = [*given, *[""] * (width - len(given))]
        tag, measure, quality = (
            "" if at is None else as_text(cells[at]).strip()
            for at in (layout.tag, layout.measure, layout.quality)
        )
        if tag and cells[layout.tag] != layout.cells[layout.tag]:
            value = cells[layout.value] if not quality or is_good(quality) else _NO_READING
            time = tuple(cells[at] for at in layout.times)
            yield f"{tag} ({measure})" if measure else tag, time, value
