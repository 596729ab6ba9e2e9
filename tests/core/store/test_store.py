"""These tests check what a store keeps, what it finds, and what it refuses."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import fields, replace
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from sqlalchemy import inspect

from core import Workspace
from core.model.edit import Change, Edit
from core.model.errors import ConflictError, StoreError
from core.model.segment import Segment
from core.store.documents import DOCUMENT_TYPES
from core.store.tables import VERSION_TABLE
from tests.core.store.contents import EVERYTHING, all_values, connected, contents, run_sql
from tests.plants import DAY, at, card, changed, hours, msg, prices, span, store_all, store_of


def test_what_is_stored_comes_back_exactly_after_reopening(workspace):
    plant = msg(name="Añil'; DROP TABLE card; --", om_cost="0.1000000000000000055")
    outage = card(span("06:20", None, "A", pmax="99.125"), description="=1+1")
    store_all(workspace, plant, outage, prices())
    with Workspace(workspace.address) as again:
        assert again.drafts() == [plant]
        assert store_of(again).cards("MESA") == [outage]
        assert store_of(again).prices() == [prices()]


@pytest.mark.parametrize("name", [field.name for field in fields(Segment)[2:]])
def test_any_one_value_of_a_row_comes_back_among_bare_curtailments(workspace, name):
    values = {"config": "A", "reason": "x", "unit": "GT1", "as_of": at("01:00")}
    values |= {"unit_out": False, "resource_out": False}
    bare = span("06:00", "07:00", curtailment=5)
    value = 0 if name == "stray_hour" else values.get(name, Decimal(0))
    store_all(workspace, msg(), outage := card(bare, replace(bare, **{name: value}), bare))
    with Workspace(workspace.address) as again:
        assert store_of(again).cards("MESA") == [outage]


def test_a_days_cards_include_those_still_open_from_earlier(workspace):
    ended = card(hours(24, pmax=1))
    still_open = card(span("06:00", None, pmax=2), name="B")
    store_all(workspace, msg(), ended, still_open)
    assert store_of(workspace).cards("MESA", DAY + timedelta(days=1)) == [still_open]
    assert store_of(workspace).cards("MESA", DAY - timedelta(days=1)) == []


def test_an_edit_from_a_value_since_changed_is_refused_whole(workspace):
    store_all(workspace, msg(), prices())
    stale = Edit.from_changes(
        "Late", Change(msg(), msg(name="New")), Change(prices(gas=9), prices(gas=8))
    )
    with pytest.raises(ConflictError, match="prices for 2025-07-15 was changed"):
        workspace.commit(stale)
    assert workspace.drafts() == [msg()]


def test_one_value_already_there_stops_an_edit_of_thousands(workspace):
    rows = [prices(DAY + timedelta(days=days)) for days in range(6000)]
    store_all(workspace, rows[4321])
    with pytest.raises(ConflictError, match=f"prices for {rows[4321].day} was changed"):
        workspace.commit(Edit.from_changes("Many", *(Change(None, row) for row in rows)))
    assert store_of(workspace).prices() == [rows[4321]]


def test_an_edit_and_its_reverse_are_both_journalled(workspace):
    store_all(workspace, msg())
    edit = Edit.from_changes("Set PMax", Change(msg(), changed(msg(), pmax=310)))
    workspace.commit(edit)
    workspace.commit(edit.reversed())
    assert workspace.drafts() == [msg()]
    labels = run_sql(workspace.address, "SELECT label FROM journal ORDER BY id")
    assert labels == [("Set up",), ("Set PMax",), ("Undo Set PMax",)]


def test_a_key_can_change(workspace):
    store_all(workspace, msg())
    workspace.commit(Edit.from_changes("Rename", Change(msg(), replace(msg(), id="BUTTE"))))
    assert [entry.id for entry in workspace.fleet()] == ["BUTTE"]


def test_every_kind_of_value_comes_back(workspace):
    values = set(all_values())
    store_all(workspace, *values)
    assert contents(workspace) == values
    assert {type(value) for value in values} >= set(DOCUMENT_TYPES.values())


def test_two_writers_at_once_lose_no_edit(workspace, address):
    def add_ten(_):
        with Workspace(address) as writer:
            added = 0
            while added < 10:
                (before,) = writer.drafts()
                with suppress(ConflictError):
                    writer.commit(
                        Edit.from_changes(
                            "Add 1", Change(before, replace(before, pmax=before.pmax + 1))
                        )
                    )
                    added += 1

    store_all(workspace, msg())
    with ThreadPoolExecutor(2) as writers:
        list(writers.map(add_ten, range(2)))
    assert workspace.draft("MESA").pmax == 320


def test_the_prices_in_force_are_found_without_reading_the_whole_list(workspace):
    earlier = [prices(DAY - timedelta(days=age), gas=age, ghg=None) for age in range(1, 30)]
    first = prices(DAY - timedelta(days=99), ghg=7)
    regional = prices(DAY - timedelta(days=50), region="R", gmc=None, ghg=None)
    store_all(workspace, *earlier, first, regional, prices(DAY + timedelta(days=1)))
    assert set(store_of(workspace).prices_in_force("R", DAY)) == {earlier[0], first, regional}


@pytest.mark.parametrize(
    ("kind", "cause"), [("newer", "newer Stagecard"), ("foreign", "not one of Stagecard's")]
)
def test_a_database_that_is_not_ours_to_use_is_refused_and_left_untouched(address, kind, cause):
    if kind == "newer":
        Workspace(address).close()
        run_sql(address, f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
    else:
        run_sql(address, "CREATE TABLE recipes (name text)")

    def state():
        with connected(address) as connection:
            tables = inspect(connection).get_table_names()
        return tables, address.read_bytes() if isinstance(address, Path) else None

    before = state()
    with pytest.raises(StoreError, match=cause):
        Workspace(address)
    assert state() == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"RES_ID,MIN_GEN\n" * 50,
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + bytes(4096) + data[12288:],
    ],
    ids=["not a database", "cut short", "a page lost"],
)
def test_a_damaged_file_is_refused_and_left_untouched(tmp_path, damage):
    with Workspace(path := tmp_path / "damaged.stagecard") as sound:
        store_all(sound, *EVERYTHING)
    path.write_bytes(before := damage(path.read_bytes()))
    with pytest.raises(StoreError, match="damaged"):
        Workspace(path)
    assert path.read_bytes() == before
