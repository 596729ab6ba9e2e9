"""These tests work the Outages screen: its list, its search and its timeline."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.model.errors import StoreError
from core.model.life_cycle import CardState
from core.model.segment import Segment
from core.workspace.outages import Outages
from tests.desktopapp.outages_screen import OutagesOnScreen
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import DAY, at, card, exact, published, single, store_all, two_on_one

OCTOBER = date(2025, 10, 24)  # Nine days later, the clocks go back.


def days(first, last, day=DAY, **limits):
    """Return a row from 07:00 to 17:00, so many days after a day."""
    start = at("07:00", day + timedelta(days=first))
    return exact(Segment(start, at("17:00", day + timedelta(days=last)), **limits))


@pytest.fixture
def fleet(start, set_clock):
    """Return a user with cards 1 to 4 and one published outage, at noon on the tests' date."""
    set_clock(at("12:00"))
    return start(
        two_on_one(),
        single(name="Solo <b>"),
        card(days(-1, 2, pmax=200), name="Leak", state=CardState.APPROVED, oms_id="501"),
        card(days(5, 9, pmax=0), name="Overhaul", state=CardState.SUBMITTED, oms_id="5012"),
        card(days(6, 12, pmax=150), resource_id="SOLO", description="=Tubes"),
        card(days(14, 18, pmax=100), resource_id="SOLO", state=CardState.CANCELLED),
        published(days(-1, 2, curtailment=100), oms_id="501"),
        published(days(7, 11, curtailment=30), oms_id="777"),
    )


def test_a_card_is_found_by_its_oms_id_and_approved_in_three_actions(fleet, workspace):
    with fleet.counting() as actions:
        screen = OutagesOnScreen(fleet)  # Ctrl+6
        fleet.type("5012")
        screen.settle()
        fleet.click("Record approval")
    assert actions.count == 3
    assert workspace.cards.with_number(2).state is CardState.APPROVED
    assert screen.column("State") == ["Approved"]
    assert [outage.state for outage in screen.timeline.rows[0].outages] == [CardState.APPROVED]
    fleet.press("Ctrl+Z")

    # Enter waits for the search, and prefers the whole ID to a longer one that contains it.
    fleet.press("Ctrl+F")
    fleet.type("501\n")
    assert screen.column("No.") == ["2", "1"]
    assert screen.selected == ["1"]
    with fleet.counting() as actions:
        fleet.press("Ctrl+F")
        fleet.type("5012\n")
        fleet.press("Ctrl+Shift+K")
    assert actions.count == 3
    assert workspace.cards.with_number(2).state is CardState.APPROVED

    fleet.press("Ctrl+F")
    fleet.type("nothing like it")
    assert "No card is selected" in fleet.reads()
    assert screen.column("No.") == []
    assert screen.table.empty_text.startswith("No outage matches")
    fleet.press("Esc")
    assert len(screen.column("No.")) == 5


def test_the_list_sorts_filters_copies_and_shares_its_selection(fleet):
    screen = OutagesOnScreen(fleet)
    assert screen.column("No.") == ["4", "", "3", "2", "1"]
    assert screen.column("State")[-1] == "Approved in progress"
    assert screen.column("OMS ID")[-1] == "501 published"
    # Mesa's 300 MW are all out under card 2, so the published 30 MW add nothing to Solo's 150.
    assert [loss.mw for loss in screen.timeline.losses] == [100, 300, 450, 180, 150]
    assert [len(row.lanes) for row in screen.timeline.rows] == [2, 1]

    screen.click_bar("#3")
    screen.sort_by("MW lost")
    assert screen.column("MW lost") == ["30", "100", "150", "200", "300"]
    assert screen.selected == ["3"]
    screen.click_row(2)
    fleet.press("Ctrl+C")
    assert QApplication.clipboard().text().splitlines()[1].split("\t") == [
        *("3", "Solo <b>", "SOLO", "Draft", "", "", "2025-07-21 07:00", "2025-07-27 17:00"),
        *("150", "", "", "'=Tubes"),
    ]
    fleet.press("F6", "Right")
    assert screen.selected == ["4"]
    fleet.press("Up", "Left", "Left")
    assert screen.selected == ["1"]

    fleet.choose("State", "Published")
    assert screen.column("State") == ["Published", "Published copy of #1"]
    fleet.choose("State", "Any state")
    fleet.pick("Solo <b>")
    assert screen.column("No.") == ["3", "4"]
    assert [loss.mw for loss in screen.timeline.losses] == [150]

    screen.click_row(0)
    fleet.click("Day sheet")
    assert fleet.window.session.focus.day == date(2025, 7, 21)
    assert fleet.grid("Hours").text("HE8", "PMax (MW)") == "150"


