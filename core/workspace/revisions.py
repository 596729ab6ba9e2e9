"""Edits to a resource's revisions, and the history of its draft."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from core.changes.differences import Difference, differences
from core.changes.review import Review
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.revision import ChangeRequest, Revision, RevisionState
from core.store.journal import Entry, author
from core.store.store import Store
from core.workspace.lookups import settings


@dataclass(frozen=True, slots=True)
class PastChange:
    entry: Entry
    difference: Difference
    is_creation: bool


def submission(store: Store, planned: Review) -> Edit:
    if planned.effective is None:
        raise InputError("The draft is the same as the latest accepted revision.")
    draft = planned.draft
    sent = replace(_next(store, draft, planned.effective), submitted=planned.submit)
    return Edit.of(f"Submit revision {sent.number}", Change(None, sent), _fulfilled(store, draft))


def acceptance(revision: Revision, effective: date) -> Edit:
    after = replace(revision, state=RevisionState.ACCEPTED, effective=effective)
    return Edit.of(f"Accept revision {revision.number}", Change(revision, after))


def acceptance_of_draft(store: Store, draft: Resource, effective: date) -> Edit:
    """Accepts the revision in which this draft was submitted, or else makes one."""
    if draft.limits_only:
        raise InputError(f"{draft.id} is known only from CAISO's outage report. Register it first.")
    for revision in reversed(store.documents(Revision, draft.id)):
        if revision.registration != draft:
            break
        is_repeat = (revision.state, revision.effective) == (RevisionState.ACCEPTED, effective)
        if is_repeat or revision.state is RevisionState.SUBMITTED:
            return acceptance(revision, effective)
    new = replace(_next(store, draft, effective), state=RevisionState.ACCEPTED)
    return Edit.of(f"Accept revision {new.number}", Change(None, new), _fulfilled(store, draft))


def awaiting_answer(store: Store, draft: Resource) -> Revision | None:
    """The latest revision, if it is this very draft, and CAISO has yet to decide on it."""
    latest = store.documents(Revision, draft.id)[-1:]
    is_open = latest and latest[0].state is RevisionState.SUBMITTED
    return latest[0] if is_open and latest[0].registration == draft else None


def rejection(revision: Revision) -> Edit:
    after = replace(revision, state=RevisionState.REJECTED)
    return Edit.of(f"Reject revision {revision.number}", Change(revision, after))


def restoration(draft: Resource, revision: Revision) -> Edit:
    return Edit.of(f"Restore revision {revision.number}", Change(draft, revision.registration))


def resource_states(store: Store, drafts: Iterable[Resource]) -> dict[str, str]:
    """The state of the latest revision where the draft is still the same; else 'draft'."""
    latest = {each.resource_id: each for each in store.documents(Revision)}

    def state(draft: Resource) -> str:
        if (revision := latest.get(draft.id)) and revision.registration == draft:
            return revision.state
        return "limits-only" if draft.limits_only else "draft"

    return {draft.id: state(draft) for draft in drafts}


def past_changes(store: Store, draft: Resource, most_edits: int) -> list[PastChange]:
    """Who changed which field of the draft and when, newest first."""
    found, after, limits = [], draft, settings(store).parameters
    for entry, before in store.earlier_drafts(draft.id, most_edits):
        found += [
            PastChange(entry, each, before is None) for each in differences(before, after, limits)
        ]
        after = before or after
    return found


def _next(store: Store, draft: Resource, effective: date) -> Revision:
    numbers = (each.number for each in store.documents(Revision, draft.id))
    return Revision(
        resource_id=draft.id,
        number=max(numbers, default=0) + 1,
        state=RevisionState.SUBMITTED,
        registration=draft,
        effective=effective,
        author=author(),
    )


def _fulfilled(store: Store, draft: Resource) -> Change[ChangeRequest]:
    return Change(store.document(ChangeRequest, draft.id), None)
