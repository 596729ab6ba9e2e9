"""This module reads and writes Stagecard's own price list, with a row for each day and region."""

from collections.abc import Sequence
from pathlib import Path

from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.writing.cells import OutputTable
from core.exchange.writing.tables import write_tables
from core.model.fields import fields_of
from core.model.prices import PRICE_NAMES, PriceRow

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
    """Return every row of the price lists, in the files' order."""
    price_rows: list[PriceRow] = []

    def add_row(row: Row) -> None:
        row.required("DATE")
        price_row = PriceRow(**row.values_by_attribute(_COLUMNS))
        price_rows.append(price_row)
        row.claim_values((PriceRow, price_row.day, price_row.region), _PRICE_COLUMNS)

    for table in tables:
        table.for_each_row(add_row)
    return price_rows


def write_prices(path: Path, prices: Sequence[PriceRow]) -> None:
    """Write prices to an .xlsx or .csv file that imports back."""
    rows = [[getattr(price_row, column.name) for column in _COLUMNS] for price_row in prices]
    write_tables(path, [OutputTable("PRICES", "Prices", _COLUMNS, rows)], [".xlsx", ".csv"])
