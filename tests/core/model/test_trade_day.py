from datetime import UTC, datetime

import pytest

from core.model.trade_day import clock_text, hour_by_ending, hours_of, hours_text, pacific_instants
from tests.plants import AUTUMN, DAY, SPRING


@pytest.mark.parametrize(
    ("day", "endings"),
    [
        (DAY, list(range(1, 25))),
        (SPRING, [1, 2, *range(4, 25)]),
        (AUTUMN, [1, 2, 25, *range(3, 25)]),
    ],
)
def test_hours_are_numbered_as_oasis_numbers_them(day, endings):
    assert [hour.ending for hour in hours_of(day)] == endings


def test_a_summer_day_runs_from_0700_utc_to_0700_utc():
    assert hours_of(DAY)[0].start == datetime(2025, 7, 15, 7, tzinfo=UTC)
    assert hours_of(DAY)[-1].end == datetime(2025, 7, 16, 7, tzinfo=UTC)


def test_a_clock_time_happens_never_once_or_twice():
    clocks = ("2025-03-09 02:30", "2025-07-15 02:30", "2025-11-02 01:30")
    assert [len(pacific_instants(datetime.fromisoformat(clock))) for clock in clocks] == [0, 1, 2]


def test_only_the_repeated_hour_is_written_with_its_zone():
    texts = [clock_text(hour_by_ending(AUTUMN, ending).start)[11:] for ending in (1, 2, 25, 3)]
    assert texts == ["00:00", "01:00 PDT", "01:00 PST", "02:00"]


def test_hours_are_named_in_runs():
    chosen = [hour_by_ending(AUTUMN, ending) for ending in (1, 2, 25, 3, 4, 16)]
    assert hours_text(chosen) == "HE1-2, HE25, HE3-4, HE16"
