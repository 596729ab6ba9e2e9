"""These tests check what is listed as due on a day, and in which order."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from core.model.field_change import WHOLE_REGISTRATION
from core.model.request import RequestDetails
from core.workspace.due_items import due_rows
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
    details = RequestDetails(submitted=DAY, wanted=DAY.replace(day=31))
    review = workspace.requests.review_unsent({"SOLO": [WHOLE_REGISTRATION]}, details)
    workspace.commit(workspace.requests.edit_to_save_draft(review))
    messages = {item.kind: item.message for item in workspace.due(DAY)}
    assert "50 MW short" in messages["adequacy"]
    assert "Submit request 1 by 2025-07-24" in messages["registration"]  # 5 business days before


def test_a_request_for_several_plants_is_listed_once(workspace):
    ids = ["P1", "P2", "P3", "P4", "P5"]
    store_all(workspace, *(single(id=name) for name in ids), prices())
    workspace.accept_all(DAY)
    for name in ids:
        revise(workspace, name, min_up=60)
    chosen = {name: [WHOLE_REGISTRATION] for name in ids}
    review = workspace.requests.review_unsent(chosen, RequestDetails(submitted=DAY))
    workspace.commit(workspace.requests.edit_to_submit(review))
    (item,) = (item for item in workspace.due(DAY.replace(day=21)) if "Request" in item.message)
    assert item.message.startswith("For P1, P2, P3 and 2 more: Request 1 is to take effect on")
    assert "P2" in [item.resource for item in workspace.due(DAY.replace(day=21), ["P2"])]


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
    call, notice, submit = (item for item in workspace.due(DAY) if item.place.day == day)
    assert submit.card_title(DAY) == "#1 Card, Wed 2025-07-16"
    assert (call.is_at_once, notice.is_at_once) == (True, False)
    assert "up to 50 MW will be lost from 2025-07-16 01:00" in call.message


def planned(days_ahead, **values):
    day = DAY + timedelta(days=days_ahead)
    details = {"nature": "PLANT_MAINTENANCE", "outage_type": "PLANNED", "description": "Wash"}
    return card(hours(7, 18, day=day, pmax=200), resource_id="SOLO", **details | values)


def do(workspace, name, number, *arguments):
    make_edit = getattr(workspace.correspondence, f"edit_to_{name}")
    workspace.commit(make_edit(workspace.cards.with_number(number), *arguments))


def kinds(workspace, day):
    return [(item.kind, item.outage) for item in workspace.due(day) if item.outage]


def test_cards_to_come_are_listed_for_what_they_need_and_if_planned_within_two_weeks(
    workspace, set_clock
):
    set_clock(at("08:00"))
    store_all(workspace, single(), prices())
    for stored in (
        planned(14, state="APPROVED"),
        planned(15, state="APPROVED"),
        planned(200),
        planned(90, state="SUBMITTED"),
        planned(3, state="DENIED"),
        planned(4, state="CANCELLED"),
        planned(-2, state="SUBMITTED"),
        planned(-3),
        planned(60, state="APPROVED"),
    ):
        store_all(workspace, stored)
    workspace.commit(workspace.cards.edit_to_move(workspace.cards.with_number(9), 7))

    assert kinds(workspace, DAY) == [("update", 9), ("submit", 3), ("outage", 4), ("outage", 1)]
    assert workspace.due(DAY)[3].message == (
        "Planned for 2025-07-29 06:00 to 18:00, and takes up to 100 MW. Approved."
    )


def test_a_cancellation_is_due_until_it_is_told_however_long_ago_the_card_was(workspace, set_clock):
    set_clock(at("08:00"))
    store_all(workspace, single(limits_only=True), planned(-100, state="APPROVED"))
    do(workspace, "cancel", 1)
    assert kinds(workspace, DAY) == [("update", 1)]
    do(workspace, "submit", 1)
    assert kinds(workspace, DAY) == []


@pytest.mark.parametrize("is_submitted", [True, False])
def test_a_call_is_due_until_it_is_logged_though_the_card_is_long_over(
    workspace, set_clock, is_submitted
):
    set_clock(at("08:00"))
    forced = planned(0, outage_type="FORCED", discovered=at("05:00"))
    store_all(workspace, single(), forced)
    if is_submitted:
        do(workspace, "submit", 1)
    later = DAY + timedelta(days=40)
    set_clock(at("08:00", later))

    call = workspace.due(later)[0]
    assert (call.outage, call.is_at_once, call.place.day) == (1, True, DAY)
    assert "100 MW was lost from 2025-07-15 06:00" in call.message
    assert workspace.attention.deadline_items("SOLO")[0] == call
    do(workspace, "log_call", 1, "Lee")
    assert kinds(workspace, later) == ([] if is_submitted else [("report", 1), ("submit", 1)])


def test_a_trip_just_before_midnight_keeps_its_deadline_after_it(workspace, set_clock):
    next_day = DAY + timedelta(days=1)
    store_all(workspace, two_on_one(), out("GT2", "23:45", "23:55", discovered=at("23:45")))
    set_clock(at("00:05", next_day))
    (notice,) = workspace.attention.deadline_items("MESA")
    assert (notice.due, notice.due_text) == (at("00:15", next_day), "in 10 min")
    assert kinds(workspace, next_day + timedelta(days=1)) == [("report", 1), ("submit", 1)]


@pytest.mark.parametrize("days_ahead", [0, 1])
def test_a_trip_with_an_error_is_one_row(workspace, set_clock, days_ahead):
    set_clock(at("11:45"))
    trip = out("GT2", "11:40", "14:00", discovered=at("11:40"), nature="PLANT_TROUBLE")
    trip = replace(trip, segments=(*trip.segments, hours(20, pmax=999)))
    store_all(workspace, two_on_one(), prices(), prices(DAY + timedelta(days=1)), trip)
    (row,) = due_rows(workspace.due(DAY + timedelta(days=days_ahead)))
    assert [item.due for item in row.items if item.due] == [at("12:10"), at("12:40")]
    assert [item.is_urgent for item in row.items[:2]] == [True, False]
    assert row.has_error


def test_a_deadlines_mw_is_the_loss_over_all_cards_and_its_message_gives_the_cards_own(workspace):
    details = {"resource_id": "SOLO", "nature": "PLANT_TROUBLE", "discovered": at("09:00")}
    cards = (card(hours(10, 20, pmax=290), name=name, **details) for name in ("a", "b"))
    store_all(workspace, single(), *cards)
    reports = [item for item in workspace.due(DAY) if item.kind == "report"]
    assert [item.mw for item in reports] == [20, 20, 20, 20]
    assert "10 MW (20 MW with the other cards)" in reports[-1].message
