"""A draft against its accepted revisions: its changes, and the dates that they are bound by."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from core.changes.differences import Difference, differences
from core.model.business_days import Calendar
from core.model.card import Card
from core.model.parameters import Parameters
from core.model.resource import REGISTERED, Resource
from core.model.revision import Revision
from core.model.trade_day import DAY

_ELECTIONS = ("min_load_basis", "start_basis")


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
        since = [day for election in _ELECTIONS for day in self._locked_since(election)]
        return max(since) + self.parameters.cost_lock_days * DAY if since else None

    @property
    def window_ends(self) -> date | None:
        """The last day on which a newly registered cost may take effect."""
        is_new = any(
            _registered(self.draft, each).items() - _registered(self.baseline, each).items()
            for each in _ELECTIONS
        )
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

    def _locked_since(self, election: str) -> list[date]:
        """For each registered cost that the draft changes or gives up, when it took effect."""
        if getattr(self.draft, election) != REGISTERED and election in self.passed_by_proxy:
            return []
        held: dict[tuple[object, Decimal], date] = {}
        for revision in self.accepted:
            values = _registered(revision.registration, election).items()
            held = {each: held.get(each, revision.effective) for each in values}
        wanted = _registered(self.draft, election).items()
        return [since for each, since in held.items() if each not in wanted]


def _registered(resource: Resource | None, election: str) -> dict[object, Decimal]:
    """The values that are in use under one election."""
    if resource is None or getattr(resource, election) != REGISTERED:
        return {}
    values: dict[object, Decimal | None]
    if election == "min_load_basis":
        values = {stage.config_id: stage.min_load_cost for stage in resource.stages}
    else:
        values = {(s.config_id, n): r.cost for s in resource.stages for n, r in enumerate(s.starts)}
        values.update((each.ends, each.cost) for each in resource.transitions)
    return {key: value for key, value in values.items() if value is not None}
