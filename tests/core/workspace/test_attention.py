"""These tests check what is listed as due on a day, and in which order."""

from datetime import date, timedelta

from core.model.revision import ChangeRequest
from tests.plants import DAY, at, card, hours, out, prices, revise, single, store_all, two_on_one


def test_what_is_due_comes_most_urgent_first_with_prices_once_for_the_fleet(workspace):
    days = (DAY - timedelta(days=ago) for ago in range(1, 5))
    usual = (card(hours(1, day=day, pmax=299), resource_id="SOLO", day=day) for day in days)
    trip = out("GT2", "11:40", discovered=at("11:40"), nature="PLANT_TROUBLE")
    small = card(hours(1, pmax=290), resource_id="B", state="SUBMITTED", nature="ICCP")
    fleet = two_on_one(), single(), single(id="B")
    store_all(workspace, *fleet, *usual, trip, small, prices(DAY - timedelta(days=9)))
    items = [(item.kind, item.resource, item.due, item.mw) for item in workspace.due(DAY)]
    assert items[:6] == [
        ("report", "MESA", at("12:10"), 200),
        ("report", "MESA", at("12:40"), 200),
        ("submit", "MESA", None, None),
        ("missing-card", "SOLO", None, None),
        ("outage", "MESA", None, 200),
        ("outage", "B", None, 10),
    ]
    assert [item for item in items if item[0] == "prices"] == [("prices", None, None, None)]


def test_tomorrows_list_keeps_todays_clock_in_view(workspace, set_clock):
    set_clock(at("12:00"))
    store_all(
        workspace, two_on_one(), prices(), out("GT2", "11:40", "13:00", discovered=at("11:40"))
    )
    first = workspace.due(DAY + timedelta(days=1))[0]
    assert (first.kind, first.due, first.place.day) == ("report", at("12:10"), DAY)


def test_a_shortfall_and_the_last_day_to_submit_a_change_have_their_kinds(workspace):
    derate = card(hours(1, pmax=150), resource_id="SOLO", state="SUBMITTED", nature="ICCP")
    store_all(workspace, single(ra_obligation=200), derate, prices())
    workspace.accept("SOLO", DAY, existing=True)
    revise(workspace, "SOLO", min_up=60)
    store_all(
        workspace, ChangeRequest(resource_id="SOLO", submit=DAY, effective=DAY.replace(day=31))
    )
    messages = {item.kind: item.message for item in workspace.due(DAY)}
    assert "50 MW short" in messages["adequacy"]
    assert "Submit the draft by 2025-07-24" in messages["registration"]  # 5 business days before


def test_the_largest_published_loss_heads_the_outages_with_its_cause(workspace, shared):
    workspace.import_files([shared / "fleet.xlsx", shared / "public/caiso-outages-2024-07-19.csv"])
    first = next(item for item in workspace.due(date(2024, 7, 19)) if item.kind == "outage")
    assert str(first.mw) == "294.58"
    assert "Ambient due to temperature" in first.message


def test_todays_list_keeps_tomorrows_call_in_view_with_the_loss_as_it_grows(workspace, set_clock):
    set_clock(at("12:00"))
    day = DAY + timedelta(days=1)
    rows = hours(2, day=day, pmax=280), hours(3, day=day, pmax=250)
    store_all(workspace, single(), card(*rows, resource_id="SOLO", day=day, discovered=at("12:00")))
    call, notice = (item for item in workspace.due(DAY) if item.place.day == day)
    assert (call.is_at_once, notice.is_at_once) == (True, False)
    assert "up to 50 MW will be lost from 01:00" in call.message
