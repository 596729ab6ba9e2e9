"""Edits to a resource's revisions, and the history of its draft."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from core.changes.differences import Difference, differences
from core.changes.review import Review
from core.model.edit import Change, Edit, Entry
from core.model.errors import ConflictError, InputError
from core.model.resource import Resource
from core.model.revision import ChangeRequest, Revision, RevisionState
from core.rules.finding import Finding
from core.store.journal import author
from core.workspace import lookups
from core.workspace.use_cases import UseCases, rely_on, tracks_reads


class PastChange(NamedTuple):
    entry: Entry
    difference: Difference
    is_creation: bool


class Revisions(UseCases):
    def of(self, resource_id: str) -> list[Revision]:
        """Oldest first."""
        return self._store.documents(Revision, resource_id)

    def request(self, resource_id: str) -> ChangeRequest:
        """The dates chosen for submitting the draft."""
        return self._store.document(ChangeRequest, resource_id) or ChangeRequest(
            resource_id=resource_id
        )

    def planned(self, draft: Resource) -> Review:
        """The draft against the latest accepted revision, on the dates chosen for it."""
        dates = self.request(draft.id)
        return lookups.review(self._store, draft, dates.submit, dates.effective)

    def findings(self, review: Review) -> list[Finding]:
        return lookups.submission_findings(self._store, review)

    @tracks_reads
    def submission(self, planned: Review) -> Edit:
        if planned.effective is None:
            raise InputError("The draft is the same as the latest accepted revision.")
        draft = planned.draft
        rely_on(self._store, draft)
        if lookups.review(self._store, draft, planned.submit).accepted != planned.accepted:
            raise ConflictError(
                f"A revision of {draft.id} has just been accepted. Review it again."
            )
        sent = replace(self._next(draft, planned.effective), submitted=planned.submit)
        return Edit.of(f"Submit revision {sent.number}", Change(None, sent), self._fulfilled(draft))

    def acceptance(self, revision: Revision, effective: date, existing: bool = False) -> Edit:
        after = replace(
            revision, state=RevisionState.ACCEPTED, effective=effective, is_existing=existing
        )
        return Edit.of(f"Accept revision {revision.number}", Change(revision, after))

    def unrecorded(self) -> list[str]:
        """The registered resources that have no revision."""
        recorded = self._store.owners(Revision)
        return [e.id for e in self._store.fleet() if not e.limits_only and e.id not in recorded]

    @tracks_reads
    def acceptance_of(self, drafts: Sequence[Resource], effective: date, existing: bool) -> Edit:
        edits = [self._acceptance_of_draft(each, effective, existing) for each in drafts]
        label = edits[0].label if len(edits) == 1 else f"Accept {len(edits):,} registrations"
        return Edit(label, tuple(change for each in edits for change in each.changes))

    def with_existing(self, imported: Edit, drafts: Sequence[Resource], effective: date) -> Edit:
        """An import that also records these drafts, which have no revision, as CAISO's own."""
        first = (
            Revision(
                resource_id=each.id,
                number=1,
                state=RevisionState.ACCEPTED,
                registration=each,
                effective=effective,
                author=author(),
                is_existing=True,
            )
            for each in drafts
        )
        return replace(imported, changes=(*imported.changes, *(Change(None, e) for e in first)))

    def without_any(self, drafts: Iterable[Resource]) -> list[Resource]:
        recorded = self._store.owners(Revision)
        return [each for each in drafts if not each.limits_only and each.id not in recorded]

    def awaiting_answer(self, draft: Resource) -> Revision | None:
        """The latest revision, if it is this very draft, and CAISO has yet to decide on it."""
        latest = self._store.documents(Revision, draft.id)[-1:]
        is_open = latest and latest[0].state is RevisionState.SUBMITTED
        return latest[0] if is_open and latest[0].registration == draft else None

    def rejection(self, revision: Revision) -> Edit:
        after = replace(revision, state=RevisionState.REJECTED)
        return Edit.of(f"Reject revision {revision.number}", Change(revision, after))

    def restoration(self, draft: Resource, revision: Revision) -> Edit:
        return Edit.of(f"Restore revision {revision.number}", Change(draft, revision.registration))

    def states(self, drafts: Iterable[Resource]) -> dict[str, str]:
        """The state of the latest revision where the draft is still the same; else 'draft'."""
        latest = {each.resource_id: each for each in self._store.documents(Revision)}

        def state(draft: Resource) -> str:
            if (revision := latest.get(draft.id)) and revision.registration == draft:
                return revision.state
            return "limits-only" if draft.limits_only else "draft"

        return {draft.id: state(draft) for draft in drafts}

    def past_changes(self, draft: Resource, most_edits: int) -> list[PastChange]:
        """Who changed which field of the draft and when, newest first."""
        found, after, limits = [], draft, lookups.settings(self._store).parameters
        for entry, before in self._store.earlier_drafts(draft.id, most_edits):
            found += [
                PastChange(entry, each, before is None)
                for each in differences(before, after, limits)
            ]
            after = before or after
        return found

    def _acceptance_of_draft(self, draft: Resource, effective: date, existing: bool) -> Edit:
        """Accepts the revision in which this draft was submitted, or else makes one."""
        rely_on(self._store, draft)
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
                return self.acceptance(revision, effective, existing or revision.is_existing)
        new = replace(
            self._next(draft, effective), state=RevisionState.ACCEPTED, is_existing=existing
        )
        return Edit.of(f"Accept revision {new.number}", Change(None, new), self._fulfilled(draft))

    def _next(self, draft: Resource, effective: date) -> Revision:
        numbers = (each.number for each in self._store.documents(Revision, draft.id))
        return Revision(
            resource_id=draft.id,
            number=max(numbers, default=0) + 1,
            state=RevisionState.SUBMITTED,
            registration=draft,
            effective=effective,
            author=author(),
        )

    def _fulfilled(self, draft: Resource) -> Change[ChangeRequest]:
        return Change(self._store.document(ChangeRequest, draft.id), None)
