"""These tests check that what a store reads never differs from its tables."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import true

from core import Workspace
from core.model.edit import Change, Edit
from core.model.errors import ConflictError
from core.model.settings import Settings
from core.store.mappers import CARDS
from tests.core.store.contents import connected
from tests.plants import DAY, at, card, changed, hours, msg, prices, single, span, store_all

ROWS = [hours(he, pmax=200 + he) for he in range(1, 6)] + [span("23:10", None, "A", pmin="60.5")]


def test_a_card_that_is_amended_is_in_the_tables_whole_and_in_order(workspace):
    store_all(workspace, msg(), card())

    @settings(max_examples=25)
    @given(st.lists(st.sampled_from(ROWS), max_size=6), st.sampled_from(["", "Fan"]))
    def amend(rows, name):
        (before,) = workspace.cards.for_resource("MESA")
        after = replace(before, segments=tuple(rows), name=name)
        workspace.commit(Edit.from_changes("Amend", Change(before, after)))
        with connected(workspace.address) as connection:
            assert CARDS.load(connection, true()) == [after]

    amend()


def test_the_event_of_clearing_a_card_keeps_all_of_its_rows(workspace):
    rows = [
        hours(he, None, level, pmax=90 - he) for level in (None, "A", "B") for he in range(1, 25)
    ]
    store_all(workspace, msg(), long := card(*rows, *ROWS))
    workspace.commit(Edit.from_changes("Clear", Change(long, replace(long, segments=()))))
    assert workspace.correspondence.events(long)[-1].changes.removed == long.segments


@pytest.mark.parametrize("by_another", [False, True])
def test_a_view_shows_each_kind_of_edit_though_it_was_read_before(workspace, by_another):
    store_all(workspace, msg(), prices(gas=3))
    stale_after_2 = Settings(overrides=(("stale_price_days", Decimal(2)),))
    with Workspace(workspace.address) as other:
        writer = other if by_another else workspace

        def day_after_edit(*changes):
            workspace.view("MESA", DAY)
            workspace.fleet()
            writer.commit(Edit.from_changes("Edit", *changes))
            workspace.commit(Edit.from_changes("Card", Change(None, card(name=str(changes)))))
            return workspace.view("MESA", DAY).priced

        assert day_after_edit(Change(prices(gas=3), prices(gas=4))).prices.quotes["gas"].value == 4
        assert day_after_edit(Change(None, stale_after_2)).parameters.stale_price_days == 2
        assert day_after_edit(Change(msg(), msg(name="Butte"))).resource.name == "Butte"
        assert [entry.name for entry in workspace.fleet()] == ["Butte"]
        day_after_edit(Change(None, single()))
        assert [entry.id for entry in workspace.fleet()] == ["MESA", "SOLO"]


def test_an_edit_that_is_refused_leaves_nothing_in_memory(workspace):
    store_all(workspace, msg(), first := card(hours(1, pmax=250)))
    workspace.view("MESA", DAY)
    duplicate = Change(None, card())
    with pytest.raises(ConflictError):
        workspace.commit(
            Edit.from_changes("Both", Change(msg(), changed(msg(), name="Butte")), duplicate)
        )
    view = workspace.view("MESA", DAY)
    assert (view.draft, view.priced.cards) == (msg(), (first,))


@pytest.mark.parametrize("is_new", [True, False])
def test_a_card_just_written_is_read_from_its_rows(workspace, is_new):
    stored = card(hours(1, pmax=250), discovered=at("06:00"))
    written = replace(stored, discovered=stored.discovered.replace(microsecond=5))
    store_all(workspace, msg())
    before = None
    if not is_new:
        before = replace(stored, name="Earlier")
        store_all(workspace, before)
    workspace.view("MESA", DAY)
    workspace.commit(Edit.from_changes("Write", Change(before, written)))
    assert workspace.view("MESA", DAY).priced.cards == (stored,)  # A row has no microseconds.
