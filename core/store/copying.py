"""This module copies every row from one database to another. Each may be SQLite or PostgreSQL."""

from sqlalchemy import Connection, MetaData, String, delete

from core.store.bulk import insert_rows

_ROWS_AT_ONCE = 5000


def replace_rows(source: Connection, target: Connection, schema: MetaData) -> None:
    """Empty the schema's tables in the target, and fill them with the source's rows."""
    for table in reversed(schema.sorted_tables):
        target.execute(delete(table))
    for table in schema.sorted_tables:
        rows = source.execute(table.select().execution_options(yield_per=_ROWS_AT_ONCE))
        for batch in rows.mappings().partitions():
            insert_rows(target, table, [dict(row) for row in batch])


def clone_database(source: Connection, target: Connection) -> None:
    """Copy the source's tables, of any schema version, and their rows into an empty target."""
    schema = MetaData()
    schema.reflect(source)
    for table in schema.tables.values():
        for column in table.columns:
            # The target may lack the source's own types, sequences and collations.
            column.type = column.type.as_generic()
            column.server_default = None
            if getattr(column.type, "collation", None):
                column.type = String()
    schema.create_all(target)
    replace_rows(source, target, schema)
