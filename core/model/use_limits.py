"""Limits on a resource's starts, run-hours or output, and its use so far (Tariff 30.4.1.1.6)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from core.model.adequacy import Month
from core.model.curves import Number
from core.model.document import ResourceDocument
from core.model.fields import Column, code_list
from core.model.trade_day import DAY, month_after

STARTS, RUN_HOURS, MWH = "STARTS", "RUN_HOURS", "MWH"
_MONTHS_ROLLING = 12


@dataclass(frozen=True, slots=True)
class UseLimit:
    use: Annotated[str, Column("LIMIT_ON", "Limit on", codes="use", required=True)] = ""
    most: Annotated[Number, Column("USE_LIMIT_VALUE", "Limit", required=True)] = None
    period: Annotated[str, Column("PERIOD", "Per", codes="use_period", required=True)] = ""
    reason: Annotated[str, Column("LIMIT_REASON", "Reason", codes="use_reason")] = ""

    def window(self, day: date) -> tuple[date, date]:
        """The first and last days over which use counts against it on this day."""
        if self.period == "YEAR":
            return date(day.year, 1, 1), date(day.year, 12, 31)
        earlier = _MONTHS_ROLLING - 1 if self.period == "ROLLING_12" else 0
        return month_after(day, -earlier), month_after(day) - DAY


@dataclass(frozen=True, slots=True)
class Use:
    """Its amounts are named as the codes of what they count are, in lower case."""

    month: Month = None
    starts: Annotated[Number, Column("STARTS_USED", "Starts")] = None
    run_hours: Annotated[Number, Column("RUN_HOURS_USED", "Run-hours")] = None
    mwh: Annotated[Number, Column("MWH_USED", "MWh")] = None


@dataclass(frozen=True, kw_only=True)
class UseLimits(ResourceDocument):
    kind, noun = "use-limits", "use limits"

    limits: tuple[UseLimit, ...] = ()
    so_far: tuple[Use, ...] = ()

    def used(self, limit: UseLimit, day: date) -> Decimal:
        first, last = limit.window(day)
        within = (each for each in self.so_far if each.month and first <= each.month <= last)
        return sum(
            (getattr(each, limit.use.lower(), None) or Decimal(0) for each in within), Decimal(0)
        )

    def remaining(self, limit: UseLimit, day: date) -> Decimal | None:
        is_whole = limit.use in (STARTS, RUN_HOURS, MWH) and limit.period in code_list("use_period")
        return limit.most - self.used(limit, day) if is_whole and limit.most is not None else None
