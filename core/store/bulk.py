"""Inserts many rows. SQLAlchemy converts value by value, which takes most of a large import."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Table


def insert_rows(connection: Connection, table: Table, rows: Iterable[Mapping[str, Any]]) -> None:
    if rows := list(rows):
        insert_columns(connection, table, {name: [row[name] for row in rows] for name in rows[0]})


def insert_columns(
    connection: Connection, table: Table, columns: Mapping[str, Sequence[Any]]
) -> None:
    """Converts each distinct value once, and leaves out the columns that are wholly empty."""
    dialect, converted = connection.dialect, {}
    for name, values in columns.items():
        if (distinct := set(values)) - {None}:
            convert = table.c[name].type.dialect_impl(dialect).bind_processor(dialect)
            lookup = {value: convert(value) for value in distinct} if convert else None
            converted[name] = map(lookup.__getitem__, values) if lookup else iter(values)
    if converted:
        quote = dialect.identifier_preparer.quote
        mark = "?" if dialect.paramstyle == "qmark" else "%s"
        names = ", ".join(map(quote, converted))
        marks = ", ".join([mark] * len(converted))
        statement = f"INSERT INTO {quote(table.name)} ({names}) VALUES ({marks})"
        connection.exec_driver_sql(statement, list(zip(*converted.values(), strict=True)))
