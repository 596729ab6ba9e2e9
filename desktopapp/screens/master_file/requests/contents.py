"""This module reads all that the Change requests page shows. It runs off the GUI thread."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from core.changes.dependencies import earlier_rejections
from core.changes.master_file import MasterFile
from core.changes.request_review import RequestReview
from core.changes.unsent import UnsentChange
from core.costs.moved_costs import MovedCost
from core.model.field_change import WHOLE_REGISTRATION, FieldPath
from core.model.parameters import Parameters
from core.model.request import ChangeRequest, RequestDetails, RequestState
from core.model.resource import Resource
from core.model.revision import CaisoCopy
from core.rules.finding import Finding
from core.workspace.workspace import Workspace


class ChangeGroup(NamedTuple):
    """This names the unsent changes of one resource that are ticked, and sent, together."""

    resource_id: str
    path: FieldPath


class CopyKey(NamedTuple):
    """This names the copies that have one date and one source, which the list shows as one."""

    effective: date
    download: str


# The list's items are a request's number, some of CAISO's copies, or None for the unsent changes.
ListKey = int | CopyKey | None


@dataclass(frozen=True)
class NewRequest:
    """This holds what the user has chosen so far for a request that is not stored yet."""

    details: RequestDetails = field(default_factory=RequestDetails)
    # This has only the ticks that the user has set or cleared.
    ticks: Mapping[ChangeGroup, bool] = field(default_factory=dict)


@dataclass(frozen=True)
class PageQuery:
    """A query says which plants the page lists, and which item of the list it shows."""

    resource_ids: tuple[str, ...]  # With none, it is the whole fleet.
    selected: ListKey
    new_request: NewRequest

    def has_subject_of(self, other: "PageQuery | None") -> bool:
        """Return whether another query is about the same item of the same plants."""
        return other is not None and replace(other, new_request=self.new_request) == self


@dataclass(frozen=True, kw_only=True)
class PageContents:
    """The contents are the plants' records, and the review of the item that is selected."""

    drafts: Mapping[str, Resource]
    master_files: Mapping[str, MasterFile]
    parameters: Parameters
    requests: Sequence[ChangeRequest]
    copies: Mapping[CopyKey, Sequence[CaisoCopy]]
    unsent: Mapping[str, Sequence[UnsentChange]]
    selected: ListKey = None
    request: ChangeRequest | None = None
    # These are the unsent changes that can be ticked, for a new request or a draft one.
    offered: Mapping[str, Sequence[UnsentChange]] = field(default_factory=dict)
    ticked: frozenset[ChangeGroup] = frozenset()
    # This gives the number of any other draft request that holds a group.
    held: Mapping[ChangeGroup, int] = field(default_factory=dict)
    review: RequestReview | None = None  # A copy has none.
    findings: Sequence[Finding] = ()
    costs: Sequence[MovedCost] = ()

    @property
    def can_choose(self) -> bool:
        """Return whether the changes and the dates of what is shown can still be chosen."""
        return self.review is not None and self.review.details.state is RequestState.DRAFT

    @cached_property
    def groups(self) -> dict[ChangeGroup, list[UnsentChange]]:
        """Return the changes that can be ticked, by group. A plant's ordinary ones come first."""
        groups = defaultdict(list)
        for resource_id, unsent in self.offered.items():
            for item in sorted(unsent, key=lambda item: item.is_fundamental):
                groups[ChangeGroup(resource_id, item.group)].append(item)
        return dict(groups)

    @cached_property
    def rejections(self) -> dict[tuple[str, FieldPath], int]:
        """Return the request in which CAISO rejected an unsent change, by resource ID and path."""
        return {
            (resource_id, path): number
            for resource_id, unsent in self.offered.items()
            if resource_id in self.master_files
            for path, number in earlier_rejections(
                self.master_files[resource_id], [item.change for item in unsent]
            ).items()
        }

    def paths_in(self, groups: Collection[ChangeGroup]) -> dict[str, list[FieldPath]]:
        """Return the paths of the changes in these groups, by resource ID."""
        paths: dict[str, list[FieldPath]] = defaultdict(list)
        for group, items in self.groups.items():
            if group in groups:
                paths[group.resource_id] += [item.change.path for item in items]
        return paths


