"""This module checks a resource's record of use against its limits, with or without a plan."""

from datetime import date

from core.model.fields import code_list, fields_of
from core.model.place import Place, WindowTable
from core.model.trade_day import today
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.model.wording import first_few, month_text, number_text, uncapitalize
from core.rules.plans.months import repeated_months
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule


@rule(
    "use.limit-reached",
    WARNING,
    OUR_READING,
    "Some of each use limit remains in the period that contains the trade date.",
)
def limit_reached(use_limits: UseLimits, day: date) -> Breaches:
    for row, limit in enumerate(use_limits.limits):
        remaining = use_limits.remaining(limit, day)
        if remaining is None or remaining > 0:
            continue
        first, last = limit.period_dates(day)
        use = uncapitalize(code_list("use")[limit.use])
        excess = f"{number_text(-remaining)} over" if remaining else "all of"
        yield Breach(
            Place(
                use_limits.resource_id,
                table=WindowTable.USE_LIMITS,
                row=row,
                field=fields_of(UseLimit)["most"],
            ),
            f"The {use} from {first} to {last} come to {number_text(use_limits.used(limit, day))}, "
            f"which is {excess} the limit of {number_text(limit.most or 0)}. Check the limit and "
            "the use so far before the plant runs again.",
        )


@rule("use.future-month", WARNING, OUR_READING, "No use is entered for a month that has not begun.")
def future_month(use_limits: UseLimits, day: date) -> Breaches:
    # A trade date that is still to come may be planned with the use that is expected by then.
    latest = max(day, today())
    month_by_row = {
        row: use.month
        for row, use in enumerate(use_limits.so_far)
        if use.month and use.month > latest and (use.starts or use.run_hours or use.mwh)
    }
    if month_by_row:
        months = first_few([month_text(month) for month in month_by_row.values()], 3)
        yield Breach(
            Place(
                use_limits.resource_id,
                table=WindowTable.USE_SO_FAR,
                row=min(month_by_row),
                field=fields_of(MonthlyUse)["month"],
            ),
            f"The use entered for {months} is in the future, so it is not counted yet. Check the "
            "month.",
        )


@rule("use.duplicate-month", WARNING, OUR_READING, "The use so far has one row for each month.")
def duplicate_month(use_limits: UseLimits, _: date) -> Breaches:
    for month, rows in repeated_months(use.month for use in use_limits.so_far).items():
        yield Breach(
            Place(
                use_limits.resource_id,
                table=WindowTable.USE_SO_FAR,
                row=rows[-1],
                field=fields_of(MonthlyUse)["month"],
            ),
            f"{month_text(month)} has {len(rows)} rows of use, which are added together. Keep one "
            "row, with the month's total.",
        )
