"""This module derives a resource's registration on any date from its copies and requests."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from core.changes.field_changes import apply_changes, with_row_order
from core.changes.references import builds_on
from core.model.request import RequestPart, RequestState
from core.model.resource import Resource
from core.model.revision import CaisoCopy, Revision

_Source = CaisoCopy | RequestPart


class _Position(NamedTuple):
    """Copies and requests are applied in the order of their positions."""

    day: date
    ends_the_day: bool
    revision: int


@dataclass(frozen=True)
class MasterFile:
    """This holds one resource's copies and requests, and applies them in order of their dates.

    Of two that take effect on one day, the one that was recorded later is applied later. But a
    download holds all that takes effect on its day, so it stays last until another copy is made.
    """

    copies: Sequence[CaisoCopy] = ()
    parts: Sequence[RequestPart] = ()

    @cached_property
    def accepted(self) -> list[Revision]:
        """Return a revision for each copy and accepted request, in the order that they apply."""
        return _replay(sorted(self._settled, key=self._position))

    @cached_property
    def expected(self) -> list[Revision]:
        """Return the revisions as they will be if CAISO accepts every waiting request as asked."""
        if not self.waiting:
            return self.accepted
        positions = {source.revision: self._position(source) for source in self._settled}
        last_copy = max(map(self._position, self.copies), default=_Position(date.min, False, 0))
        for part in sorted(self.waiting, key=lambda part: part.revision):
            # Whatever date it asked for, it is not in the last copy, nor before what it needs.
            needed = [
                positions[other.revision]
                for other in self.parts
                if other.revision < part.revision
                and other.revision in positions
                and builds_on(part.changes, other.changes)
            ]
            positions[part.revision] = max(self._position(part), last_copy, *needed)
        sources = [*self._settled, *sorted(self.waiting, key=lambda part: part.revision)]
        return _replay(sorted(sources, key=lambda source: positions[source.revision]))

    @cached_property
    def revisions(self) -> list[Revision]:
        """Return a revision for each copy and each request that was ever sent, by number."""
        by_number = {revision.number: revision for revision in (*self.expected, *self.accepted)}
        for part in self.parts:
            if part.revision and part.revision not in by_number:
                base = self.nearest_registration(_date_and_number(part)[0])
                base = base or Resource(id=part.resource_id)
                by_number[part.revision] = _replay([part], base)[0]
        return [by_number[number] for number in sorted(by_number)]

    @property
    def waiting(self) -> list[RequestPart]:
        """Return the requests that are submitted and have no answer yet."""
        return self.in_state(RequestState.SUBMITTED)

    @property
    def latest_copy(self) -> CaisoCopy | None:
        return max(self.copies, key=_date_and_number, default=None)

    @property
    def as_accepted(self) -> Resource | None:
        """Return the registration once every accepted request is in effect, if there is one."""
        return self.accepted[-1].registration if self.accepted else None

    @property
    def as_sent(self) -> Resource | None:
        """Return the registration with the waiting requests too. The draft's rest is unsent."""
        return self.expected[-1].registration if self.expected else None

    @property
    def next_revision(self) -> int:
        sources: list[_Source] = [*self.copies, *self.parts]
        return max((source.revision for source in sources), default=0) + 1

    def in_state(self, state: RequestState) -> list[RequestPart]:
        return [part for part in self.parts if part.details.state is state]

    def in_effect(self, day: date) -> Revision | None:
        """Return the accepted revision that is in effect on a day, or None if none is yet."""
        for revision in reversed(self.accepted):
            if revision.effective <= day:
                return revision
        return None

    def registration_on(self, day: date) -> Resource | None:
        """Return the registration that is in effect on a day, or None if none is yet."""
        revision = self.in_effect(day)
        return revision.registration if revision else None

    def registrations_from(self, day: date) -> list[Resource]:
        """Return the registration in effect on a day, and each that is expected to follow it.

        Those that the latest copy has replaced are left out.
        """
        first_day = max(day, self.latest_copy.effective) if self.latest_copy else day
        current = self.in_effect(first_day)
        later = [
            revision
            for revision in (*self.accepted, *self.expected)
            if revision.effective > first_day or revision.state is RequestState.SUBMITTED
        ]
        return [revision.registration for revision in (current, *later) if revision]

    def nearest_registration(self, day: date) -> Resource | None:
        """Return the registration in effect on a day or, if that is too early, the first one."""
        first = self.expected[0].registration if self.expected else None
        return self.registration_on(day) or first

    def without_request(self, number: int) -> "MasterFile":
        return replace(self, parts=[part for part in self.parts if part.details.number != number])

    def with_part(self, part: RequestPart) -> "MasterFile":
        """Return the record with a request's part added, or put in place of the stored one."""
        return replace(self, parts=[*self.without_request(part.details.number).parts, part])

    def before_revision(self, number: int) -> "MasterFile":
        """Return the copies and requests that were recorded before the one with this revision."""
        return MasterFile(
            [copy for copy in self.copies if copy.revision < number],
            [part for part in self.parts if part.revision < number],
        )

    def _position(self, source: _Source) -> _Position:
        day, number = _date_and_number(source)
        is_download = isinstance(source, CaisoCopy) and bool(source.download)
        ends_the_day = is_download and not any(
            copy.effective == day and copy.revision > number for copy in self.copies
        )
        return _Position(day, ends_the_day, number)

    @property
    def _settled(self) -> list[_Source]:
        return [*self.copies, *self.in_state(RequestState.ACCEPTED)]


def after_part(registration: Resource | None, part: RequestPart) -> Resource | None:
    """Return a registration with a request's changes made, or None if it has nothing to change."""
    changed = apply_changes(registration, part.changes)
    return with_row_order(changed, part.row_order) if changed else None


def _date_and_number(source: _Source) -> tuple[date, int]:
    if isinstance(source, CaisoCopy):
        return source.effective, source.revision
    return source.details.expected or date.max, source.revision


def _replay(sources: Iterable[_Source], registration: Resource | None = None) -> list[Revision]:
    """Return the revision that each copy or request gives, after those before it."""
    revisions = []
    for source in sources:
        if isinstance(source, CaisoCopy):
            registration = source.registration
            state, submitted, author = RequestState.ACCEPTED, source.submitted, source.author
        else:
            registration = after_part(registration, source)
            details = source.details
            state, submitted, author = details.state, details.submitted, details.author
        if registration:
            revisions.append(
                Revision(
                    source=source,
                    registration=registration,
                    state=state,
                    effective=_date_and_number(source)[0],
                    submitted=submitted,
                    author=author,
                )
            )
    return revisions
