from dataclasses import replace
from datetime import date
from decimal import Decimal

from openpyxl import load_workbook
from PySide6.QtWidgets import QAbstractScrollArea

from core.model.curves import StartSegment
from core.model.lmp import LmpDay
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from tests.plants import (
    AMBIENT,
    DAY,
    battery,
    card,
    five_dollar_gas,
    hours,
    msg,
    plain_unit,
    planned,
    prices,
    revise,
    rows,
    single,
    span,
    with_config,
)

RECOVERY = "Bid cost recovery", "Counts for recovery ($)"


def lmps(day, *values):
    return LmpDay(
        node="N1",
        day=day,
        prices=tuple((n + 1, Decimal(values[min(n, len(values) - 1)])) for n in range(24)),
    )


def test_a_pasted_plan_is_checked_on_its_hours_and_priced(start):
    user = start(msg(), prices())
    user.tab("Market")
    grid = user.grid("Plan")
    grid.click("HE1", "Configuration")
    user.paste("A\t100\t\t30\nC\t300\t\t30\n")
    assert "no transition from A to C" in grid.tip("HE2", "Configuration")
    grid.click("HE2", "Configuration")
    user.type("off\n")
    assert user.findings() == []
    assert user.grid("Estimate").text(*RECOVERY) == "675.00"  # 1,750 + 50 x 38.50 - 3,000


def test_the_best_plan_follows_the_nodes_prices_from_the_state_at_midnight(start):
    def say_it_is_on():
        user.click("Already settled in the first hour's state")
        user.fill("Output (MW)", "100")
        user.fill("In that state for (min)", "30\n")

    user = start(
        single(min_up=120, starts=rows(StartSegment, (0, 60, 10))),
        prices(),
        lmps(DAY, 0, 0, 0, 99, 99, 0),
    )
    user.tab("Market")
    with user.answering(say_it_is_on):
        user.click("At midnight: as in the first hour")
    user.click("Best plan")
    assert user.grid("Plan").column("Output (MW)")[:6] == ["100", "100", "", "300", "300", ""]
    assert not any("HE" in message for message in user.findings())


def test_contracts_set_the_obligation_that_the_card_and_today_show(start, tmp_path):
    user = start(single(), prices(), card(hours(5, 6, pmax=180), resource_id="SOLO"))
    user.tab("Market", "Resource adequacy")
    user.grid("NQC").click("+", "Month")
    user.type("Jul 2025\t280\n")
    user.grid("Contracts").click("+", "Month")
    user.paste("2025-07\tCity\t150\n7/2025\tValley\t50\n")
    assert "was due 2025-05-17" in user.reads()
    with user.answering(user.naming(tmp_path / "plan.xlsx")):
        user.click("Export the monthly plan")
    assert [c.value for c in load_workbook(tmp_path / "plan.xlsx").active[5]] == [
        "SOLO",
        "2025-07",
        280,
        "Valley",
        50,
    ]
    user.tab("Offers")
    must_offer = user.grid("Obligation by hour")
    assert must_offer.rows == ["HE1-4", "HE5-6", "HE7-24"]
    assert must_offer.column("Must offer (MW)") == ["200", "180", "200"]
    assert must_offer.column("Short (MW)") == ["0", "20", "0"]
    user.tab("Outages", "Day sheet")
    assert "20 MW short" in user.grid("Hours").tip("HE5", "PMax (MW)")
    assert [box.x_span for box in user.find("Limits").chart.boxes if box.name == "Short"] == [
        (4, 5),
        (5, 6),
    ]
    user.tab("Today")
    assert "HE5-6: up to 20 MW short" in " ".join(user.grid("To do").column("Why"))


def test_offers_show_the_generated_bid_and_a_mitigation(start):
    plant = with_config(
        with_config(msg(ra_obligation=180), "A", ra_path_order=1),
        "B",
        ra_path_order=2,
        ra_default=True,
    )
    user = start(plant, prices())
    user.tab("Market", "Offers")
    user.grid("Offers").click("+", "Configuration")
    user.paste("A\t50\t70\t36\nA\t70\t100\t90\n")
    assert "would generate a bid for B" in user.findings()[0]
    assert user.grid("Generated bid").rows == ["B: 120 to 180 MW"]
    user.fill("at (MW)", "60")
    assert user.grid("Mitigation").column("Mitigated") == ["36.00", "38.50"]
    user.grid("Offers").click("+", "Configuration")
    user.paste("B\t120\t180\t40\n")
    assert "RA requires 180 MW in HE1, and what you offer or schedule covers that" in user.reads()


