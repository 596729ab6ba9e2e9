"""CAISO's business days, as far as we know them, and the user's freeze periods."""

from dataclasses import dataclass
from datetime import date
from functools import cache

from core.model.settings import Freeze, Holiday, Settings
from core.model.trade_day import DAY

_SATURDAY = 5


@cache
def usual_holidays(year: int) -> dict[date, str]:
    """US federal holidays as observed, and the day after Thanksgiving. Unconfirmed."""
    import holidays

    federal = holidays.country_holidays("US", years=year)
    found = {day: name for day, name in federal.items() if day.weekday() < _SATURDAY}
    # The library lists it only among government closures, with one-off ones that do not count.
    eighth = date(year, 10, 8)
    found[eighth + (-eighth.weekday() % 7) * DAY] = "Columbus Day"
    for thanksgiving in federal.get_named("Thanksgiving"):
        found[thanksgiving + DAY] = "Day after Thanksgiving"
    return found


@dataclass(frozen=True, slots=True)
class Calendar:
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
