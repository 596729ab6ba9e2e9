"""Price files, in and out."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Row, Table
from core.exchange.writing.tables import OutputTable, write_tables
from core.model.fields import fields_of
from core.model.prices import PRICE_NAMES, PriceRow, overlaid

_FIELDS = list(fields_of(PriceRow).values())
_PRICES = [fields_of(PriceRow)[name] for name in PRICE_NAMES]
PRICE_LAYOUT = Layout(
    "PRICES",
    "a price list",
    _FIELDS,
    needs=[["DATE"], [each.code for each in _PRICES]],
    telltales=[name for each in _PRICES for name in (each.code, each.label, *each.aliases)],
)


def read_prices(table: Table) -> list[PriceRow]:
    rows: dict[tuple[date, str], PriceRow] = {}

    def add(row: Row) -> None:
        row.needed("DATE")
        new = PriceRow(**row.attributes(_FIELDS))
        earlier = rows.get((new.day, new.region), new)
        for field in _PRICES:
            was, now = getattr(earlier, field.name), getattr(new, field.name)
            if None not in (was, now) and was != now:
                raise CellError(field.code, f"an earlier row gives {was} for the same date")
        rows[new.day, new.region] = overlaid(earlier, new)

    table.for_each_row(add)
    return list(rows.values())


def write_prices(path: Path, prices: Sequence[PriceRow]) -> None:
    rows = [[getattr(price, field.name) for field in _FIELDS] for price in prices]
    write_tables(path, [OutputTable("PRICES", "Prices", _FIELDS, rows)], [".xlsx", ".csv"])
