"""These tests have two writers, each of which works from what the other then changes."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from threading import Barrier

import pytest

from core import Workspace
from core.model.edit import Change, Edit
from core.model.errors import ConflictError
from core.model.use_limits import MonthlyUse, UseLimit
from tests.core.store.contents import contents
from tests.plants import DAY, card, hours, msg, prices, rows, single, store_all

CARD_FILE = f"RES_ID,TRADE_DATE,HE,PMAX\nMESA,{DAY},1,250\n"


@pytest.fixture
def other(workspace, address):
    store_all(workspace, msg())
    with Workspace(address) as opened:
        yield opened


def test_of_two_imports_of_one_card_the_later_is_refused(workspace, other, write):
    plan = workspace.imports.plan([write("card.csv", CARD_FILE)])
    other.import_files([write("card.csv", CARD_FILE)])
    with pytest.raises(ConflictError, match="Import card"):
        workspace.commit(plan.edit)
    assert workspace.preview("MESA", DAY)[0].pmax == 250


def test_imports_at_the_same_moment_all_succeed_and_make_one_card(workspace, other, write):
    def run(writer):
        together.wait()
        return writer.import_files([path]).summary

    together = Barrier(2)
    path = write("card.csv", CARD_FILE)
    with ThreadPoolExecutor(2) as workers:
        summaries = sorted(workers.map(run, (workspace, other)))
    assert summaries == ["Read 1 card.", "Read 1 card. Nothing changed."]
    assert workspace.preview("MESA", DAY)[0].pmax == 250


@pytest.mark.parametrize(
    ("make_edit", "others_value"),
    [
        (lambda workspace: workspace.registrations.edit_to_delete(msg()), card(hours(1, pmax=1))),
        (
            lambda workspace: workspace.registrations.edit_to_change("Rename", msg(), msg(id="B")),
            card(hours(1, pmax=1)),
        ),
        (
            lambda workspace: workspace.registrations.edit_to_create("Add", single()),
            single(id="solo"),
        ),
        (lambda workspace: workspace.plans.edit_to_offer_default_bid(msg(), DAY), prices(gas=9)),
    ],
    ids=["a card for what is deleted", "or renamed", "an ID in another case", "a newer price"],
)
def test_an_edit_is_refused_if_what_it_found_absent_is_now_there(
    workspace, other, make_edit, others_value
):
    store_all(workspace, prices(DAY - timedelta(days=1)))
    edit = make_edit(workspace)
    store_all(other, others_value)
    before = contents(workspace)
    with pytest.raises(ConflictError, match="depends on was changed"):
        workspace.commit(edit)
    assert contents(workspace) == before


def test_an_edit_that_read_nothing_which_has_changed_goes_through(workspace, other):
    edit = workspace.registrations.edit_to_change("Rename", msg(), msg(id="BUTTE"))
    store_all(other, prices())
    workspace.commit(edit)
    assert contents(other) == {msg(id="BUTTE"), prices()}


def test_an_undo_cannot_bring_back_a_card_that_has_since_been_made_again(workspace, other, write):
    workspace.import_files([write("card.csv", CARD_FILE)])
    workspace.commit(
        deletion := Edit.from_changes("Delete", Change(*workspace.cards.for_resource("MESA"), None))
    )
    other.import_files([write("card.csv", CARD_FILE)])
    with pytest.raises(ConflictError, match="The same card of 2025-07-15"):
        workspace.commit(deletion.reversed())


def test_an_undo_cannot_take_a_resource_from_under_anothers_card(workspace, other):
    workspace.commit(creation := workspace.registrations.edit_to_create("Add", single()))
    store_all(other, card(hours(1, pmax=250), resource_id="SOLO"))
    with pytest.raises(ConflictError, match="Resource SOLO"):
        workspace.commit(creation.reversed())


def test_a_document_shown_as_blank_does_not_overwrite_one_made_since(workspace, other):
    shown = workspace.plans.use_limits("MESA")
    store_all(other, replace(shown, limits=rows(UseLimit, ("STARTS", 20, "MONTH"))))
    edit = workspace.edit_to_replace(
        "Use", shown, replace(shown, so_far=rows(MonthlyUse, (DAY, 3)))
    )
    with pytest.raises(ConflictError):
        workspace.commit(edit)
