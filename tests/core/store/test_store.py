import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import create_engine
from sqlmodel import SQLModel

from core import Workspace
from core.model.edit import Change, Edit
from core.model.errors import ConflictError, StoreError
from core.store.migrations import upgrade
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE
from tests.plants import DAY, card, changed, hours, msg, prices, span, store_all


def run_sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def test_what_is_stored_comes_back_exactly_after_reopening(workspace):
    plant = msg(name="Añil'; DROP TABLE card; --", om_cost="0.1000000000000000055")
    outage = card(span("06:20", None, "A", pmax="99.125"), description="=1+1")
    store_all(workspace, plant, outage, prices())
    with Workspace(workspace.store.path) as again:
        assert again.drafts() == [plant]
        assert again.store.cards("MESA") == [outage]
        assert again.store.prices() == [prices()]


def test_a_days_cards_include_those_still_open_from_earlier(workspace):
    ended, still_open = card(hours(24, pmax=1)), card(span("06:00", None, pmax=2))
    store_all(workspace, msg(), ended, still_open)
    assert workspace.store.cards("MESA", DAY + timedelta(days=1)) == [still_open]
    assert workspace.store.cards("MESA", DAY - timedelta(days=1)) == []


def test_an_edit_from_a_value_since_changed_is_refused_whole(workspace):
    store_all(workspace, msg(), prices())
    stale = Edit.of("Late", Change(msg(), msg(name="New")), Change(prices(gas=9), prices(gas=8)))
    with pytest.raises(ConflictError, match="prices for 2025-07-15 was changed"):
        workspace.store.commit(stale)
    assert workspace.drafts() == [msg()]


def test_an_edit_and_its_reverse_are_both_journalled(workspace):
    store_all(workspace, msg())
    edit = Edit.of("Set PMax", Change(msg(), changed(msg(), pmax=310)))
    workspace.store.commit(edit)
    workspace.store.commit(edit.reversed())
    assert workspace.drafts() == [msg()]
    labels = run_sql(workspace.store.path, "SELECT label FROM journal ORDER BY id")
    assert labels == [("Set up",), ("Set PMax",), ("Undo Set PMax",)]


def test_a_key_can_change(workspace):
    store_all(workspace, msg())
    workspace.store.commit(Edit.of("Rename", Change(msg(), replace(msg(), id="BUTTE"))))
    assert [entry.id for entry in workspace.fleet()] == ["BUTTE"]


def test_the_migrations_build_the_schema_that_the_tables_declare():
    with create_engine("sqlite://").begin() as connection:
        upgrade(connection)
        context = MigrationContext.configure(
            connection, opts={"version_table": VERSION_TABLE, "compare_type": False}
        )
        assert context.get_current_revision() == SCHEMA_VERSION
        assert compare_metadata(context, SQLModel.metadata) == []


@pytest.mark.parametrize("kind", ["newer", "foreign", "not a database"])
def test_a_file_that_cannot_be_used_is_refused_and_left_untouched(tmp_path, kind):
    path = tmp_path / "other.stagecard"
    if kind == "newer":
        Workspace(path).close()
        run_sql(path, f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
    elif kind == "foreign":
        run_sql(path, "CREATE TABLE recipes (name)")
    else:
        path.write_text("RES_ID,MIN_GEN\n" * 50)
    before = path.read_bytes()
    with pytest.raises(StoreError, match={"foreign": "not a Stagecard store"}.get(kind, kind)):
        Workspace(path)
    assert path.read_bytes() == before
