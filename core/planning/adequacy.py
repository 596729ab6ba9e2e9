"""What a resource adequacy obligation asks of each hour, and when its plans are due (Tariff 40)."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.costs.day_costs import PricedDay
from core.model.business_days import Calendar
from core.model.parameters import Parameters, shipped_parameters
from core.model.trade_day import DAY, month_after
from core.planning.schedule import Schedule

_ZERO = Decimal(0)


class ObligedHour(NamedTuple):
    obligation: Decimal
    available: Decimal
    to_reach: Decimal  # what schedules, services and offers must come to between them
    scheduled: Decimal
    services: Decimal

    @property
    def short(self) -> Decimal:
        return max(_ZERO, self.obligation - self.available)

    @property
    def must_offer(self) -> Decimal:
        return max(_ZERO, self.to_reach - self.scheduled - self.services)


def shortfalls(day: PricedDay) -> list[Decimal]:
    if not day.obligation:
        return [_ZERO] * len(day.hours)
    return [max(_ZERO, day.obligation - each) for each in day.available_mw]


def obliged_hours(schedule: Schedule) -> list[ObligedHour]:
    """A contract smaller than PMin must still offer PMin (Tariff 40.4.3)."""
    day, obligation = schedule.day, schedule.day.obligation
    return [
        ObligedHour(
            obligation,
            available,
            min(available, max(obligation, limits.pmin or _ZERO)) if obligation else _ZERO,
            own.mw if (own := schedule.self_schedule(position)) else _ZERO,
            planned.services or _ZERO,
        )
        for position, (available, limits, planned) in enumerate(
            zip(day.available_mw, day.limits[None], schedule.hours, strict=True)
        )
    ]


def monthly_plan_due(month: date, limits: Parameters, calendar: Calendar) -> date:
    """Some days ahead or, as in 2006, the last business day of the second month before."""
    days = limits.on(month, "MONTHLY_PLAN_DAYS")
    if days is not None and limits.monthly_plan_lead == shipped_parameters().monthly_plan_lead:
        return month.replace(day=1) - int(days) * DAY
    return calendar.after(month_after(month, 1 - limits.monthly_plan_lead), -1)


def annual_plan_due(year: int, limits: Parameters, calendar: Calendar) -> date:
    month, year_before = limits.on(date(year, 1, 1), "ANNUAL_PLAN_MONTH"), date(year - 1, 1, 1)
    if month is not None and limits.annual_plan_month == shipped_parameters().annual_plan_month:
        return calendar.after(month_after(year_before, int(month)), -1)
    return month_after(year_before, limits.annual_plan_month) - DAY
