"""This module holds the Change requests page: a list beside the review of its selected item."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from core.costs.amount import Amount
from core.model.errors import InputError, StagecardError
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.wording import pluralize
from core.workspace.workspace import Workspace
from desktopapp.screens.master_file.requests import rows, versions
from desktopapp.screens.master_file.requests.buttons import ReviewButtons
from desktopapp.screens.master_file.requests.composer import Composer
from desktopapp.screens.master_file.requests.contents import (
    ListKey,
    PageContents,
    PageQuery,
    read_contents,
)
from desktopapp.screens.master_file.requests.reader import LatestReader
from desktopapp.screens.master_file.requests.request_list import RequestList, list_entries
from desktopapp.screens.master_file.requests.review_panel import PageView, ReviewPanel
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.derivation import show_derivation
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import column, make_splitter, panel, reveal

_THIS_PLANT = None
_SCOPES = [(_THIS_PLANT, "This plant"), ((), "Whole fleet")]
_VERSION_TASKS = {
    "Record what CAISO already &has…": versions.ask_to_record_copy,
    "Record the draft as &accepted…": versions.ask_to_accept_draft,
    "&Compare two versions…": versions.show_comparison,
    "&Restore a version as the draft…": versions.ask_to_restore,
    "&Who changed what…": versions.show_field_history,
}


class RequestsPage(Page):
    """This page makes requests of unsent changes, and follows each to CAISO's answer."""

    uses_trade_date = False
    manual_page = "change.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._reader = LatestReader(session, self._show_answer)
        self._composer = Composer(session, self, self._current_contents)
        self._contents: PageContents | None = None
        self._query_shown: PageQuery | None = None
        self._composer.changed.connect(self.invalidate)
        session.unsent_changes_requested.connect(self._show_unsent_changes)

    def build(self) -> None:
        composer = self._composer
        self._scope = DropDown("Plants", _SCOPES)
        self._scope.activated.connect(self.invalidate)
        self._list = RequestList()
        self._list.key_chosen.connect(composer.select)
        self._buttons = ReviewButtons(self.session, self, composer, self._discard_selected)
        buttons = self._buttons
        self._review = ReviewPanel(buttons.top, buttons.calendar, buttons.worth, buttons.bottom)
        review = self._review
        review.reason.textEdited.connect(composer.set_reason)
        # The answer to a tick is new rows, so it waits until Qt is done with the item.
        later = Qt.ConnectionType.QueuedConnection
        review.changes.tick_changed.connect(composer.set_tick, later)
        review.dates.submit_chosen.connect(composer.set_submit_date)
        review.dates.wanted_chosen.connect(composer.set_wanted_date)
        review.calendar_room.calendar.day_clicked.connect(composer.set_wanted_date)
        review.changes.row_opened.connect(lambda row: self._open(row.target))
        review.costs.row_opened.connect(lambda row: self._open(row.target))
        review.finding_opened.connect(self._open)
        review.changes.itemSelectionChanged.connect(self._enable_discard)

        reconcile = button("Reconcile a download…", self.session.reconciling_requested.emit)
        reconcile.setToolTip("Compare a newer download from CAISO with the record and the draft.")
        self._list.setMinimumWidth(170)
        side = panel(column(self._scope, self._list, reconcile, self._versions_button()))
        splitter = make_splitter("requests", (side, 230), (review, 880))
        splitter.setHandleWidth(12)
        self.setLayout(column(splitter, margin=6))

    @property
    def is_reading(self) -> bool:
        return self._reader.is_reading

    def refresh(self, draft: Resource) -> None:
        query = self._composer.query_for(self._resource_ids)
        self._reader.start(partial(_read_view, self.session.workspace, query))
        if self._reader.is_reading:
            self._review.show_reading()
            # What is on screen must not be ticked or typed in as if it were the new item.
            self._review.setEnabled(query.has_subject_of(self._query_shown))

    def shows_place(self, place: Place) -> bool:
        return place.table == WindowTable.CHANGES

    def key_views(self) -> list[QWidget]:
        return [self._review.changes, self._review.costs] if self._is_built else []

    def go_to(self, place: Place) -> None:
        """Show the plant's request that a place names or, if it names none, the unsent changes."""
        self._show_item(_THIS_PLANT, place.request)

    @property
    def _resource_ids(self) -> tuple[str, ...]:
        chosen: tuple[str, ...] | None = self._scope.value
        return (self.draft.id,) if chosen is _THIS_PLANT else chosen

    def _show_unsent_changes(self, resource_ids: tuple[str, ...]) -> None:
        self._show_item(resource_ids, None)

    def _show_item(self, scope: tuple[str, ...] | None, key: ListKey) -> None:
        reveal(self)
        self.ensure_built()
        chosen = [(scope, pluralize(len(scope), "chosen plant"))] if scope else []
        self._scope.set_options([*_SCOPES, *chosen])
        self._scope.value = scope
        self._composer.query_for(self._resource_ids)
        self._composer.select(key)
        self._list.setFocus(Qt.FocusReason.TabFocusReason)

    def _show_answer(self, answer: Future[PageView]) -> None:
        if self._is_stale:
            return  # The page is hidden, and is read again when it is next shown.
        self._hide_error_panel()
        try:
            view = answer.result()
        except StagecardError as error:
            self._contents = None
            self._show_error_panel(str(error))
            return
        contents = self._contents = view.contents
        self._query_shown = view.query
        if self._composer.follow(contents):
            return
        self._review.setEnabled(True)
        self._list.present(view.entries, contents.selected)
        self._review.present(view)
        if self._review.reason.text() != self._composer.reason:
            self._review.reason.setText(self._composer.reason)
        self._buttons.present(contents)
        self._enable_discard()

    def _current_contents(self) -> PageContents:
        """Return what the page shows, once any read that is under way has ended."""
        self._reader.finish()
        if self._contents is None:
            raise InputError("The change requests could not be read, so nothing was done.")
        return self._contents

    def _enable_discard(self) -> None:
        self._buttons.discard.setEnabled(bool(self._review.changes.selected_rows))

    def _discard_selected(self) -> None:
        selected = self._review.changes.selected_rows
        self._composer.discard({row.group for row in selected if row.group})

    def _open(self, target: Place | Amount | None) -> None:
        if isinstance(target, Amount):
            show_derivation(target)
        elif target and self.shows_place(target):
            self.session.handler_for(self._composer.show_calendar)()
        elif target and target.resource:
            self.session.handler_for(partial(self.session.go_to_place, target))()

    def _versions_button(self) -> QPushButton:
        """Return the button with the menu of tasks on the plant in view."""
        versions_button = QPushButton("Versions", autoDefault=False)
        menu = QMenu(versions_button)
        for text, task in _VERSION_TASKS.items():
            handler = self.session.handler_for(partial(self._run_on_draft, task))
            menu.addAction(action(menu, text, handler))
        versions_button.setMenu(menu)
        return versions_button

    def _run_on_draft(self, task: Callable[[Session, QWidget, Resource], None]) -> None:
        task(self.session, self, self.draft)


def _read_view(workspace: Workspace, query: PageQuery) -> PageView:
    contents = read_contents(workspace, query)
    return PageView(
        query,
        contents,
        list_entries(contents),
        rows.change_rows(contents),
        rows.cost_rows(contents),
        rows.finding_notes(contents),
    )
