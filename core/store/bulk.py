"""This module inserts many rows at once.

It builds its own INSERT statements, because SQLAlchemy's work on each row would take most of a
large import.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, TypeVar

from sqlalchemy import Connection, Table

T = TypeVar("T")
Columns = Mapping[str, Sequence[Any]]  # It holds each column's values, one a row, by column name.
_BATCH_SIZE = 400  # So many rows or keys are well inside every database's limit on parameters.


def in_batches(values: Iterable[T]) -> Iterator[list[T]]:
    """Yield the values in lists that are short enough for one SQL statement."""
    remaining = iter(values)
    while batch := list(islice(remaining, _BATCH_SIZE)):
        yield batch


def insert_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Insert rows that each give a value for the same column names."""
    if rows:
        insert_columns(connection, table, {name: [row[name] for row in rows] for name in rows[0]})


def _is_all_none(values: Sequence[Any]) -> bool:
    # Counting is quick where the values are None, and slow where they must be compared with it.
    return not values or (values[0] is None and values.count(None) == len(values))


def insert_columns(connection: Connection, table: Table, columns: Columns) -> None:
    """Insert rows that are given column by column. A column that is all None is not sent."""
    dialect = connection.dialect
    converted = {}
    for name, values in columns.items():
        if not _is_all_none(values):
            convert = table.columns[name].type.dialect_impl(dialect).bind_processor(dialect)
            converted[name] = [convert(value) for value in values] if convert else values
    quote = dialect.identifier_preparer.quote
    names = ", ".join(quote(name) for name in converted)
    placeholder = "?" if dialect.name == "sqlite" else "%s"
    row_placeholders = f"({', '.join([placeholder] * len(converted))})"
    # One statement for many rows is twice as quick as `executemany`. On a server, that would also
    # use a pipeline, between whose parts no timeout runs.
    for rows in in_batches(zip(*converted.values(), strict=True)):
        placeholders = ", ".join([row_placeholders] * len(rows))
        statement = f"INSERT INTO {quote(table.name)} ({names}) VALUES {placeholders}"
        connection.exec_driver_sql(statement, tuple(chain.from_iterable(rows)))
