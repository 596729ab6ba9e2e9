"""This module records drafts as what CAISO has, and lists a resource's revisions and past edits."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import count
from typing import NamedTuple

from core.changes.dependencies import premature_changes
from core.changes.differences import Difference, find_differences
from core.changes.field_changes import changes_between, row_order_of, with_changes, with_row_order
from core.changes.master_file import MasterFile
from core.changes.review import ChangeReview
from core.changes.unsent import chosen_changes
from core.model.edit import Change, Edit, JournalEntry, StoredValue
from core.model.errors import InputError
from core.model.field_change import WHOLE_REGISTRATION, FieldChange
from core.model.request import RequestDetails, RequestPart, RequestState
from core.model.resource import Resource
from core.model.revision import CaisoCopy, Revision
from core.model.wording import list_text
from core.rules.finding import Finding
from core.store.journal import current_user
from core.workspace import checks, lookups
from core.workspace.master_files import next_request_number, read_master_file, read_master_files
from core.workspace.request_reading import ChosenPaths
from core.workspace.requests import Requests, premature_message
from core.workspace.use_cases import UseCases, require_unchanged, tracks_reads


class PastChange(NamedTuple):
    """A past change is one difference that an edit made to a draft, with its journal entry."""

    entry: JournalEntry
    difference: Difference
    is_creation: bool  # whether that edit created the resource


class Revisions(UseCases):
    """These use cases read the dated versions of a registration, and record a draft as one."""

    def master_file(self, resource_id: str) -> MasterFile:
        """Return a resource's copies and requests, and the registrations that follow from them."""
        return read_master_file(self._store, resource_id)

    def master_files(self, resource_ids: Collection[str]) -> dict[str, MasterFile]:
        """Return the copies and requests of each of these resources, by ID."""
        return read_master_files(self._store, resource_ids)

    def for_resource(self, resource_id: str) -> list[Revision]:
        """Return a resource's revisions, by number."""
        return self.master_file(resource_id).revisions

    def submission_findings(self, review: ChangeReview) -> list[Finding]:
        """Return the findings on submitting one resource's reviewed changes, errors first."""
        return checks.submission_findings(self._store, review)

    def ids_without_revisions(self) -> list[str]:
        """Return the IDs of the registered resources that have no revision."""
        with_revisions = self._ids_with_revisions()
        return [
            entry.id
            for entry in self._store.fleet()
            if not entry.limits_only and entry.id not in with_revisions
        ]

    def drafts_without_revisions(self, drafts: Iterable[Resource]) -> list[Resource]:
        """Return those of the drafts that are registered, and have no revision."""
        with_revisions = self._ids_with_revisions()
        return [
            draft for draft in drafts if not draft.limits_only and draft.id not in with_revisions
        ]

    @tracks_reads
    def edit_to_record_copies(self, drafts: Sequence[Resource], effective: date) -> Edit:
        """Return an edit that records each draft as what CAISO already had on a date."""
        master_files = self._master_files_to_accept(drafts)
        changes: list[Change[StoredValue]] = []
        for draft in drafts:
            master_file = master_files[draft.id]
            changes += _changes_to_record_copy(master_file, draft, effective)
            # Nothing is unsent any more, so no draft request has anything left for this resource.
            changes += [Change(part, None) for part in master_file.in_state(RequestState.DRAFT)]
        subject = drafts[0].id if len(drafts) == 1 else f"{len(drafts):,} resources"
        return Edit.from_changes(f"Record CAISO's copy of {subject}", *changes)

    @tracks_reads
    def edit_to_accept_drafts(self, drafts: Sequence[Resource], effective: date) -> Edit:
        """Return an edit that accepts each resource's one waiting request, from a date.

        A resource with none gets a request of its unsent changes. One with several is refused.
        """
        master_files = self._master_files_to_accept(drafts)
        requests = Requests(self._store)
        waiting_numbers = set()
        new_numbers = count(next_request_number(self._store))
        changes: list[Change[StoredValue]] = []
        for draft in drafts:
            master_file = master_files[draft.id]
            numbers = [part.details.number for part in master_file.waiting]
            if len(numbers) > 1:
                raise InputError(
                    f"{draft.id} has requests {list_text([str(number) for number in numbers])} "
                    "waiting. Name the one that CAISO accepted, with `request accept`."
                )
            waiting_numbers.update(numbers)
            if not numbers:
                changes += self._changes_to_accept_unsent(
                    master_file, draft, effective, new_numbers
                )
        for number in sorted(waiting_numbers):
            changes += requests.edit_to_accept(requests.with_number(number), effective).changes
        subject = drafts[0].id if len(drafts) == 1 else f"{len(drafts):,} resources"
        return Edit.from_changes(f"Accept the changes to {subject}", *changes)

    def edit_to_import_as_existing(
        self, imported: Edit, drafts: Sequence[Resource], effective: date
    ) -> Edit:
        """Return an import's edit, extended to record the drafts as what CAISO already has.

        Each draft becomes revision 1, so none of them may have a revision yet.
        """
        copies = (Change(None, new_copy(MasterFile(), draft, effective)) for draft in drafts)
        return replace(imported, changes=(*imported.changes, *copies))

    def edit_to_restore(self, draft: Resource, revision: Revision) -> Edit:
        """Return an edit that replaces the draft with a revision's registration."""
        return Edit.from_changes(
            f"Restore revision {revision.number}", Change(draft, revision.registration)
        )

    @tracks_reads
    def edit_to_discard(self, drafts: Sequence[Resource], chosen: ChosenPaths) -> Edit:
        """Return an edit that takes back some unsent changes, with all that must go with them."""
        unsent = Requests(self._store).unsent(drafts)
        master_files = self.master_files(list(unsent))
        changes = []
        for draft in drafts:
            discarded = chosen_changes(unsent.get(draft.id, []), chosen[draft.id])
            if any(change.path == WHOLE_REGISTRATION for change in discarded):
                raise InputError(f"{draft.id} has no earlier registration to go back to.")
            after = with_changes(draft, [change.reversed() for change in discarded])
            if any(change.removes_record for change in discarded):
                after = with_row_order(after, row_order_of(master_files[draft.id].as_sent or after))
            changes.append(Change(draft, after))
        return Edit.from_changes("Discard unsent changes", *changes)

    def draft_states(self, drafts: Sequence[Resource]) -> dict[str, str]:
        """Return how far each draft has come with CAISO, by resource ID.

        It is the state of the request or the copy that it equals, else 'limits-only' or 'draft'.
        """
        master_files = read_master_files(self._store, [draft.id for draft in drafts])
        return {draft.id: _draft_state(master_files[draft.id], draft) for draft in drafts}

    def past_changes(self, draft: Resource, max_edits: int) -> list[PastChange]:
        """Return who changed which field of the draft and when, newest first."""
        parameters = lookups.settings(self._store).parameters
        changes = []
        after = draft
        for entry, before in self._store.earlier_drafts(draft.id, max_edits):
            for difference in find_differences(before, after, parameters):
                changes.append(PastChange(entry, difference, is_creation=before is None))
            if before:
                after = before
        return changes

    def _changes_to_accept_unsent(
        self, master_file: MasterFile, draft: Resource, effective: date, new_numbers: Iterator[int]
    ) -> list[Change[StoredValue]]:
        """Return the changes that store a draft's unsent changes as an accepted request, if any.

        They leave every draft request. One that is for this resource alone keeps its number.
        """
        changes = _changes_to_accept(master_file, draft, effective)
        if not changes:
            return []
        emptied = master_file.in_state(RequestState.DRAFT)
        requests = Requests(self._store)
        own_parts = (
            part for part in emptied if len(requests.with_number(part.details.number).parts) == 1
        )
        kept = next(own_parts, None)
        details = RequestDetails(
            number=kept.details.number if kept else next(new_numbers),
            state=RequestState.ACCEPTED,
            reason=kept.details.reason if kept else "",
            author=current_user(),
            effective=effective,
        )
        part = RequestPart(
            resource_id=draft.id,
            details=details,
            revision=master_file.next_revision,
            changes=tuple(changes),
            row_order=row_order_of(draft),
        )
        if path := premature_changes(master_file.with_part(part)).get(details.number):
            raise InputError(premature_message("The draft", draft.id, path))
        return [Change(kept, part), *(Change(old, None) for old in emptied if old is not kept)]

    def _ids_with_revisions(self) -> set[str]:
        sent = {part.resource_id for part in self._store.documents(RequestPart) if part.revision}
        return sent | self._store.document_owners(CaisoCopy)

    def _master_files_to_accept(self, drafts: Sequence[Resource]) -> dict[str, MasterFile]:
        """Return the drafts' records, or raise an error if a draft cannot be accepted as it is."""
        for draft in drafts:
            require_unchanged(self._store, draft)
            if draft.limits_only:
                raise InputError(
                    f"{draft.id} is known only from CAISO's outage report. Register it first."
                )
        return read_master_files(self._store, [draft.id for draft in drafts])


