from decimal import Decimal

from core.model.trade_day import hour_by_ending
from core.outages.hourly import entered_hour_value, with_hour_values
from tests.plants import AMBIENT, DAY, card, hours, msg, span


def entered(before, ending, **values):
    return with_hour_values(before, {(None, hour_by_ending(DAY, ending)): values}).segments


def test_editing_an_hour_keeps_the_minutes_around_it():
    before = card(span("06:20", "10:45", pmax=200))
    assert entered(before, 9, pmax=Decimal(150)) == (
        span("06:20", "08:00", pmax=200),
        span("08:00", "09:00", pmax=150),
        span("09:00", "10:45", pmax=200),
    )


def test_editing_one_limit_keeps_the_others_minutes_in_the_same_hour():
    before = card(span("08:20", "08:40", pmax=200))
    assert entered(before, 9, pmin=Decimal(70), reason=AMBIENT) == (
        span("08:20", "08:40", pmax=200),
        hours(9, pmin=70, reason=AMBIENT),
    )


def test_clearing_an_hour_of_an_open_ended_span_leaves_it_open_afterwards():
    assert entered(card(span("08:00", None, pmax=200)), 9, pmax=None) == (
        span("09:00", None, pmax=200),
    )


def test_an_hour_shows_a_curtailment_as_the_mw_left_and_says_if_it_is_partial():
    part = card(span("08:30", "10:00", curtailment=40))
    shown = [
        entered_hour_value(part.segments, msg(), hour_by_ending(DAY, ending), "pmax")
        for ending in (8, 9, 10)
    ]
    assert shown == [(None, False), (260, True), (260, False)]
