"""These tests read times as an operator types them."""

from datetime import date, datetime

import pytest

from core import StagecardError
from core.exchange.reading.spans import is_span, parse_span, parse_typed_end, parse_typed_time
from core.model.segment import Segment
from core.model.trade_day import clock_text, to_utc_instant, today
from tests.plants import DAY, at, card


def pacific(text):
    return to_utc_instant(datetime.fromisoformat(text))


@pytest.mark.parametrize(
    ("clock", "typed", "expected"),
    [
        ("2025-07-15 11:40", "11:30", "2025-07-15 11:30"),
        ("2025-07-15 00:10", "23:50", "2025-07-14 23:50"),
        ("2025-07-15 23:50", "0010", "2025-07-16 00:10"),
        ("2025-07-15 08:00", "24:00", "2025-07-16 00:00"),
        ("2026-01-01 00:10", "11:50 pm", "2025-12-31 23:50"),
        ("2025-07-15 11:40", "May 4", "2026-05-04 00:00"),
        ("2025-07-15 11:40", "7/1 06:00", "2025-07-01 06:00"),
        ("2026-01-02 11:40", "12/31 6pm", "2025-12-31 18:00"),
        ("2025-11-02 03:00", "01:30 PST", "2025-11-02 01:30 PST"),
        ("2025-11-02 23:00", "01:30", "2025-11-03 01:30"),
        ("2025-03-09 23:00", "02:30", "2025-03-10 02:30"),
    ],
)
def test_a_time_alone_is_the_nearest_such_time(set_clock, clock, typed, expected):
    set_clock(pacific(clock))
    assert clock_text(parse_typed_time(typed, today())) == expected


@pytest.mark.parametrize(
    ("clock", "typed", "cause"),
    [("2025-11-02 03:00", "01:30", "comes twice"), ("2025-03-09 04:00", "02:30", "skip")],
)
def test_a_time_that_a_clock_change_skips_or_repeats_is_refused(set_clock, clock, typed, cause):
    set_clock(pacific(clock))
    with pytest.raises(StagecardError, match=cause):
        parse_typed_time(typed, today())


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("18:00", "2025-10-30 18:00"),
        ("05:00", "2025-10-31 05:00"),
        ("11/8", "2025-11-09 00:00"),
        ("2025-11-08 00:00", "2025-11-08 00:00"),
        ("10 days", "2025-11-09 06:00"),
        ("4h", "2025-10-30 10:00"),
    ],
)
def test_the_end_of_a_new_card(typed, expected):
    assert clock_text(parse_typed_end(typed, pacific("2025-10-30 06:00"))) == expected


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("2025-07-10 06:00", None, "2025-07-14 23:50"),
        ("2025-08-01 06:00", "2025-08-11 00:00", "2025-08-10 23:50"),
    ],
)
def test_a_stored_card_ends_near_now_or_else_on_its_last_day(set_clock, start, end, expected):
    set_clock(at("00:10"))
    stored = card(Segment(pacific(start), end and pacific(end), resource_out=True))
    assert clock_text(parse_typed_end("23:50", stored.span[0], stored)) == expected


def _end_typed_for_trip(typed, start, end=None):
    stored = card(Segment(pacific(start), end and pacific(end), resource_out=True))
    return clock_text(parse_typed_end(typed, stored.span[0], stored))


@pytest.mark.parametrize("end", [None, "2025-12-21 06:00", "2025-12-21 04:00", "2025-12-20 22:00"])
@pytest.mark.parametrize("typed", ["20:00", "2000", "8pm"])
def test_a_time_alone_never_ends_a_running_outage_last_night(set_clock, typed, end):
    set_clock(pacific("2025-12-21 05:00"))
    with pytest.raises(StagecardError, match=r"9 h.* ago.*'yesterday .*' or 'today "):
        _end_typed_for_trip(typed, "2025-12-20 14:00", end)


def test_a_time_alone_never_ends_a_running_outage_this_morning(set_clock):
    set_clock(pacific("2025-12-21 16:00"))
    with pytest.raises(StagecardError, match="'today 06:00' or 'tomorrow 06:00'"):
        _end_typed_for_trip("06:00", "2025-12-20 14:00")


@pytest.mark.parametrize(
    ("typed", "end", "expected"),
    [
        ("today 20:00", None, "2025-12-21 20:00"),
        ("today 8:00pm", None, "2025-12-21 20:00"),
        ("yesterday 20:00", None, "2025-12-20 20:00"),
        ("02:00", None, "2025-12-21 02:00"),
        ("16:00", None, "2025-12-21 16:00"),
        ("00:30", "2025-12-21 01:00", "2025-12-21 00:30"),
    ],
)
def test_an_end_that_is_not_in_doubt_is_taken(set_clock, typed, end, expected):
    set_clock(pacific("2025-12-21 05:00"))
    assert _end_typed_for_trip(typed, "2025-12-20 14:00", end) == expected


def test_an_end_in_the_repeated_hour_is_not_put_off_by_a_day(set_clock):
    set_clock(pacific("2025-11-02 01:45-08:00"))
    start = "2025-11-02 01:50-07:00"
    with pytest.raises(StagecardError, match="comes twice"):
        _end_typed_for_trip("01:40", start)
    with pytest.raises(StagecardError, match="comes twice"):
        parse_typed_end("01:40", pacific(start))
    assert _end_typed_for_trip("01:40 PST", start) == "2025-11-02 01:40 PST"


def test_an_open_span_starts_near_now_and_a_closed_one_is_on_the_day_in_view(set_clock):
    set_clock(at("11:40"))
    tomorrow = date(2025, 7, 16)
    assert parse_span("from 11:30", tomorrow, DAY) == (at("11:30"), None)
    assert parse_span("now-14:00", tomorrow, DAY) == (at("11:40"), at("14:00"))
    assert parse_span("11:30-14:00", tomorrow, DAY)[0] == at("11:30", tomorrow)
    typed = ("HE5-8", "all day", "5/4 to 5/13", "now", "1130", "2026-05-04 06:00")
    assert [is_span(text) for text in typed] == [True, True, True, False, False, False]
