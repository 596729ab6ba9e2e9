"""This module makes the review's buttons, and shows those that the life cycle allows."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from core.model.request import RequestState
from core.model.trade_day import today
from desktopapp.screens.master_file.requests import versions, wording
from desktopapp.screens.master_file.requests.composer import Composer
from desktopapp.screens.master_file.requests.contents import PageContents, is_open
from desktopapp.screens.master_file.requests.life_cycle import RequestTasks
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH


class ReviewButtons:
    """These are the buttons above a review, which tick, and those under it, which record."""

    def __init__(
        self, session: Session, page: QWidget, composer: Composer, discard: Callable[[], None]
    ) -> None:
        self._session = session
        self._page = page
        self._composer = composer
        tick = composer.tick_kinds
        self._all = self._button("Tick all", partial(tick, ordinary=True, fundamental=True))
        self._none = self._button("Tick none", partial(tick, ordinary=False, fundamental=False))
        self._ordinary = self._button(
            "Only ordinary", partial(tick, ordinary=True, fundamental=False)
        )
        self._fundamental = self._button(
            "Only fundamental", partial(tick, ordinary=False, fundamental=True)
        )
        self.discard = self._button("Discard", discard)
        self.discard.setToolTip("Put the selected changes back, with any that go with them.")
        self._record_copy = self._button("Record what CAISO already has…", self._ask_for_copy)
        self.top = [self._record_copy, self._all, self._none, self._ordinary, self._fundamental]
        self.top.append(self.discard)
        self.calendar = self._button("Show the calendar…", composer.show_calendar)
        self.worth = self._button("What is it worth?", self._show_worth)
        self.worth.setToolTip("Run the plant over past prices, with and without the change.")

        self._package = self._button("Write package…", composer.write_package)
        self._submit = self._button("Record as submitted", composer.submit)
        self._save = self._button("Save as a draft request", composer.save_draft)
        self._accept = self._request_button("CAISO accepted it…", RequestTasks.accept)
        self._accept_part = self._request_button("Partly accepted…", RequestTasks.accept_part)
        self._reject = self._request_button("CAISO rejected it", RequestTasks.reject)
        self._withdraw = self._request_button("Withdraw", RequestTasks.withdraw)
        self._reviewed = self._request_button("Mark as reviewed", RequestTasks.mark_reviewed)
        self._describe = self._request_button("Reason and reference…", RequestTasks.describe)
        # The last two stand apart, so that a double click on another cannot land on one of them.
        self.bottom: list[QPushButton | None] = [
            self._package,
            self._submit,
            self._accept,
            self._accept_part,
            self._save,
            self._describe,
        ]
        self.bottom += [self._reviewed, STRETCH, self._reject, self._withdraw]

    def present(self, contents: PageContents) -> None:
        """Show the buttons that apply to the selected item."""
        shown = self._for_request(contents) if contents.request else self._for_unsent(contents)
        kinds = [items[0].is_fundamental for items in contents.groups.values()]
        if len(kinds) > 1:
            shown += [self._all] if contents.request else [self._all, self._none]
        if len(set(kinds)) > 1:
            shown += [self._ordinary, self._fundamental]
        if contents.review and contents.review.details.is_pending_on(today()):
            shown += [self.worth] if contents.review.reviews else []
        for widget in (*self.top, *self.bottom, self.worth):
            if widget:
                widget.setVisible(widget in shown)

    def _for_unsent(self, contents: PageContents) -> list[QPushButton]:
        if not contents.offered:
            return []
        shown = [self._package, self._submit, self._save]
        unrecorded_ids = wording.unrecorded_ids(contents)
        if unrecorded_ids:
            shown.append(self._record_copy)
        if set(contents.offered) - set(unrecorded_ids):
            shown.append(self.discard)
        return shown

    def _for_request(self, contents: PageContents) -> list[QPushButton]:
        assert contents.review is not None
        details = contents.review.details
        is_accepted = details.state is RequestState.ACCEPTED
        self._accept.setText("Correct the date…" if is_accepted else "CAISO accepted it…")
        has_several = sum(len(item.field_changes) for item in contents.review.reviews) > 1
        applies = {
            self._submit: details.can_become(RequestState.SUBMITTED),
            self._accept: details.can_become(RequestState.ACCEPTED),
            self._accept_part: details.can_become(RequestState.ACCEPTED) and has_several,
            self._reject: details.can_become(RequestState.REJECTED),
            self._withdraw: details.can_become(RequestState.WITHDRAWN),
            self._reviewed: is_open(details) and not details.reviewer,
            self._package: is_open(details) or is_accepted,
            self._describe: True,
        }
        return [widget for widget, does_apply in applies.items() if does_apply]

    def _button(self, text: str, task: Callable[[], object]) -> QPushButton:
        return button(text, self._session.handler_for(task))

    def _request_button(self, text: str, task: Callable[[RequestTasks], None]) -> QPushButton:
        def run() -> None:
            if request := self._composer.current_contents().request:
                task(RequestTasks(self._session, self._page, request))

        return self._button(text, run)

    def _show_worth(self) -> None:
        """Open the what-if on the request or the ticked changes, asking which plant if need be."""
        contents = self._composer.current_contents()
        if not (contents.review and contents.review.reviews):
            return
        drafts = [review.draft for review in contents.review.reviews]
        resource_id = drafts[0].id
        if len(drafts) > 1:
            plant = DropDown("Plant", [(draft.id, draft.label) for draft in drafts])
            dialog = TaskDialog(self._page, "What is it worth?", "Open", lambda: None)
            if not dialog.run(form(plant)):
                return
            resource_id = plant.value
        self._session.change_focus(resource_id=resource_id)
        if self._session.focus.resource_id == resource_id:
            (review,) = (item for item in contents.review.reviews if item.draft.id == resource_id)
            ticked = frozenset(change.path for change in review.field_changes)
            request = contents.request
            self._session.what_if_requested.emit(request.details.number if request else ticked)

    def _ask_for_copy(self) -> None:
        contents = self._composer.current_contents()
        if unrecorded_ids := wording.unrecorded_ids(contents):
            draft = contents.drafts[unrecorded_ids[0]]
            versions.ask_to_record_copy(self._session, self._page, draft)
