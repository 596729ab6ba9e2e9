"""This module reviews a set of changes to one resource, and finds when they can take effect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from core.changes.dependencies import needed_requests
from core.changes.differences import Difference, describe_change, find_differences
from core.changes.field_changes import (
    apply_changes,
    holds,
    value_at,
    with_changes,
    with_row_order,
)
from core.changes.master_file import MasterFile, after_part
from core.changes.unsent import with_reasons_for_following
from core.model.bids import CostKey
from core.model.business_days import BusinessCalendar
from core.model.card import Card
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.parameters import Parameters
from core.model.registered import (
    election_field_name,
    registered_values,
    registered_values_with_dates,
)
from core.model.request import RequestPart
from core.model.resource import Resource
from core.model.revision import CaisoCopy
from core.model.trade_day import DAY, FIRST_DAY, date_range


class Notice(NamedTuple):
    """This is how long before it takes effect a change must be submitted."""

    days: int
    in_business_days: bool


@dataclass(frozen=True, kw_only=True)
class ChangeReview:
    """A review gives what some changes do to one resource, and the dates that they are bound by."""

    draft: Resource  # This may hold other changes too, which are no part of the review.
    field_changes: Sequence[FieldChange]
    master_file: MasterFile  # This holds every copy and request but the one under review.
    revision: int = 0  # A request that has been sent has a revision number.
    submit_date: date
    requested_date: date | None = None  # This is the effective date that the user asks for.
    parameters: Parameters
    calendar: BusinessCalendar
    row_order: Sequence[FieldPath] = ()
    held_until: date | None = None  # Another resource in the same request cannot be any earlier.
    # These are the election fields that cover a registered cost which proxy cost now exceeds.
    elections_passed_by_proxy: frozenset[str] = frozenset()
    cards: Sequence[Card] = ()  # These are the user's cards that run past the day of submission.

    @cached_property
    def baseline(self) -> Resource | None:
        """Return the registration on the effective date without these changes, if there is one."""
        return self._baseline_on(self.effective or date.max)

    @cached_property
    def proposed(self) -> Resource:
        """Return the registration that the workbook holds: the baseline with these changes."""
        return self._with_own_changes(self.baseline)

    @cached_property
    def changes(self) -> list[Difference]:
        """Return every difference from the baseline to the proposed registration."""
        if not self.field_changes:
            return []
        differences = find_differences(self.baseline, self.proposed, self.parameters)
        return with_reasons_for_following(differences, self.baseline, self.proposed)

    @cached_property
    def own_changes(self) -> list[Difference]:
        """Return `changes`, and then those that no workbook can hold for want of their record.

        The request that was to add that configuration or transition has failed.
        """
        registrations = [revision.registration for revision in self.master_file.revisions]
        stranded = []
        for change in self.field_changes:
            record = change.path.record
            if not change.path.field or value_at(self.proposed, record):
                continue
            if holder := next((item for item in registrations if value_at(item, record)), None):
                after = with_changes(holder, [change])
                stranded += describe_change(change, holder, after, self.parameters)
        return self.changes + [
            replace(item, place=replace(item.place, row=None, move=item.path.move))
            for item in stranded
        ]

    @cached_property
    def needed(self) -> list[RequestPart]:
        """Return the requests that must take effect first, and have not by the submission."""
        return [
            part
            for part in needed_requests(self._earlier_record, self.field_changes)
            if part.details.effective is None or part.details.effective > self.submit_date
        ]

    @cached_property
    def is_fundamental(self) -> bool:
        """Return whether a change is fundamental on the date that an ordinary one would get.

        What a value is changed from, and so by how much, can depend on the date.
        """
        if not self.field_changes:
            return False
        days = self.parameters.ordinary_notice_days
        soonest = self.calendar.add_business_days(self.submit_date, days)
        day = self.requested_date or max([soonest, *self._dates_to_follow()])
        baseline = self._baseline_on(day)
        differences = find_differences(baseline, self._with_own_changes(baseline), self.parameters)
        return any(difference.fundamental for difference in differences)

    @cached_property
    def _earlier_record(self) -> MasterFile:
        """Return what these changes may have to wait for, which no later request is part of."""
        if not self.revision:
            return self.master_file
        return self.master_file.before_revision(self.revision)

    def _baseline_on(self, day: date) -> Resource | None:
        if any(change.path == WHOLE_REGISTRATION for change in self.field_changes):
            return None
        baseline = self.master_file.nearest_registration(day)
        for part in self.needed:
            if part.details.effective is None or part.details.effective > day:
                baseline = after_part(baseline, part)
        baseline = baseline or self.draft
        # A later copy may hold a change already. The review still shows what it changed from.
        already_made = [
            change.reversed() for change in self.field_changes if holds(baseline, change)
        ]
        return with_changes(baseline, already_made) if already_made else baseline

    def _with_own_changes(self, baseline: Resource | None) -> Resource:
        changed = apply_changes(baseline, self.field_changes) or self.draft
        return replace(with_row_order(changed, self.row_order), id=self.draft.id)

    @property
    def notice(self) -> Notice:
        """Return the notice that the changes need."""
        parameters = self.parameters
        if self.is_fundamental:
            return Notice(parameters.fundamental_notice_days, parameters.notice_in_business_days)
        return Notice(parameters.ordinary_notice_days, in_business_days=True)

    def notice_ends(self, submit: date) -> date:
        """Return the day on which the notice period ends, for a submission on this day."""
        notice = self.notice
        if notice.in_business_days:
            return self.calendar.add_business_days(submit, notice.days)
        return submit + notice.days * DAY

    @cached_property
    def last_fundamental_date(self) -> date | None:
        """Return when the latest fundamental change takes effect, or None if there is none.

        Registering as an MSG is one, and so is a request that is only submitted. The search stops
        at a copy that the user recorded as what CAISO already had.
        """
        for revision in reversed(self._earlier_record.expected):
            source = revision.source
            if isinstance(source, CaisoCopy):
                if source.download:
                    continue
                return None
            undone = (change.reversed() for change in source.changes)
            previous = apply_changes(revision.registration, undone)
            changes = find_differences(previous, revision.registration, self.parameters)
            if any(change.fundamental for change in changes):
                return revision.effective
        return None

    @property
    def spacing_ends(self) -> date | None:
        """Return the first day on which a fundamental change may follow the last such change."""
        if self.is_fundamental and self.last_fundamental_date:
            return self.last_fundamental_date + self.parameters.spacing_days * DAY
        return None

    @cached_property
    def cost_lock_ends(self) -> date | None:
        """Return the day on which the last lock ends on a registered cost that is changed.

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

        None means that no registered cost is new, or that this is a first registration. The costs
        of a configuration or a transition that is being added have the fundamental change's dates.
        """
        baseline = self.baseline
        if baseline is None:
            return None
        new_costs = registered_values(self.proposed).items() - registered_values(baseline).items()
        if any(_exists_in(baseline, key) for key, _ in new_costs):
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
        """Return the earliest day on which the changes can take effect, or None if there are none.

        A submission during a freeze waits for the freeze to end.
        """
        if not self.field_changes:
            return None
        notice_ends = self.notice_ends(self.calendar.first_unfrozen_day(self.submit_date))
        return self.calendar.first_unfrozen_day(max([notice_ends, *self._waiting_period_ends()]))

    @property
    def effective(self) -> date | None:
        """Return the requested date, or else the earliest. It is None if nothing changes."""
        if not self.field_changes:
            return None
        return self.requested_date or self.earliest

    def last_day_to_submit(self, wanted: date) -> date | None:
        """Return the last business day to submit on, for the changes to take effect on `wanted`.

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
        """Return the days before which the changes cannot take effect, whatever their notice."""
        ends = [end for end in (self.spacing_ends, self.cost_lock_ends) if end]
        return ends + self._dates_to_follow()

    def _dates_to_follow(self) -> list[date]:
        """Return the dates of the requests that are needed, and of this one's other resources."""
        dates = [self.held_until, *(part.details.expected for part in self.needed)]
        return [day for day in dates if day]

    def _lock_starts(self) -> Iterator[date]:
        """Yield the start date of each registered cost that is changed, dropped or resumed."""
        revisions = self._earlier_record.expected
        as_sent = self._earlier_record.as_sent
        new_costs = registered_values(self._with_own_changes(as_sent))
        for key, cost in registered_values_with_dates(revisions).items():
            # A cost that proxy cost has passed may switch to proxy without waiting.
            is_early_switch = (
                key not in new_costs and election_field_name(key) in self.elections_passed_by_proxy
            )
            if new_costs.get(key) != cost.value and not is_early_switch:
                yield cost.since

        # A cost that switched to proxy early stays there for the rest of its 30 days.
        current_elections = {election_field_name(key) for key in registered_values(as_sent)}
        resumed_elections = {election_field_name(key) for key in new_costs} - current_elections
        if not resumed_elections:
            return
        for count in range(len(revisions)):
            for key, cost in registered_values_with_dates(revisions[:count]).items():
                if election_field_name(key) in resumed_elections:
                    yield cost.since


def _exists_in(registration: Resource, key: CostKey) -> bool:
    """Return whether the plant, configuration or transition that a cost is for is registered."""
    if key.target:
        return registration.transition(key.config or "", key.target) is not None
    return registration.stage(key.config) is not None
