from datetime import timedelta

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from desktopapp.window.findings_splitter import FindingsSplitter
from tests.desktopapp.gestures import LEFT, PLAIN, move_held
from tests.plants import (
    DAY,
    at,
    card,
    hours,
    msg,
    out,
    plain_unit,
    prices,
    single,
    store_all,
    two_on_one,
)


def test_the_trade_date_is_only_on_pages_that_use_it_and_nothing_moves(start):
    def state():
        sees_date = user.sees("Trade date")
        return sees_date, user.window.centralWidget().geometry()

    user = start(msg(), prices())
    user.tab("Costs", "Prices")
    sees_date, area = state()
    assert sees_date
    assert "Figures use the Master File data that you entered." in user.reads()
    assert "Master File data, or for Tue 2025-07-15." in user.reads()
    user.tab("Master File", "Plant")
    assert state() == (False, area)
    assert "There are no findings on this plant's Master File data." in user.reads()
    assert "Figures use" not in user.reads()
    user.press("Alt+Right")
    assert user.message == "The trade date is now Wed 2025-07-16."


def test_a_refresh_keeps_a_trade_date_that_is_half_typed(start, workspace):
    user = start(single(id="A"), single(), prices())
    user.fill("Trade date", "2025-08")
    store_all(workspace, plain_unit(id="NEW"))
    user.wait_until(lambda: user.find("Fleet").topLevelItemCount() == 3)
    user.type("-01\n")
    assert str(user.window.session.focus.day) == "2025-08-01"


def test_a_refresh_keeps_the_trade_date_selected_for_typing_over(start, workspace):
    user = start(single(id="A"), single(), prices())
    user.fill("Trade date", "")
    store_all(workspace, plain_unit(id="NEW"))
    user.wait_until(lambda: user.find("Fleet").topLevelItemCount() == 3)
    user.type("2025-08-01\n")
    assert str(user.window.session.focus.day) == "2025-08-01"


def test_the_findings_take_one_line_until_there_is_one_and_keep_a_dragged_height(start):
    def height():
        user.find("Fleet")
        return user.window.screens.findings.height()

    user = start(msg(), prices())
    line = user.window.fontMetrics().height()
    assert height() < 2 * line
    screens = user.window.screens
    assert screens.tabs.height() > screens.height() - 2 * line
    assert "No findings" not in user.reads()
    user.grid("Identity and limits").click("PMax (MW)")
    user.type("301\n")
    opened = height()
    assert opened > 3 * line

    handle = user.window.findChild(FindingsSplitter).handle(1)
    QTest.mousePress(handle, LEFT, PLAIN, QPoint(50, 2))
    move_held(handle, QPoint(50, -58))
    QTest.mouseRelease(handle, LEFT, PLAIN, QPoint(50, 2))
    assert height() == opened + 60
    user.press("Ctrl+Z")
    assert height() < 2 * line
    user.press("Ctrl+Y")
    user.restart()
    user.wait_until(lambda: height() == opened + 60)


def test_a_long_finding_is_shown_whole_in_a_narrow_window(start):
    user = start(msg(pmax=301, name="A very long name " * 5), prices())
    user.window.resize(700, 700)
    table = user.find("Findings")
    user.press("F8")
    QTest.qWait(20)
    box = table.visualRect(table.currentIndex())
    text_box = table.fontMetrics().boundingRect(box, Qt.TextFlag.TextWordWrap, user.findings()[0])
    assert table.fontMetrics().height() < text_box.height() <= box.height()
    assert table.viewport().rect().contains(box)


def test_today_has_sections_for_today_tomorrow_and_later(start, set_clock):
    def derate(plant, days_ahead):
        day = DAY + timedelta(days=days_ahead)
        return card(hours(12, day=day, pmax=150), resource_id=plant, day=day)

    set_clock(at("11:45"))
    trip = out("GT2", "11:40", "15:00", discovered=at("11:40"), nature="PLANT_TROUBLE")
    plants = two_on_one(), plain_unit(id="P1"), plain_unit(id="P5")
    user = start(*plants, trip, derate("P5", 5), derate("P1", 1), prices(), day=None)
    user.wait_until(lambda: "So far" not in user.reads())
    to_do = user.grid("To do")
    today, tomorrow = "Today, Tue 2025-07-15", "Tomorrow, Wed 2025-07-16"
    assert to_do.lines == [today, "MESA", tomorrow, "P1", "Later", "P5"]
    assert user.grid("Available MW").columns[:2] == ["Today", "Tomorrow"]

    user.press("Ctrl+0", "Return")  # The keys start on the first card, and not on a title.
    assert user.sees("Hours")


def test_a_day_with_nothing_due_says_so(start, set_clock):
    set_clock(at("08:00"))
    user = start(single(id="A"), single(), prices(), day=None)
    user.wait_until(lambda: "So far" not in user.reads())
    assert user.grid("To do").lines == [
        "Today, Tue 2025-07-15: nothing is due",
        "Tomorrow, Wed 2025-07-16: nothing is due",
    ]
