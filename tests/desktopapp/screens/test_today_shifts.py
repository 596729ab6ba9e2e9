"""These tests follow a trip across days and shifts, on Today and in the handover."""

from datetime import timedelta

import pytest
from openpyxl import load_workbook

from tests.plants import DAY, at, card, hours, out, prices, single, span, store_all, two_on_one

YESTERDAY, TOMORROW, DAY_AFTER = (DAY + timedelta(days=days) for days in (-1, 1, 2))


def _usual(day):
    derate = hours(1, day=day, pmax=299)
    return card(derate, resource_id="SOLO", day=day, nature="ICCP", state="SUBMITTED")


def _list_text(user):
    user.wait_until(lambda: "So far" not in user.reads())
    sheet = user.grid("To do").view.model().sheet
    return "\n".join(
        sheet.cell(row, column).text for row in range(len(sheet.rows)) for column in (0, 1)
    )


def test_tomorrows_missing_card_is_listed_while_today_is_in_view(start, set_clock):
    set_clock(at("06:00"))
    user = start(single(id="A"), single(), prices(), _usual(YESTERDAY), _usual(DAY))
    _, tomorrow = _list_text(user).split("Tomorrow, Wed 2025-07-16")
    assert "has no card for Wed 2025-07-16" in tomorrow
    user.set_date(YESTERDAY)
    user.wait_until(lambda: "Ctrl+T to check it in full" in _list_text(user))


def test_a_trade_date_that_a_trip_turned_goes_back_to_tomorrow_overnight(start, set_clock):
    set_clock(at("20:00"))
    user = start(single(), prices(), day=None)
    with user.answering(lambda: user.press("Return")):
        user.press("Ctrl+U")
    assert "The trade date is now 2025-07-15" in user.message
    set_clock(at("06:00", TOMORROW))
    user.wait_until(lambda: "has moved to Thu 2025-07-17" in user.message)
    user.wait_until(lambda: "Saved 2025-07-15 20:00 Pacific" in user.reads())


def test_escape_selects_every_plant_wherever_the_focus_is(start, set_clock):
    set_clock(at("06:00"))
    user = start(single(id="A"), single(), prices())
    user.pick("SOLO")
    user.wait_until(lambda: "Press Esc for every plant" in user.reads())
    user.press("Esc")
    assert "The buttons act on every plant." in user.reads()


def test_a_row_under_today_dates_tomorrows_times(start, set_clock):
    set_clock(at("15:00"))
    rows = hours(9, 12, day=TOMORROW, pmax=200)
    details = {"nature": "PLANT_TROUBLE", "outage_type": "FORCED", "discovered": at("15:00")}
    derate = card(rows, resource_id="SOLO", day=TOMORROW, **details)
    user = start(single(id="A"), single(), prices(), derate, day=None)
    today, _ = _list_text(user).split("Tomorrow, ")
    assert "100 MW will be lost from 2025-07-16 08:00" in today
    assert "#1 Plant trouble, Wed 2025-07-16" in today


def test_tomorrows_forced_card_is_not_called_planned(start, set_clock):
    set_clock(at("15:00"))
    details = {"nature": "PLANT_TROUBLE", "outage_type": "FORCED", "state": "SUBMITTED"}
    derate = card(hours(9, day=TOMORROW, pmax=299), resource_id="SOLO", day=TOMORROW, **details)
    user = start(single(id="A"), single(), prices(), derate)
    user.wait_until(lambda: user.grid("To do").column("Need") == ["Upcoming"])


@pytest.mark.parametrize(("return_day", "is_under_today"), [(DAY, True), (TOMORROW, False)])
def test_a_return_is_listed_under_its_own_day(
    start, workspace, set_clock, return_day, is_under_today
):
    set_clock(at("09:05", YESTERDAY))
    trip = out("GT2", "09:00", day=YESTERDAY, nature="PLANT_TROUBLE")
    store_all(workspace, two_on_one(), single(), prices(), trip)
    workspace.commit(workspace.correspondence.edit_to_submit(workspace.cards.with_number(1)))
    set_clock(at("03:00"))
    workspace.change_outage(1, end=at("02:30", return_day))
    today, tomorrow = _list_text(start(day=None)).split("Tomorrow, ")
    listed, other = (today, tomorrow) if is_under_today else (tomorrow, today)
    assert listed.count("Needs an update") == 1
    assert "from 02:30" in listed
    assert "Needs an update" not in other


def test_the_handover_tells_an_update_and_what_is_out(start, workspace, set_clock, tmp_path):
    def submit():
        workspace.commit(workspace.correspondence.edit_to_submit(workspace.cards.with_number(1)))

    def read_and_export():
        assert "Submitted to CAISO again" in user.grid("Last 12 hours").column("Event")
        (why,) = user.grid("Still due").column("Why")
        assert "GT2 is out from 2025-07-14 09:00 until 2025-07-16 12:00." in why
        with user.answering(user.naming(tmp_path / "shift.xlsx")):
            user.click("Export")
        user.click("Close")

    set_clock(at("09:05", YESTERDAY))
    trip = out("GT2", "09:00", day=YESTERDAY, nature="PLANT_TROUBLE")
    store_all(workspace, two_on_one(), single(), prices(), trip)
    submit()
    set_clock(at("17:20"))
    workspace.change_outage(1, end=at("12:00", TOMORROW))
    submit()
    user = start()
    with user.answering(read_and_export):
        user.click("Shift handover")
    assert load_workbook(tmp_path / "shift.xlsx")["Still due"]["A4"].value == "Nothing is due"


def test_change_points_open_over_the_list_and_end_with_the_card(start, workspace, set_clock):
    def read():
        assert "remove" in user.grid("Change points").column("Value")
        user.choose("Limit", "Every limit")
        assert user.grid("Change points").column("Value") == ["200", "300"]
        user.click("Cancel")

    set_clock(at("06:00"))
    details = {"nature": "PLANT_TROUBLE", "description": "Fan"}
    derate = card(span("08:00", "20:00", pmax=200), resource_id="SOLO", **details)
    store_all(workspace, single(id="A"), single(), prices(), derate)
    workspace.commit(workspace.correspondence.edit_to_submit(workspace.cards.with_number(1)))
    workspace.change_outage(1, end=at("18:00"))
    user = start(day=DAY_AFTER)
    _list_text(user)
    user.grid("To do").click(0, "Why")
    with user.answering(read):
        user.press("Ctrl+K")
    assert user.grid("To do").view.isVisible()


def test_an_undo_that_jumps_to_another_page_says_what_it_undid(start, set_clock):
    set_clock(at("06:00"))
    overnight = card(
        span("20:00", None, day=YESTERDAY, resource_out=True), resource_id="SOLO", day=YESTERDAY
    )
    user = start(single(), prices(), overnight)
    user.press("Ctrl+7")
    with user.answering(lambda: user.type("14:30\n")):
        user.press("Ctrl+U")
    assert "2025-07-14 20:00 to 2025-07-15 14:30" in " ".join(user.items("The day's cards"))
    user.press("Ctrl+0", "Ctrl+Z")
    assert user.message.startswith("Undo")
