"""A schema version after the present one, so that migrating can be tested before there is one."""

from contextlib import contextmanager
from unittest.mock import patch

from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import Column, String

from core.store.tables import VERSION_TABLE

NEXT = "9000"


def _upgrade(connection):
    operations = Operations(MigrationContext.configure(connection))
    operations.add_column("price", Column("note", String))
    operations.execute("UPDATE price SET note = 'migrated'")
    operations.execute(f"UPDATE {VERSION_TABLE} SET version_num = '{NEXT}'")


@contextmanager
def next_version(upgrade=_upgrade):
    with (
        patch("core.store.database.SCHEMA_VERSION", NEXT),
        patch("core.store.migrations.upgrade", upgrade),
    ):
        yield
