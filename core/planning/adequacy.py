"""This module finds what a resource adequacy (RA) obligation asks of each hour (Tariff 40).

It also finds when the monthly and annual RA plans are due.
"""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.adequacy import must_offer_exemption
from core.model.business_days import BusinessCalendar
from core.model.parameters import Parameters, shipped_parameters
from core.model.trade_day import DAY, Hour, month_start_after
from core.model.wording import list_text, mw_text
from core.outages.limits import intervals_between
from core.outages.substitutes import recorded_substitute_mw
from core.planning.schedule import Schedule

_ZERO = Decimal(0)


class HourObligation(NamedTuple):
    """This sets one hour's RA obligation against what the plant has, all in MW."""

    obligation: Decimal
    available: Decimal
    required_mw: Decimal  # Self-schedules, ancillary services and offers must add up to this.
    scheduled: Decimal  # This is what is self-scheduled.
    services: Decimal

    @property
    def short(self) -> Decimal:
        """Return the MW of the obligation that are not available."""
        return max(_ZERO, self.obligation - self.available)

    @property
    def must_offer(self) -> Decimal:
        """Return the MW left to offer after self-schedules and ancillary services."""
        return max(_ZERO, self.required_mw - self.scheduled - self.services)


def hourly_shortfalls(day: PricedDay) -> list[Decimal]:
    """Return, for each hour of the day, the MW of the RA obligation that are not available."""
    if not day.ra_obligation:
        return [_ZERO] * len(day.hours)
    return [max(_ZERO, day.ra_obligation - available) for available in day.available_mw]


def uncovered_shortfalls(day: PricedDay) -> dict[Hour, Decimal]:
    """Return the MW by which each hour falls short even with the cards' substitute capacity.

    A substitute counts while its card takes MW, and for no more than the card alone takes.
    """
    shortfalls = dict(zip(day.hours, hourly_shortfalls(day), strict=True))
    covered_cards = [card for card in day.cards if recorded_substitute_mw(card)]
    if covered_cards and any(shortfalls.values()):
        boundaries = [*(interval.start for _, interval in day.intervals), day.span[1]]
        full_mw = intervals_between(day.resource, [], day.span)[0].available_mw
        substitute_mw = [_ZERO] * len(day.intervals)
        for card in covered_cards:
            for index, alone in enumerate(intervals_between(day.resource, [card], boundaries)):
                taken_mw = full_mw - alone.available_mw
                substitute_mw[index] += min(recorded_substitute_mw(card), taken_mw)
        shortfalls = dict.fromkeys(day.hours, _ZERO)
        for (hour, interval), mw in zip(day.intervals, substitute_mw, strict=True):
            shortfalls[hour] = max(shortfalls[hour], day.ra_obligation - interval.available_mw - mw)
    return {hour: mw for hour, mw in shortfalls.items() if mw}


def substitutes_note(day: PricedDay) -> str:
    """Return a sentence that names the day's substitutes, which the hourly figures leave out."""
    substitutes = [
        f"{mw_text(mw)} from {card.substitute} for {card.title}"
        for card in day.cards
        if (mw := recorded_substitute_mw(card))
    ]
    if not substitutes:
        return ""
    return f"These are the plant's own MW, without the substitute of {list_text(substitutes)}."


def hourly_obligations(schedule: Schedule) -> list[HourObligation]:
    """Return what the RA obligation asks of each hour of the day.

    A contract smaller than PMin must still offer PMin (Tariff 40.4.3). A resource that need not
    offer can still fall short.
    """
    day = schedule.day
    obligation = day.ra_obligation
    must_offer = bool(obligation) and not must_offer_exemption(day.resource)
    hours = []
    for position, plan_hour in enumerate(schedule.hours):
        available = day.available_mw[position]
        plant_pmin = day.limits[None][position].pmin or _ZERO
        required = min(available, max(obligation, plant_pmin)) if must_offer else _ZERO
        self_schedule = schedule.self_schedule(position)
        scheduled = self_schedule.mw if self_schedule else _ZERO
        services = plan_hour.services or _ZERO
        hours.append(HourObligation(obligation, available, required, scheduled, services))
    return hours


def monthly_plan_due(month: date, parameters: Parameters, calendar: BusinessCalendar) -> date:
    """Return the day on which a month's RA plan is due.

    A dated setting gives the number of days before the month. If there is none, or the user has
    changed the lead in months, the rule of 2006 applies: the last business day of the month that
    many months before (the second, as shipped).
    """
    days_ahead = parameters.dated_value(month, "MONTHLY_PLAN_DAYS")
    lead_months = parameters.monthly_plan_lead
    if days_ahead is not None and lead_months == shipped_parameters().monthly_plan_lead:
        return month.replace(day=1) - int(days_ahead) * DAY
    day_after_due_month = month_start_after(month, 1 - lead_months)
    return calendar.add_business_days(day_after_due_month, -1)


def annual_plan_due(year: int, parameters: Parameters, calendar: BusinessCalendar) -> date:
    """Return the day, in the year before, on which a year's RA plan is due.

    A dated setting gives the month on whose last business day it is due. If there is none, or the
    user has changed the month in the parameters, it is due on the last day of that month.
    """
    dated_month = parameters.dated_value(date(year, 1, 1), "ANNUAL_PLAN_MONTH")
    previous_january = date(year - 1, 1, 1)
    is_shipped_month = parameters.annual_plan_month == shipped_parameters().annual_plan_month
    if dated_month is not None and is_shipped_month:
        day_after_due_month = month_start_after(previous_january, int(dated_month))
        return calendar.add_business_days(day_after_due_month, -1)
    return month_start_after(previous_january, parameters.annual_plan_month) - DAY
