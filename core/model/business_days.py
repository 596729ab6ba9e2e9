"""CAISO's business days, as far as we know them, and the user's freeze periods."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from typing import NamedTuple

from core.model.errors import InputError
from core.model.settings import Freeze, Holiday, Settings
from core.model.trade_day import DAY

_SATURDAY = 5


@cache
def federal_holidays(year: int) -> dict[date, str]:
    """As they are observed."""
    import holidays

    federal = holidays.country_holidays("US", years=year)
    found = {day: name for day, name in federal.items() if day.weekday() < _SATURDAY}
    # The library lists it only among government closures, with one-off ones that do not count.
    eighth = date(year, 10, 8)
    found[eighth + (-eighth.weekday() % 7) * DAY] = "Columbus Day"
    return found


@cache
def usual_holidays(year: int) -> dict[date, str]:
    """The federal ones, and the day after Thanksgiving. Unconfirmed."""
    federal = federal_holidays(year)
    thanksgivings = (day for day, name in federal.items() if "Thanksgiving" in name)
    return federal | {day + DAY: "Day after Thanksgiving" for day in thanksgivings}


class Calendar(NamedTuple):
    settings: Settings

    def holidays(self, year: int) -> list[Holiday]:
        removed = self.settings.removed_holidays
        names = {day: name for day, name in usual_holidays(year).items() if day not in removed}
        names |= {
            h.day: h.name for h in self.settings.added_holidays if h.day and h.day.year == year
        }
        return [Holiday(day, name) for day, name in sorted(names.items())]

    def holiday_on(self, day: date) -> Holiday | None:
        return next((each for each in self.holidays(day.year) if each.day == day), None)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < _SATURDAY and self.holiday_on(day) is None

    def after(self, day: date, business_days: int) -> date:
        """Counts from the day as day 0; backward for a negative count."""
        step = DAY if business_days > 0 else -DAY
        for _ in range(abs(business_days)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day

    def freeze_on(self, day: date) -> Freeze | None:
        return next((each for each in self.settings.freezes if each.covers(day)), None)

    def first_unfrozen(self, day: date) -> date:
        while self.freeze_on(day):
            day += DAY
        return day


def holidays_in_view(settings: Settings, years: Sequence[int]) -> list[Holiday]:
    """These years' holidays, and those that were added to any other year."""
    elsewhere = [h for h in settings.added_holidays if h.day and h.day.year not in years]
    return [*(each for year in years for each in Calendar(settings).holidays(year)), *elsewhere]


def with_holidays(settings: Settings, years: Sequence[int], rows: Sequence[Holiday]) -> Settings:
    """From `holidays_in_view`, edited. Only how they differ from the usual ones is kept."""
    if any(each.day is None for each in rows):
        raise InputError("A holiday needs a date. To remove one, delete its row.")
    usual = {Holiday(*each) for year in years for each in usual_holidays(year).items()}
    removed = [day for day in settings.removed_holidays if day.year not in years]
    removed += sorted(each.day for each in usual.difference(rows) if each.day)
    added = tuple(each for each in rows if each not in usual)
    return replace(settings, added_holidays=added, removed_holidays=tuple(removed))
