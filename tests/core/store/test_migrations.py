import shutil
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import MetaData
from sqlmodel import SQLModel

from core import Workspace
from core.model.errors import StoreError
from core.store import migrations
from core.store.copying import replace_rows
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE
from tests.core.store.contents import ADDED, EVERYTHING, connected, contents, run_sql
from tests.core.store.next_version import next_version
from tests.plants import DAY, at, out, store_all, two_on_one

FIXTURES = Path(__file__).parent / "fixtures"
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
    fixture = FIXTURES / f"schema-{version}.stagecard"
    with Workspace(shutil.copy(fixture, tmp_path)) as workspace:
        assert contents(workspace) == {
            *EVERYTHING,
            *(v for k in ADDED if k <= version for v in ADDED[k]),
        }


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


@pytest.fixture
def released(address):
    """The fixture of unit outages that format 0001 stored, in either kind of database."""
    with TemporaryDirectory() as folder:
        old = shutil.copy(FIXTURES / "outages-0001.stagecard", folder)
        with connected(old) as source, connected(address) as target:
            migrations.upgrade(target, "0001")
            schema = MetaData()
            schema.reflect(target)
            replace_rows(source, target, schema)
    with Workspace(address) as workspace:
        yield workspace


def on(workspace, days_on):
    day = workspace.priced_day(two_on_one(), DAY + timedelta(days=days_on))
    return day, {each.card.name: each for each in day.standings.values()}


def test_worked_out_mw_become_bare_outages_that_caiso_still_has(released):
    day, cards = on(released, 0)
    assert cards["GT2 out"].card.segments == out("GT2", "06:00", "12:00").segments
    assert cards["GT1 out"].card.segments == out("GT1", "10:00", "18:00").segments
    assert [day.limits[None][n].pmax for n in (5, 6, 10, 12, 18)] == [300, 100, 0, 100, 300]
    assert [each.status for each in cards.values()] == ["Draft", "Submitted"]


def test_a_value_of_the_users_own_stays_as_typed_and_ends_with_its_outage(released):
    day, _ = on(released, 1)
    assert [each[8].pmax for each in day.limits.values()] == [95, 95, 0, 0]
    released.unit_back("MESA", "GT2", at("08:00", day.day))
    assert [each[8].pmax for each in on(released, 1)[0].limits.values()] == [300, 100, 200, 300]


def test_a_card_edited_after_it_was_submitted_needs_an_update(released):
    (standing,) = on(released, 2)[1].values()
    assert standing.status == "Needs an update"
    assert standing.changes_text == "Plant PMax 240 from 00:00 (was 250)"
