"""These tests take cards through their life in the window: export, submit, call and answer."""

from dataclasses import replace
from datetime import timedelta

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from core.model.adequacy import Adequacy, Contract
from desktopapp.outages.actions import CardActions
from tests.desktopapp.user import words
from tests.plants import DAY, at, card, exact, hours, published, single, span

YESTERDAY = DAY - timedelta(days=1)
DETAILS = "Card details"


@pytest.fixture
def on_solo(start, set_clock):
    """Return a function that opens a plant of 300 MW on its day sheet, at noon the day before."""

    def opened(*values):
        set_clock(at("12:00", YESTERDAY))
        user = start(single(id="MESA"), *values)
        user.tab("Outages", "Day sheet")
        return user

    return opened


def derate(**values):
    usual = {"nature": "PLANT_TROUBLE", "discovered": at("11:00", YESTERDAY)}
    return card(hours(1, 6, pmax=200), **usual | values)


def buttons(user):
    found = user.find("Selected card").findChildren(QPushButton)
    return [words(button.text()) for button in found if button.isVisible()]


def stored(workspace):
    return workspace.cards.with_number(1)


def test_an_export_stops_no_clock_and_the_call_outlasts_the_submission(
    on_solo, workspace, tmp_path
):
    user = on_solo()
    user.press("Ctrl+Shift+S")
    assert "MESA has no card on 2025-07-15" in user.message
    (grid := user.grid("Hours")).click("HE1", "PMax (MW)")
    user.type("200\n")
    grid.click("HE2", "PMax (MW)")
    user.type("200\n")
    with user.answering(user.naming(tmp_path / "day.csv")):
        user.press("Ctrl+Shift+S")
    assert "CAISO has not been told yet" in user.message
    assert user.cards()[0].endswith("HE1-2 · Draft · call due · due by 00:00")
    last_event = workspace.correspondence.events(stored(workspace))[-1]
    assert (last_event.kind, last_event.note) == ("exported", "day.csv")

    # An export is no undo step, and the offer was for the card as it was written.
    user.press("Ctrl+Z", "F7")
    assert user.cards()[0].endswith("HE1 · Draft · call due · due by 00:00")
    with user.answering(user.naming(tmp_path / "again.csv")):
        user.press("Ctrl+E")
    grid.click("HE3", "PMax (MW)")
    user.type("250\n")
    user.press("F7")
    assert stored(workspace).state == "DRAFT"
    with user.answering(user.naming(tmp_path / "third.csv")):
        user.press("Ctrl+E")
    user.press("F7")
    assert user.cards()[0].endswith("Submitted · call due")
    user.press("Ctrl+Shift+S")
    assert "No card of 2025-07-15 is waiting to be submitted" in user.message

    with user.counting() as actions, user.answering(lambda: user.type("Lee\n")):
        user.click("Log a call")
    assert actions.count == 2
    assert user.cards()[0].endswith("Submitted")
    with user.answering(lambda: user.press("Return")):  # The last name is remembered.
        user.press("Ctrl+Shift+L")
    assert workspace.correspondence.events(stored(workspace))[-1].spoke_to == "Lee"
    user.press("Ctrl+Shift+K")
    assert stored(workspace).state == "APPROVED"


def test_the_panel_follows_a_card_until_its_cancellation_is_told(on_solo, workspace):
    def submit_earlier():
        user.type("4711\t12:30\n")
        assert "cannot be dated in the future" in user.reads()
        user.fill("When (Pacific)", "10:30\n")

    user = on_solo(derate())
    user.tab(DETAILS)
    usual = ["Log a call", "Add a note"]
    assert buttons(user) == ["Record submission", *usual, "Cancel card", "Delete card"]
    with user.answering(submit_earlier):
        user.click("Record submission")
    assert "before #1 Plant trouble was discovered" in user.message
    assert "2025-07-14 10:30 (recorded 12:00)" in user.items("Card events")[0]
    assert stored(workspace).oms_id == "4711"

    with user.answering(lambda: user.type("No cover\n")):
        user.click("Record denial")
    assert "Denied, and limits nothing" in user.reads()
    user.click("Take back")
    user.click("Record approval")
    assert buttons(user) == ["Record denial", *usual, "Take back", "Cancel card"]

    user.click("Cancel card")
    assert "Tell CAISO that it is cancelled" in user.reads()
    assert buttons(user) == ["Record submission", *usual, "Reinstate"]
    user.tab("Day sheet")
    user.click("Delete card")
    assert user.cards() == ["#1 Plant trouble\nHE1-6 · Cancelled, CAISO not told"]
    user.click("Mark submitted")
    user.click("Delete card")
    assert user.cards() == ["#1 Plant trouble\nHE1-6 · Cancelled"]


