"""These tests check that cards' numbers and events last through whatever is done to a store."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from core import Workspace
from core.model.life_cycle import CardState
from core.store.address import Address
from tests.plants import AUTUMN, card, hours, msg, published, store_all, store_of, with_config


def numbers(workspace, resource_id="MESA"):
    return {found.name: found.number for found in workspace.cards.for_resource(resource_id)}


def trail(workspace, *resource_ids):
    events = store_of(workspace).events_between(resource_ids, None, None)
    return [(event.card_number, event.kind) for event in events]


def test_a_deleted_cards_number_is_not_used_again_and_comes_back_with_it(workspace):
    store_all(workspace, msg(), card(name="a"), last := card(name="b"))
    workspace.commit(deletion := workspace.correspondence.edit_to_delete(last))
    store_all(workspace, card(name="c"))
    workspace.commit(deletion.reversed())
    assert numbers(workspace) == {"a": 1, "b": 2, "c": 3}


def test_a_restore_frees_no_number(workspace):
    store_all(workspace, msg(), card(name="a"))
    store_all(workspace, card(name="after the backup"))
    workspace.backups.restore(workspace.backups.list_backups()[0])
    store_all(workspace, card(name="c"))
    assert numbers(workspace) == {"a": 1, "c": 3}
    workspace.backups.restore(workspace.backups.list_backups()[0])
    store_all(workspace, card(name="d"))
    assert numbers(workspace) == {"a": 1, "after the backup": 2, "d": 4}


def test_users_who_add_cards_at_once_get_different_numbers(workspace, address):
    def add_cards(user):
        with Workspace(address) as own:
            own.backups.disable_backup_before_writes()
            for count in range(5):
                store_all(own, card(name=f"{user} {count}"))

    store_all(workspace, msg())
    with ThreadPoolExecutor() as threads:
        list(threads.map(add_cards, "abc"))
    assert sorted(numbers(workspace).values()) == list(range(1, 16))


def test_a_copy_has_the_same_numbers_events_and_published_outages(workspace, tmp_path):
    outage = published(hours(3, curtailment=5))
    with Workspace(tmp_path / "source.stagecard") as source:
        store_all(source, msg(), outage, card(name="a"), gone := card(hours(1, pmax=250), name="b"))
        source.commit(source.correspondence.edit_to_delete(gone))
        source.backups.copy_to(workspace.address)
        events = source.correspondence.events(gone)
    workspace.backups.copy_to(Address(tmp_path / "back.stagecard"))
    with Workspace(tmp_path / "back.stagecard") as back:
        assert back.correspondence.events(gone) == events
        assert store_of(back).published_between("MESA") == [outage]
        store_all(back, card(name="c"))
        assert numbers(back) == {"a": 1, "c": 3}


def test_events_follow_a_renamed_resource_and_outlast_it(workspace):
    store_all(workspace, msg(), card(name="a"), gone := card(name="b"))
    workspace.commit(workspace.correspondence.edit_to_delete(gone))
    workspace.commit(workspace.registrations.edit_to_change("Rename", msg(), msg(id="BUTTE")))
    workspace.commit(workspace.registrations.edit_to_delete(msg(id="BUTTE")))
    kinds = [(1, "created"), (2, "created"), (2, "deleted"), (1, "changed"), (1, "deleted")]
    assert (trail(workspace, "BUTTE"), trail(workspace, "MESA")) == (kinds, [])


def test_a_denied_update_goes_back_to_an_approved_version_on_a_renamed_configuration(workspace):
    first = card(hours(1, None, "C", pmax=280), state="APPROVED")
    segments = (hours(1, None, "C", pmax=270),)
    update = replace(first, segments=segments, state="SUBMITTED", submission=None)
    store_all(workspace, msg(), replace(update, approved_submission=first.submission))
    renamed = with_config(msg(), "C", id="FIRED")
    workspace.commit(workspace.registrations.edit_to_change("C", msg(), renamed, {"C": "FIRED"}))
    denial = workspace.correspondence.edit_to_answer(
        workspace.cards.with_number(1), CardState.DENIED
    )
    workspace.commit(denial)
    assert workspace.cards.with_number(1).segments == (hours(1, None, "FIRED", pmax=280),)


def test_taking_back_can_be_undone_and_redone_though_events_were_added(workspace):
    store_all(workspace, msg(), sent := card(hours(1, pmax=250), state="SUBMITTED"))
    edit = workspace.correspondence.edit_to_take_back(sent)
    for step in (edit, edit.reversed(), edit):
        workspace.commit(step)
    assert workspace.cards.with_number(1).state == "DRAFT"


def test_a_denied_move_goes_back_to_a_day_on_which_another_card_has_taken_its_name(workspace):
    first = card(hours(1, pmax=250), name="Fan", state="APPROVED")
    moved = card(hours(1, day=AUTUMN, pmax=250), name="Fan", state="SUBMITTED")
    moved = replace(moved, approved_submission=first.submission)
    store_all(workspace, msg(), moved, card(hours(5, pmax=290), name="Fan"))
    workspace.commit(workspace.correspondence.edit_to_answer(moved, CardState.DENIED))
    assert numbers(workspace) == {"Fan 2": 1, "Fan": 2}
