"""Inserts many rows. SQLAlchemy converts value by value, which takes most of a large import."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any, TypeVar

from sqlalchemy import Connection, Dialect, Table

T = TypeVar("T")
_A_STATEMENT = 400  # rows or keys: well inside every database's limit on parameters


def in_batches(values: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(values)
    while some := list(islice(rest, _A_STATEMENT)):
        yield some


def insert_rows(connection: Connection, table: Table, rows: Iterable[Mapping[str, Any]]) -> None:
    if rows := list(rows):
        insert_columns(connection, table, {name: [row[name] for row in rows] for name in rows[0]})


def insert_columns(
    connection: Connection, table: Table, columns: Mapping[str, Sequence[Any]]
) -> None:
    """Converts each distinct value once, and sends none for a column that is wholly blank."""
    dialect, converted, blank_texts = connection.dialect, {}, []
    for name, values in columns.items():
        if _is_all(values, ""):
            blank_texts.append(name)
        elif not _is_all(values, None):
            convert = _converter(table, name, dialect)
            lookup = {value: convert(value) for value in set(values)} if convert else None
            converted[name] = map(lookup.__getitem__, values) if lookup else iter(values)
    if not converted:
        return
    quote, rows = dialect.identifier_preparer.quote, zip(*converted.values(), strict=True)
    names = ", ".join(map(quote, (*converted, *blank_texts)))
    statement = f"INSERT INTO {quote(table.name)} ({names}) VALUES "
    # Whole statements are twice as quick as one run for each row. And on a server, no timeout
    # runs between the parts of a pipeline.
    mark = "?" if dialect.name == "sqlite" else "%s"
    row = "({})".format(", ".join([mark] * len(converted) + ["''"] * len(blank_texts)))
    flat = chain.from_iterable(rows)
    while some := tuple(islice(flat, _A_STATEMENT * len(converted))):
        count = len(some) // len(converted)
        connection.exec_driver_sql(statement + ", ".join([row] * count), some)


@lru_cache(maxsize=256)
def _converter(table: Table, column: str, dialect: Dialect) -> Callable[[Any], Any] | None:
    return table.c[column].type.dialect_impl(dialect).bind_processor(dialect)


def _is_all(values: Sequence[Any], blank: str | None) -> bool:
    return not values or (values[0] == blank and values.count(blank) == len(values))
