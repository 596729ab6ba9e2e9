"""Trip, return and extend, at 11:40 on the tests' day. The window opens on the day after."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from core.model.edit import Change, Edit
from core.model.segment import Segment
from tests.plants import AMBIENT, DAY, at, card, heat, hours, out, two_on_one

PMAX, TOMORROW = "Plant PMax", DAY + timedelta(days=1)


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock(at("11:40"))


def rows_of(workspace):
    return [
        row
        for stored_card in workspace.cards.for_resource("MESA")
        for row in stored_card.unit_outages
    ]


@pytest.mark.parametrize(
    ("typed", "begins"), [("", "11:40"), ("1125", "11:25"), ("20:50", "20:50")]
)
def test_a_trip_takes_three_actions_at_most_and_is_today(on_cards, workspace, typed, begins):
    def answer():
        user.type(typed)
        user.wait_until(lambda: "PMax is 100 MW, without B and C" in user.reads())
        user.press("Return")

    user = on_cards(day=None)
    with user.counting() as actions, user.answering(answer):
        user.click("GT2")
    assert actions.count <= 3
    assert rows_of(workspace) == [*out("GT2", begins).segments]
    assert [user.grid("Hours").text("HE22", column) for column in (PMAX, "B PMax")] == [
        "100",
        "out",
    ]
    due = {"11:40": "12:10", "11:25": "11:55", "20:50": "20:50"}[begins]
    (listed,) = user.cards()
    assert f"GT2 out: Plant trouble\nFrom {begins} · Draft" in listed
    assert f"due by {due}" in listed


def test_a_dormant_rerate_of_the_plant_stands_beside_the_net(on_cards):
    cold = card(hours(1, 18, pmin=150, reason=AMBIENT), name="Cold")
    user = on_cards(cold, out("GT2", "02:00", "06:00"))
    user.pick_card("Cold")
    shown = [user.grid("Hours").text(hour, "Plant PMin") for hour in ("HE2", "HE3", "HE7")]
    assert shown == ["150", "150→50", "150"]


def test_a_return_takes_two_actions_and_leaves_the_other_cards_as_submitted(on_cards, workspace):
    cold = card(hours(1, 18, "B", pmin=150, reason=AMBIENT), name="Cold", state="SUBMITTED")
    user = on_cards(heat(state="SUBMITTED"), cold, out("GT2", "02:10"))
    grid = user.grid("Hours")
    assert (grid.text("HE16", PMAX), grid.text("HE16", "B PMin")) == ("285→95", "out")
    with user.counting() as actions, user.answering(lambda: user.press("Return")):
        user.click("GT2 out")
    assert actions.count == 2
    assert rows_of(workspace) == [*out("GT2", "02:10", "11:40").segments]
    assert (grid.text("HE16", PMAX), grid.text("HE16", "B PMin")) == ("285", "150")
    assert [text.endswith("Submitted") for text in user.cards()] == [True, True, False]
    user.press("Ctrl+Z")
    assert grid.text("HE16", PMAX) == "285→95"


@pytest.mark.parametrize("days_on", [0, 1, 4])
def test_an_outage_is_extended_from_any_of_its_days_in_three_actions(on_cards, workspace, days_on):
    fact = Segment(at("06:00"), at("18:00", DAY + timedelta(days=4)), unit="GT2", unit_out=True)
    user = on_cards(card(fact), day=DAY + timedelta(days=days_on))
    with user.counting() as actions, user.answering(lambda: user.type("7/25 12:00\n")):
        user.click("GT2 out")
    assert actions.count <= 3
    assert rows_of(workspace) == [replace(fact, end=at("12:00", date(2025, 7, 25)))]


def test_a_unit_that_is_planned_out_tomorrow_can_still_trip_now(on_cards, workspace):
    user = on_cards(planned := out("GT1", "06:00", "18:00", TOMORROW), day=None)
    with user.answering(lambda: user.click("Another outage"), lambda: user.press("Return")):
        user.click("GT1 out")
    assert rows_of(workspace) == [*out("GT1", "11:40").segments, *planned.segments]


def test_a_time_that_cannot_be_read_is_refused_in_the_dialog(on_cards, workspace):
    def mistype():
        user.type("soon\n")
        assert "'soon': it is not a time" in user.reads()
        user.click("Cancel")

    user = on_cards()
    with user.answering(lambda: user.click("GT2"), mistype):
        user.press("Ctrl+U")
    assert rows_of(workspace) == []


def test_cancelling_one_of_two_outages_puts_the_other_right_by_itself(on_cards):
    user = on_cards(out("GT2", "06:00", "18:00"), out("GT1", "07:00", "18:00"))
    assert user.grid("Hours").text("HE9", PMAX) == "0"
    user.pick_card("GT2 out")
    with user.answering(lambda: user.click("It never happened")):
        user.click("Cancel card")
    assert user.grid("Hours").text("HE9", PMAX) == "100"


def test_a_units_button_follows_another_windows_edit_and_its_undoing(on_cards, workspace):
    user = on_cards()
    workspace.commit(trip := Edit.from_changes("Trip", Change(None, out("GT1", "11:00"))))
    user.wait_for("GT1 out")
    workspace.commit(trip.reversed())
    user.wait_for("GT1")
    assert user.find("Unit GT1").text() == "GT1"


def test_a_unit_outage_shows_its_share_as_mw_taken_and_never_as_a_pmax(start):
    trip = out("GT2", "10:00")
    user = start(two_on_one(), trip, heat())
    user.tab("Outages", "Day sheet")
    user.window.session.change_focus(card_key=trip.key)
    index = user.grid("Hours")._index("HE15", PMAX)
    cell = index.model().sheet.cell(index.row(), index.column())
    assert (cell.side_text, cell.display_text) == ("-190", "95")
