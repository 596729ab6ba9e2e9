"""This module recognises the columns of a plan or of meter data that their headings misname."""

import re
from dataclasses import replace
from datetime import time
from itertools import islice, pairwise

from core.exchange.formats import meter
from core.exchange.formats.cards.layout import END, HE, START, TRADE_DATE
from core.exchange.formats.plans import PLAN_LAYOUT
from core.exchange.reading.headings import FileHeading, parse_qualifiers
from core.exchange.reading.layout import ROWS_SEARCHED, Header, mapping_entry_for_sheet
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.timeseries.sampling import (
    has_dates_with_times,
    headed_as_timestamps,
    sampled_cells,
    sampled_stamps,
)
from core.exchange.reading.units import can_convert
from core.exchange.reading.values import as_text
from core.model.errors import InputError
from core.model.mapping import ColumnMapping
from core.model.trade_day import DAY, HOUR

_SHORTEST_DAY = DAY - HOUR
_NUMBER = re.compile(r"-?[\d,.]+")
_NAMES_A_METER = re.compile("meter|channel|account", re.IGNORECASE)
_ENERGY_WORD = re.compile(r"\benergy\b", re.IGNORECASE)


def with_plan_columns(
    sheet: RawSheet, header: Header | None, mapping: ColumnMapping
) -> Header | None:
    """Return a sheet's header, with a plan's timestamps and meter readings under their codes.

    A sheet that is no other table, as far as `header` shows, may turn out to be meter data.
    """
    if header and header.layout is PLAN_LAYOUT:
        return _with_readings(sheet, with_timestamps(sheet, header))
    if (header and not header.missing_groups) or mapping_entry_for_sheet(sheet, mapping):
        return header
    for row, cells in enumerate(islice(sheet.rows(), ROWS_SEARCHED)):
        candidate = Header(PLAN_LAYOUT, row, sheet.without_merged_copies(row, cells), mapping)
        if _columns_headed_by_a_unit(candidate):
            candidate = _with_readings(sheet, with_timestamps(sheet, candidate))
            if candidate.originals and not candidate.missing_groups:
                return candidate
    return header


def with_timestamps(sheet: RawSheet, header: Header) -> Header:
    """Return the header with START or END over a date or hour column that has whole timestamps."""
    if _has_timestamps(header):
        return header
    date_column = header.column_by_code.get(TRADE_DATE.code)
    columns = [
        column
        for column, text, _ in header.columns()
        if header.field_for(text) is HE and has_dates_with_times(sheet, header, column)
    ]
    if date_column is not None and _are_finer_than_days(sheet, header, date_column):
        # Of a date and an hour that both have timestamps, the finer is each row's own.
        finest = max(
            [*columns, date_column],
            key=lambda column: len(sampled_stamps(sheet, header, column)),
        )
        if finest == date_column:
            columns = [date_column]
    for column in columns:
        if _is_shared_by_intervals(sheet, header, column):
            if column == date_column and HE.code in header.column_by_code:
                continue
            raise InputError(
                f"{sheet.cell_name(header.row, column)}: several intervals share each timestamp. "
                "Give each row its own, or give a date and an hour's number beside the interval."
            )
        header = headed_as_timestamps(header, column, START.code, END.code)
    return header


def _has_timestamps(header: Header) -> bool:
    return any(code in header.column_by_code for code in meter.TIMESTAMP_CODES)


def _are_finer_than_days(sheet: RawSheet, header: Header, column: int) -> bool:
    """Return whether a column's dates have times that matter, as a daily 07:00 UTC does not."""
    stamps = sorted(set(sampled_stamps(sheet, header, column)))
    if len(stamps) == 1:
        has_other_times = not header.column_by_code.keys().isdisjoint(
            [HE.code, meter.INTERVAL.code]
        )
        return stamps[0].time() != time() and not has_other_times
    return any(later - earlier < _SHORTEST_DAY for earlier, later in pairwise(stamps))


def _is_shared_by_intervals(sheet: RawSheet, header: Header, column: int) -> bool:
    """Return whether a column's timestamps only name the hours that numbered intervals are in."""
    number_column = header.column_by_code.get(meter.INTERVAL.code)
    if number_column is None:
        return False
    stamps = sampled_cells(sheet, header, column)
    pairs = set(zip(stamps, sampled_cells(sheet, header, number_column), strict=True))
    return len(pairs) > len(set(stamps)) * 1.5


def _with_readings(sheet: RawSheet, header: Header) -> Header:
    """Return the header with a meter's code over a column such as "kWh", if it lacks any values.

    Energy is taken before power, since a meter's kW may be its interval's peak.
    """
    if PLAN_LAYOUT.required_groups[-1] not in header.missing_groups:
        return header
    headings = _columns_headed_by_a_unit(header)
    others = [
        column
        for column, text in header.unrecognised_columns()
        if column not in headings and not _NAMES_A_METER.search(text)
    ]
    if not _has_timestamps(header) and any(_has_numbers(sheet, header, other) for other in others):
        return header  # It may be a card, with a column for each level.
    for unit, code in (("MWh", "METERED_MWH"), ("MW", "METERED_MW")):
        chosen = {
            column: heading
            for column, heading in headings.items()
            if can_convert(heading.unit, unit)
        }
        if chosen:
            return header.with_headings(dict.fromkeys(chosen, code), chosen)
    return header


def _columns_headed_by_a_unit(header: Header) -> dict[int, FileHeading]:
    """Return, by column, the unrecognised headings that give only a unit of energy or power."""
    headings = {}
    for column, text in header.unrecognised_columns():
        heading = parse_qualifiers(_ENERGY_WORD.sub("", text))
        if heading.unit in ("MWh", "kWh", "Wh", "GWh", "kW") and not heading.leftovers:
            headings[column] = replace(heading, text=text)
    return headings


def _has_numbers(sheet: RawSheet, header: Header, column: int) -> bool:
    return any(_NUMBER.fullmatch(as_text(cell)) for cell in sampled_cells(sheet, header, column))
