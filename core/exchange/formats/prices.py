"""Price files, in and out."""

from collections.abc import Sequence
from pathlib import Path

from core.exchange.reading.layout import Layout, Repeats
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.writing.tables import OutputTable, write_tables
from core.model.fields import fields_of
from core.model.prices import PRICE_NAMES, PriceRow

_FIELDS = list(fields_of(PriceRow).values())
_PRICES = [fields_of(PriceRow)[name] for name in PRICE_NAMES]
PRICE_LAYOUT = Layout(
    "PRICES",
    "a price list",
    _FIELDS,
    needs=[["DATE"], [each.code for each in _PRICES]],
    telltales=[name for each in _PRICES for name in (each.code, each.label, *each.aliases)],
    repeats=Repeats.REFUSED,
)


def read_prices(tables: Sequence[Table]) -> list[PriceRow]:
    found: list[PriceRow] = []

    def add(row: Row) -> None:
        row.needed("DATE")
        found.append(new := PriceRow(**row.attributes(_FIELDS)))
        row.claim_values((PriceRow, new.day, new.region), _PRICES)

    for table in tables:
        table.for_each_row(add)
    return found


def write_prices(path: Path, prices: Sequence[PriceRow]) -> None:
    rows = [[getattr(price, field.name) for field in _FIELDS] for price in prices]
    write_tables(path, [OutputTable("PRICES", "Prices", _FIELDS, rows)], [".xlsx", ".csv"])
