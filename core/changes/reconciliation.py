"""This module holds a whole download as it was reconciled, and the choices made about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from core.changes.completed_requests import CompletedRequest
from core.changes.dependencies import changes_in_force
from core.changes.field_changes import changes_in_record, holds
from core.changes.master_file import MasterFile
from core.changes.reconciling import ReconciledValue, ReconcileOutcome, merged_draft
from core.changes.value_texts import field_label, path_code, path_subject, value_text
from core.model.errors import InputError
from core.model.field_change import FieldPath
from core.model.request import RequestDetails
from core.model.resource import Resource
from core.model.revision import CaisoCopy
from core.model.wording import first_few, list_text, pluralize

CONFLICTS_TOPIC = "conflicts"  # An answer under this topic settles every conflict one way.
_MAX_FIELDS_NAMED = 4
_MAX_CONFLICTS_NAMED = 50


class ConflictChoice(StrEnum):
    """A choice says whose value the draft keeps."""

    MINE = "mine"
    CAISO = "caiso"


@dataclass(frozen=True)
class ReconciledResource:
    """This holds one resource of a download, with what the store had for it."""

    copy: CaisoCopy
    stored_draft: Resource | None
    master_file: MasterFile
    base: Resource | None
    values: Sequence[ReconciledValue]

    @property
    def is_repeat(self) -> bool:
        """Return whether the same copy is stored already, with nothing recorded on top of it."""
        latest = self.master_file.latest_copy
        if latest is None or latest.effective != self.copy.effective:
            return False
        return latest.registration == self.base == self.copy.registration

    @cached_property
    def undone_requests(self) -> dict[FieldPath, RequestDetails]:
        """Return the accepted request whose change the download takes back, by path."""
        revisions = [
            item for item in self.master_file.accepted if item.effective <= self.copy.effective
        ]
        return {
            change.path: part.details
            for part, change in changes_in_force(revisions)
            if holds(self.copy.registration, change.reversed())
        }


class ReconciledLine(NamedTuple):
    """A line is one reconciled value of one resource, as users read it."""

    resource: ReconciledResource
    value: ReconciledValue

    @property
    def resource_id(self) -> str:
        return self.resource.copy.resource_id

    @property
    def key(self) -> tuple[str, FieldPath]:
        return self.resource_id, self.value.path

    @property
    def undone_request(self) -> RequestDetails | None:
        """Return the accepted request that set this value, if CAISO has the old one."""
        return self.resource.undone_requests.get(self.value.path)

    @property
    def subject(self) -> str:
        registrations = self.resource.stored_draft, self.resource.copy.registration
        return path_subject(self.value.path, *registrations, self.resource.base)

    @property
    def texts(self) -> tuple[str, str, str]:
        """Return the base, CAISO's value and the user's."""
        value = self.value
        base_text = value_text(value.path, value.base)
        return base_text, self._side_text(value.theirs), self._side_text(value.mine)

    def _side_text(self, side: Any) -> str:
        """Return one side's value. For a whole record, it says what that side has done to it."""
        path, base = self.value.path, self.value.base
        if path.field or base is None:
            return value_text(path, side)
        if side is None:
            return "removed"
        changed = [field_label(change.path) for change in changes_in_record(path, base, side)]
        if self.value.transitions and not changed:
            return f"{value_text(path, side)}; kept, with its transitions"
        details = f"; changed: {first_few(changed, _MAX_FIELDS_NAMED)}" if changed else ""
        return value_text(path, side) + details