def test_a_use_limit_is_priced_and_adopted(start, workspace):
    last = date(2025, 7, 31)
    user = start(
        single(starts=rows(StartSegment, (0, 60, 10))),
        prices(last),
        lmps(last, 0, 99, 0, 0, 80, 0),
        day=last,
    )
    user.tab("Market", "Use limits")
    user.grid("Use limits").click("+", "Limit on")
    user.type("s\t5\tm\n")
    user.grid("Use so far").click("+", "Month")
    user.type("2025-07\t2\n")
    assert user.grid("Use limits").text(0, "Remaining") == "3"
    with user.answering():
        user.click("Estimate")
    user.click("Adopt as an adder")
    # The lesser start: 300 MW x $80, less $15,500 to run and $65 to start.
    assert workspace.draft("SOLO").start_opportunity_cost == 8435
    user.set_date(date(2025, 8, 1), "As of")
    assert user.grid("Use limits").text(0, "Remaining") == "5"
    assert user.window.session.focus.day == last


def test_the_as_of_date_decides_the_use_that_counts_and_the_node_that_is_shown(start):
    first = date(2025, 3, 1)
    use = rows(MonthlyUse, (date(2025, 2, 1), 2), (first, 3))
    limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, ("STARTS", 9, "YEAR")), so_far=use)
    user = start(plain_unit(), limits, prices(first), lmps(first, 0, 99, 0))
    user.tab("Market", "Use limits")
    assert user.grid("Use limits").text(0, "Used") == "5"
    user.set_date(first, "As of")
    assert user.grid("Use limits").text(0, "Used") == "2"
    assert "The use entered for Mar 2025 is not counted" in user.reads()
    assert user.find("LMP node").currentText() == "N1"
    with user.answering():
        user.click("Estimate")
    assert "at the LMPs of N1" in user.reads()


def test_an_obligation_that_begins_within_the_month_is_shown_from_its_day(start, workspace):
    user = start(plain_unit(), *five_dollar_gas())
    workspace.accept("SOLO", date(2025, 6, 1), existing=True)
    revise(workspace, "SOLO", ra_obligation=250)
    workspace.accept("SOLO", date(2025, 7, 14), existing=True)
    user.tab("Market", "Resource adequacy")
    assert "is 0 MW from 2025-07-01 and 250 MW from 2025-07-14, as registered" in user.reads()
    assert user.grid("Assessed days").column("Owed (MWh)") == ["0"] * 8 + ["1250"] * 14


RERATE = card(hours(2, 3, pmin=185, reason=AMBIENT), resource_id="SOLO", nature="PLANT_TROUBLE")


def test_pasted_meter_data_shows_which_hours_earned_their_cost(start):
    plan = planned(plain_unit(), None, 185, 185, None, lmps=[30]).plan
    user = start(plain_unit(), RERATE, plan, *five_dollar_gas())
    user.tab("Market")  # The day is over and has a plan, so it opens at what really happened.
    grid = user.grid("After the day")
    grid.click("HE2", "Metered (MW)")
    user.paste("180\n170")
    assert grid.column("Min. load earned ($)")[1:3] == ["11,250.00", "0.00"]
    assert grid.text("HE3", "Not earned ($)") == "11,250.00"
    assert user.grid("Estimate").text("Min. load not earned", "The plan ($)") == "11,250.00"
    grid.click("HE3", "Metered (MW)")
    assert "metered under 176 MW" in user.reads()
    user.click("Day-ahead plan")
    user.press("Ctrl+Z")
    assert user.grid("After the day").text("HE3", "Metered (MW)") == ""


def test_the_card_says_what_to_hold_and_what_it_adds_to_the_months_charge(start, qtbot):
    earlier = card(span("00:00", "23:00", day=DAY.replace(day=1), pmax=0), resource_id="SOLO")
    user = start(
        plain_unit(ra_obligation=100),
        RERATE,
        replace(earlier, first_day=DAY.replace(day=1)),
        *five_dollar_gas(),
    )
    user.tab("Outages", "Day sheet")
    user.grid("Hours").click("HE17", "PMax (MW)")
    user.paste("0\n" * 5)
    # Two days of 22 are lost: 100,000 kW × (94.5% - 20/22) × $4.404.
    qtbot.waitUntil(lambda: "adds $15,814.36 to Jul" in user.find("Availability charge").text())
    user.tab("Market", "Resource adequacy")
    assert "90.91% available, for a charge of $15,814.36" in user.find("Availability charge").text()
    days = user.grid("Assessed days")
    short = {day: mwh for day in days.rows if (mwh := days.text(day, "Short (MWh)")) != "0"}
    assert short == {"Tue 2025-07-01": "500", "Tue 2025-07-15": "500"}
    user.choose("Month", "Aug 2025")
    assert "Aug 2025: 100% available" in user.find("Availability charge").text()
    assert user.window.session.focus.day == DAY