def read_contents(workspace: Workspace, query: PageQuery) -> PageContents:
    """Return the page's contents. If the selected item is gone, the unsent changes are shown."""
    existing_ids = [entry.id for entry in workspace.fleet()]
    wanted_ids = set(query.resource_ids or existing_ids)
    ids = [resource_id for resource_id in existing_ids if resource_id in wanted_ids]
    drafts = workspace.drafts(ids) if ids else []
    master_files = workspace.revisions.master_files(ids)
    contents = PageContents(
        drafts={draft.id: draft for draft in drafts},
        master_files=master_files,
        parameters=workspace.parameters(),
        requests=workspace.requests.listed(query.resource_ids),
        copies=_grouped_copies(master_files.values()),
        unsent=workspace.requests.unsent(drafts),
    )
    if query.selected in contents.copies:
        return replace(contents, selected=query.selected)
    for request in contents.requests:
        if request.details.number == query.selected:
            return _with_checks(workspace, _with_request(workspace, contents, request))
    return _with_checks(workspace, _with_new_request(workspace, contents, query.new_request))


def _grouped_copies(master_files: Iterable[MasterFile]) -> dict[CopyKey, list[CaisoCopy]]:
    copies = defaultdict(list)
    for master_file in master_files:
        for copy in master_file.copies:
            copies[CopyKey(copy.effective, copy.download)].append(copy)
    return dict(copies)


def _with_request(
    workspace: Workspace, contents: PageContents, request: ChangeRequest
) -> PageContents:
    """Return the contents with the review of a stored request, over all its plants."""
    review = workspace.requests.review(request)
    contents = replace(contents, selected=request.details.number, request=request, review=review)
    if not contents.can_choose:
        return contents
    offered = workspace.requests.unsent(workspace.drafts(request.resource_ids))
    others = [other for other in contents.requests if other is not request]
    return replace(
        contents,
        offered=offered,
        ticked=frozenset(_groups_in_draft_requests([request], offered)),
        held=_groups_in_draft_requests(others, offered),
    )


def _with_new_request(
    workspace: Workspace, contents: PageContents, new_request: NewRequest
) -> PageContents:
    """Return the contents with the review of the unsent changes that are ticked.

    Three kinds wait for the user's own tick: what a draft request holds, what CAISO has rejected,
    and a first registration among several plants, which is more often a plant whose copy has not
    been recorded yet.
    """
    held = _groups_in_draft_requests(contents.requests, contents.unsent)
    contents = replace(contents, offered=contents.unsent, held=held)
    ticked = set()
    for group, items in contents.groups.items():
        is_first = items[0].change.path == WHOLE_REGISTRATION
        was_rejected = all(
            (group.resource_id, item.change.path) in contents.rejections for item in items
        )
        waits_for_tick = group in held or was_rejected or (is_first and len(contents.drafts) > 1)
        if new_request.ticks.get(group, not waits_for_tick):
            ticked.add(group)
    review = workspace.requests.review_unsent(contents.paths_in(ticked), new_request.details)
    return replace(contents, ticked=frozenset(ticked), review=review)


def _groups_in_draft_requests(
    requests: Iterable[ChangeRequest], unsent: Mapping[str, Sequence[UnsentChange]]
) -> dict[ChangeGroup, int]:
    """Return the number of the draft request that holds each group, for those that one does."""
    return {
        ChangeGroup(part.resource_id, item.group): request.details.number
        for request in requests
        if request.details.state is RequestState.DRAFT
        for part in request.parts
        for item in unsent.get(part.resource_id, ())
        if any(change.path.overlaps(item.change.path) for change in part.changes)
    }


def _with_checks(workspace: Workspace, contents: PageContents) -> PageContents:
    """Return the contents with the review's costs and, until it is answered, its findings."""
    review = contents.review
    assert review is not None
    findings = workspace.requests.findings(review) if is_open(review.details) else []
    return replace(contents, findings=findings, costs=workspace.requests.moved_costs(review))


def is_open(details: RequestDetails) -> bool:
    """Return whether a request is still to be sent, or still to be answered."""
    return details.can_become(RequestState.WITHDRAWN)
