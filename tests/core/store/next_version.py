"""This module fakes the next schema version, so that a migration to it can be tested."""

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
    """Make a store that is opened in the block migrate itself with `upgrade`."""
    with (
        patch("core.store.database.SCHEMA_VERSION", NEXT),
        patch("core.store.migrations.upgrade", upgrade),
    ):
        yield
