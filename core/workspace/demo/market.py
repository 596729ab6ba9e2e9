"""This module makes up the demo's day plans, RA contracts and use of its use limits."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from pydantic import TypeAdapter

from core.model.adequacy import Adequacy, Contract, QualifyingCapacity
from core.model.plan import DayPlan, MidnightState, Offer, PlanHour
from core.model.trade_day import DAY, REPEATED_HE, hours_of, month_start_after
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.workspace.demo.fleet import Table
from core.workspace.demo.weather import random_for


def day_plan(table: Table, day: date, *, is_metered: bool) -> DayPlan:
    """Return a plant's plan and offers for a day, with meter readings if the day is over."""
    random = random_for(f"meter {table['of']}", day)
    hours = []
    for hour in hours_of(day):
        clock_ending = 2 if hour.ending == REPEATED_HE else hour.ending
        for run in table["runs"]:
            if run["hours"][0] <= clock_ending <= run["hours"][1]:
                mw = Decimal(run["mw"])
                error = Decimal(round(float(mw) * random.uniform(-0.12, 0.08))).scaleb(-1)
                metered = mw + error if is_metered else None
                hours.append(PlanHour(hour.ending, run.get("config"), mw, metered=metered))
    first = next((hour for hour in hours if hour.ending == 1), PlanHour(1, mw=Decimal(0)))
    return DayPlan(
        resource_id=table["of"],
        day=day,
        hours=tuple(sorted(hours, key=lambda hour: hour.ending)),
        midnight=MidnightState(first.config, first.mw),
        offers=TypeAdapter(tuple[Offer, ...]).validate_python(table["offers"]),
    )


def with_contracts(stored: Adequacy, table: Table, months: Sequence[date]) -> Adequacy:
    """Return the RA figures with the table's NQC and contracts, in each month that has neither."""
    known = {row.month for row in stored.capacities} | {row.month for row in stored.contracts}
    new_months = [month for month in months if month not in known]
    capacities = [QualifyingCapacity(month, Decimal(table["nqc"])) for month in new_months]
    contracts = [
        Contract(month, buyer, Decimal(mw))
        for month in new_months
        for buyer, mw in table["contracts"].items()
    ]
    return replace(
        stored,
        capacities=(*stored.capacities, *capacities),
        contracts=(*stored.contracts, *contracts),
    )


def use_limits(table: Table) -> UseLimits:
    """Return a plant's use limits, with no use recorded."""
    limits = TypeAdapter(tuple[UseLimit, ...]).validate_python(table["limits"])
    return UseLimits(resource_id=table["of"], limits=limits)


def with_use(stored: UseLimits, table: Table, months: Sequence[date], opened: date) -> UseLimits:
    """Return the use limits with the use before the day of opening, in months that have none."""
    known = {row.month for row in stored.so_far}
    rows = [_use_before(opened, table, month) for month in months if month not in known]
    return replace(stored, so_far=(*stored.so_far, *rows))


def with_use_updated(stored: UseLimits, table: Table, last_opened: date, opened: date) -> UseLimits:
    """Return the use limits with the days since added to their last month, if that is untouched."""
    month = last_opened.replace(day=1)
    earlier = _use_before(last_opened, table, month)
    later = _use_before(max(opened, last_opened), table, month)
    return replace(stored, so_far=tuple(later if row == earlier else row for row in stored.so_far))


def _use_before(day: date, table: Table, month: date) -> MonthlyUse:
    days = (min(month_start_after(month), day) - month) // DAY
    share_of_days = random_for(f"use {table['of']}", month).uniform(0.55, 0.85)
    starts = Decimal(round(days * share_of_days))
    run_hours = starts * table["hours_per_start"]
    return MonthlyUse(month, starts, run_hours, run_hours * table["mean_mw"])
