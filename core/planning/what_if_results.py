"""This module holds the result of a what-if, and the words that go beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.model.errors import InputError
from core.model.wording import dollars, pluralize
from core.planning.day_by_day import PlannedDay, PlanTotals

ESTIMATE_NOTE = (
    "This is an optimistic estimate, by our reading: the plant takes prices as given, and knows "
    "each day's in advance. Cards and use limits are left out."
)
COST_NOTE = (
    "Profit is day-ahead energy revenue less proxy costs, whichever costs are elected. Opportunity "
    "costs, bid adders, markups and bid cost recovery are left out."
)
_FEWEST_DAYS_TO_COMPARE = 3  # Of two days, one always makes half of the difference.


def changes_name(request: int | None, is_ticked: bool) -> str:
    """Return how a sentence refers to the changes that are compared."""
    if is_ticked:
        return "the ticked part of the draft"
    return "the draft" if request is None else f"request {request}"


class NoLmpsError(InputError):
    """No day of the period has all of its LMPs, so a download may help."""


class SkippedDay(NamedTuple):
    """This is a day that was planned under neither registration."""

    day: date
    missing: str  # This names what the day lacks, such as "LMPs" or "gas price".


@dataclass(frozen=True)
class WhatIfOutcome:
    """This holds one registration's plans over a period."""

    label: str  # Such as "In effect", "Draft" or "With request 3".
    days: Mapping[date, PlannedDay]

    @cached_property
    def months(self) -> dict[date, PlanTotals]:
        """Return the totals of each month that has a planned day, by the month's first day."""
        months: dict[date, PlanTotals] = {}
        for day, planned in self.days.items():
            month = day.replace(day=1)
            months[month] = months.get(month, PlanTotals()) + planned.totals
        return months

    @cached_property
    def total(self) -> PlanTotals:
        return sum(self.months.values(), PlanTotals())


@dataclass(frozen=True)
class WhatIf:
    """A what-if compares the registration in effect with a changed one, over the same days."""

    resource_id: str
    node: str
    first: date
    last: date
    current: WhatIfOutcome
    draft: WhatIfOutcome
    skipped: Sequence[SkippedDay]
    notes: Sequence[str]  # Show them all. They say what was assumed, skipped or left out.
    request: int | None = None  # If this is given, `draft` has only that request's changes.
    warnings: Sequence[str] = ()  # These are the notes that belong beside the headline.
    is_ticked: bool = False  # If so, `draft` has only some of the unsent changes.

    @property
    def change(self) -> PlanTotals:
        """Return the draft's totals less those of the registration in effect."""
        return self.draft.total - self.current.total

    @property
    def monthly_changes(self) -> dict[date, PlanTotals]:
        """Return `change` for each month, by the month's first day."""
        current = self.current.months
        return {month: totals - current[month] for month, totals in self.draft.months.items()}

    @property
    def difference(self) -> Decimal:
        """Return what the change is worth: the draft's profit less the current one, in dollars."""
        return self.change.profit

    def difference_on(self, day: date) -> Decimal:
        """Return `difference` for one planned day."""
        return self.draft.days[day].totals.profit - self.current.days[day].totals.profit

    def midnight_note(self, day: date) -> str:
        """Return a sentence if only one of a day's two plans begins with the plant running."""
        is_off = [side.days[day].initial.state is None for side in (self.current, self.draft)]
        if is_off[0] == is_off[1]:
            return ""
        before, after = ("off" if off else "running" for off in is_off)
        return (
            f"The plant begins that day {before} with the registration in effect and {after} with "
            "the change. No day looks ahead, so part of the difference may come from that alone."
        )

    @property
    def one_day_note(self) -> str:
        """Return a warning if one day makes more than half of the difference, or else nothing."""
        if len(self.current.days) < _FEWEST_DAYS_TO_COMPARE or not self.difference:
            return ""
        day = max(self.current.days, key=lambda day: self.difference_on(day) / self.difference)
        if 2 * self.difference_on(day) / self.difference <= 1:
            return ""
        amount = dollars(self.difference_on(day))
        sentence = f"One day, {day}, makes most of the difference: {amount}."
        return f"{sentence} {self.midnight_note(day)}".strip()

    @property
    def days_skipped(self) -> int:
        return len(self.skipped)

    @property
    def summary(self) -> str:
        """Return one sentence that says what the change would have been worth."""
        subject = changes_name(self.request, self.is_ticked)
        amount = "the same as"
        if self.difference:
            direction = "more" if self.difference > 0 else "less"
            amount = f"{dollars(abs(self.difference))} {direction} than"
        return (
            f"With {subject}, {self.resource_id} would have earned {amount} with the registration "
            f"in effect, over {pluralize(len(self.current.days), 'day')} at {self.node}."
        )
