"""These tests see a card through from Today's rows, and hand the shift over."""

from datetime import timedelta

from openpyxl import load_workbook

from tests.desktopapp.pdf import pages_of
from tests.plants import DAY, at, card, hours, prices, single, store_all

NEXT_WEEK = DAY + timedelta(days=6)


def planned(**values):
    details = {"nature": "PLANT_MAINTENANCE", "outage_type": "PLANNED", "description": "Wash"}
    return card(hours(7, 18, day=NEXT_WEEK, pmax=200), resource_id="SOLO", **details | values)


def derate_this_evening():
    details = {"nature": "PLANT_TROUBLE", "outage_type": "FORCED", "description": "Fan"}
    return card(hours(20, pmax=200), resource_id="SOLO", discovered=at("08:00"), **details)


def test_next_weeks_outage_is_submitted_and_approved_from_its_row(start, workspace, set_clock):
    set_clock(at("08:00"))
    user = start(single(id="A"), single(), prices(), planned())
    grid = user.grid("To do")
    assert grid.text(0, "Why").startswith("#1 Plant maintenance, Mon 2025-07-21\n")

    with user.answering(lambda: user.type("555\n")):
        grid.click(0, "Next")
    user.wait_until(lambda: grid.column("Need") == ["No answer"])
    with user.counting() as actions:
        grid.click(0, "Next")
    user.wait_until(lambda: grid.column("Need") == ["Planned"])

    stored = workspace.cards.with_number(1)
    assert (stored.state, stored.oms_id, actions.count) == ("APPROVED", "555", 1)
    assert "Nothing to do" in user.reads()
    user.press("Ctrl+Z")
    user.wait_until(lambda: grid.column("Need") == ["No answer"])


def test_a_call_is_logged_from_its_row_and_is_in_the_handover(start, set_clock, tmp_path):
    def read_and_export():
        assert user.grid("Still due").column("Need") == ["Tell CAISO"]
        assert user.grid("Last 12 hours").column("Event") == ["Called CAISO, and spoke to =Lee <b>"]
        for name in ("shift.pdf", "shift.xlsx"):
            with user.answering(user.naming(tmp_path / name)):
                user.click("Export")
        user.click("Close")

    set_clock(at("19:00", DAY - timedelta(days=1)))
    user = start(single(id="A"), single(), prices(), derate_this_evening())
    set_clock(at("08:05"))
    user.wait_until(lambda: "It is now Tue" in user.message)
    user.set_date(DAY)
    grid = user.grid("To do")
    assert (grid.column("Need"), grid.column("Due")) == (["Call CAISO"], ["now"])
    with user.counting() as actions, user.answering(lambda: user.type("=Lee <b>\n")):
        grid.click(0, "Next")
    assert actions.count == 2
    user.wait_until(lambda: grid.column("Next") == ["Record submission"])

    with user.answering(read_and_export):
        user.click("Shift handover")
    (page,) = pages_of(tmp_path / "shift.pdf")
    assert "before it begins, at 19:00" in page
    assert "spoke to =Lee <b>" in page
    workbook = load_workbook(tmp_path / "shift.xlsx")
    assert workbook["Still due"]["A4"].value == "2025-07-15 19:00"
    assert workbook["Last 12 hours"]["G4"].value == "Called CAISO, and spoke to =Lee <b>"


def test_the_audit_trail_follows_its_period_its_plant_and_new_events(
    start, workspace, set_clock, tmp_path
):
    set_clock(at("08:00", DAY - timedelta(days=7)))
    store_all(workspace, single(id="A"), single(), prices(), planned())
    set_clock(at("09:25"))
    user = start()
    user.tab("Outages", "Audit trail")
    user.wait_until(lambda: "Nothing was recorded" in user.reads())
    grid = user.grid("Audit trail")

    stored = workspace.cards.with_number(1)
    workspace.commit(workspace.correspondence.edit_to_submit(stored, at("09:10")))
    user.wait_until(lambda: grid.column("When") == ["2025-07-15 09:10 (recorded 09:25)"])
    user.set_date(DAY - timedelta(days=7), "From")
    user.wait_until(lambda: len(grid.rows) == 2)
    with user.answering(user.naming(tmp_path / "trail.xlsx")):
        user.click("Export this trail")
    rows = list(load_workbook(tmp_path / "trail.xlsx")["Events"].values)[3:]
    assert [row[6] for row in rows] == ["Created", "Submitted to CAISO"]

    user.choose("Plant", "A")
    user.wait_until(lambda: "Nothing was recorded" in user.reads())
    user.choose("Plant", "SOLO")
    user.wait_until(lambda: grid.rows)
    grid.double_click(0, "Event")
    user.wait_until(lambda: "#1 Plant maintenance" in user.reads())
    assert not grid.view.isVisible()
