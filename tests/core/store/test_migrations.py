import shutil
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlmodel import SQLModel

from core import Workspace
from core.model.errors import StoreError
from core.store import migrations
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE
from tests.core.store.contents import EVERYTHING, connected, contents, run_sql
from tests.core.store.next_version import next_version
from tests.plants import store_all

VERSIONS = [each.name[1:5] for each in Path(migrations.__file__).parent.glob("versions/v*.py")]


def test_the_migrations_build_the_schema_that_the_tables_declare(address):
    with connected(address) as connection:
        migrations.upgrade(connection)
        context = MigrationContext.configure(
            connection, opts={"version_table": VERSION_TABLE, "compare_type": False}
        )
        assert context.get_current_revision() == SCHEMA_VERSION
        assert compare_metadata(context, SQLModel.metadata) == []


@pytest.mark.parametrize("version", VERSIONS)
def test_a_store_written_by_each_version_opens_whole(tmp_path, version):
    fixture = Path(__file__).parent / "fixtures" / f"schema-{version}.stagecard"
    with Workspace(shutil.copy(fixture, tmp_path)) as workspace:
        assert contents(workspace) == set(EVERYTHING)


def test_a_migration_is_preceded_by_a_backup_of_the_old_version(workspace, address):
    store_all(workspace, *EVERYTHING)
    with next_version(), Workspace(address) as migrated:
        assert contents(migrated) == set(EVERYTHING)
    assert run_sql(address, "SELECT note FROM price") == [("migrated",)]
    (backup,) = workspace.safekeeping.backups()
    with Workspace(backup.path) as old:
        assert (backup.occasion, contents(old)) == ("before a migration", set(EVERYTHING))


def test_a_migration_that_fails_changes_nothing(workspace, address):
    def fail_halfway(connection):
        connection.exec_driver_sql("DROP TABLE price")
        connection.exec_driver_sql("SELECT * FROM nowhere")

    store_all(workspace, *EVERYTHING)
    with next_version(fail_halfway), pytest.raises(StoreError):
        Workspace(address)
    assert contents(workspace) == set(EVERYTHING)
