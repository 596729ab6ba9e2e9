"""The window follows the clock past midnight, and after the computer has slept."""

from datetime import timedelta

import pytest

from tests.plants import AUTUMN, DAY, at, card, hours, msg, prices, single

ONE_DAY = timedelta(days=1)


def trade_date(user):
    return user.find("Trade date").text().split()[1]


@pytest.mark.parametrize(
    ("evening", "days_later"), [(DAY, 1), (DAY, 3), (AUTUMN - ONE_DAY, 1), (AUTUMN, 1)]
)
def test_tomorrow_stays_tomorrow(start, set_clock, qtbot, evening, days_later):
    set_clock(at("23:59", evening))
    user = start(msg(), single(), day=None)
    assert trade_date(user) == str(evening + ONE_DAY)
    morning = evening + days_later * ONE_DAY
    set_clock(at("00:00", morning))
    qtbot.waitUntil(lambda: trade_date(user) == str(morning + ONE_DAY))
    assert "Tomorrow" in user.reads()
    assert "has moved to" in user.message


def test_a_notice_that_falls_due_overnight_is_listed(start, set_clock, qtbot):
    later = DAY + 2 * ONE_DAY
    trip = card(hours(8, 20, day=later, pmax=0), day=later, discovered=at("07:00", later))
    set_clock(at("18:00"))
    user = start(msg(), single(), prices(), trip, day=None)

    def time_left():
        return user.grid("To do").text(0, "Due")

    qtbot.waitUntil(lambda: "So far" not in user.reads())
    assert time_left() == "in 37 h 30 min"
    set_clock(at("07:10", later))
    qtbot.waitUntil(lambda: time_left() == "in 20 min")


def test_the_date_stays_under_someone_who_is_typing(start, set_clock, qtbot, workspace):
    set_clock(at("23:58"))
    user = start(msg(), prices(), day=None)
    user.tab("Outages", "Day sheet")
    user.grid("Hours").click("HE1", "Plant PMax")
    user.type("250\n24")
    set_clock(at("00:01", DAY + ONE_DAY))
    qtbot.wait(700)
    user.type("0\n")
    qtbot.waitUntil(lambda: "is still" in user.message)
    assert (trade_date(user), "Tomorrow" in user.reads()) == (str(DAY + ONE_DAY), False)
    (stored,) = workspace.cards.for_resource("MESA")
    assert (stored.first_day, [row.pmax for row in stored.segments]) == (DAY + ONE_DAY, [250, 240])


def test_a_date_that_was_chosen_stays(start, set_clock, qtbot):
    set_clock(at("23:59", DAY - 2 * ONE_DAY))
    user = start(msg(), day=DAY)
    user.tab("Outages")
    assert "Tomorrow" not in user.reads()
    set_clock(at("00:01", DAY - ONE_DAY))
    qtbot.waitUntil(lambda: "Tomorrow" in user.reads())
    assert trade_date(user) == str(DAY)


def test_a_cards_deadline_turns_overdue_by_itself(start, set_clock, qtbot):
    set_clock(at("07:10"))
    user = start(msg(), prices(), card(hours(8, 20, pmax=0), discovered=at("07:00")))
    user.tab("Outages", "Day sheet")
    assert "due by" in user.cards()[0]
    set_clock(at("09:00"))
    qtbot.waitUntil(lambda: "was due" in user.cards()[0])
