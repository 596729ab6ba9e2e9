"""These tests check that a store of each released schema version is migrated correctly."""

import json
from datetime import timedelta
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlmodel import SQLModel

from core import Workspace
from core.model.errors import DamagedStoreError, StoreError
from core.store import migrations
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE
from tests.core.store.contents import ADDED, EVERYTHING, connected, contents, run_sql
from tests.core.store.next_version import next_version
from tests.core.store.old_stores import load_fixture
from tests.plants import DAY, at, out, store_all, two_on_one

# These hold the rows, without their nulls, that the released migration gave. Never rewrite one.
MIGRATED = Path(__file__).parent / "migrated"
VERSIONS = [path.name[1:5] for path in Path(migrations.__file__).parent.glob("versions/v*.py")]


def test_the_migrations_build_the_schema_that_the_tables_declare(address):
    with connected(address) as connection:
        migrations.upgrade(connection)
        context = MigrationContext.configure(
            connection, opts={"version_table": VERSION_TABLE, "compare_type": False}
        )
        assert context.get_current_revision() == SCHEMA_VERSION
        assert compare_metadata(context, SQLModel.metadata) == []


@pytest.mark.parametrize("version", VERSIONS)
def test_a_store_written_by_each_version_opens_whole(address, version):
    expected = set(EVERYTHING)
    for added_in, values in ADDED.items():
        if added_in <= version:
            expected.update(values)
    load_fixture(f"schema-{version}", address)
    with Workspace(address) as workspace:
        assert contents(workspace) == expected


def test_a_migration_is_preceded_by_a_backup_of_the_old_version(workspace, address):
    store_all(workspace, *EVERYTHING)
    with next_version(), Workspace(address) as migrated:
        assert contents(migrated) == set(EVERYTHING)
    assert run_sql(address, "SELECT note FROM price") == [("migrated",)]
    (backup,) = workspace.backups.list_backups()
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


def raw_rows(connection, table):
    """Return a table's rows in the order of their keys, as JSON would hold them, without nulls."""
    result = connection.exec_driver_sql(f"SELECT * FROM {table}").mappings()
    rows = [{name: value for name, value in row.items() if value is not None} for row in result]
    rows.sort(key=lambda row: (row.get("key") or row["card_key"], row.get("position")))
    return json.loads(json.dumps(rows, default=str))


@pytest.mark.parametrize("name", ["schema-0001", "outages-0001"])
def test_migration_0002_gives_exactly_the_rows_that_it_gave_when_released(address, name):
    load_fixture(name, address)
    with connected(address) as connection:
        migrations.upgrade(connection, "0002")
        rows = {table: raw_rows(connection, table) for table in ("card", "segment")}
    assert rows == json.loads((MIGRATED / f"{name}-to-0002.json").read_bytes())


def test_a_damaged_document_that_a_migration_needs_is_reported_as_damage(address):
    load_fixture("outages-0001", address)
    run_sql(address, "UPDATE resource SET document = '{'")
    with pytest.raises(
        DamagedStoreError, match="A resource in the database is damaged: Invalid JSON"
    ):
        Workspace(address)


@pytest.fixture
def released(address):
    """Open, and so migrate, the fixture of unit outages that schema 0001 stored."""
    load_fixture("outages-0001", address)
    with Workspace(address) as workspace:
        yield workspace


def priced_day(workspace, days_later):
    return workspace.priced_day(two_on_one(), DAY + timedelta(days=days_later))


def test_derived_mw_become_bare_outages_that_caiso_still_has(released):
    day = priced_day(released, 0)
    statuses = {status.card.name: status for status in day.card_statuses.values()}
    assert statuses["GT2 out"].card.segments == out("GT2", "06:00", "12:00").segments
    assert statuses["GT1 out"].card.segments == out("GT1", "10:00", "18:00").segments
    assert [day.limits[None][hour].pmax for hour in (5, 6, 10, 12, 18)] == [300, 100, 0, 100, 300]
    assert [status.status for status in statuses.values()] == ["Draft", "Submitted"]


def test_a_value_of_the_users_own_stays_as_typed_and_ends_with_its_outage(released):
    day = priced_day(released, 1)
    assert [hours[8].pmax for hours in day.limits.values()] == [95, 95, 0, 0]
    released.unit_back("MESA", "GT2", at("08:00", day.day))
    day = priced_day(released, 1)
    assert [hours[8].pmax for hours in day.limits.values()] == [300, 100, 200, 300]


def test_a_card_edited_after_it_was_submitted_needs_an_update(released):
    (status,) = priced_day(released, 2).card_statuses.values()
    assert status.status == "Needs an update"
    assert status.changes_text.startswith("Plant PMax 240 from 00:00 (was 250)")
    assert status.card.state == "SUBMITTED"  # So CAISO's answer can be recorded.


def test_a_version_that_is_not_in_the_journal_becomes_an_event_too(address):
    load_fixture("schema-0001", address)
    with Workspace(address) as workspace:
        stored = workspace.cards.with_number(1)
        created, version = workspace.correspondence.events(stored)
    assert created.changes.added == stored.segments
    assert (version.author, version.at, version.card_before) == ("desk", at("07:00"), stored)
