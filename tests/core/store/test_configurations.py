"""These tests undo changes to a configuration that a second user has meanwhile relied on."""

from dataclasses import replace

import pytest

from core import Workspace
from core.model.edit import Change, Edit
from core.model.errors import ConflictError
from core.model.plan import DayPlan, Offer, PlanHour
from core.model.restructure import with_new_configuration, with_rewritten_configurations
from tests.core.store.contents import contents
from tests.plants import DAY, card, hours, msg, store_all


@pytest.fixture
def other(workspace, address):
    store_all(workspace, msg())
    with Workspace(address) as opened:
        yield opened


def rename(workspace):
    """Rename the configuration A to MESA_1, and return the edit."""
    pairs = [
        (config, replace(config, id="MESA_1") if config.id == "A" else config)
        for config in msg().configurations
    ]
    renamed, renames = with_rewritten_configurations(msg(), pairs)
    edit = workspace.registrations.edit_to_change("Rename", msg(), renamed, renames)
    workspace.commit(edit)
    return edit


def create(workspace):
    edit = workspace.registrations.edit_to_change("Add", msg(), with_new_configuration(msg()))
    workspace.commit(edit)
    return edit


def card_on(config):
    return card(hours(1, None, config, pmax=90))


@pytest.mark.parametrize(
    ("change", "record"),
    [
        (rename, card_on("MESA_1")),
        (create, card_on("MESA_1")),
        (rename, DayPlan(resource_id="MESA", day=DAY, hours=(PlanHour(3, "MESA_1"),))),
        (create, DayPlan(resource_id="MESA", day=DAY, offers=(Offer("MESA_1"),))),
    ],
)
def test_an_undo_cannot_take_a_configuration_from_anothers_record(workspace, other, change, record):
    edit = change(workspace)
    store_all(other, record)
    before = contents(workspace)
    with pytest.raises(ConflictError, match=f"{DAY}.* uses the configuration MESA_1"):
        workspace.commit(edit.reversed())
    assert contents(workspace) == before


def test_a_rename_is_undone_with_its_own_cards_beside_one_on_another_configuration(
    workspace, other
):
    store_all(workspace, own := card_on("A"))
    edit = rename(workspace)
    store_all(other, theirs := replace(card_on("B"), name="Theirs"))
    workspace.commit(edit.reversed())
    assert contents(workspace) == {msg(), own, theirs}


def test_an_undo_cannot_bring_back_a_card_on_a_configuration_renamed_since(workspace, other):
    store_all(workspace, deleted := card_on("A"))
    workspace.commit(deletion := workspace.correspondence.edit_to_delete(deleted))
    rename(other)
    workspace.view("MESA", DAY)
    with pytest.raises(ConflictError, match="configuration A was renamed or deleted"):
        workspace.commit(deletion.reversed())


def test_a_card_is_refused_if_the_undo_got_in_first(workspace, other):
    edit = rename(workspace)
    late = other.cards.edit_to_change("Card", None, card_on("MESA_1"))
    workspace.commit(edit.reversed())
    other.latest_edit()  # A window asks this while its user is still typing.
    with pytest.raises(ConflictError, match="configuration MESA_1 was renamed or deleted"):
        other.commit(late)


def test_a_card_that_named_an_unknown_configuration_all_along_can_be_brought_back(workspace):
    store_all(workspace, msg(), stray := card_on("GONE"))
    workspace.commit(deletion := Edit.from_changes("Delete", Change(stray, None)))
    workspace.commit(deletion.reversed())
    assert contents(workspace) == {msg(), stray}
