"""This module reads a block for one of a day plan's grids: by the hour, or as a time series."""

from collections.abc import Sequence

from core.exchange.formats.cards.layout import HE, TRADE_DATE
from core.exchange.formats.pasted.hourly_grid import HourlyTexts, hour_of_day, rows_with_hours
from core.exchange.formats.pasted.paste import Paste, TextBlock
from core.exchange.formats.pasted.tables import cell_text
from core.exchange.formats.pasted.time_column import TIME_CODES
from core.exchange.formats.plans import PLAN_LAYOUT, read_plans
from core.exchange.formats.references import PendingStore
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.row_kinds import is_blank_row
from core.exchange.reading.table import Table
from core.model.plan import PlanHour
from core.model.wording import rounded

_ENERGY_CODE = "METERED_MWH"
_METERED_CODE = "METERED_MW"
_FINER_TIME_CODES = TIME_CODES - {HE.code, TRADE_DATE.code}
_PLACES_IN_A_MEAN = 4


def is_energy_heading(text: str) -> bool:
    """Return whether a heading is over metered energy, which gives the metered MW."""
    field = PLAN_LAYOUT.field_for(text)
    return field is not None and field.code == _ENERGY_CODE


def is_time_series(headings: Sequence[str]) -> bool:
    """Return whether a table has time stamps, intervals or meter readings."""
    codes = {field.code for text in headings if (field := PLAN_LAYOUT.field_for(text))}
    return not codes.isdisjoint({_ENERGY_CODE, _METERED_CODE, *_FINER_TIME_CODES})


def read_hourly_values(
    paste: Paste, block: TextBlock, tables: Sequence[Table], store: PendingStore, resource_id: str
) -> HourlyTexts:
    """Return one resource's values, from a table that has a row for each hour."""
    (table,) = tables
    fields = [field for field in paste.fields if field.code in table.columns]
    texts: HourlyTexts = {}
    for row, hour in rows_with_hours(table, store, resource_id, [RES_ID], fields):
        row.claim_values(hour, fields)
        for field in fields:
            cell = hour, paste.fields.index(field)
            text = cell_text(paste, block, row, field.code)
            if cell not in texts or not is_blank_row([text]):
                texts[cell] = text
    return texts


def read_series(
    paste: Paste, tables: Sequence[Table], store: PendingStore, resource_id: str
) -> HourlyTexts:
    """Return one resource's hourly values, from a table that is read as a plan's file is."""
    texts = _cells_covered(paste, tables[0], store, resource_id)
    plans = [plan for plan in read_plans(tables, store) if plan.resource_id == resource_id]
    for plan in plans:
        for plan_hour in plan.hours:
            hour = hour_of_day(plan.day, plan_hour.ending)
            for index, column in enumerate(paste.columns):
                value = _value_of(plan_hour, column.field.name) if column.field else None
                if column.field and value is not None:
                    texts[hour, index] = paste.entry_text(column.field, value)

    placed_codes = {column.code for column in paste.columns if column.field}
    if _METERED_CODE in placed_codes:
        placed_codes.add(_ENERGY_CODE)
        if any(plan_hour.intervals for plan in plans for plan_hour in plan.hours):
            paste.remarks.append(
                "Each hour took the mean of its readings. Import the file to keep every reading."
            )
    unplaced = [
        heading
        for _, heading, field in tables[0].header.columns()
        if field and field.code not in {RES_ID.code, *TIME_CODES, *placed_codes}
    ]
    paste.leave_out(unplaced, "no such column here")
    return texts


def _cells_covered(
    paste: Paste, table: Table, store: PendingStore, resource_id: str
) -> HourlyTexts:
    """Return a blank for each cell of a table of hours, to clear those that get no value."""
    if not _FINER_TIME_CODES.isdisjoint(table.columns):
        return {}
    return {
        (hour, index): ""
        for _, hour in rows_with_hours(table, store, resource_id, [RES_ID], [])
        for index, column in enumerate(paste.columns)
        if column.code in table.columns
    }


def _value_of(plan_hour: PlanHour, name: str) -> object:
    """Return one of an hour's values, in which the metered MW is the mean of any finer readings."""
    if name == "metered" and plan_hour.intervals and plan_hour.mean_metered is not None:
        return rounded(plan_hour.mean_metered, _PLACES_IN_A_MEAN)
    return getattr(plan_hour, name)