def test_a_drag_moves_a_card_by_a_week_and_keeps_its_clock_times(start, set_clock, workspace):
    set_clock(at("12:00", OCTOBER))
    planned = card(days(3, 6, OCTOBER, pmax=200), state=CardState.APPROVED)
    user = start(two_on_one(), planned, day=OCTOBER)
    with user.counting() as actions:
        screen = OutagesOnScreen(user)
        screen.drag("#1", 7)
    assert actions.count == 2

    def stored_span():
        return workspace.cards.with_number(1).span

    moved = at("07:00", date(2025, 11, 3)), at("17:00", date(2025, 11, 6))
    assert stored_span() == moved
    assert "CAISO has yet to be told" in user.message
    assert screen.column("State") == ["Approved needs an update"]
    assert screen.timeline.losses[0].start == moved[0]

    screen.drag("#1", 3, grip="end")
    assert stored_span() == (moved[0], at("17:00", date(2025, 11, 9)))
    screen.drag("#1", 10, grip="start")  # It stops on the last day.
    assert stored_span() == (at("07:00", date(2025, 11, 9)), at("17:00", date(2025, 11, 9)))
    user.press("Ctrl+Z", "Ctrl+Z")
    screen.drag("#1", 5, before_release=lambda: user.press("Esc"))
    assert stored_span() == moved
    user.press("Alt+[", "Ctrl+]", "Alt+Shift+Right")
    assert stored_span() == (at("07:00", date(2025, 10, 28)), at("17:00", date(2025, 11, 1)))
    user.press(*["Ctrl+Z"] * 4)
    assert stored_span() == planned.span
    assert screen.column("State") == ["Approved"]


def test_what_cannot_be_moved_stays_and_says_why(fleet, workspace):
    screen = OutagesOnScreen(fleet)
    latest_edit = workspace.latest_edit()
    screen.drag("#4", 3)
    assert "is cancelled, so it does not move" in fleet.message
    screen.drag("CAISO 777", 3)
    assert "CAISO's public report" in fleet.message
    assert workspace.latest_edit() == latest_edit

    def move_elsewhere():
        workspace.commit(workspace.cards.edit_to_move(workspace.cards.with_number(3), 1))

    screen.drag("#3", 3, before_release=move_elsewhere)
    assert "has just been changed" in fleet.message
    assert workspace.cards.with_number(3).first_day == date(2025, 7, 22)
    assert screen.column("Start")[screen.column("No.").index("3")] == "2025-07-22 Tue 07:00"


def test_the_form_opens_on_a_bar_or_an_empty_day(fleet):
    screen = OutagesOnScreen(fleet)
    titles = []

    def look_and_close():
        titles.append(fleet.front.windowTitle())
        fleet.press("Esc")

    timeline = screen.timeline
    bar = screen.bar("#3").center().toPoint()
    with fleet.answering(look_and_close, look_and_close, look_and_close):
        QTest.mouseDClick(timeline.viewport(), LEFT, PLAIN, bar)
        screen.click_row(3)
        fleet.press("Return")
        empty_day = QPoint(int(timeline.scale.x_of(at("12:00", date(2025, 8, 6)))), bar.y())
        QTest.mouseDClick(timeline.viewport(), LEFT, PLAIN, empty_day)
    assert ["#3" in titles[0], "#2" in titles[1], "New outage" in titles[2]] == [True] * 3
    assert "Solo &lt;b&gt;" in timeline.tooltip_at(screen.bar("#3").center())


def test_the_panel_opens_with_a_selection_and_takes_no_half_of_a_double_click(fleet):
    def look_and_close():
        assert "#2" in fleet.front.windowTitle()
        fleet.press("Esc")

    screen = OutagesOnScreen(fleet)
    assert not fleet.sees("Selected card")
    # The row's last cell is where the panel will be. The window finds the widget under a point.
    cell = screen.table.visualRect(screen.table.model().index(3, 8))
    point = screen.table.viewport().mapTo(fleet.window, cell.center())
    window = fleet.window.windowHandle()
    QTest.mousePress(window, LEFT, PLAIN, point)
    assert screen.selected == ["2"]
    assert not fleet.sees("Selected card")
    QTest.mouseRelease(window, LEFT, PLAIN, point, 1)
    QApplication.processEvents()
    assert fleet.sees("Selected card")
    with fleet.answering(look_and_close):
        QTest.mouseClick(window, LEFT, PLAIN, point, 1)
    fleet.press("Esc")
    assert not fleet.sees("Selected card")


