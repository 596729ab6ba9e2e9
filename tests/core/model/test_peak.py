from dataclasses import replace
from datetime import date

import pytest

from core.model.parameters import shipped_parameters
from core.model.peak import ON_PEAK, nerc_holidays, peak_of
from core.model.trade_day import hours_of
from tests.plants import AUTUMN, SPRING


def on_peak(day, **settings):
    parameters = replace(shipped_parameters(), **settings)
    return [hour.ending for hour in hours_of(day) if peak_of(day, hour, parameters) == ON_PEAK]


@pytest.mark.parametrize(
    ("day", "has_peak"),
    [
        (date(2025, 7, 15), True),
        (date(2025, 7, 19), True),  # Saturday
        (date(2025, 7, 20), False),  # Sunday
        (date(2025, 11, 27), False),  # Thanksgiving
        (date(2025, 11, 28), True),
        (date(2025, 11, 11), True),  # Veterans Day is federal, and not NERC's.
        (date(2026, 7, 3), True),  # The Fourth is a Saturday, and does not move.
        (date(2026, 7, 4), False),
        (date(2027, 7, 5), False),  # The Fourth is a Sunday.
    ],
)
def test_on_peak_is_he7_to_22_from_monday_to_saturday_but_for_holidays(day, has_peak):
    assert on_peak(day) == (list(range(7, 23)) if has_peak else [])


def test_the_holidays_of_a_year_whose_may_has_five_mondays():
    days = [(1, 2), (5, 29), (7, 4), (9, 4), (11, 23), (12, 25)]
    assert sorted(nerc_holidays(2023)) == [date(2023, *day) for day in days]


def test_the_hours_days_and_holidays_are_settings():
    assert on_peak(date(2025, 7, 19), peak_on_saturdays=False) == []
    assert on_peak(date(2025, 12, 25), peak_on_holidays=True, peak_last_hour=8) == [7, 8]
    early = {"peak_on_sundays": True, "peak_first_hour": 2, "peak_last_hour": 4}
    assert on_peak(AUTUMN, **early) == [2, 25, 3, 4]
    assert on_peak(SPRING, **early) == [2, 4]
