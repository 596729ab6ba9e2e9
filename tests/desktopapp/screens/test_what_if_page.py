"""These tests work the what-if on a unit of 100-300 MW, whose energy costs $50/MWh at most."""

import threading
from datetime import date, timedelta
from decimal import Decimal

import pytest

from core.model.curves import StartSegment
from core.model.lmp import LmpDay
from core.model.revision import CaisoCopy
from core.workspace.what_if import WhatIfs
from desktopapp.widgets.background import CancelledError
from tests.desktopapp.requests_page import RequestsOnScreen
from tests.plants import (
    DAY,
    at,
    card,
    changed,
    five_dollar_gas,
    hours,
    plain_unit,
    prices,
    revise,
    rows,
    store_all,
    two_stage,
    with_config,
)

PAGE = "Reports", "What a change is worth"
UNIT = plain_unit()
COPY = CaisoCopy(resource_id=UNIT.id, revision=1, effective=date(2025, 1, 6), registration=UNIT)
# At $200 the unit runs flat out all day, so $1/MWh more of O&M costs 300 MW x 24 h = $7,200.
DEARER = changed(UNIT, om_cost=(UNIT.om_cost or 0) + 1)
LMPS = LmpDay(node="HUB", day=DAY, prices=tuple((hour, Decimal(200)) for hour in range(1, 25)))


@pytest.fixture(autouse=True)
def _in_august(set_clock):
    set_clock(at("09:00", date(2025, 8, 4)))


def run(user):
    user.click("Run")
    user.wait_until(lambda: "would have earned" in user.reads())


def test_the_two_results_stand_side_by_side_until_an_input_changes(start, workspace):
    def read_plans():
        plans = user.grid("The two plans")
        assert (plans.text("HE12", "In effect MW"), plans.text("HE12", "Draft MW")) == (
            "300.0",
        ) * 2
        assert "Difference: -$7,200.00" in user.reads()
        user.set_date(DAY + timedelta(1), "Day")
        assert "was skipped. Missing: LMPs." in user.reads()
        user.click("Close")

    user = start(DEARER, COPY, LMPS, *five_dollar_gas(), day=None)
    user.tab(*PAGE)
    assert user.window.screens.manual_page == "what-if.md"
    user.set_date(DAY + timedelta(1), "Through")
    run(user)
    assert "-$7,200.00" in user.reads()
    assert "optimistic" in user.reads()
    totals = user.grid("In total")
    assert [totals.text("MWh", column) for column in range(3)] == ["7,200", "7,200", "0"]
    assert user.grid("By month").text("Jul 2025", "Profit ($) Difference") == "-7,200"
    user.wait_for("1 day skipped")
    with user.answering(read_plans):
        user.click("One day's plans")

    elsewhere = LmpDay(node="OTHER", day=DAY, prices=LMPS.prices)
    later_gas = prices(date(2025, 8, 1), gas=9)
    store_all(workspace, plain_unit(id="RIDGE"), card(hours(1, pmax=0), resource_id=UNIT.id))
    store_all(workspace, elsewhere, later_gas)
    user.window.session.reload()
    assert "-$7,200.00" in user.reads()

    revise(workspace, UNIT.id, min_down=300)
    user.window.session.reload()
    assert "7,200" not in user.reads()
    assert "out of date" in user.reads()


def test_a_request_opens_it_on_that_requests_changes_alone(start, workspace):
    user = start(DEARER, COPY, LMPS, *five_dollar_gas(), day=None)
    requests = RequestsOnScreen(user).open()
    user.fill("Reason", "New contract")
    requests.click("Record as submitted")
    revise(workspace, UNIT.id, om_cost=DEARER.om_cost + 5)
    user.window.session.reload()
    requests.select("Request 1")
    requests.click("What is it worth?")
    run(user)
    assert "With request 1" in user.reads()
    assert "-$7,200.00" in user.reads()