def test_a_new_card_is_shown_and_the_listed_ones_are_exported(fleet, workspace, tmp_path):
    screen = OutagesOnScreen(fleet)
    with fleet.answering(lambda: fleet.type("5/4\t5/13\t150\n")):
        fleet.click("New outage")
    assert screen.selected == ["5"]
    assert screen.timeline.period.first <= date(2026, 5, 4) <= screen.timeline.period.last
    assert screen.bar("#5").width() == pytest.approx(10 * screen.timeline.scale.day_width, abs=1)
    fleet.press("Ctrl+Z")
    assert screen.selected == []

    fleet.press("Ctrl+F")
    fleet.type("overhaul")
    with fleet.answering(fleet.naming(path := tmp_path / "list.csv")):
        fleet.click("Export list")
    assert "Overhaul" in path.read_text()
    assert "Leak" not in path.read_text()


def test_a_long_list_is_read_as_it_is_seen(start, set_clock, workspace, monkeypatch):
    set_clock(at("12:00"))
    plants = [replace(single(), id=f"P{number:02}") for number in range(30)]
    outages = [
        published(days(day, day, curtailment=1), resource_id=plant.id, oms_id=f"{plant.id}-{day}")
        for plant in plants
        for day in range(10)
    ]
    old = card(days(-300, -299, pmax=200), resource_id="P29")
    user = start(*plants, *outages, old)
    screen = OutagesOnScreen(user)
    assert "301 outages" in user.reads()
    assert len(screen.table.rows.rows_by_key()) == 40
    assert not screen.timeline.rows[-1].outages
    assert max(loss.mw for loss in screen.timeline.losses) == 30

    user.press("Ctrl+A", "Ctrl+C")
    assert "too many to act on" in user.reads()
    assert len(QApplication.clipboard().text().splitlines()) == 302

    user.tab("Today")
    user.window.session.outage_requested.emit("P29", old.key)
    assert screen.selected == ["1"]
    assert screen.table.rowAt(screen.table.viewport().height() - 40) >= 298
    assert screen.bar("#1").left() > screen.timeline.scale.left
    user.choose("Zoom", "Year")
    assert screen.timeline.period.days == 366
    assert screen.bar("#1").width() < 5

    def fail(*_):
        raise StoreError("The server has gone.")

    with monkeypatch.context() as patch:
        patch.setattr(Outages, "search", fail)
        screen.sort_by("Plant")
        screen.settle()
    assert "may be out of date. The server has gone." in user.reads()
    store_all(workspace, card(days(0, 1, pmax=200), resource_id="P00"))
    user.window.session.reload()
    screen.settle()
    assert "302 outages" in user.reads()


def test_an_empty_list_says_what_to_do_and_has_help(start):
    user = start(two_on_one())
    screen = OutagesOnScreen(user)
    assert "Press New outage" in screen.table.empty_text
    assert user.window.screens.manual_page == "outages.md"
    user.press("F6", "Down", "Return", "PgDown", "-", "Ctrl+]")
    assert user.message == "That is for one card. Select it first."
    assert screen.timeline.period.days == 92


def test_a_search_goes_on_to_the_fleet_when_the_plant_in_view_has_no_match(fleet, workspace):
    screen = OutagesOnScreen(fleet)
    fleet.pick("Solo <b>")
    assert sorted(screen.column("No.")) == ["3", "4"]
    with fleet.counting() as actions:
        screen.table.setFocus()
        fleet.type("5012\n")
        fleet.press("Ctrl+Shift+K")
    assert actions.count <= 3
    assert workspace.cards.with_number(2).state is CardState.APPROVED


def test_in_a_long_timeline_the_plants_with_an_outage_come_first(start, set_clock):
    set_clock(at("12:00"))
    plants = [single(id=f"PLANT_{letter}", name="") for letter in "ABCDEFGHIJKLM"]
    screen = OutagesOnScreen(start(*plants, card(days(1, 2, pmax=150), resource_id="PLANT_M")))
    assert [row.resource_id for row in screen.timeline.rows[:2]] == ["PLANT_M", "PLANT_A"]
