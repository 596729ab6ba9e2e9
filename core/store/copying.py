"""Copies every row from one database to another, of either kind."""

from sqlalchemy import Connection, MetaData, String, delete

from core.store.bulk import insert_rows

_ROWS_AT_ONCE = 5000


def replace_rows(source: Connection, target: Connection, schema: MetaData) -> None:
    for table in reversed(schema.sorted_tables):
        target.execute(delete(table))
    for table in schema.sorted_tables:
        rows = source.execute(table.select().execution_options(yield_per=_ROWS_AT_ONCE))
        for some in rows.mappings().partitions():
            insert_rows(target, table, map(dict, some))


def clone(source: Connection, target: Connection) -> None:
    """Into an empty database, with whichever version's tables the source has."""
    schema = MetaData()
    schema.reflect(source)
    for column in (each for table in schema.tables.values() for each in table.columns):
        column.type, column.server_default = column.type.as_generic(), None
        if getattr(column.type, "collation", None):
            column.type = String()
    schema.create_all(target)
    replace_rows(source, target, schema)