def test_a_review_shows_each_kind_of_cost_that_moves_old_beside_new(start):
    plant = two_stage()
    copy = CaisoCopy(resource_id="MESA", revision=1, effective=COPY.effective, registration=plant)
    # A's start burns 200 MMBtu more, at $5. The move up costs B's start less A's.
    draft = with_config(plant, "A", maintenance_adder=300, starts=rows(StartSegment, (0, 30, 2200)))
    user = start(draft, copy, *five_dollar_gas(date(2025, 8, 4)), day=None)
    assert [row[1:] for row in RequestsOnScreen(user).open().rows("Costs that move")] == [
        ("$4,000.00", "$4,300.00"),
        ("$10,000.00", "$11,000.00"),
        ("$10,000.00", "$9,000.00"),
    ]


def test_each_thing_that_stops_a_run_says_what_to_do(start, workspace):
    def read_dates():
        assert (user.find("From").day, user.find("Through").day) == (
            date(2025, 7, 1),
            date(2025, 7, 31),
        )
        user.click("Cancel")

    user = start(UNIT, day=None)
    user.tab(*PAGE)
    assert "no registration in effect" in user.reads()
    workspace.accept_all(date(2025, 1, 6))
    user.window.session.reload()
    assert "There is no change to compare" in user.reads()
    user.click("Edit the registration")
    assert user.window.screens.manual_page == "register.md"
    revise(workspace, UNIT.id, pmin=90)
    user.window.session.reload()
    user.tab(*PAGE)
    assert "There are no LMPs from 2025-07-01 through 2025-07-31" in user.reads()
    with user.answering(read_dates):
        user.click("Download prices")
    user.set_date(date(2025, 8, 1), "From")
    assert "The period runs backwards" in user.reads()


def test_only_the_ticked_changes_are_listed_and_compared(start):
    draft = changed(DEARER, maintenance_adder=(UNIT.maintenance_adder or 0) + 50)
    user = start(draft, COPY, LMPS, *five_dollar_gas(), day=None)
    user.tab(*PAGE)
    # $1/MWh is $100/h at a PMin of 100 MW, and the maintenance adder is $50/h more.
    assert len(user.grid("Changes compared").rows) == 2
    assert user.grid("Costs that change").column("Difference") == ["+150.00"]
    requests = RequestsOnScreen(user).open()
    requests.tick("aintenance adder")
    requests.click("What is it worth?")
    assert user.find("Changes to compare").currentText() == "1 ticked change"
    assert user.grid("Costs that change").column("Difference") == ["+100.00"]
    run(user)
    assert (
        "With the ticked part of the draft, SOLO would have earned $7,200.00 less" in user.reads()
    )
    user.choose("Changes to compare", "The whole draft")
    run(user)
    assert "-$8,400.00" in user.reads()


def test_a_run_goes_on_elsewhere_and_stops_when_cancelled_or_closed(start, monkeypatch):
    may_go_on, real, stopped = threading.Event(), WhatIfs.compare, []

    def slowly(self, *arguments):
        try:
            while not may_go_on.wait(0.01):
                arguments[-1]("Planning", 0.5)
        except CancelledError:
            stopped.append(True)
            raise
        return real(self, *arguments)

    monkeypatch.setattr(WhatIfs, "compare", slowly)
    user = start(DEARER, COPY, LMPS, *five_dollar_gas(), day=None)
    user.tab(*PAGE)
    user.click("Run")
    user.click("Cancel")
    assert user.message == "The comparison was cancelled."
    assert "press Run" in user.reads()
    user.wait_until(lambda: len(stopped) == 1)

    user.click("Run")
    user.tab("Today")
    user.restart()
    user.wait_until(lambda: len(stopped) == 2)

    user.tab(*PAGE)
    user.click("Run")
    user.tab("Today")
    may_go_on.set()
    user.tab("Reports")
    user.wait_until(lambda: "-$7,200.00" in user.reads())
