"""Writes tables to CSV or a workbook. A file appears whole or not at all."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from core.exchange.reading.values import is_formula_like
from core.exchange.writing.pages import Page
from core.model.errors import InputError
from core.model.fields import Field, Kind
from core.model.paths import reachable
from core.model.wording import listed, plain

FIRST_DATA_ROW = 4  # of a workbook: under a title, the labels and the codes


@dataclass(frozen=True, slots=True)
class Formula:
    text: str
    value: Decimal  # saved with it, for readers that do not calculate


class OutputTable(NamedTuple):
    sheet: str
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Any]]


def cell_value(field: Field, value: Any) -> str | Decimal | int | date | Formula | None:
    """The value as a file holds it: codes for names, Y or N for flags."""
    if value is None or value == field.blank == "":
        return None
    if field.kind is Kind.FLAG:
        return "Y" if value else "N"
    if field.kind in (Kind.MONTH, Kind.INSTANT, Kind.NAMES, Kind.UNIT_SETS):
        return field.text(value) or None
    return value if isinstance(value, Decimal | int | date | Formula) else str(value)


def guarded(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    is_number = re.fullmatch(r"-[\d,]*\.?\d+", text)
    return f"'{text}" if is_formula_like(text) and not is_number else text


def write_csv(path: Path, table: OutputTable) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(field.code for field in table.fields)
        for row in table.rows:
            writer.writerow(map(_csv_text, map(cell_value, table.fields, row)))


def write_tables(
    path: Path, tables: Sequence[OutputTable], suffixes: Sequence[str], pages: Sequence[Page] = ()
) -> None:
    """A CSV file holds the one table, and no pages."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path.name}: the name must end in {listed(suffixes, 'or')}.")
    if path.suffix.lower() == ".csv":
        write_csv(path, *tables)
    else:
        from core.exchange.writing.style import write_styled

        with replacing(path) as draft:
            write_styled(draft, tables, pages)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file beside the target, which takes its place once it is complete."""
    target = reachable(path)
    draft = target.with_name(f".{uuid4().hex}{path.suffix}")
    try:
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except PermissionError as error:
        raise InputError(
            f"{path} cannot be written. If it is open in Excel, close it and try again; "
            "otherwise choose a folder that you may write to."
        ) from error
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from error


def _csv_text(value: object) -> str:
    if isinstance(value, Decimal):
        return plain(value)
    return "" if value is None else guarded(str(value))
