"""These tests use a server that goes silent, has the wrong encoding, or grants too little."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from core import Workspace
from core.model.errors import StoreError
from core.store import migrations
from tests.core.store.contents import connected, contents
from tests.failures import DelayingProxy
from tests.manual import page
from tests.plants import card, hours, msg, prices, single, store_all

psycopg = pytest.importorskip("psycopg")


@pytest.fixture
def relay(postgres):
    with Workspace(postgres) as direct:
        store_all(direct, msg())
    with DelayingProxy(postgres) as running:
        yield running


@pytest.fixture
def server(postgres):
    """Yield the administrator's connection, and afterwards drop any database named …_2."""
    with psycopg.connect(postgres, autocommit=True) as connection:
        yield connection
        connection.execute(f"DROP DATABASE IF EXISTS {connection.info.dbname}_2 WITH (FORCE)")


def test_a_silent_server_is_given_up_on_and_found_again(relay):
    with Workspace(relay.address) as workspace:
        relay.silent.set()
        with pytest.raises(StoreError, match="the server is not answering"):
            workspace.fleet()
        relay.silent.clear()
        store_all(workspace, prices())
        assert workspace.prices.rows() == [prices()]


def test_a_writer_cut_off_in_mid_edit_holds_nobody_up_and_leaves_nothing(relay, postgres):
    with Workspace(relay.address) as cut_off, Workspace(postgres) as other:
        relay.silent_after = b"pg_advisory_xact_lock"
        with ThreadPoolExecutor(1) as worker:
            caught = worker.submit(store_all, cut_off, card(hours(1, pmax=250)))
            assert relay.silent.wait(30)
            store_all(other, prices())
            assert "the server is not answering" in str(caught.exception())
        assert contents(other) == {msg(), prices()}


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_no_store_is_made_in_a_database_that_cannot_hold_every_text(server, postgres, encoding):
    server.execute(f"CREATE DATABASE {server.info.dbname}_2 ENCODING {encoding} TEMPLATE template0")
    with pytest.raises(StoreError, match=rf"encoding is {encoding}.*administrator.*'UTF8'"):
        Workspace(f"{postgres}_2")


def test_a_store_already_in_latin1_opens_and_says_what_it_cannot_hold(server, postgres):
    server.execute(f"CREATE DATABASE {server.info.dbname}_2 ENCODING LATIN1 TEMPLATE template0")
    with connected(f"{postgres}_2") as connection:
        migrations.upgrade(connection, "0001")
    with Workspace(f"{postgres}_2") as workspace:
        store_all(workspace, msg(name="Añil"))
        with pytest.raises(StoreError, match=r"lacks a character.*administrator"):
            store_all(workspace, single(name="East – West"))
        assert workspace.drafts() == [msg(name="Añil")]
        assert "LATIN1" in workspace.warnings[0]


@pytest.mark.parametrize("withheld", ["connecting", "the schema", "the tables"])
def test_a_role_is_told_which_grants_to_ask_for_and_they_are_enough(server, postgres, withheld):
    role = database = server.info.dbname
    server.execute(f"CREATE ROLE {role} LOGIN PASSWORD 'pw'")
    address = re.sub("//.*@", f"//{role}:pw@", postgres)
    if withheld == "the tables":
        Workspace(postgres).close()
    elif withheld == "the schema":
        server.execute("REVOKE ALL ON SCHEMA public FROM PUBLIC")
    else:
        server.execute(f"REVOKE CONNECT ON DATABASE {database} FROM PUBLIC")
    with pytest.raises(StoreError, match="Ask the administrator to run") as refusal:
        Workspace(address)
    grants = str(refusal.value).partition("to run: ")[2].rstrip(".")
    server.execute(grants)
    with Workspace(address) as workspace:
        store_all(workspace, msg())
        assert workspace.drafts() == [msg()]
    server.execute(f"DROP OWNED BY {role}; DROP ROLE {role}")
    documented = grants.replace(f'DATABASE "{database}"', "DATABASE stagecard")
    for statement in documented.replace(f'"{role}"', "desk").split("; "):
        assert statement in page("store.md")
