"""This module writes tables to CSV or to a workbook. A file appears whole or not at all."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from uuid import uuid4

from core.exchange.writing.cells import OutputTable, cell_value, escape_formula
from core.exchange.writing.pages import ReportPage
from core.model.errors import InputError
from core.model.paths import long_path
from core.model.wording import list_text, number_text


def write_tables(
    path: Path,
    tables: Sequence[OutputTable],
    suffixes: Sequence[str],
    pages: Sequence[ReportPage] = (),
) -> None:
    """Write CSV or a workbook, according to the path's suffix, which must be one of `suffixes`.

    A CSV file holds exactly one table, and no pages.
    """
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path.name}: the name must end in {list_text(suffixes, 'or')}.")
    if path.suffix.lower() == ".csv":
        _write_csv(path, *tables)
    else:
        # This is imported late, because openpyxl is slow to load.
        from core.exchange.writing.style import write_styled

        with atomic_write(path) as temporary_path:
            write_styled(temporary_path, tables, pages)


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, which replaces `path` if the block succeeds.

    Raise InputError, with advice for the user, if the file cannot be written.
    """
    target = long_path(path)
    temporary_path = target.with_name(f".{uuid4().hex}{path.suffix}")
    try:
        try:
            yield temporary_path
            temporary_path.replace(target)
        finally:
            temporary_path.unlink(missing_ok=True)
    except PermissionError as error:
        raise InputError(
            f"{path} cannot be written. If it is open in Excel, close it and try again; "
            "otherwise choose a folder that you may write to."
        ) from error
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from error


def _write_csv(path: Path, table: OutputTable) -> None:
    with (
        atomic_write(path) as temporary_path,
        temporary_path.open("w", encoding="utf-8-sig", newline="") as stream,
    ):
        writer = csv.writer(stream)
        writer.writerow(field.code for field in table.fields)
        for row in table.rows:
            fields_and_values = zip(table.fields, row, strict=False)
            writer.writerow(
                _csv_text(cell_value(field, value)) for field, value in fields_and_values
            )


def _csv_text(value: object) -> str:
    if isinstance(value, Decimal):
        return number_text(value)
    return "" if value is None else escape_formula(str(value))
