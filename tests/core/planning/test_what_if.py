"""These tests check the what-if against a dynamic program, and against hand arithmetic."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from core import StagecardError
from core.model.configuration import ConfigurationGroup
from core.model.curves import BidSegment, HeatPoint, RampPoint, StartSegment
from core.model.edit import Change, Edit
from core.model.lmp import LmpDay
from core.model.request import RequestDetails
from core.model.trade_day import date_range, hours_of
from core.model.use_limits import UseLimit, UseLimits
from core.planning.what_if_results import NoLmpsError
from tests.plants import (
    AUTUMN,
    DAY,
    SPRING,
    card,
    exact,
    five_dollar_gas,
    hours,
    plain_unit,
    revise,
    rows,
    store_all,
    two_stage,
    with_config,
    with_transition,
)

ONE_DAY = timedelta(days=1)
LONG_BEFORE = date(2020, 1, 1)


def lmp_day(day, lmps, node="NODE"):
    """Return a day of LMPs. The last one given holds to midnight."""
    prices = tuple(
        (hour.ending, Decimal(str(lmps[min(index, len(lmps) - 1)])))
        for index, hour in enumerate(hours_of(day))
    )
    return LmpDay(node=node, day=day, prices=prices)


def set_up(workspace, plant, *days_of_lmps, first=DAY, price_rows=None):
    """Store a plant that is in effect, with these days of LMPs. None is a day that has none."""
    days = [
        lmp_day(first + index * ONE_DAY, lmps) for index, lmps in enumerate(days_of_lmps) if lmps
    ]
    store_all(
        workspace, plant, *days, *(five_dollar_gas(first) if price_rows is None else price_rows)
    )
    workspace.accept(plant.id, LONG_BEFORE, existing=True)
    last = first + (len(days_of_lmps) - 1) * ONE_DAY
    return lambda **options: workspace.what_if(plant.id, first, last, **options)


def redraft(workspace, plant):
    workspace.commit(Edit.from_changes("Edit", Change(workspace.draft(plant.id), plant)))


def states(outcome, day):
    return [hour.state_name for hour in outcome.days[day].hours]


def simple_plant(pmin, min_up, min_down):
    """Return a unit that burns 400 MMBtu an hour, plus 8 for each MW.

    A start burns 300 MMBtu, or 900 after more than 5 hours off.
    """
    return plain_unit(
        pmin=pmin,
        min_up=60 * min_up,
        min_down=60 * min_down,
        deb=(),
        heat=rows(HeatPoint, *((mw, 8000 + 400_000 // mw) for mw in (pmin, 200))),
        pmax=200,
        starts=rows(StartSegment, (0, 30, 300), (300, 30, 900)),
    )


def dynamic_program(days, pmin, min_up, min_down):
    """Return the profit, starts, run-hours and MWh of `simple_plant`, planned a day at a time.

    Each day is its gas price and its LMPs. A state is whether the plant is on, and for how long.
    """
    state = (False, 99)
    totals = (0, 0, 0, 0)
    for gas, lmps in days:
        best = {state: totals}
        for lmp in lmps:
            mw = 200 if lmp > 8 * gas else pmin
            margin = mw * lmp - (400 + 8 * mw) * gas
            moves = []
            for (is_on, spent), (profit, starts, run_hours, mwh) in best.items():
                off = (profit, starts, run_hours, mwh)
                if is_on:
                    on = (profit + margin, starts, run_hours + 1, mwh + mw)
                    moves.append(((True, spent + 1), on))
                    if spent >= min_up:
                        moves.append(((False, 1), off))
                else:
                    moves.append(((False, spent + 1), off))
                    if spent >= min_down:
                        start = (900 if spent > 5 else 300) * gas
                        on = (profit + margin - start, starts + 1, run_hours + 1, mwh + mw)
                        moves.append(((True, 1), on))
            best = dict(sorted(moves, key=lambda move: move[1]))
        state, totals = max(best.items(), key=lambda item: item[1])
    return totals


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("clock_change", [SPRING, AUTUMN])
def test_matches_a_dynamic_program_across_a_clock_change(workspace, clock_change, seed):
    random = Random(f"{clock_change} {seed}")
    dates = date_range(clock_change - 2 * ONE_DAY, clock_change + 2 * ONE_DAY)
    days = [
        (random.randint(4, 6), [Decimal(random.randint(-1000, 10500)) / 100 for _ in hours_of(day)])
        for day in dates
    ]
    gas = [five_dollar_gas(day, gas=price)[0] for day, (price, _) in zip(dates, days, strict=True)]
    lmps = [day_lmps for _, day_lmps in days]
    run = set_up(workspace, simple_plant(100, 5, 4), *lmps, first=dates[0], price_rows=gas)
    redraft(workspace, simple_plant(50, 3, 2))

    result = run()

    for outcome, limits in ((result.current, (100, 5, 4)), (result.draft, (50, 3, 2))):
        total = outcome.total
        expected = dynamic_program(days, *limits)
        assert (total.profit, total.starts, total.run_hours, total.mwh) == expected
        assert total.starts > 2
    assert (
        result.difference
        == dynamic_program(days, 50, 3, 2)[0] - (dynamic_program(days, 100, 5, 4)[0])
    )


def test_months_add_up_and_cards_and_use_limits_are_left_out(workspace):
    first = date(2025, 7, 31)
    run = set_up(workspace, two_stage(), [100], [100], first=first)
    limits = UseLimits(resource_id="MESA", limits=rows(UseLimit, ("RUN_HOURS", 1, "MONTH")))
    store_all(workspace, limits, card(hours(1, 24, day=first, pmax=0), day=first))

    result = run()

    # An hour earns $15,000 in A and $31,250 in B. The start and the transition cost $10,000 each.
    july, august = result.current.months.values()
    assert (july.profit, july.starts, july.transitions) == (15_000 + 23 * 31_250 - 20_000, 1, 1)
    assert (august.profit, august.starts, august.transitions) == (24 * 31_250, 0, 0)
    total = result.current.total
    assert (total.profit, total.run_hours, total.mwh) == (1_463_750, 48, 250 + 47 * 500)
    assert result.difference == 0
    assert "The draft changes nothing in the registration that is in effect." in result.notes


@pytest.mark.parametrize(
    "change",
    [
        {"min_load_basis": "REGC", "min_load_cost": 1},
        {"start_basis": "REGC", "starts": rows(StartSegment, (0, 30, 2000, None, 1))},
        {"deb": rows(BidSegment, (100, 300, 1)), "bid_adder": 24},
        {"use_limited": True, "run_opportunity_cost": 900, "energy_opportunity_cost": 9},
    ],
)
def test_what_is_only_told_to_caiso_is_worth_nothing(workspace, change):
    run = set_up(workspace, plain_unit(), [100])
    revise(workspace, "SOLO", **change)
    result = run()
    # At PMax it burns 3,300 MMBtu an hour.
    assert result.draft.total.profit == 24 * (30_000 - 16_500) - 10_000
    assert result.difference == 0


def test_a_lower_pmin_does_not_change_the_cost_of_full_output(workspace):
    run = set_up(workspace, plain_unit(), [100])
    heat = rows(HeatPoint, (50, 14000), (100, 14000), (300, 11000))
    revise(workspace, "SOLO", pmin=50, heat=heat)
    assert run().difference == 0


def test_entered_costs_stand_in_for_a_missing_heat_curve_and_that_is_said(workspace):
    plant = plain_unit(heat=(), min_load_basis="REGC", min_load_cost=6000)
    run = set_up(workspace, plant, [100])
    revise(workspace, "SOLO", min_load_basis="PRXC")
    result = run()
    assert result.current.total.profit == 24 * (30_000 - 6000 - 200 * 50) - 10_000
    assert result.difference == 0
    assert any(note.startswith("The entered minimum load costs are used") for note in result.notes)
    assert any("has no heat-rate curve" in note for note in result.notes)


def test_a_minimum_time_of_over_a_day_holds_through_a_loss(workspace):
    run = set_up(workspace, plain_unit(min_up=30 * 60), [0] * 23 + [900], [0], [0])
    outcome = run().current
    assert states(outcome, DAY + ONE_DAY) == ["on"] * 24
    assert states(outcome, DAY + 2 * ONE_DAY) == ["on"] * 5 + ["off"] * 19


def test_a_groups_time_counts_all_of_its_configurations_before_midnight(workspace):
    group = exact(ConfigurationGroup("G", ("A", "B"), min_up=5 * 60))
    run = set_up(workspace, two_stage(groups=(group,)), [0] * 22 + [900], [0])
    outcome = run().current
    assert states(outcome, DAY)[-4:] == ["off", "A", "B", "B"]
    assert states(outcome, DAY + ONE_DAY)[:3] == ["A", "A", "off"]


def test_a_ramp_carries_over_midnight(workspace):
    plant = plain_unit(ramp=rows(RampPoint, (100, 1, 1), (300, 1, 1)))
    outcome = set_up(workspace, plant, [200], [-50])().current
    assert [hour.mw for hour in outcome.days[DAY + ONE_DAY].hours[:4]] == [240, 180, 120, 0]


def test_no_day_is_infeasible_however_the_last_one_ended(workspace):
    slow = rows(RampPoint, (300, 0.7, 0.7), (500, 0.7, 0.7))
    plant = with_config(two_stage(max_starts=1), "B", min_up=1700, min_down=900, ramp=slow)
    plant = with_transition(plant, "B", "A", time=200, max_daily=1)
    days = [[-90] * 21 + [999], [-900], [-900] * 23 + [999], [999, -900]]
    outcome = set_up(workspace, plant, *days)().current
    assert len(outcome.days) == 4
    assert states(outcome, DAY + ONE_DAY) == ["B"] * 24


def test_days_without_prices_are_skipped_and_the_plant_cools_through_them(workspace):
    plant = plain_unit(starts=rows(StartSegment, (0, 30, 1000), (1200, 30, 2000), (1500, 30, 9000)))
    gas = five_dollar_gas(DAY + ONE_DAY)
    run = set_up(workspace, plant, [100], [100], None, [100], price_rows=gas)
    partial = lmp_day(DAY + 2 * ONE_DAY, [100])
    store_all(workspace, replace(partial, prices=partial.prices[:-1]))

    result = run()

    assert result.skipped == [(DAY, "gas price"), (DAY + 2 * ONE_DAY, "LMPs")]
    assert result.days_skipped == 2
    # The first start is cold. The second, after 24 hours off, is warm.
    assert result.current.total.profit == 48 * 13_500 - 45_000 - 10_000
    assert sum(note.startswith("Both runs skipped 1 day") for note in result.notes) == 2


def test_a_stale_gas_price_is_used_and_said(workspace):
    result = set_up(workspace, plain_unit(), [100], price_rows=five_dollar_gas(LONG_BEFORE))()
    assert any(note.startswith("The gas price is over") for note in result.notes)


@pytest.mark.parametrize("is_sent", [False, True])
def test_a_request_is_priced_without_the_rest_of_the_draft(workspace, is_sent):
    run = set_up(workspace, plain_unit(om_cost=3), [100])
    revise(workspace, "SOLO", om_cost=2)
    requests = workspace.requests
    paths = [item.change.path for item in requests.unsent(workspace.drafts())["SOLO"]]
    review = requests.review_unsent({"SOLO": paths}, RequestDetails(submitted=DAY))
    workspace.commit((requests.edit_to_submit if is_sent else requests.edit_to_save_draft)(review))
    revise(workspace, "SOLO", starts=rows(StartSegment, (0, 30, 1000)))

    assert run(request=1).difference == 24 * 300
    assert run().difference == 24 * 300 + 5000
    with pytest.raises(StagecardError, match="no request number 2"):
        run(request=2)


def test_progress_rises_and_can_cancel(workspace):
    run = set_up(workspace, plain_unit(), [100], [100], [100])
    shares = []

    def progress(task, share):
        shares.append(share)
        if task == f"Planning {DAY + 2 * ONE_DAY}":
            raise InterruptedError

    with pytest.raises(InterruptedError):
        run(progress=progress)
    assert shares == sorted(shares)
    assert 0.5 < shares[-1] < 1


def test_what_cannot_be_run_gets_a_plain_message(workspace):
    run = set_up(workspace, plain_unit(), [100])
    with pytest.raises(StagecardError, match="runs backwards"):
        workspace.what_if("SOLO", DAY, DAY - ONE_DAY)
    with pytest.raises(NoLmpsError, match="no LMPs from 2020-01-01 through 2020-01-01"):
        workspace.what_if("SOLO", LONG_BEFORE, LONG_BEFORE)
    with pytest.raises(NoLmpsError, match=r"node ELSEWHERE.*has LMPs for NODE"):
        run(node="ELSEWHERE")
    store_all(workspace, two_stage(), lmp_day(DAY, [1], "OTHER"))
    with pytest.raises(StagecardError, match="MESA has no registration in effect today"):
        workspace.what_if("MESA", DAY, DAY)
    with pytest.raises(StagecardError, match=r"Choose a node.*NODE or OTHER"):
        run()
    revise(workspace, "SOLO", pmin=50)
    with pytest.raises(StagecardError, match=r"SOLO cannot be run with the draft.*Missing"):
        run(node="node")
    revise(workspace, "SOLO", pmin=None)
    with pytest.raises(StagecardError, match="needs a PMin"):
        run(node="NODE")


def test_a_new_configuration_is_worth_what_it_adds(workspace):
    whole = two_stage()
    only_a = replace(whole, configurations=whole.configurations[:1], transitions=())
    run = set_up(workspace, only_a, [100])
    redraft(workspace, whole)
    result = run()
    assert result.difference == 23 * (31_250 - 15_000) - 10_000
    assert (result.change.transitions, result.change.mwh) == (1, 23 * 250)


def test_a_result_that_is_mostly_one_day_after_midnight_says_so(workspace):
    # One hour pays, at 22:00. Only the draft must then run on into the next day's low prices.
    plant = plain_unit(min_up=60, min_down=60)
    run = set_up(workspace, plant, [-500] * 22 + [900, -100], [-500], [-500])
    revise(workspace, plant.id, min_up=240)
    result = run()
    second = DAY + ONE_DAY
    assert result.difference_on(second) < 0
    (warning,) = result.warnings
    assert warning.startswith(f"One day, {second}, makes most of the difference")
    assert "off with the registration in effect and running with the change" in warning
    assert warning in result.notes


def test_the_inputs_change_with_the_periods_prices_and_lmps(workspace):
    plant = plain_unit()
    set_up(workspace, plant, [80])

    def inputs():
        return workspace.what_ifs.inputs(plant.id, DAY, DAY + ONE_DAY, "NODE", None)

    before = inputs()
    store_all(workspace, lmp_day(DAY + ONE_DAY, [70]))
    with_lmps = inputs()
    store_all(workspace, *five_dollar_gas(DAY + ONE_DAY))
    assert before != with_lmps != inputs()