def new_copy(
    master_file: MasterFile, registration: Resource, effective: date, download: str = ""
) -> CaisoCopy:
    """Return a registration as a resource's next copy, without storing it."""
    return CaisoCopy(
        resource_id=registration.id,
        revision=master_file.next_revision,
        effective=effective,
        registration=registration,
        author=current_user(),
        download=download,
    )


def _changes_to_record_copy(
    master_file: MasterFile, draft: Resource, effective: date
) -> Iterator[Change[StoredValue]]:
    """Yield the changes that store a draft as a copy. Doing so again only corrects the date."""
    copy = new_copy(master_file, draft, effective)
    last = master_file.revisions[-1] if master_file.revisions else None
    if last and last.state is RequestState.ACCEPTED and _is_same(last.registration, draft):
        source = last.source
        if isinstance(source, CaisoCopy) and not source.download:
            yield Change(source, replace(source, effective=effective))
            return
        if isinstance(source, RequestPart) and source.details.submitted is None:
            # The draft was accepted as a change, and is now said to have been none.
            yield Change(source, None)
            copy = replace(copy, revision=source.revision)
    yield Change(None, copy)


def _changes_to_accept(
    master_file: MasterFile, draft: Resource, effective: date
) -> list[FieldChange]:
    """Return the unsent changes or, with none, the last revision's if this date is earlier.

    No other request's changes are brought forward with them.
    """
    on_day = master_file.registration_on(effective)
    if on_day is None:
        return changes_between(None, draft)
    if unsent := changes_between(master_file.as_sent, draft):
        return unsent
    last = max(master_file.accepted, key=lambda revision: revision.number)
    if last.effective <= effective:
        return []
    changes = changes_between(on_day, draft)
    if isinstance(last.source, CaisoCopy):
        return changes
    paths = [change.path for change in last.source.changes]
    return [change for change in changes if any(path.overlaps(change.path) for path in paths)]


def _draft_state(master_file: MasterFile, draft: Resource) -> str:
    if draft.limits_only:
        return "limits-only"
    last = master_file.revisions[-1] if master_file.revisions else None
    if last and last.state is not RequestState.WITHDRAWN and _is_same(last.registration, draft):
        return last.state
    if _is_same(master_file.as_sent, draft):
        return RequestState.SUBMITTED if master_file.waiting else RequestState.ACCEPTED
    return RequestState.DRAFT


def _is_same(registration: Resource | None, draft: Resource) -> bool:
    return not changes_between(registration, draft)
