"""This module holds what the user has chosen on the page, and turns that into a request."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.changes.request_review import RequestReview
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.request import RequestPart
from core.model.wording import pluralize
from desktopapp.screens.master_file.requests.contents import (
    ChangeGroup,
    ListKey,
    NewRequest,
    PageContents,
    PageQuery,
)
from desktopapp.screens.master_file.requests.life_cycle import build_and_save
from desktopapp.screens.master_file.requests.new_requests import NewRequests
from desktopapp.screens.master_file.requests.request_dates import ask_in_calendar
from desktopapp.session.session import Session


class Composer(QObject):
    """The composer keeps the selected item, and the ticks, reason and dates of a new request.

    It keeps them apart for each set of plants. A draft request is stored, so its own ticks and
    dates are saved as soon as they change.
    """

    changed = Signal()  # The page must be read again.

    def __init__(
        self, session: Session, page: QWidget, current_contents: Callable[[], PageContents]
    ) -> None:
        super().__init__(page)
        self._session = session
        self._page = page
        self._requests = session.workspace.requests
        self.current_contents = current_contents
        self._resource_ids: tuple[str, ...] = ()
        self._selected: ListKey = None
        self._new_requests = NewRequests(session.workspace)
        # This has what each request was made of, so that undoing it loses nothing that was typed.
        self._made_from: dict[int, NewRequest] = {}

    @property
    def reason(self) -> str:
        return self._new_request.details.reason

    def query_for(self, resource_ids: tuple[str, ...]) -> PageQuery:
        """Return what to read for these plants. Other plants than before open on Unsent changes."""
        if resource_ids != self._resource_ids:
            self._resource_ids = resource_ids
            self._selected = None
        return PageQuery(resource_ids, self._selected, self._new_request)

    def follow(self, contents: PageContents) -> bool:
        """Go back to Unsent changes if the selected item is gone. Return whether to read again."""
        lost, self._selected = self._selected, contents.selected
        if lost == contents.selected or not isinstance(lost, int) or lost not in self._made_from:
            return False
        self._keep(self._made_from.pop(lost))
        self.changed.emit()
        return True

    def select(self, key: ListKey) -> None:
        self._selected = key
        self.changed.emit()

    def set_reason(self, reason: str) -> None:
        new_request = self._new_request
        self._keep(replace(new_request, details=replace(new_request.details, reason=reason)))

    def set_tick(self, group: ChangeGroup, is_ticked: bool) -> None:
        self._choose({group: is_ticked})

    def set_submit_date(self, day: date | None) -> None:
        self._choose({}, submitted=day)

    def set_wanted_date(self, day: date | None) -> None:
        self._choose({}, wanted=day)

    def tick_kinds(self, *, ordinary: bool, fundamental: bool) -> None:
        """Tick the changes of the kinds that are asked for, and clear the other ticks."""
        groups = self.current_contents().groups
        self._choose(
            {
                group: fundamental if items[0].is_fundamental else ordinary
                for group, items in groups.items()
            }
        )

    def show_calendar(self) -> None:
        contents = self.current_contents()
        if review := self._review().deciding_review:
            day = ask_in_calendar(self._page, review, can_choose=contents.can_choose)
            if day:
                self.set_wanted_date(day)

    def discard(self, groups: Collection[ChangeGroup]) -> None:
        """Put these changes back to what was sent, as one undo step."""
        contents = self.current_contents()
        paths = contents.paths_in(groups)
        drafts = [contents.drafts[resource_id] for resource_id in paths]
        revisions = self._session.workspace.revisions
        build_and_save(self._session, partial(revisions.edit_to_discard, drafts, paths))
        items = [item for group in groups for item in contents.groups.get(group, ())]
        count = pluralize(sum(len(item.differences) for item in items), "change")
        self._session.announce(f"Discarded {count}. Undo brings back what is discarded.")

    def write_package(self) -> None:
        from desktopapp.workbooks.packages import write_package

        self._show_stored(write_package(self._session, self._page, self._review()))

    def submit(self) -> None:
        """Record the ticked changes as submitted, or raise InputError if they have errors."""
        review = self._review()
        if errors := [finding for finding in self.current_contents().findings if finding.is_error]:
            raise InputError(
                f"It has {pluralize(len(errors), 'error')}, so it is not recorded as submitted. "
                f"{errors[0].message}"
            )
        number = self._store(partial(self._requests.edit_to_submit, review))
        self._session.announce(
            f"Request {number} is recorded as submitted, for {review.effective}."
        )

    def save_draft(self) -> None:
        number = self._store(partial(self._requests.edit_to_save_draft, self._review()))
        self._session.announce(f"Request {number} is saved as a draft, to be sent later.")

    @property
    def _new_request(self) -> NewRequest:
        return self._new_requests.get(self._resource_ids)

    def _keep(self, new_request: NewRequest) -> None:
        self._new_requests.keep(self._resource_ids, new_request)

    def _review(self) -> RequestReview:
        """Return the review that is on screen, with the reason as it has been typed since."""
        contents = self.current_contents()
        review = contents.review
        if review is None or not review.reviews:
            raise InputError("Tick at least one change first.")
        if contents.request:
            return review
        return replace(review, details=replace(review.details, reason=self.reason))

    def _choose(self, ticks: Mapping[ChangeGroup, bool], **dates: Any) -> None:
        """Change some ticks or dates of the new request, or of the draft request that is shown."""
        if self._selected is None:
            chosen = self._new_request
            self._keep(NewRequest(replace(chosen.details, **dates), {**chosen.ticks, **ticks}))
        else:
            with self._session.reporting_errors():
                self._change_draft_request(ticks, dates)
        self.changed.emit()

    def _change_draft_request(
        self, ticks: Mapping[ChangeGroup, bool], dates: Mapping[str, Any]
    ) -> None:
        contents = self.current_contents()
        if not (contents.request and contents.can_choose):
            return
        ticked = {group for group in contents.groups if ticks.get(group, group in contents.ticked)}
        if not ticked:
            raise InputError("A request needs at least one change. Withdraw it instead.")
        details = replace(contents.request.details, **dates)
        review_ticked = partial(self._requests.review_unsent, contents.paths_in(ticked), details)
        build_and_save(self._session, lambda: self._requests.edit_to_save_draft(review_ticked()))

    def _store(self, build_edit: Callable[[], Edit]) -> int:
        """Save an edit that stores a request, show that request, and return its number."""
        edit = build_and_save(self._session, build_edit)
        parts = (change.after for change in edit.changes if isinstance(change.after, RequestPart))
        number = next(parts).details.number
        self._show_stored(number)
        return number

    def _show_stored(self, number: int | None) -> None:
        """Select the request that was just made, and begin the next one afresh."""
        if number and self._selected is None:
            self._made_from[number] = self._new_request
            self._keep(NewRequest())
            self.select(number)
