"""This module compares a draft with its accepted revisions, and finds when it can take effect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from core.changes.differences import Difference, find_differences
from core.model.business_days import BusinessCalendar
from core.model.card import Card
from core.model.parameters import Parameters
from core.model.registered import (
    election_field_name,
    registered_values,
    registered_values_with_dates,
)
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.trade_day import DAY, FIRST_DAY, date_range


class Notice(NamedTuple):
    """This is how long before it takes effect a change must be submitted."""

    days: int
    in_business_days: bool


@dataclass(frozen=True)
class ChangeReview:
    """A review gives a draft's changes, and the dates that they are bound by."""

    draft: Resource
    accepted_revisions: Sequence[Revision]  # These are in the order in which they take effect.
    submit_date: date
    requested_date: date | None  # This is the effective date that the user asks for, if any.
    parameters: Parameters
    calendar: BusinessCalendar
    # These are the election fields that cover a registered cost which proxy cost now exceeds.
    elections_passed_by_proxy: frozenset[str] = frozenset()
    cards: Sequence[Card] = ()  # These are the user's cards that run past the day of submission.

    @property
    def baseline(self) -> Resource | None:
        """Return the last accepted registration, which the draft is compared with, if any."""
        return self.accepted_revisions[-1].registration if self.accepted_revisions else None

    @cached_property
    def changes(self) -> list[Difference]:
        """Return the differences from the last accepted registration to the draft."""
        return find_differences(self.baseline, self.draft, self.parameters)

    @property
    def is_fundamental(self) -> bool:
        """Return whether any of the draft's changes is fundamental."""
        return any(change.fundamental for change in self.changes)

    @property
    def notice(self) -> Notice:
        """Return the notice that the draft's changes need."""
        parameters = self.parameters
        if self.is_fundamental:
            return Notice(parameters.fundamental_notice_days, parameters.notice_in_business_days)
        return Notice(parameters.ordinary_notice_days, in_business_days=True)

    def notice_ends(self, submit: date) -> date:
        """Return the day on which the notice period ends, if the draft is submitted on this day."""
        notice = self.notice
        if notice.in_business_days:
            return self.calendar.add_business_days(submit, notice.days)
        return submit + notice.days * DAY

    @cached_property
    def last_fundamental_date(self) -> date | None:
        """Return when the latest fundamental change took effect, or None if there was none.

        Registering as an MSG is one. The search stops at a revision that CAISO already had.
        """
        for index in reversed(range(len(self.accepted_revisions))):
            revision = self.accepted_revisions[index]
            if revision.is_existing:
                return None
            previous = self.accepted_revisions[index - 1].registration if index > 0 else None
            changes = find_differences(previous, revision.registration, self.parameters)
            if any(change.fundamental for change in changes):
                return revision.effective
        return None

    @property
    def spacing_ends(self) -> date | None:
        """Return the first day on which a fundamental draft may follow the last such change."""
        if self.is_fundamental and self.last_fundamental_date:
            return self.last_fundamental_date + self.parameters.spacing_days * DAY
        return None

    @cached_property
    def cost_lock_ends(self) -> date | None:
        """Return the day on which the last lock ends on a registered cost that the draft changes.

        None means that no such cost is locked.
        """
        # A cost that CAISO already had dates from FIRST_DAY, and is not locked.
        lock_starts = [day for day in self._lock_starts() if day > FIRST_DAY]
        if not lock_starts:
            return None
        return max(lock_starts) + self.parameters.cost_lock_days * DAY

    @property
    def cost_window_ends(self) -> date | None:
        """Return the last day on which a newly registered cost may take effect.

        None means that the draft has no new registered cost, or is a first registration.
        """
        new_costs = registered_values(self.draft).items() - registered_values(self.baseline).items()
        if new_costs and self.baseline:
            return self.calendar.add_business_days(
                self.submit_date, self.parameters.cost_window_days
            )
        return None

    @property
    def first_day_to_submit(self) -> date | None:
        """Return the first day to submit on, if a new registered cost makes this day too soon.

        None means that the day of submission is not too soon. The cost's window gives way to any
        notice or freeze that is longer, or else no day at all would do.
        """
        effective = self.effective
        if not (effective and self.cost_window_ends and effective > self.cost_window_ends):
            return None
        last_day = self.last_day_to_submit(effective)
        if last_day is None or last_day <= self.submit_date:
            return None
        for day in date_range(self.submit_date, last_day):
            can_submit = self.calendar.is_business_day(day) and not self.calendar.freeze_on(day)
            window_ends = self.calendar.add_business_days(day, self.parameters.cost_window_days)
            if can_submit and effective <= window_ends:
                return day
        return last_day

    @cached_property
    def earliest(self) -> date | None:
        """Return the earliest day on which the draft can take effect, or None if it is unchanged.

        A submission during a freeze waits for the freeze to end.
        """
        if not self.changes:
            return None
        notice_ends = self.notice_ends(self.calendar.first_unfrozen_day(self.submit_date))
        return self.calendar.first_unfrozen_day(max([notice_ends, *self._waiting_period_ends()]))

    @property
    def effective(self) -> date | None:
        """Return the requested date, or else the earliest. It is None if nothing changes."""
        if not self.changes:
            return None
        return self.requested_date or self.earliest

    def last_day_to_submit(self, wanted: date) -> date | None:
        """Return the last business day to submit on, for the draft to take effect on `wanted`.

        None means that no notice, however long, would get that date.
        """
        if self.calendar.freeze_on(wanted):
            return None
        if any(wanted < end for end in self._waiting_period_ends()):
            return None
        day = wanted
        while (
            not self.calendar.is_business_day(day)
            or self.calendar.freeze_on(day)
            or self.notice_ends(day) > wanted
        ):
            day -= DAY
        return day

    def _waiting_period_ends(self) -> list[date]:
        """Return when the spacing of fundamental changes and the cost lock end, if they apply."""
        return [end for end in (self.spacing_ends, self.cost_lock_ends) if end]

    def _lock_starts(self) -> Iterator[date]:
        """Yield the start date of each registered cost that the draft changes, drops or resumes."""
        draft_costs = registered_values(self.draft)
        for key, cost in registered_values_with_dates(self.accepted_revisions).items():
            # A cost that proxy cost has passed may switch to proxy without waiting.
            is_early_switch = (
                key not in draft_costs
                and election_field_name(key) in self.elections_passed_by_proxy
            )
            if draft_costs.get(key) != cost.value and not is_early_switch:
                yield cost.since

        # A cost that switched to proxy early stays there for the rest of its 30 days.
        current_elections = {election_field_name(key) for key in registered_values(self.baseline)}
        resumed_elections = {election_field_name(key) for key in draft_costs} - current_elections
        if not resumed_elections:
            return
        for count in range(len(self.accepted_revisions)):
            for key, cost in registered_values_with_dates(self.accepted_revisions[:count]).items():
                if election_field_name(key) in resumed_elections:
                    yield cost.since
