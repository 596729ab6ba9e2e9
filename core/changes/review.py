"""A draft against its accepted revisions: its changes, and the dates that they are bound by."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise

from core.changes.differences import Difference, differences
from core.model.business_days import Calendar
from core.model.card import Card
from core.model.parameters import Parameters
from core.model.registered import election_of, held_after, registered_values
from core.model.resource import Resource
from core.model.revision import Revision
from core.model.trade_day import DAY, FIRST_DAY


@dataclass(frozen=True)
class Review:
    draft: Resource
    accepted: Sequence[Revision]  # in the order in which they take effect
    submit: date
    wanted: date | None
    parameters: Parameters
    calendar: Calendar
    passed_by_proxy: frozenset[str] = frozenset()  # elections with a cost that proxy has passed
    cards: Sequence[Card] = ()  # the user's own that run past the day of submission

    @property
    def baseline(self) -> Resource | None:
        return self.accepted[-1].registration if self.accepted else None

    @cached_property
    def changes(self) -> list[Difference]:
        return differences(self.baseline, self.draft, self.parameters)

    @property
    def is_fundamental(self) -> bool:
        return any(each.fundamental for each in self.changes)

    @property
    def notice(self) -> tuple[int, bool]:
        """How many days, and whether they are business days."""
        limits = self.parameters
        if self.is_fundamental:
            return limits.fundamental_notice_days, limits.notice_in_business_days
        return limits.ordinary_notice_days, True

    def notice_ends(self, submit: date) -> date:
        days, in_business_days = self.notice
        return self.calendar.after(submit, days) if in_business_days else submit + days * DAY

    @cached_property
    def last_fundamental(self) -> date | None:
        """When the latest fundamental change took effect. Registering as an MSG is one."""
        steps = pairwise([None, *self.accepted])
        for before, after in reversed(list(steps)):
            assert after is not None
            if after.is_existing:
                return None
            old = before.registration if before else None
            if any(d.fundamental for d in differences(old, after.registration, self.parameters)):
                return after.effective
        return None

    @property
    def spacing_ends(self) -> date | None:
        """The first day on which a fundamental change may follow the last."""
        if self.is_fundamental and self.last_fundamental:
            return self.last_fundamental + self.parameters.spacing_days * DAY
        return None

    @cached_property
    def lock_ends(self) -> date | None:
        """The first day on which every registered cost that the draft changes is free to."""
        since = [day for day in self._locked_since() if day > FIRST_DAY]
        return max(since) + self.parameters.cost_lock_days * DAY if since else None

    @property
    def window_ends(self) -> date | None:
        """The last day on which a newly registered cost may take effect."""
        is_new = registered_values(self.draft).items() - registered_values(self.baseline).items()
        if is_new and self.baseline:
            return self.calendar.after(self.submit, self.parameters.cost_window_days)
        return None

    @cached_property
    def earliest(self) -> date | None:
        """None with nothing to change. A submission in a freeze waits for its end."""
        if not self.changes:
            return None
        bounds = [self.notice_ends(self.calendar.first_unfrozen(self.submit)), *self._waits()]
        return self.calendar.first_unfrozen(max(bounds))

    @property
    def effective(self) -> date | None:
        return (self.wanted or self.earliest) if self.changes else None

    def last_day_to_submit(self, wanted: date) -> date | None:
        """A business day; None where no notice, however long, would get that date."""
        if self.calendar.freeze_on(wanted) or any(wanted < each for each in self._waits()):
            return None
        day, calendar = wanted, self.calendar
        while (
            not calendar.is_business_day(day)
            or calendar.freeze_on(day)
            or self.notice_ends(day) > wanted
        ):
            day -= DAY
        return day

    def _waits(self) -> list[date]:
        return [each for each in (self.spacing_ends, self.lock_ends) if each]

    def _locked_since(self) -> Iterator[date]:
        """When each registered cost took effect that the draft changes, gives up or returns to."""
        wanted = registered_values(self.draft)
        for key, held in held_after(self.accepted).items():
            is_early_switch = key not in wanted and election_of(key) in self.passed_by_proxy
            if wanted.get(key) != held.value and not is_early_switch:
                yield held.since
        # One that moved to proxy cost early stays there for the rest of its 30 days.
        standing = {*map(election_of, registered_values(self.baseline))}
        returning = {*map(election_of, wanted)} - standing
        for count in range(len(self.accepted)) if returning else ():
            earlier = held_after(self.accepted[:count]).items()
            yield from (held.since for key, held in earlier if election_of(key) in returning)
