"""This module computes edits to a resource's revisions, and lists the past changes to its draft.

A revision is a copy of the draft registration as it was submitted to CAISO, or accepted by it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from core.changes.differences import Difference, find_differences
from core.changes.review import ChangeReview
from core.model.edit import Change, Edit, JournalEntry
from core.model.errors import ConflictError, InputError
from core.model.resource import Resource
from core.model.revision import ChangeRequest, Revision, RevisionState
from core.rules.finding import Finding
from core.store.journal import current_user
from core.workspace import lookups
from core.workspace.use_cases import UseCases, require_unchanged, tracks_reads


class PastChange(NamedTuple):
    """A past change is one difference that an edit made to a draft, with its journal entry."""

    entry: JournalEntry
    difference: Difference
    is_creation: bool  # whether that edit created the resource


class Revisions(UseCases):
    """These use cases record that a draft was submitted to CAISO, and what CAISO answered."""

    def for_resource(self, resource_id: str) -> list[Revision]:
        """Return a resource's revisions, oldest first."""
        return self._store.documents(Revision, resource_id)

    def change_request(self, resource_id: str) -> ChangeRequest:
        """Return the dates chosen for submitting the draft, which are blank if none are stored."""
        stored = self._store.document(ChangeRequest, resource_id)
        return stored or ChangeRequest(resource_id=resource_id)

    def review_draft(self, draft: Resource) -> ChangeReview:
        """Return the draft's review against its latest accepted revision, on the chosen dates."""
        request = self.change_request(draft.id)
        return lookups.change_review(self._store, draft, request.submit, request.effective)

    def findings(self, review: ChangeReview) -> list[Finding]:
        """Return the findings on submitting the reviewed draft, errors first."""
        return lookups.submission_findings(self._store, review)

    @tracks_reads
    def edit_to_submit(self, review: ChangeReview) -> Edit:
        """Return an edit that records the reviewed draft as a submitted revision.

        Raise ConflictError if the draft or its accepted revisions have changed since the review.
        """
        if review.effective is None:
            raise InputError("The draft is the same as the latest accepted revision.")
        draft = review.draft
        require_unchanged(self._store, draft)
        if (
            lookups.change_review(self._store, draft, review.submit_date).accepted_revisions
            != review.accepted_revisions
        ):
            raise ConflictError(
                f"A revision of {draft.id} has just been accepted. Review it again."
            )
        revision = replace(
            self._next_revision(draft, review.effective), submitted=review.submit_date
        )
        return Edit.from_changes(
            f"Submit revision {revision.number}",
            Change(None, revision),
            self._change_to_clear_request(draft),
        )

    def edit_to_accept(self, revision: Revision, effective: date, existing: bool = False) -> Edit:
        """Return an edit that marks a revision as accepted from a date.

        `existing` means that CAISO already had this registration, so it is not a change.
        """
        accepted = replace(
            revision, state=RevisionState.ACCEPTED, effective=effective, is_existing=existing
        )
        return Edit.from_changes(f"Accept revision {revision.number}", Change(revision, accepted))

    def ids_without_revisions(self) -> list[str]:
        """Return the IDs of the registered resources that have no revision."""
        ids_with_revisions = self._store.document_owners(Revision)
        return [
            entry.id
            for entry in self._store.fleet()
            if not entry.limits_only and entry.id not in ids_with_revisions
        ]

    @tracks_reads
    def edit_to_accept_drafts(
        self, drafts: Sequence[Resource], effective: date, existing: bool
    ) -> Edit:
        """Return an edit that records each draft as an accepted revision from a date.

        `existing` means that CAISO already had these registrations, so they are not changes.
        """
        edits = [self._edit_to_accept_draft(draft, effective, existing) for draft in drafts]
        label = edits[0].label if len(edits) == 1 else f"Accept {len(edits):,} registrations"
        return Edit(label, tuple(change for edit in edits for change in edit.changes))

    def edit_to_import_as_existing(
        self, imported: Edit, drafts: Sequence[Resource], effective: date
    ) -> Edit:
        """Return an import's edit, extended to record the drafts as what CAISO already has.

        Each draft becomes revision 1, so none of them may have a revision yet.
        """
        changes = list(imported.changes)
        for draft in drafts:
            revision = Revision(
                resource_id=draft.id,
                number=1,
                state=RevisionState.ACCEPTED,
                registration=draft,
                effective=effective,
                author=current_user(),
                is_existing=True,
            )
            changes.append(Change(None, revision))
        return replace(imported, changes=tuple(changes))

    def drafts_without_revisions(self, drafts: Iterable[Resource]) -> list[Resource]:
        """Return those of the drafts that are registered, and have no revision."""
        ids_with_revisions = self._store.document_owners(Revision)
        return [
            draft
            for draft in drafts
            if not draft.limits_only and draft.id not in ids_with_revisions
        ]

    def awaiting_answer(self, draft: Resource) -> Revision | None:
        """Return the latest revision if it equals the draft and CAISO has yet to decide on it."""
        revisions = self._store.documents(Revision, draft.id)
        if not revisions:
            return None
        latest = revisions[-1]
        if latest.state is RevisionState.SUBMITTED and latest.registration == draft:
            return latest
        return None

    def edit_to_reject(self, revision: Revision) -> Edit:
        """Return an edit that marks a revision as rejected."""
        rejected = replace(revision, state=RevisionState.REJECTED)
        return Edit.from_changes(f"Reject revision {revision.number}", Change(revision, rejected))

    def edit_to_restore(self, draft: Resource, revision: Revision) -> Edit:
        """Return an edit that replaces the draft with a revision's registration."""
        return Edit.from_changes(
            f"Restore revision {revision.number}", Change(draft, revision.registration)
        )

    def draft_states(self, drafts: Iterable[Resource]) -> dict[str, str]:
        """Return each draft's state, by resource ID.

        It is the latest revision's state if the draft equals that, else 'limits-only' or 'draft'.
        """
        latest_by_id = {
            revision.resource_id: revision for revision in self._store.documents(Revision)
        }
        states: dict[str, str] = {}
        for draft in drafts:
            latest = latest_by_id.get(draft.id)
            if latest and latest.registration == draft:
                states[draft.id] = latest.state
            elif draft.limits_only:
                states[draft.id] = "limits-only"
            else:
                states[draft.id] = "draft"
        return states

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

    def _edit_to_accept_draft(self, draft: Resource, effective: date, existing: bool) -> Edit:
        """Return an edit that accepts the revision in which the draft was submitted, or a new one.

        Accepting the same draft again on the same date, or as existing, adds no second revision.
        """
        require_unchanged(self._store, draft)
        if draft.limits_only:
            raise InputError(
                f"{draft.id} is known only from CAISO's outage report. Register it first."
            )
        for revision in reversed(self._store.documents(Revision, draft.id)):
            if revision.registration != draft:
                break
            is_accepted = revision.state is RevisionState.ACCEPTED
            is_repeat = is_accepted and (existing or revision.effective == effective)
            if is_repeat or revision.state is RevisionState.SUBMITTED:
                return self.edit_to_accept(revision, effective, existing or revision.is_existing)
        accepted = replace(
            self._next_revision(draft, effective),
            state=RevisionState.ACCEPTED,
            is_existing=existing,
        )
        return Edit.from_changes(
            f"Accept revision {accepted.number}",
            Change(None, accepted),
            self._change_to_clear_request(draft),
        )

    def _next_revision(self, draft: Resource, effective: date) -> Revision:
        """Return the draft as a submitted revision with the next number, without storing it."""
        numbers = [revision.number for revision in self._store.documents(Revision, draft.id)]
        return Revision(
            resource_id=draft.id,
            number=max(numbers, default=0) + 1,
            state=RevisionState.SUBMITTED,
            registration=draft,
            effective=effective,
            author=current_user(),
        )

    def _change_to_clear_request(self, draft: Resource) -> Change[ChangeRequest]:
        """Return a change that deletes any dates that were chosen for submitting the draft."""
        return Change(self._store.document(ChangeRequest, draft.id), None)
