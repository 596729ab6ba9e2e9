"""This module says which hours are on-peak. That they are CAISO's is unconfirmed."""

from calendar import MONDAY, SATURDAY, SUNDAY, THURSDAY
from datetime import date
from functools import cache

from core.model.parameters import Parameters
from core.model.trade_day import DAY, REPEATED_HE, Hour

ON_PEAK = "ON"
OFF_PEAK = "OFF"


@cache
def nerc_holidays(year: int) -> frozenset[date]:
    """Return the six holidays that the power industry treats as off-peak.

    One that falls on a Sunday moves to the Monday. One that falls on a Saturday stays there.
    """
    fixed = (date(year, 1, 1), date(year, 7, 4), date(year, 12, 25))
    observed = [day + DAY if day.weekday() == SUNDAY else day for day in fixed]
    memorial_day = _weekday_on_or_after(date(year, 5, 25), MONDAY)
    labor_day = _weekday_on_or_after(date(year, 9, 1), MONDAY)
    thanksgiving = _weekday_on_or_after(date(year, 11, 22), THURSDAY)
    return frozenset([*observed, memorial_day, labor_day, thanksgiving])


def peak_of(day: date, hour: Hour, parameters: Parameters) -> str:
    """Return `ON_PEAK` or `OFF_PEAK` for an hour of a trade day."""
    ending = 2 if hour.ending == REPEATED_HE else hour.ending  # Autumn's extra hour repeats HE2.
    is_peak_hour = parameters.peak_first_hour <= ending <= parameters.peak_last_hour
    return ON_PEAK if is_peak_hour and _has_peak_hours(day, parameters) else OFF_PEAK


def _has_peak_hours(day: date, parameters: Parameters) -> bool:
    if day in nerc_holidays(day.year) and not parameters.peak_on_holidays:
        return False
    if day.weekday() == SATURDAY:
        return parameters.peak_on_saturdays
    if day.weekday() == SUNDAY:
        return parameters.peak_on_sundays
    return True


def _weekday_on_or_after(day: date, weekday: int) -> date:
    return day + (weekday - day.weekday()) % 7 * DAY
