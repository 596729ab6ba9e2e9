"""Inserts many rows. SQLAlchemy converts value by value, which takes most of a large import."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import Connection, Dialect, Table

from core.model.memory import Lookup

T = TypeVar("T")
Columns = Mapping[str, Sequence[Any]]
_A_STATEMENT = 400  # rows or keys: well inside every database's limit on parameters


def in_batches(values: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(values)
    while some := list(islice(rest, _A_STATEMENT)):
        yield some


def insert_rows(connection: Connection, table: Table, rows: Iterable[Mapping[str, Any]]) -> None:
    if rows := list(rows):
        insert_columns(connection, table, {name: [row[name] for row in rows] for name in rows[0]})


def insert_columns(connection: Connection, table: Table, columns: Columns) -> None:
    """Converts each distinct value once, and sends none for a column that is wholly blank."""
    dialect, converted, blank_texts = connection.dialect, {}, []
    for name, values in columns.items():
        if _is_all(values, ""):
            blank_texts.append(name)
        elif not _is_all(values, None):
            convert = _converter(table, name, dialect)
            converted[name] = Lookup(convert).of_each(values) if convert else values
    if not converted:
        return
    quote, width = dialect.identifier_preparer.quote, len(converted)
    names = ", ".join(map(quote, (*converted, *blank_texts)))
    statement = f"INSERT INTO {quote(table.name)} ({names}) VALUES "
    # Whole statements are twice as quick as one run for each row. And on a server, no timeout
    # runs between the parts of a pipeline.
    mark = "?" if dialect.name == "sqlite" else "%s"
    row = "({})".format(", ".join([mark] * width + ["''"] * len(blank_texts)))
    flat: list[Any] = [None] * sum(map(len, converted.values()))
    for n, values in enumerate(converted.values()):
        flat[n::width] = values
    for first in range(0, len(flat), _A_STATEMENT * width):
        some = tuple(flat[first : first + _A_STATEMENT * width])
        connection.exec_driver_sql(statement + ", ".join([row] * (len(some) // width)), some)


@lru_cache(maxsize=256)
def _converter(table: Table, column: str, dialect: Dialect) -> Callable[[Any], Any] | None:
    return table.c[column].type.dialect_impl(dialect).bind_processor(dialect)


def _is_all(values: Sequence[Any], blank: str | None) -> bool:
    return not values or (values[0] == blank and values.count(blank) == len(values))
