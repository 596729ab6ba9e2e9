"""This module counts CAISO's business days, as far as we know them, and finds freeze periods."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from typing import NamedTuple

from core.model.errors import InputError
from core.model.settings import Freeze, Holiday, Settings
from core.model.trade_day import DAY

_MONDAY = 0
_SATURDAY = 5


@cache
def federal_holidays(year: int) -> dict[date, str]:
    """Return the name of each federal holiday, by the weekday on which it is observed."""
    import holidays

    listed_holidays = holidays.country_holidays("US", years=year)
    names = {day: name for day, name in listed_holidays.items() if day.weekday() < _SATURDAY}
    # The library lists Columbus Day only among government closures, along with one-off closures
    # that do not count.
    names[_second_monday_of_october(year)] = "Columbus Day"
    return names


def _second_monday_of_october(year: int) -> date:
    day = date(year, 10, 8)
    while day.weekday() != _MONDAY:
        day += DAY
    return day


@cache
def default_holidays(year: int) -> dict[date, str]:
    """Return the federal holidays and the day after Thanksgiving, as names by date.

    It is unconfirmed that these are the holidays that CAISO keeps.
    """
    federal = federal_holidays(year)
    thanksgivings = (day for day, name in federal.items() if "Thanksgiving" in name)
    return federal | {day + DAY: "Day after Thanksgiving" for day in thanksgivings}


class BusinessCalendar(NamedTuple):
    """The calendar applies the user's own holidays and freeze periods to the default holidays."""

    settings: Settings

    def holidays(self, year: int) -> list[Holiday]:
        """Return the year's holidays in date order, with the user's additions and removals."""
        removed = self.settings.removed_holidays
        names = {day: name for day, name in default_holidays(year).items() if day not in removed}
        for holiday in self.settings.added_holidays:
            if holiday.day and holiday.day.year == year:
                names[holiday.day] = holiday.name
        return [Holiday(day, name) for day, name in sorted(names.items())]

    def holiday_on(self, day: date) -> Holiday | None:
        return next((holiday for holiday in self.holidays(day.year) if holiday.day == day), None)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < _SATURDAY and self.holiday_on(day) is None

    def add_business_days(self, day: date, business_days: int) -> date:
        """Return the date that many business days after `day`, or before it if negative."""
        step = DAY if business_days > 0 else -DAY
        for _ in range(abs(business_days)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day

    def freeze_on(self, day: date) -> Freeze | None:
        """Return the first freeze period that covers the day, if any."""
        return next((freeze for freeze in self.settings.freezes if freeze.covers(day)), None)

    def first_unfrozen_day(self, day: date) -> date:
        """Return the first date, on or after `day`, that no freeze period covers."""
        while self.freeze_on(day):
            day += DAY
        return day


def editable_holidays(settings: Settings, years: Sequence[int]) -> list[Holiday]:
    """Return these years' holidays, then those that the user has added to any other year."""
    calendar = BusinessCalendar(settings)
    in_these_years = [holiday for year in years for holiday in calendar.holidays(year)]
    added_to_other_years = [
        holiday
        for holiday in settings.added_holidays
        if holiday.day and holiday.day.year not in years
    ]
    return in_these_years + added_to_other_years


def with_holidays(settings: Settings, years: Sequence[int], rows: Sequence[Holiday]) -> Settings:
    """Return the settings with the holidays that the user has edited.

    `rows` is the edited list of these years' holidays, and of those added to other years. Only
    how it differs from the default holidays is stored.
    """
    if any(holiday.day is None for holiday in rows):
        raise InputError("A holiday needs a date. To remove one, delete its row.")
    defaults = {
        Holiday(day, name) for year in years for day, name in default_holidays(year).items()
    }
    removed = [day for day in settings.removed_holidays if day.year not in years]
    removed += sorted(holiday.day for holiday in defaults.difference(rows) if holiday.day)
    added = tuple(holiday for holiday in rows if holiday not in defaults)
    return replace(settings, added_holidays=added, removed_holidays=tuple(removed))