def test_a_month_with_no_obligation_is_not_shown_as_fully_available(start):
    user = start(plain_unit(), *five_dollar_gas())
    user.tab("Market", "Resource adequacy")
    assert (
        "Jul 2025: no obligation, so there is no charge" in user.find("Availability charge").text()
    )


def test_a_trip_shows_its_buy_back_on_a_day_that_begins_from_the_last(start):
    plant = plain_unit()
    yesterday = planned(plant, *[100] * 21, None, day=date(2025, 7, 14)).plan
    today = planned(plant, 200, 200, None, lmps=[80]).plan
    trip = card(hours(2, pmax=0), resource_id="SOLO")
    user = start(plant, *five_dollar_gas(), yesterday, today, trip)
    user.tab("Market")
    user.click("Day-ahead plan")
    assert "off for 180 min, from the plan of 2025-07-14" in user.reads()
    user.click("After the day")
    grid = user.grid("After the day")
    grid.click("HE2", "Real-time output (MW)")
    user.type("0\t250\n")
    assert grid.text("HE2", "Real-time LMP ($/MWh)") == "250.00"
    assert grid.text("HE2", "Buy-back ($)") == "50,000.00"
    assert grid.text("HE2", "Committed by") == "Out *"
    assert "unavailable" not in grid.tip("HE2", "Real-time output (MW)")
    totals = user.grid("Estimate")
    assert totals.text("Loss on the buy-back", "The plan ($)") == "34,000.00"
    assert totals.text(*RECOVERY) == "6,000.00"  # 10,000 + 7,000 + 100 x 50 - 16,000


def test_a_finding_opens_the_columns_that_it_is_about(start):
    user = start(plain_unit(), *five_dollar_gas())
    user.tab("Market")
    assert "This day has no plan yet" in user.reads()
    user.click("After the day")
    user.grid("After the day").click("HE2", "Metered (MW)")
    user.type("9000\n")
    user.click("Day-ahead plan")
    user.click_finding("9000")
    assert user.grid("After the day").current == ("HE2", "Metered (MW)")


def test_a_battery_sees_only_the_pages_that_apply(start):
    user = start(battery(ra_obligation=20))
    shown = []
    for name in ("Costs", "Market"):
        user.tab(name)
        screen = user.window.screens.tabs.currentWidget()
        shown += [screen.tabText(n) for n in range(screen.count()) if screen.isTabVisible(n)]
    assert shown == ["Default energy bid", "Prices", "Offers", "Resource adequacy", "Use limits"]
    user.tab("Offers")
    assert user.grid("Obligation by hour").column("Must offer (MW)") == ["20"]
    assert not user.sees("Offers")
    assert [box.y_span for box in user.find("Offers at each output").chart.boxes] == [(0, 20)] * 24
    user.set_date(date(2025, 11, 2))  # The clocks go back, and the day is still one run of hours.
    assert user.grid("Obligation by hour").column("Must offer (MW)") == ["20"]


def test_an_estimate_ends_where_the_lmps_do(start):
    limits = UseLimits(resource_id="SOLO", limits=rows(UseLimit, ("STARTS", 5, "MONTH")))
    later = date(2025, 7, 16)
    user = start(plain_unit(), limits, *five_dollar_gas(), lmps(DAY, 99), lmps(later, 99))
    user.tab("Market", "Use limits")
    with user.answering():
        user.click("Estimate")
    assert "from 2025-07-15 through 2025-07-16" in user.reads()
    user.set_date(date(2025, 7, 20), "As of")
    assert "No node with LMPs for 2025-07-20 is chosen" in user.reads()


def test_a_small_window_stacks_the_columns_and_scrolls_none_sideways(start):
    def nothing_scrolls_sideways():
        user.window.grab()  # This lays the page out, which takes several passes.
        areas = user.window.findChildren(QAbstractScrollArea)
        return not any(area.horizontalScrollBar().isVisible() for area in areas)

    user = start(plain_unit(ra_obligation=100), *five_dollar_gas())
    user.window.resize(960, 540)
    user.tab("Market")
    for page in ("Day plan", "Offers", "Resource adequacy", "Use limits"):
        user.tab(page)
        user.wait_until(nothing_scrolls_sideways)
