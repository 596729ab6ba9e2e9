"""This module finds the submitted requests that CAISO's downloads show to have been made."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from core.changes.dependencies import premature_changes
from core.changes.field_changes import holds
from core.changes.master_file import MasterFile
from core.model.edit import Change
from core.model.errors import InputError
from core.model.request import ChangeRequest, RequestPart, RequestState
from core.model.revision import CaisoCopy


@dataclass(frozen=True)
class CompletedRequest:
    """A completed request has no answer recorded, but CAISO has made every one of its changes."""

    request: ChangeRequest
    master_files: Mapping[str, MasterFile]  # These are its resources' records, by ID.
    seen_on: date  # This is the date of the download that completes it.

    @property
    def number(self) -> int:
        return self.request.details.number

    @property
    def likely_effective(self) -> date:
        """Return the date that was asked for, or the download's if a copy rules that out."""
        wanted = min(self.request.details.wanted or self.seen_on, self.seen_on)
        for part in self.request.parts:
            for copy in self.master_files[part.resource_id].copies:
                has_all = all(holds(copy.registration, change) for change in part.changes)
                if copy.effective >= wanted and not has_all:
                    return self.seen_on
        return wanted


def is_shown_in(copy: CaisoCopy, part: RequestPart, master_file: MasterFile) -> bool:
    """Return whether a copy has every change of a submitted request."""
    # Of two requests that change one value, the second may only put the base's value back.
    base = master_file.registration_on(copy.effective)
    other_paths = [
        change.path
        for other in requests_not_in_effect(master_file, copy.effective)
        if other.details.number != part.details.number
        for change in other.changes
    ]
    return all(
        holds(copy.registration, change)
        and not (holds(base, change) and any(map(change.path.overlaps, other_paths)))
        for change in part.changes
    )


def requests_not_in_effect(master_file: MasterFile, day: date) -> list[RequestPart]:
    """Return the requests that wait, and those that are accepted from a date after this one."""
    accepted = master_file.in_state(RequestState.ACCEPTED)
    later = [part for part in accepted if (part.details.effective or day) > day]
    return [*later, *master_file.waiting]


def changes_to_accept(
    requests: Sequence[CompletedRequest], dates: Mapping[int, date]
) -> Iterator[Change[RequestPart]]:
    """Yield the changes that record some of the requests as accepted, from dates by number."""
    before: dict[str, MasterFile] = {}
    after: dict[str, MasterFile] = {}
    for completed in requests:
        effective = dates.get(completed.number)
        if effective is None:
            continue
        details = completed.request.details
        if effective > completed.seen_on:
            raise InputError(
                f"{details.label} is in the download of {completed.seen_on}, so it cannot have "
                "taken effect after that."
            )
        details = replace(details.in_state(RequestState.ACCEPTED), effective=effective)
        before |= completed.master_files
        for part in completed.request.parts:
            accepted = replace(part, details=details)
            master_file = after.get(part.resource_id, before[part.resource_id])
            after[part.resource_id] = master_file.with_part(accepted)
            yield Change(part, accepted)
    for resource_id, master_file in after.items():
        if numbers := premature_changes(master_file).keys() - premature_changes(
            before[resource_id]
        ):
            raise InputError(
                f"Request {min(numbers)} needs an earlier request for {resource_id}. Record that "
                "as accepted too, from the same date or before."
            )
