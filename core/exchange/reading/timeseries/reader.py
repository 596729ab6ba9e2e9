"""This module reads a table into a series for each plant or node, and says what it left out."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any, Generic, TypeVar

from core.exchange.reading.ambiguities import NumberedRow
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table, UnknownReferenceError
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.left_out import LeftOut
from core.exchange.reading.timeseries.measurements import Measure, MeasureParser, NoReadingError
from core.exchange.reading.timeseries.parsed_rows import MeasuredValue, ParsedRows
from core.exchange.reading.timeseries.placing import place_rows
from core.exchange.reading.timeseries.row_times import RowTimeParser
from core.exchange.reading.timeseries.series import Series
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS, length_text

KeyT = TypeVar("KeyT", bound=Hashable)
_ROWS_PER_PROGRESS = 5000


@dataclass(frozen=True)
class Bounds:
    """Bounds are the lowest and highest believable values, with words that say why."""

    low: Decimal
    high: Decimal
    reason: str  # It follows "too high for" or "too low for".


@dataclass(frozen=True)
class SeriesFormat(Generic[KeyT]):
    """A series format says how to read one kind of table, and what each row is about."""

    times: TimeColumns
    measures: Sequence[Measure]  # A table needs to have only some of them.
    key_codes: Sequence[str]  # of the columns that say which series a row is in
    # This is given a row of just those columns. It may raise what `Table.for_each_row` handles.
    key_of: Callable[[Row], KeyT]
    bounds_of: Callable[[KeyT], Bounds | None] = lambda key: None
    longest_of: Callable[[KeyT], int] = lambda key: HOUR_SECONDS  # an interval with no given end
    blank_is_missing: bool = False  # whether a blank value is worth a warning
    corrected_endings: Mapping[int, int] = field(default_factory=dict)  # by row, for its hour cell
    # This may divide the series further, once all their times are known.
    regroup: Callable[[dict[KeyT, ParsedRows]], dict[KeyT, ParsedRows]] = lambda parsed: parsed


def read_series(
    table: Table, form: SeriesFormat[KeyT], rows: Iterable[NumberedRow] | None = None
) -> dict[KeyT, Series]:
    """Return a table's series by key. Each row is taken, named as left out, or refused.

    `rows` are read in place of all of the table's, if they are given.
    """
    left_out = LeftOut(table)
    measures = [measure for measure in form.measures if measure.code in table.columns]
    times = RowTimeParser(table, form.times, form.corrected_endings)
    all_series = {}
    rows = table.chosen_rows() if rows is None else rows
    parsed_by_key = form.regroup(_parse_rows(table, rows, form, measures, times, left_out))
    for key, parsed in parsed_by_key.items():
        series = place_rows(table, times, parsed, form.longest_of(key))
        if bounds := form.bounds_of(key):
            for measure in measures:
                has_totals = parsed.has_totals(measure.code)
                _drop_unbelievable(series, measure, bounds, left_out, has_totals)
        for values in series.values.values():
            pairs = zip(series.rows, values, strict=True)
            table.ledger.mark_taken(row for row, value in pairs if value is not None)
        all_series[key] = series
    left_out.report()
    return all_series


def _parse_rows(
    table: Table,
    rows: Iterable[NumberedRow],
    form: SeriesFormat[KeyT],
    measures: Sequence[Measure],
    times: RowTimeParser,
    left_out: LeftOut,
) -> dict[KeyT, ParsedRows]:
    """Return each series' rows in the file's order, and refuse those that cannot be parsed."""
    parsers = {
        measure.code: MeasureParser(table, measure, len(measures) == 1) for measure in measures
    }
    key_of = _key_finder(table, form)
    parsed_by_key: dict[KeyT, ParsedRows] = {}
    unknown_rows: list[tuple[int, UnknownReferenceError]] = []
    for count, (row, cells) in enumerate(rows):
        if count % _ROWS_PER_PROGRESS == 0:
            table.reading.progress(f"Reading {table.sheet}", row / max(1, table.sheet.row_count))
        key = key_of(cells)
        if not isinstance(key, Exception):
            if key not in parsed_by_key:
                parsed_by_key[key] = ParsedRows.for_codes(parsers)
            try:
                values = _parse_values(row, cells, parsers, left_out, form.blank_is_missing)
                parsed_by_key[key].add(row, times.parse(row, cells), values)
            except SkipError as reason:
                table.ledger.mark_skipped([row], reason)
            except CellError as error:
                if form.times.are_days or not _has_only_a_time(table, cells, form):
                    table.refuse_row(row, error)
        elif isinstance(key, UnknownReferenceError):
            unknown_rows.append((row, key))
        elif isinstance(key, SkipError):
            table.ledger.mark_skipped([row], key)
        elif isinstance(key, CellError):
            table.refuse_row(row, key)
    table.settle_unknown_rows(unknown_rows, has_known_row=bool(parsed_by_key))
    return parsed_by_key


def _parse_values(
    row: int,
    cells: Sequence[Any],
    parsers: Mapping[str, MeasureParser],
    left_out: LeftOut,
    blank_is_missing: bool,
) -> list[MeasuredValue]:
    """Return each of a row's values, with whether it is a total. Record any that is no reading."""
    values = []
    for code, parser in parsers.items():
        try:
            value, is_total = parser.parse(row, cells)
            if value is None:
                left_out.add(row, code, "it is blank", is_expected=not blank_is_missing)
        except NoReadingError as error:
            left_out.add(row, code, str(error))
            value, is_total = None, False
        values.append((code, value, is_total))
    return values


def _has_only_a_time(table: Table, cells: Sequence[Any], form: SeriesFormat[KeyT]) -> bool:
    """Return whether a row is an unfilled line of a form, such as HE3 on the spring day."""
    time_codes = {*form.key_codes, *form.times.codes}
    return all(
        cells[column] == "" for code, (column, _) in table.columns.items() if code not in time_codes
    )


def _key_finder(
    table: Table, form: SeriesFormat[KeyT]
) -> Callable[[Sequence[Any]], KeyT | CellError | SkipError]:
    """Return a function that gives a row's key, or the reason why it has none."""
    codes = [code for code in form.key_codes if code in table.columns]
    columns = [table.columns[code][0] for code in codes]

    @lru_cache(maxsize=16_384)
    def key_for(*raws: Any) -> KeyT | CellError | SkipError:
        try:
            values = {
                code: table.parse_cell(code, table.columns[code][1], raw)
                for code, raw in zip(codes, raws, strict=True)
            }
            values = {**table.constants, **values}
            return form.key_of(Row(table, table.header.row, values.items(), raws))
        except (CellError, SkipError) as error:
            return error

    if not columns:
        return lambda cells: key_for()
    if len(columns) == 1:
        return lambda cells: key_for(cells[columns[0]])
    return lambda cells: key_for(*[cells[column] for column in columns])


def _drop_unbelievable(
    series: Series, measure: Measure, bounds: Bounds, left_out: LeftOut, has_totals: bool
) -> None:
    """Replace each value that is out of bounds with None, and record its row.

    A rate that comes from a total is quoted with its interval, which may be what is wrong.
    """
    values = series.values[measure.code]
    for position, value in enumerate(values):
        if value is not None and not bounds.low <= value <= bounds.high:
            side = "high" if value > bounds.high else "low"
            length = length_text(series.ends[position] - series.starts[position])
            basis = f", with its interval taken as {length}," if has_totals else ""
            left_out.add(
                series.rows[position],
                measure.code,
                f"too {side} for {bounds.reason}",
                example=f"{value:,.1f}".removesuffix(".0") + f" {measure.unit}{basis} is ",
            )
            values[position] = None
