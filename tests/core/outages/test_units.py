"""These tests check the net limits, and each card's statement, while units are out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.outages.limits import day_intervals, hourly_limits
from core.outages.validity import counted_curtailment
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    SPRING,
    at,
    card,
    changed,
    hours,
    out,
    priced,
    published,
    two_on_one,
    with_config,
)
from tests.strategies import cards_on


def net(ending, *cards, plant=None):
    limits = priced(plant or two_on_one(), *cards).limits
    return [hours[ending - 1].pmax for hours in limits.values()]


def stated(day, card, instant):
    """Return the MW that the card's statement takes off each level at an instant."""
    rows = (
        segment
        for segment in day.card_statuses[card.key].statement.segments
        if segment.covers(instant)
    )
    taken = {
        segment.config: counted_curtailment(segment, day.resource.stage(segment.config))
        for segment in rows
    }
    return {config: mw for config, mw in taken.items() if mw}


def test_an_outage_states_what_remains_after_an_ambient_card():
    plant = changed(two_on_one(), pmax=600)
    for config, pmax in (("A", 275), ("B", 550), ("C", 600)):
        plant = with_config(plant, config, pmax=pmax)
    left = ((None, 574), ("A", 263), ("B", 525), ("C", 574))
    hot = card(*(hours(16, None, config, pmax=mw) for config, mw in left))
    trip = out("GT2", "11:40", "16:00")
    assert net(16, hot, trip, plant=plant) == [263, 263, 0, 0]
    day = priced(plant, hot, trip)
    assert stated(day, trip, at("15:00")) == {None: 311, "B": 550, "C": 600}
    assert stated(day, hot, at("15:00")) == {None: 26, "A": 12, "B": 25, "C": 26}


def test_a_derate_of_the_plant_alone_comes_off_what_is_left():
    assert net(13, card(hours(13, pmax=280)), out("GT2", "06:00")) == [80, 80, 0, 0]


def test_a_unit_outage_never_raises_the_plant():
    shared_out = card(hours(13, pmax=90), hours(13, None, "C", pmax=90))
    assert net(13, shared_out, out("GT2", "06:00")) == [90, 90, 0, 0]


@pytest.mark.parametrize(
    ("first", "second", "further", "left"),
    [
        ("GT1", "GT2", 100, 0),
        ("DB", "GT2", 100, 100),
        ("GT2", "DB", 0, 100),
        ("GT2", "GT2", 0, 100),
    ],
)
def test_the_later_outage_states_only_the_further_loss(first, second, further, left):
    later, earlier = out(second, "10:00", "18:00"), out(first, "06:00", "12:00")
    day = priced(two_on_one(), later, earlier)
    assert (stated(day, later, at("11:00")).get(None, 0), net(12, later, earlier)[0]) == (
        further,
        left,
    )


@pytest.mark.parametrize("levels", [["B"], ["B", None], [None]])
def test_a_rerate_of_what_is_out_lies_dormant_and_wakes_with_the_unit(levels):
    cold = card(*(hours(1, 6, config, pmin=150, reason=AMBIENT) for config in levels))
    day = priced(two_on_one(), cold, out("GT2", "02:00", "03:00"))
    assert [limits.pmin for limits in day.limits["B"][1:4]] == [150, 120, 150]
    assert (day.min_load_costs["B"][2], day.min_load_costs["A"][2].total.value) == (None, 1750)


def test_caisos_record_of_a_unit_outage_gives_way_to_it():
    theirs = published(hours(1, 12, curtailment=230))
    assert net(9, theirs, out("GT2", "06:00", oms_id="7"))[0] == 100


@given(
    st.sampled_from([DAY, SPRING, AUTUMN]).flatmap(
        lambda day: st.tuples(st.just(day), cards_on(day))
    )
)
def test_statements_add_up_to_the_net(drawn):
    day = priced(two_on_one(), *drawn[1], day=drawn[0])
    for _, interval in day.intervals:
        plant = interval.plant
        taken = sum(stated(day, day_card, plant.start).get(None, 0) for day_card in day.cards)
        assert max(0, 300 - taken) == plant.pmax


@given(cards_on(DAY))
def test_the_plant_with_units_out_agrees_with_the_rules_read_minute_by_minute(cards):
    typed = [day_card for day_card in cards if not day_card.unit_outages]
    bare = hourly_limits(day_intervals(two_on_one(), typed, DAY))
    for hour, interval in priced(two_on_one(), *cards).intervals:
        instant = interval.start
        down = {
            outage.unit
            for day_card in cards
            for outage in day_card.unit_outages
            if outage.covers(instant)
        }
        slices = bare[None][hour.ending - 1].slices
        (whole,) = (part.pmax for part in slices if part.start <= instant < part.end)
        left = [
            stage
            for stage in two_on_one().configurations
            if any(down.isdisjoint(units) for units in stage.unit_sets)
        ]
        best = {stage.id: stage.pmax for stage in left}
        loose = 0
        for typed_card in typed:
            now = {
                segment.config: segment
                for segment in typed_card.segments
                if segment.covers(instant) and segment.curtailment is not None
            }
            loose += now[None].curtailment if list(now) == [None] else 0
            best = {
                config: mw - (now[config].curtailment if config in now else 0)
                for config, mw in best.items()
            }
        expected = min(whole, max(0, max(best.values(), default=0) - loose)) if down else whole
        assert interval.plant.pmax == expected
