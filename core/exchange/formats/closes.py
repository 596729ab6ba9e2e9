"""This module reads pasted closing prices, one a line, alone or each after its date."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from core.exchange.formats.clipboard import block_from_text
from core.exchange.formats.prices import PRICE_LAYOUT, read_prices
from core.exchange.reading.layout import Header, mapped_heading
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.row_kinds import is_blank_row
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.table import Table
from core.exchange.reading.timeseries.measurements import NoReadingError, NumberParser
from core.model.errors import InputError

_CODES = ("DATE", "GAS")
_UNDATED_LAYOUT = replace(PRICE_LAYOUT, required_groups=[])


class PastedCloses(NamedTuple):
    """Pasted closes are each a price with any date. Warnings say what was left out."""

    closes: list[tuple[date | None, Decimal]]
    warnings: list[str]


def closes_from_text(name: str, text: str) -> PastedCloses:
    """Read text as a price list is read, or raise InputError. `name` is what messages call it."""
    block = block_from_text(text)
    first_row = next((row for row, cells in enumerate(block) if not is_blank_row(cells)), None)
    if first_row is None:
        return PastedCloses([], [])
    width = len(block[0])
    if width > len(_CODES):
        raise InputError(f"{name} has {width} columns. Give a close, or a date and a close.")
    is_dated = width > 1 and any(cells[0].strip() for cells in block)
    codes = _CODES if is_dated else ("", "GAS")[-width:]
    header = Header(PRICE_LAYOUT if is_dated else _UNDATED_LAYOUT, -1, codes)
    warnings = []
    if not re.search(r"\d", "".join(block[first_row])):
        headings = {
            column: mapped_heading(heading, field)
            for column, heading in enumerate(block[first_row])
            if (field := PRICE_LAYOUT.field_for(codes[column]))
        }
        header = replace(header, row=first_row, originals=headings)
        warnings.append(f"{name}: '{block[first_row][-1]}' was taken as a heading.")
    reading = ReadingState()
    table = Table(RawSheet(name, "", partial(iter, block), len(block)), header, reading)
    closes: list[tuple[date | None, Decimal | None]]
    if is_dated:
        closes = [(row.day, row.gas) for row in read_prices([table])]
    else:
        closes = [(None, price) for price in _undated_closes(table)]
    reading.raise_if_problems()
    warnings += [finding.message for finding in reading.findings()]
    return PastedCloses([(day, price) for day, price in closes if price is not None], warnings)


def _undated_closes(table: Table) -> Iterator[Decimal | None]:
    """Yield a lone column's prices, and warn of each number that stands for no price."""
    column, _ = table.columns["GAS"]
    numbers = NumberParser(table, "GAS")
    for row in table.rows():
        try:
            with suppress(CellError):  # The table has parsed it, in a form that only it reads.
                numbers.parse(row.cells[column])
        except NoReadingError as cause:
            message = f"{table.cell_name(row.index, 'GAS')} was left out: {cause}."
            table.reading.warn("file.no-reading", message)
        else:
            yield row["GAS"]