@dataclass(frozen=True)
class Reconciliation:
    """A reconciliation holds the outcomes for a download, and gives the changes that store it."""

    day: date
    resources: Mapping[str, ReconciledResource]  # by ID
    completed_requests: Sequence[CompletedRequest] = ()
    choices: Mapping[tuple[str, FieldPath], ConflictChoice] = field(default_factory=dict)

    @cached_property
    def lines(self) -> list[ReconciledLine]:
        """Return every reconciled value, with the conflicts first and the user's own last."""
        order = list(ReconcileOutcome)
        lines = [
            ReconciledLine(resource, value)
            for resource in self.resources.values()
            for value in resource.values
        ]
        return sorted(lines, key=lambda line: order.index(line.value.outcome))

    @property
    def conflicts(self) -> list[ReconciledLine]:
        return [line for line in self.lines if line.value.is_conflict]

    @property
    def undecided(self) -> list[ReconciledLine]:
        return [line for line in self.conflicts if line.key not in self.choices]

    @property
    def summary(self) -> str:
        """Return a sentence that counts the outcomes."""
        outcomes = [line.value.outcome for line in self.lines]
        nouns = {
            ReconcileOutcome.CONFLICT: ("conflict", "conflicts"),
            ReconcileOutcome.THEIRS: ("change of CAISO's", "changes of CAISO's"),
            ReconcileOutcome.AGREED: ("agreed change", "agreed changes"),
            ReconcileOutcome.MINE: ("change of yours", "changes of yours"),
        }
        counts = [
            pluralize(outcomes.count(outcome), *nouns[outcome])
            for outcome in nouns
            if outcome in outcomes
        ]
        return f"Reconciled as of {self.day}: {list_text(counts) or 'no differences'}."

    def choosing(self, lines: Sequence[ReconciledLine], choice: ConflictChoice) -> "Reconciliation":
        """Return the reconciliation with these conflicts settled one way."""
        return replace(self, choices={**self.choices, **{line.key: choice for line in lines}})

    def settled(self, answer: str) -> "Reconciliation":
        """Return it with every conflict settled by the answer, or raise InputError if none is."""
        if not answer:
            if self.undecided:
                raise UnsettledConflictsError(self)
            return self
        try:
            choice = ConflictChoice(answer.strip().casefold())
        except ValueError as error:
            raise InputError(f"Conflicts are settled by mine or caiso, not by {answer}.") from error
        return self.choosing(self.conflicts, choice)

    def merged_drafts(self) -> dict[str, Resource]:
        """Return each resource's new draft, by ID. An undecided conflict has the user's value."""
        return {resource_id: self._merged_draft(resource_id) for resource_id in self.resources}

    def new_copies(self) -> list[CaisoCopy]:
        return [resource.copy for resource in self.resources.values() if not resource.is_repeat]

    def _merged_draft(self, resource_id: str) -> Resource:
        resource = self.resources[resource_id]
        draft = resource.stored_draft
        if draft is None or draft.limits_only:
            return resource.copy.registration
        taken = {
            value.path
            for value in resource.values
            if self.choices.get((resource_id, value.path)) is ConflictChoice.CAISO
        }
        return merged_draft(draft, resource.values, taken)


class UnsettledConflictsError(InputError):
    """CAISO and the user have changed a value differently, and nobody has chosen between them."""

    def __init__(self, reconciliation: Reconciliation) -> None:
        conflicts = reconciliation.undecided
        lines = [_describe_conflict(line) for line in conflicts[:_MAX_CONFLICTS_NAMED]]
        if unnamed := conflicts[_MAX_CONFLICTS_NAMED:]:
            lines.append(f"And {pluralize(len(unnamed), 'more conflict')}.")
        lines.append(
            f"Nothing was stored. Say whose values to keep with --choose {CONFLICTS_TOPIC}=mine or "
            f"{CONFLICTS_TOPIC}=caiso, or choose one by one in the window."
        )
        super().__init__("\n".join(lines))
        self.reconciliation = reconciliation


def _describe_conflict(line: ReconciledLine) -> str:
    base, theirs, mine = (text or "blank" for text in line.texts)
    return (
        f"{line.resource_id}, {line.subject} ({path_code(line.value.path)}) is in conflict. "
        f"Base: {base}. CAISO's: {theirs}. Yours: {mine}."
    )
