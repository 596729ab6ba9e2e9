"""This module reads and writes Stagecard's own price list, with a row for each day and region."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.problems import CellError
from core.exchange.reading.row_kinds import is_empty
from core.exchange.reading.row_qualifiers import check_unit_is_used, said_by_row
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.reading.timeseries.columns import TimeColumns
from core.exchange.reading.timeseries.measurements import Measure, NumberParser
from core.exchange.reading.timeseries.reader import SeriesFormat, read_series
from core.exchange.writing.cells import OutputTable
from core.exchange.writing.tables import write_tables
from core.model.fields import Field, fields_of
from core.model.prices import PRICE_NAMES, PriceRow
from core.model.trade_day import trade_day_of

_COLUMNS = list(fields_of(PriceRow).values())
_PRICE_COLUMNS = [fields_of(PriceRow)[name] for name in PRICE_NAMES]
PRICE_LAYOUT = Layout(
    "PRICES",
    "a price list",
    _COLUMNS,
    required_groups=[["DATE"], [column.code for column in _PRICE_COLUMNS]],
    identifying_headings=[
        heading
        for column in _PRICE_COLUMNS
        for heading in (column.code, column.label, *column.aliases)
    ],
    repeats=RepeatPolicy.REFUSED,
    missing_words=True,
)


def read_prices(tables: Sequence[Table]) -> list[PriceRow]:
    """Return a row for each day and region of the price lists, in the files' order."""
    return [price_row for table in tables for price_row in _read_table(table)]


def _read_table(table: Table) -> list[PriceRow]:
    fields = [field for field in _PRICE_COLUMNS if field.code in table.columns]
    form = SeriesFormat(
        TimeColumns(date="DATE", are_days=True),
        [
            Measure(field.code, field.unit, parse=partial(_parse_price, table, fields, field))
            for field in fields
        ],
        key_codes=["FUEL_REGION"],
        key_of=lambda row: str(row["FUEL_REGION"]),
    )
    price_rows = {}
    for region, series in read_series(table, form).items():
        for position, index in enumerate(series.rows):
            day = trade_day_of(datetime.fromtimestamp(series.starts[position], UTC))
            prices = ((code, values[position]) for code, values in series.values.items())
            # Claiming them finds any other table that disagrees.
            claimed = Row(table, index, prices).claim_values((PriceRow, day, region), fields)
            price_rows[index] = PriceRow(day, region, **claimed)
    if all(getattr(row, field.name) is None for row in price_rows.values() for field in fields):
        # A list with no price at all is probably broken, so any word but such as NA is refused.
        table.for_each_row(lambda row: None)
    return [price_rows[index] for index in sorted(price_rows)]


def _parse_price(
    table: Table, fields: Sequence[Field], field: Field, row: int, cells: Sequence[Any]
) -> Decimal | None:
    """Return one of a row's prices in its field's unit, or raise NoReadingError for such as NA."""
    raw = cells[table.columns[field.code][0]]
    with suppress(CellError):  # The table says what is wrong with any other cell.
        NumberParser(table, field.code).parse(raw)
    price: Decimal | None = table.parse_cell(
        field.code, field, raw, said_by_row(table, cells, field.code)
    )
    if price is not None and table.qualifier_columns:
        filled = [other for other in fields if not is_empty(cells[table.columns[other.code][0]])]
        check_unit_is_used(table, cells, filled)
    return price


def write_prices(path: Path, prices: Sequence[PriceRow]) -> None:
    """Write prices to an .xlsx or .csv file that imports back."""
    rows = [[getattr(price_row, column.name) for column in _COLUMNS] for price_row in prices]
    write_tables(path, [OutputTable("PRICES", "Prices", _COLUMNS, rows)], [".xlsx", ".csv"])
