"""These tests work the outage form at 11:40 on `DAY`. The window opens on the day after."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from core.model.segment import Segment
from desktopapp.outages.form import OutageForm
from tests.plants import DAY, at, card, heat, hours, prices, single, span, two_on_one

TOMORROW = DAY + timedelta(days=1)
MAY = date(2026, 5, 4)


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock(at("11:40"))


def test_a_ten_day_planned_derate_takes_eight_actions_at_most(start, workspace):
    def fill_in():
        user.type("5/4\t5/13\t150")
        user.wait_until(lambda: "2026-05-14 00:00 (planned). That is 10 days." in user.reads())
        user.click_box("Description")
        user.type("Rotor")
        user.press("Alt+Return")
        user.type("Crane booked\n")

    user = start(two_on_one(), prices(), day=None)
    with user.counting() as actions, user.answering(fill_in):
        user.press("Ctrl+Shift+O")
    assert actions.count <= 8
    made = workspace.cards.with_number(1)
    assert made.segments == (Segment(at("00:00", MAY), at("00:00", date(2026, 5, 14)), pmax=150),)
    assert (made.outage_type, made.nature) == ("PLANNED", "PLANT_MAINTENANCE")
    assert made.description == "Rotor\nCrane booked"
    assert "Saved #1 Plant maintenance, of MESA." in user.message
    user.press("Ctrl+Z")
    assert workspace.cards.for_resource("MESA") == []


def test_a_peaker_trips_and_comes_back_in_two_actions_each(start, workspace, set_clock):
    def take_two_actions(open_form):
        with user.counting() as actions, user.answering(lambda: user.press("Return")):
            open_form()
        assert actions.count == 2

    user = start(single(), prices(), day=None)
    user.tab("Outages", "Day sheet")
    take_two_actions(lambda: user.click("Whole resource"))
    assert workspace.cards.with_number(1).segments == (span("11:40", None, resource_out=True),)
    assert user.grid("Hours").text("HE13", "PMax (MW)") == "out"
    assert "#1 Resource out" in user.reads()
    set_clock(at("12:00"))
    take_two_actions(lambda: user.click("Whole resource out"))
    assert user.grid("Hours").text("HE13", "PMax (MW)") == "300"

    user.tab("Today")
    user.set_date(MAY)
    take_two_actions(lambda: user.click("Trip or return"))
    take_two_actions(lambda: user.press("Ctrl+U"))
    assert workspace.cards.with_number(2).span == (at("12:00"), at("12:01"))


def test_a_range_joins_only_the_days_draft(start, workspace):
    def set_range(keys):
        with user.answering(lambda: user.type(keys)):
            user.press("Ctrl+R")

    sent = heat(day=TOMORROW, state="SUBMITTED")
    user = start(two_on_one(), prices(), sent, day=None)
    set_range("2026-05-04 06:00\t2026-05-06 18:00\t150\n")
    in_may = workspace.cards.with_number(2)
    assert (in_may.outage_type, in_may.first_day) == ("PLANNED", MAY)
    assert "The trade date is now 2026-05-04" in user.message

    user.set_date(TOMORROW)
    set_range("HE1-2\t250\n")
    set_range("06:20-08:00\t240\n")
    assert workspace.cards.with_number(3).segments == (
        hours(1, 2, day=TOMORROW, pmax=250),
        span("06:20", "08:00", day=TOMORROW, pmax=240),
    )
    user.set_date(TOMORROW)
    user.press("Ctrl+Z")
    assert len(workspace.cards.with_number(3).segments) == 1

    set_range("from 11:30\t280\n")
    begun = workspace.cards.with_number(4)
    assert (begun.span, begun.discovered) == ((at("11:30"), None), at("11:30"))
    assert workspace.cards.with_number(1) == sent


def test_a_card_with_hourly_values_keeps_them_through_the_form(start, workspace):
    def edit():
        assert user.find("PMax (MW)").placeholderText().startswith("Varies")
        user.choose("Plant or configuration", "B")
        assert user.find("PMax (MW)").text() == "190"
        user.fill("PMax (MW)", "180")
        user.choose("Plant or configuration", "Plant")
        user.choose("Unit concerned", "GT1")
        user.fill("Substitute resource", "SOLO\n")
        assert "Give both the substitute resource and its MW." in user.reads()
        user.fill("Substitute capacity (MW)", "40\n")

    plant_rows = (hours(13, pmax=280), hours(14, pmax=270))
    hourly = card(*plant_rows, hours(13, 14, "B", pmax=190))
    user = start(two_on_one(), prices(), hourly)
    with user.answering(edit):
        OutageForm(user.window.session, user.window, workspace.cards.with_number(1)).ask()
    rows = (*(replace(row, unit="GT1") for row in plant_rows), hours(13, 14, "B", pmax=180))
    expected = replace(hourly, segments=rows, substitute="SOLO", substitute_mw=40)
    assert workspace.cards.with_number(1) == expected


def test_the_form_shows_findings_first_and_a_batterys_energy_only_for_a_battery(start, workspace):
    def fill_in():
        user.choose("Plant", "SOLO")
        assert "Max. energy" not in user.reads()
        user.fill("PMax (MW)", "400")
        user.wait_until(lambda: "Error, on 2025-07-15: " in user.reads())
        user.choose("Plant", "CELL")
        user.fill("PMax (MW)", "50")
        user.fill("Max. energy (MWh)", "200\n")

    user = start(single(), single(id="CELL", fuel="LESR", pmin=-100, pmax=100), day=None)
    with user.answering(fill_in):
        user.menu("Outages", "New outage")
    (made,) = workspace.cards.for_resource("CELL")
    assert made.segments == (span("11:40", None, pmax=50, max_energy=200),)


def test_a_change_that_meets_someone_elses_is_kept_and_saved_beside_it(start, workspace):
    def edit():
        workspace.change_outage(1, description="Theirs")
        user.fill("PMax (MW)", "240\n")
        assert workspace.cards.with_number(1).segments == (hours(13, pmax=250),)
        user.press("Return")

    user = start(two_on_one(), prices(), card(hours(13, pmax=250)))
    with user.answering(edit):
        OutageForm(user.window.session, user.window, workspace.cards.with_number(1)).ask()
    stored = workspace.cards.with_number(1)
    assert (stored.description, stored.segments) == ("Theirs", (hours(13, pmax=240),))


def test_ten_days_set_on_an_empty_day_are_stated_for_every_level_throughout(start, workspace):
    user = start(two_on_one(), prices(), day=None)
    with user.answering(lambda: user.type("tomorrow\t10 days\t150\n")):
        user.press("Ctrl+R")
    user.click("Plant trouble")
    status = workspace.correspondence.status(workspace.cards.with_number(1))
    ten_days = at("00:00", TOMORROW), at("00:00", TOMORROW + timedelta(days=10))
    assert {*status.statement.segments, *status.capped_segments} == {
        Segment(*ten_days, config, pmax=150) for config in (None, "B", "C")
    }


def test_a_time_alone_in_a_trip_is_the_nearest_whatever_day_is_in_view(start, workspace):
    def fill_in():
        assert "Starts in 293 days" in user.reads()
        user.fill("From", "11:10")
        assert "Starts today" in user.reads()
        user.press("Return")

    user = start(single(), prices(), day=MAY)
    user.tab("Outages", "Day sheet")
    with user.answering(fill_in):
        user.click("Whole resource")
    made = workspace.cards.with_number(1)
    assert (made.span, made.outage_type) == ((at("11:10"), None), "FORCED")
