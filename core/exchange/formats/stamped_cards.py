"""This module reads a card whose rows have one timestamp each, in place of an hour or a span."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import islice, pairwise

from core.exchange.formats.cards.layout import END, HE, HOURS_DOWN, START, TRADE_DATE
from core.exchange.formats.plan_headers import with_timestamps
from core.exchange.formats.plans import PLAN_LAYOUT
from core.exchange.reading.layout import ROWS_SEARCHED, Header, mapping_entry_for_sheet
from core.exchange.reading.row_kinds import is_empty
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.table import Table
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.reader import SeriesFormat, read_series
from core.exchange.reading.timeseries.sampling import has_dates_with_times, headed_as_timestamps
from core.exchange.reading.timeseries.series import Series
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS
from core.model.errors import InputError
from core.model.fields import Field, FieldKind
from core.model.mapping import ColumnMapping

_NAMES_AN_HOUR = re.compile(r"hour|(?<![a-z])h[ebr](?![a-z])", re.IGNORECASE)
_TIMES = TimeColumns(START.code, END.code, date=TRADE_DATE.code, hour=HE.code)


def with_card_timestamps(
    sheet: RawSheet, header: Header | None, mapping: ColumnMapping
) -> Header | None:
    """Return a sheet's header, with a card's whole timestamps under START or END.

    A sheet that is no other table, as far as `header` shows, may turn out to be a card.
    """
    if header and header.layout is HOURS_DOWN:
        return _with_start_or_end(sheet, header)
    if (header and not header.missing_groups) or mapping_entry_for_sheet(sheet, mapping):
        return header
    for row, cells in enumerate(islice(sheet.rows(), ROWS_SEARCHED)):
        candidate = Header(HOURS_DOWN, row, sheet.without_merged_copies(row, cells), mapping)
        if HOURS_DOWN.required_groups[-1] not in candidate.missing_groups:
            candidate = _with_start_or_end(sheet, candidate)
            has_stamps = not candidate.column_by_code.keys().isdisjoint([START.code, END.code])
            if has_stamps and not candidate.missing_groups:
                return candidate
    return header


def _with_start_or_end(sheet: RawSheet, header: Header) -> Header:
    """Return a card's header, with its timestamps recognised as those of meter data are."""
    hour_column = header.column_by_code.get(HE.code)
    if hour_column is not None and not has_dates_with_times(sheet, header, hour_column):
        return header
    for column, text in header.unrecognised_columns():
        field = PLAN_LAYOUT.field_for(text)
        if (
            field
            and field.kind is FieldKind.INSTANT
            and has_dates_with_times(sheet, header, column)
        ):
            code = END.code if field.code == END.code else START.code
            original = Header(PLAN_LAYOUT, header.row, header.cells, header.mapping)
            renamed = headed_as_timestamps(original, column, code, END.code)
            if renamed.cells[column] not in header.column_by_code:
                header = header.with_headings({column: renamed.cells[column]}, renamed.originals)
    return with_timestamps(sheet, header)


def spans_of_stamped_rows(
    table: Table, key_columns: Sequence[Field]
) -> dict[int, dict[str, datetime]]:
    """Return the START and END of each row, by its index, if the table has only one of the two.

    Rows that agree in `key_columns` are one series. The result is empty unless the heading names
    hours or some rows are at most an hour apart, since a lone START may be that of a long outage.
    """
    codes = [code for code in (START.code, END.code) if code in table.columns]
    if len(codes) != 1:
        return {}
    (code,) = codes
    column, _ = table.columns[code]
    key_codes = [field.code for field in key_columns]
    form = SeriesFormat(_TIMES, [], key_codes, key_of=lambda row: tuple(row.values()))
    rows = (row for row in table.chosen_rows() if not is_empty(row[1][column]))
    all_series = read_series(table, form, rows).values()
    names_hours = bool(_NAMES_AN_HOUR.search(table.qualifiers[code].text))
    if not (names_hours or any(_has_close_rows(series) for series in all_series)):
        if code == END.code and HE.code not in table.columns:
            cause = "an END needs a START column, unless the rows are at most an hour apart"
            raise InputError(f"{table.sheet.cell_name(table.header.row, column)}: {cause}.")
        return {}
    _say_how_long_rows_last(table, all_series, names_hours)
    spans = {}
    for series in all_series:
        end_by_start = dict(zip(series.starts, series.ends, strict=True))
        for row, start in series.start_by_row().items():
            spans[row] = {
                START.code: datetime.fromtimestamp(start, UTC),
                END.code: datetime.fromtimestamp(end_by_start[start], UTC),
            }
    return spans


def _has_close_rows(series: Series) -> bool:
    return any(later - earlier <= HOUR_SECONDS for earlier, later in pairwise(series.starts))


def _say_how_long_rows_last(table: Table, all_series: Iterable[Series], names_hours: bool) -> None:
    """Note how the rows were given their spans. That is a warning unless they are evenly spaced."""
    is_plain = True
    for series in all_series:
        lengths = {end - start for start, end in zip(series.starts, series.ends, strict=True)}
        has_no_gaps = len(series.starts) > 1 and series.starts[1:] == series.ends[:-1]
        are_hours = names_hours and lengths == {HOUR_SECONDS}
        is_plain &= are_hours or (has_no_gaps and len(lengths) == 1)
    sentence = "Each row was taken to last as long as the rows are apart, and at most an hour."
    if is_plain:
        table.ledger.add_note(sentence)
    else:
        advice = "For longer periods, give both START and END."
        table.reading.warn_about_sheet(table.sheet, "file.assumed", f"{sentence} {advice}")
