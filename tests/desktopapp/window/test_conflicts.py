"""Typing while someone else is changing the store."""

from dataclasses import replace

import pytest

from tests.desktopapp.window.day_sheet import FORM, PMAX, change, on_day_sheet, stored_values
from tests.plants import card, hours, msg, single, store_all


def test_a_paste_that_meets_a_conflict_is_kept_to_retry(start, workspace):
    mine = card(hours(9, pmax=200))
    user, grid = on_day_sheet(start, mine)
    user.window._store_watcher.stop()  # It would bring their edit in before the paste.
    grid.click("HE1", PMAX)
    change(workspace, mine, replace(mine, segments=(hours(9, pmax=210),)))
    user.paste("244\n245\n")
    assert (grid.column(PMAX)[:2], "Not saved: Paste 2" in user.reads()) == (["244", "245"], True)
    user.press("F9")
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {1: 244, 2: 245, 9: 210}


def test_after_a_conflict_an_entry_goes_to_its_span_wherever_that_now_is(start, workspace):
    mine = card(hours(5, pmax=250), hours(9, pmax=200))
    user = start(msg(), mine)
    user.tab("Outages", "Card details")
    user.grid("Start and end times").click(1, "PMax (MW)")
    user.type("190")
    change(workspace, mine, replace(mine, segments=(hours(2, pmax=280), *mine.segments)))
    user.press("Return")
    assert "another window" in user.message
    assert user.grid("Start and end times").column("PMax (MW)")[:3] == ["280", "250", "190"]
    user.press("Return")
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored) == {2: 280, 5: 250, 9: 190}


@pytest.mark.parametrize(
    ("tab", "name", "cell"),
    [
        ("Day sheet", "Hours", ("HE9", PMAX)),
        ("Card details", "Start and end times", (0, "PMax (MW)")),
    ],
)
def test_an_entry_on_a_deleted_card_reaches_no_other(start, workspace, tab, name, cell):
    mine, other = card(hours(9, pmax=200), name="Pump"), card(hours(9, pmax=200), name="Valve")
    user = start(msg(), mine, other)
    user.tab("Outages", tab)
    user.pick_card("Pump")
    user.grid(name).click(*cell)
    user.type("190")
    change(workspace, mine, None)
    user.type("\n\n180\n")
    assert workspace.cards.for_resource("MESA") == [other]
    assert "Not saved: '190'" in user.reads()
    user.click("Discard")
    assert "Not saved" not in user.reads()


@pytest.mark.parametrize(
    ("their_name", "expected"),
    [("", [{2: 210, 5: 244}]), ("Valve", [{2: 210}, {5: 244, 6: 245}])],
    ids=["the same card", "another card"],
)
def test_a_new_card_joins_anothers_only_if_it_is_the_same(start, workspace, their_name, expected):
    user, grid = on_day_sheet(start)
    grid.click("HE5", PMAX)
    user.type("244")
    store_all(workspace, card(hours(2, pmax=210), name=their_name))
    user.type("\n245\n" if their_name else "\n\n")
    stored = [stored_values(stored_card) for stored_card in workspace.cards.for_resource("MESA")]
    assert sorted(stored, key=min) == expected


def test_a_waiting_entry_does_not_overwrite_what_another_has_put_in_its_cell(
    start, workspace, held_up
):
    mine = card(hours(2, pmax=200))
    user, grid = on_day_sheet(start, mine)
    grid.click("HE1", PMAX)
    user.type("244")
    change(workspace, mine, replace(mine, segments=(hours(2, pmax=210),)))
    with held_up(user):
        user.type("\n245\n246\n")
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {2: 210, 3: 246}
    assert "changed to 210" in grid.tip("HE2", PMAX)
    user.press("Alt+Right", "Ctrl+E")
    assert "Retry or discard" in user.message
    user.press("F9")
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored) == {1: 244, 2: 245, 3: 246}


@pytest.mark.parametrize("others", [[], [single()]], ids=["last plant", "one of two"])
@pytest.mark.parametrize(
    ("tab", "name", "cell"),
    [("Master File", FORM, ("PMax (MW)",)), ("Outages", "Hours", ("HE1", PMAX))],
)
def test_typing_in_a_deleted_plant_says_so_and_changes_no_other(
    start, workspace, others, tab, name, cell
):
    user = start(msg(), *others)
    user.tab(tab)
    user.grid(name).click(*cell)
    user.type("250")
    workspace.commit(workspace.registrations.edit_to_delete(msg()))
    user.press("Return")
    assert "MESA was deleted" in user.message
    user.press("F9")
    if others:
        user.type("260\n")
    assert (workspace.drafts(), workspace.cards.for_resource("SOLO")) == (others, [])
    assert "Not saved: '250'" in user.reads()


def test_a_dialog_about_a_deleted_plant_closes(start, workspace):
    def set_range():
        workspace.commit(workspace.registrations.edit_to_delete(msg()))
        user.type("HE3-4\t250\n")

    user, _ = on_day_sheet(start, single())
    with user.answering(set_range):
        user.press("Ctrl+R")
    assert "MESA was deleted" in user.message
    assert workspace.cards.for_resource("SOLO") == []


def test_a_refused_undo_says_that_it_is_dropped_and_what_is_next(start, workspace):
    user, grid = on_day_sheet(start)
    user.window._store_watcher.stop()  # Its message would replace the one that is checked.
    grid.click("HE1", PMAX)
    user.type("244\n245\n")
    (mine,) = workspace.cards.for_resource("MESA")
    change(workspace, mine, replace(mine, segments=(hours(2, pmax=210),)))
    user.press("Ctrl+Z")
    assert "HE2' cannot be undone, and that step is dropped." in user.message
    assert user.message.endswith("The next Undo would undo 'Set Plant PMax, HE1'.")
    assert "repeat it" not in user.message
    user.press("Ctrl+Z")
    assert user.message.endswith("There is nothing more to undo.")


@pytest.mark.parametrize(
    ("tab", "name", "cell", "theirs", "expected"),
    [
        ("Day sheet", "Hours", ("HE9", PMAX), [hours(9, pmax=210)], "PMax, HE9 is now 210."),
        ("Day sheet", "Hours", ("HE1", PMAX), [hours(9, pmax=210)], "PMax, HE9 is now 210."),
        (
            "Card details",
            "Start and end times",
            (0, "PMax (MW)"),
            [hours(9, pmax=210)],
            "row 1 is now 210.",
        ),
        (
            "Card details",
            "Start and end times",
            (0, "PMax (MW)"),
            [hours(2, pmax=280), hours(9, pmax=200)],
            "280",
        ),
    ],
    ids=["same cell", "other cell", "same span", "new span"],
)
def test_a_conflict_is_one_bar_with_their_value(
    start, workspace, tab, name, cell, theirs, expected
):
    mine = card(hours(9, pmax=200))
    user = start(msg(), mine)
    user.tab("Outages", tab)
    user.grid(name).click(*cell)
    user.type("244")
    change(workspace, mine, replace(mine, segments=tuple(theirs)))
    user.press("Return")
    (bar,) = (line for line in user.reads().splitlines() if "another window" in line)
    assert bar.startswith("Not saved: '244'")
    assert expected in bar
    assert bar.endswith("Choose Retry to save yours, or Discard to drop it.")
    assert not user.window.banner.isVisible()
