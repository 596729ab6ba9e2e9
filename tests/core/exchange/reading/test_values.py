"""These tests parse single values as people type and paste them."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from core.exchange.formats.clipboard import block_from_text, text_from_block
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.spans import parse_typed_time
from core.exchange.reading.times import parse_month
from core.exchange.reading.values import parse_entry
from core.model.card import Card
from core.model.configuration import Configuration
from core.model.fields import fields_of
from core.model.prices import PriceRow
from core.model.segment import Segment
from core.model.trade_day import clock_text
from tests.plants import DAY, at

FIELDS = {
    **fields_of(PriceRow),
    **fields_of(Configuration),
    **fields_of(Card),
    **fields_of(Segment),
}


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("min_load_cost", "$1,234.50", Decimal("1234.5")),
        ("min_load_cost", "1.234,50", Decimal("1234.5")),
        ("min_load_cost", "1,234", 1234),
        ("min_load_cost", "(12)", -12),
        ("pmin", " 12,5 MW", Decimal("12.5")),
        ("pmin", "", None),
        ("can_start", "y", True),
        ("can_start", "FALSE", False),
        ("stray_hour", "HE07", 7),
        ("stray_hour", "7.0", 7),
        ("day", "7/4/2025", date(2025, 7, 4)),
        ("day", "19.07.2025", date(2025, 7, 19)),
        ("day", "45853", date(2025, 7, 15)),
        ("reason", "ambient temperature", "AMBIENT_TEMPERATURE"),
        ("reason", "Mechanical", "MECHANICAL_EQUIPMENT"),
        ("unit_sets", "(GT1+ST) or (GT2 + ST)", (("GT1", "ST"), ("GT2", "ST"))),
        ("start", "7/15/2025 1:30 PM", datetime(2025, 7, 15, 20, 30, tzinfo=UTC)),
        ("start", "2025-11-02 01:30 PST", datetime(2025, 11, 2, 9, 30, tzinfo=UTC)),
    ],
)
def test_values_are_read_as_people_write_them(name, text, value):
    assert parse_entry(FIELDS[name], text) == value


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("pmin", "12O", "not a number"),
        ("pmin", "1,23,4", "not a number"),
        ("pmin", "NaN", "not a number"),
        ("pmin", "1e999999", "out of any usable range"),
        ("pmin", "#REF!", "shows the error #REF!"),
        ("max_starts", "2.5", "not a whole number"),
        ("can_start", "maybe", "neither Yes nor No"),
        ("stray_hour", "26", "not an hour ending"),
        ("day", "2025-02-30", "not a date"),
        ("start", "2025-03-09 02:30", "skip"),
        ("start", "2025-11-02 01:30", "comes twice"),
    ],
)
def test_a_bad_value_says_why(name, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_entry(FIELDS[name], text)


def test_the_clipboard_is_read_as_excel_writes_it():
    assert block_from_text('1\t"a\tb"\r\n\r\n3\r\n') == [["1", "a\tb"], ["", ""], ["3", ""]]


def test_copied_text_is_no_formula_in_excel():
    assert text_from_block([["=1+1", "-5"]]) == "'=1+1\t-5\n"


def test_a_month_that_may_be_written_day_first_is_refused():
    assert parse_month("07/01/2026", Conventions()) == date(2026, 7, 1)
    with pytest.raises(ValueError, match="could be January"):
        parse_month("01/07/2026", Conventions())


@pytest.mark.parametrize(
    ("typed", "expected"),
    [("=550-12", "538"), ("= (1,200 + 30) / 4", "307.5"), ("=600*95%", "570"), ("=-2*-0.1", "0.2")],
)
def test_a_sum_is_evaluated(typed, expected):
    assert parse_entry(fields_of(Segment)["pmax"], typed) == Decimal(expected)


@pytest.mark.parametrize(
    "typed", ["=1/0", "=0/0", "=A1+2", "=2**9", "=", "=1 2", "=()", "=1,2,3", "=1." * 99]
)
def test_what_is_not_a_sum_is_refused(typed):
    with pytest.raises(ValueError, match="'"):
        parse_entry(fields_of(Segment)["pmax"], typed)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("now", "07-15 08:00"),
        ("10:15", "07-15 10:15"),
        ("2050", "07-15 20:50"),
        ("6am", "07-16 06:00"),
        ("Tomorrow 930", "07-16 09:30"),
        ("7/20 18:00", "07-20 18:00"),
        ("Jul 20, 2025", "07-20 00:00"),
    ],
)
def test_the_end_of_an_outage_that_began_at_seven(set_clock, typed, expected):
    set_clock(at("08:00"))
    assert clock_text(parse_typed_time(typed, DAY, at("07:00"))) == f"2025-{expected}"