def test_a_command_names_and_moves_only_the_selected_cards_that_allow_it(on_solo, workspace):
    def states():
        return [workspace.cards.with_number(number).state for number in (1, 2, 3)]

    before = ["SUBMITTED", "DRAFT", "SUBMITTED"]
    user = on_solo(*(derate(name=str(n), state=state) for n, state in enumerate(before)))
    actions = CardActions(user.window.session, user.window)
    actions.select(workspace.cards.for_resource("MESA"))
    assert words(actions.approve.text()) == "Record approval: 2 of 3 cards"
    assert words(actions.delete.text()) == "Delete card: #2 1: Plant trouble"
    assert [actions.reinstate.isEnabled(), actions.take_back.isEnabled()] == [False, False]
    actions.approve.trigger()
    assert states() == ["APPROVED", "DRAFT", "APPROVED"]
    user.press("Ctrl+Z")
    assert states() == before


def test_a_card_that_has_begun_is_ended_unless_it_never_happened(on_solo, workspace):
    user = on_solo(card(span("09:00", None, day=YESTERDAY, pmax=200)))
    for choice, state, end in (
        ("Leave it", "DRAFT", None),
        ("It never happened", "CANCELLED", None),
        ("End it now", "DRAFT", at("12:00", YESTERDAY)),
    ):
        with user.answering(lambda choice=choice: user.click(choice)):
            user.click("Cancel card")
        assert (stored(workspace).state, stored(workspace).span[1]) == (state, end)
        user.press("Ctrl+Z")


def test_each_event_has_its_author_and_looking_restores_nothing(
    on_solo, workspace, set_clock, monkeypatch
):
    def open_submission():
        events = user.find("Card events")
        user.pick_item("Card events", "Submitted")
        point = events.visualItemRect(events.currentItem()).center()
        QTest.mouseDClick(events.viewport(), Qt.MouseButton.LeftButton, pos=point)
        QTest.mouseRelease(events.viewport(), Qt.MouseButton.LeftButton, pos=point)

    def look():
        assert "PMax 200" in user.find("Event").toPlainText()
        user.press("Return")

    monkeypatch.setattr("core.store.journal.current_user", lambda: "day_shift")
    user = on_solo(derate())
    user.click("Mark submitted")
    monkeypatch.setattr("core.store.journal.current_user", lambda: "night_shift")
    set_clock(at("19:00", YESTERDAY))
    worse = replace(stored(workspace), segments=(hours(1, 6, pmax=150),))
    workspace.commit(workspace.cards.edit_to_change("Edit", stored(workspace), worse))
    user.wait_until(lambda: "Needs an update" in user.cards()[0])
    user.tab(DETAILS)
    assert [text.splitlines()[0] for text in user.items("Card events")[:2]] == [
        "2025-07-14 19:00 · night_shift",
        "2025-07-14 12:00 · day_shift",
    ]
    before = workspace.latest_edit()
    with user.answering(look):
        open_submission()
    assert workspace.latest_edit() == before
    with user.answering(lambda: user.click("Restore this version")):
        user.press("Return")
    assert stored(workspace).segments == (hours(1, 6, pmax=200),)


def test_a_planned_card_shows_and_takes_its_substitute(on_solo, workspace):
    contract = exact(Contract(month=DAY.replace(day=1), mw=250))
    user = on_solo(
        derate(outage_type="PLANNED"), Adequacy(resource_id="MESA", contracts=(contract,))
    )
    user.tab(DETAILS)
    assert "Find 50 MW of substitute capacity." in user.reads()
    with user.answering(lambda: user.type("PEAKER\n")):
        user.click("Record substitute")
    assert "50 MW needed (unconfirmed), 50 MW from PEAKER recorded" in user.reads()
    assert "Find 50 MW" not in user.reads()


def test_a_published_outage_is_shown_read_only(on_solo, workspace):
    user = on_solo(derate(), published(hours(9, 10, curtailment=40), oms_id="808"))
    user.pick_card("CAISO 808")
    (highlighted,) = user.find("The day's cards").selectedItems()
    assert "Plant trouble" in highlighted.text()  # Typing and commands still go to it.
    user.tab(DETAILS)
    user.pick_card("CAISO 808")
    assert (buttons(user), "read-only" in user.reads()) == ([], True)
    before = workspace.latest_edit()
    (spans := user.grid("Start and end times")).click(0, "Curtailment (MW)")
    user.type("5")
    assert (spans.text(0, "Curtailment (MW)"), workspace.latest_edit()) == ("40", before)
    assert not user.window.screens.card_tasks.cancel.isEnabled()
    user.pick_card("Plant trouble")
    assert spans.text(0, "PMax (MW)") == "200"
