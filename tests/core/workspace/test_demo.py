"""The demo is a year of believable use on whatever day it is opened, and keeps the user's work."""

import json
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from unittest.mock import patch

import pytest

from core import Workspace
from core.model.card_event import EventKind
from core.model.edit import Change, Edit
from core.model.prices import PriceRow
from core.model.trade_day import DAY, now, to_utc_instant, today
from core.workspace.demo import open_demo
from core.workspace.demo.fleet import demo_plants
from core.workspace.locations import demo_store_path
from tests.demo import MANUAL_TIME
from tests.manual import stagecard
from tests.plants import revise, store_all

ARROYO = "ARROYO_2_CCGT"
CONDOR = "CONDOR_7_CCGT"
KESTREL = "KESTRL_6_PEAKER"


def pacific(clock):
    return to_utc_instant(datetime.fromisoformat(clock))


def clock_at(instant):
    return patch("core.model.trade_day.read_system_clock", lambda: instant)


def findings_around_today(demo):
    days = (today() - DAY, today(), today() + DAY)
    return [finding.message for day in days for finding in demo.check(day=day)]


def states_on(demo, resource_id, day):
    return [row.state for row in demo.find_outages([resource_id], day, day)]


@pytest.fixture
def demo(demo_file):
    with open_demo() as opened:
        yield opened


@pytest.mark.parametrize(
    "clock",
    [
        "2027-03-13 00:00",  # The clocks go forward tomorrow.
        "2026-11-01 23:59",  # They went back today.
        "2028-02-29 06:00",
        "2026-12-31 12:00",
    ],
)
def test_it_is_sound_on_any_day(clock, set_clock):
    set_clock(pacific(clock))
    with open_demo() as demo:
        assert [f.message for f in demo.check(day=today() - DAY) if f.is_error] == []
        assert [f.message for f in demo.check(day=today() + DAY) if f.is_error] == []
        items = demo.due(today() + DAY)
        assert 4 <= len(items) <= 12
        assert all(item.due is None or item.due > now() for item in items)
        assert [item.resource for item in items if item.kind == "submit"] == [ARROYO, KESTREL]
        assert max(event.at for event in demo.audit()) <= now()
        # 22 x (12.4 x (4.12 + 0.053165 x 31.4) + 4.80 + 0.38) + 0.005 + 85
        for day in (today(), today() + DAY):
            assert round(demo.preview(KESTREL, day)[0].base_cost, 2) == Decimal("1778.31")


def test_nothing_is_found_around_its_first_day(demo):
    assert findings_around_today(demo) == []


def test_one_trip_was_reported_late_and_its_events_say_so(demo):
    (trip,) = demo.find_outages([ARROYO], text="lube oil")
    events = [event for event in demo.audit([ARROYO]) if event.card_number == trip.number]
    kinds = ["created", "call", "submitted", "note", "changed", "submitted"]
    assert [event.kind for event in events] == kinds
    assert events[2].recorded == events[2].at == trip.start + timedelta(minutes=97)
    assert not trip.needs_update
    report = json.loads(stagecard("--demo report --from 2026-06-01 --through 2026-06-30 --json"))
    assert [late["id"] for late in report["reporting"]["late"]] == [trip.number]


def test_the_trail_is_in_order_and_names_nobody(demo):
    events = demo.audit()
    assert {event.author for event in events} == {"Demo"}
    assert [event.at for event in events] == sorted(event.at for event in events)
    assert now() - events[0].at > 365 * DAY


def test_one_request_is_accepted_one_waits_and_the_unsent_change_pays(demo):
    requests = [(request.resource_ids, request.details.state) for request in demo.change_requests()]
    assert requests == [([ARROYO], "accepted"), ([CONDOR], "submitted")]
    assert demo.what_if(ARROYO, date(2026, 5, 1), date(2026, 5, 2)).difference > 0


def test_a_use_limit_can_be_priced_from_tomorrow_to_the_months_end(demo):
    sage = demo.draft("SAGE_2_PEAKER")
    (limit,) = demo.plans.use_limits(sage.id).limits
    schedule = demo.plans.schedule(sage, today() + DAY)
    estimate = demo.plans.price_use_limit(schedule, limit, lambda *_: None).estimate
    assert estimate.last == date(2026, 7, 31)
    assert estimate.cost.value > 0


def test_the_command_fits_the_demos_history(demo_file):
    differences = json.loads(stagecard(f"--demo fit {ARROYO} --json"))["differences"]
    (pmin,) = [d for d in differences if (d["kind"], d["config"]) == ("pmin", "ARROYO_1X1")]
    assert pmin["fitted"] == "117 MW"  # The simulated 121 MW is gross, and 0.963 of it is net.


def test_opening_it_again_that_day_adds_nothing(demo_file):
    before = demo_file.read_bytes()
    open_demo().close()
    assert demo_file.read_bytes() == before


def test_days_later_it_catches_up_and_keeps_the_users_changes(demo_file):
    first_tomorrow = today() + DAY
    with open_demo() as demo:
        revise(demo, KESTREL, om_cost=9)
        store_all(demo, PriceRow(today() + 3 * DAY, gas=Decimal(7)))
        (draft,) = demo.find_outages([KESTREL], first_tomorrow, first_tomorrow)
        demo.change_outage(draft.number, description="Mine")
        sage = demo.draft("SAGE_2_PEAKER")
        demo.commit(demo.registrations.edit_to_delete(sage))
    with clock_at(MANUAL_TIME + 5 * DAY), open_demo() as demo:
        assert demo.draft(KESTREL).om_cost == 9
        assert sage.id not in [entry.id for entry in demo.fleet()]
        assert states_on(demo, KESTREL, first_tomorrow) == ["DRAFT"]
        for days in range(5):
            assert states_on(demo, ARROYO, first_tomorrow + days * DAY) == ["SUBMITTED"]
        assert states_on(demo, ARROYO, today() + DAY) == ["DRAFT", "DENIED"]
        assert findings_around_today(demo) == []
        gas = {row.day: row.gas for row in demo.prices.rows()}
        assert [gas[first_tomorrow + days * DAY] == 7 for days in (1, 2)] == [False, True]


def test_the_next_day_yesterdays_plan_is_metered_and_a_deleted_card_stays_deleted(demo_file):
    first_day = today()
    with open_demo() as demo:
        (card,) = demo.find_outages([KESTREL], first_day + DAY, first_day + DAY)
    stagecard(f"--demo outage delete {card.number}")
    with clock_at(MANUAL_TIME + DAY), open_demo() as demo:
        assert states_on(demo, KESTREL, today()) == []
        plan = demo.plans.schedule(demo.draft(ARROYO), first_day).plan
        assert [hour.metered is not None for hour in plan.hours] == [True] * 16


def test_a_demo_of_the_last_release_gains_the_rest(set_clock):
    set_clock(MANUAL_TIME)
    plants = demo_plants()
    with Workspace(demo_store_path()) as old:  # Its user deleted the third plant.
        mine = replace(plants[KESTREL], om_cost=Decimal(9))
        old.commit(Edit("Fill the demo", (Change(None, plants[ARROYO]), Change(None, mine))))
    with open_demo() as demo:
        assert {entry.id for entry in demo.fleet()} == plants.keys() - {"TANOAK_1_BIOMAS"}
        assert demo.draft(KESTREL) == mine
        assert sum(event.kind is EventKind.CREATED for event in demo.audit([ARROYO])) > 365
        assert findings_around_today(demo) == []
