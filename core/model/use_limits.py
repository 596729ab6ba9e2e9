"""This module holds limits on starts, run-hours or MWh, and their use (draft tariff 30.4.1.1.6)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from core.model.adequacy import Month
from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column, code_list
from core.model.trade_day import DAY, month_start_after
from core.model.wording import first_few, month_text

# These are the things that a use limit can count.
STARTS = "STARTS"
RUN_HOURS = "RUN_HOURS"
MWH = "MWH"

_ROLLING_MONTHS = 12


@dataclass(frozen=True, slots=True)
class UseLimit:
    """A use limit caps the starts, run-hours or MWh in a month, a year or a rolling 12 months."""

    use: Annotated[str, Column("LIMIT_ON", "Limit on", codes="use", required=True)] = ""
    most: Annotated[Number, Column("USE_LIMIT_VALUE", "Limit", required=True)] = None
    period: Annotated[str, Column("PERIOD", "Per", codes="use_period", required=True)] = ""
    reason: Annotated[
        str, Column("LIMIT_REASON", "Reason", codes="use_reason", allows_own_words=True)
    ] = ""

    def period_dates(self, day: date) -> tuple[date, date]:
        """Return the first and last days of the limit's period that applies on this day."""
        if self.period == "YEAR":
            return date(day.year, 1, 1), date(day.year, 12, 31)
        months_back = _ROLLING_MONTHS - 1 if self.period == "ROLLING_12" else 0
        return month_start_after(day, -months_back), month_start_after(day) - DAY


@dataclass(frozen=True, slots=True)
class MonthlyUse:
    """This row records what a resource used in one month.

    Each amount's field is named by the code of what it counts, in lower case.
    """

    month: Month = None
    starts: Annotated[Number, Column("STARTS_USED", "Starts")] = None
    run_hours: Annotated[Number, Column("RUN_HOURS_USED", "Run-hours")] = None
    mwh: Annotated[Number, Column("MWH_USED", "MWh")] = None

    def amount(self, use: str) -> Decimal:
        """Return the starts, run-hours or MWh, as `use` says. A blank is 0."""
        return getattr(self, use.lower(), None) or Decimal(0)


@dataclass(frozen=True, kw_only=True)
class UseLimits(ResourceDocument):
    """This document holds a resource's use limits, and its monthly use so far."""

    kind = "use-limits"
    noun = "use limits"

    limits: tuple[UseLimit, ...] = ()
    so_far: tuple[MonthlyUse, ...] = ()

    def used_in_month(self, use: str, month: date) -> Decimal:
        """Return the starts, run-hours or MWh, as `use` says, that are recorded for a month."""
        return sum((row.amount(use) for row in self.so_far if row.month == month), Decimal(0))

    def used(self, limit: UseLimit, day: date, as_of: date | None = None) -> Decimal:
        """Return what was used before a day, in the limit's period that applies on that day.

        Given `as_of`, only use before that date counts. A month that had begun counts in full.
        """
        first, _ = limit.period_dates(day)
        until = min(day, as_of or day)
        rows = [row for row in self.so_far if row.month and first <= row.month < until]
        return sum((row.amount(limit.use) for row in rows), Decimal(0))

    def later_use_note(self, day: date) -> str:
        """Return a sentence on any use in the limits' periods that comes too late for this day."""
        months = {
            row.month
            for limit in self.limits
            for row in self.so_far
            if row.month and day <= row.month <= limit.period_dates(day)[1]
            if row.amount(limit.use)
        }
        if not months:
            return ""
        names = first_few([month_text(month) for month in sorted(months)], 3)
        note = f"The use entered for {names} is not counted, because it is not before {day}."
        if any(row.month == day.replace(day=1) != day for row in self.so_far):
            note += f" Use is kept by the month, so all that of {month_text(day)} is counted."
        return note

    def remaining(self, limit: UseLimit, day: date, as_of: date | None = None) -> Decimal | None:
        """Return what is left of a limit, which may be negative, or None if it is incomplete."""
        if limit.use not in (STARTS, RUN_HOURS, MWH) or limit.period not in code_list("use_period"):
            return None
        if limit.most is None:
            return None
        return limit.most - self.used(limit, day, as_of)
