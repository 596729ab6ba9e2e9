"""This module keeps the fleet's drafts and their statuses up to date, a batch at a time."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from core.model.card import Card
from core.model.document import ResourceDocument
from core.model.edit import Edit
from core.model.errors import StagecardError
from core.model.outage import PublishedOutage
from core.model.progress import Progress
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns
from core.workspace.fleet_table import DraftStatus
from desktopapp.session.session import Session
from desktopapp.widgets.background import is_background_work_running, run_in_background

T = TypeVar("T")
_DRAFTS_AT_A_TIME = 100  # The first batch fills any screen.
_STATUSES_AT_A_TIME = 50
_MS_WHILE_BUSY = 50


class FleetDrafts(QObject):
    """This holds the registered resources' drafts, and reads the rest in the background.

    The rows in view are checked first. The window's own edits are applied without a read.
    """

    filled_in = Signal()  # More drafts or statuses have come, or a read has failed.

    def __init__(
        self, session: Session, parent: QObject, ids_in_view: Callable[[], list[str] | None]
    ) -> None:
        """`ids_in_view` returns None while the table is hidden, and then nothing is read."""
        super().__init__(parent)
        self._session = session
        self._use_cases = session.workspace.fleet_table
        self._ids_in_view = ids_in_view
        self.drafts: dict[str, Resource] = {}
        self.statuses: dict[str, DraftStatus] = {}  # A draft that has just changed has none.
        self._first_seen: dict[str, Resource] = {}
        self.unregistered_ids: list[str] = []
        self.template = TemplateColumns()
        self.version = 0  # It rises with each edit, so that a read from before that is dropped.
        self.error = ""  # This says why the background reads have stopped.
        self._unread_ids: list[str] = []
        self._checked_ids: set[str] = set()  # These resources' statuses are up to date.
        self._checked_day = session.focus.day
        self._is_outdated = True
        self._is_reading = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._read_next)
        session.saved.connect(self._apply)
        session.changed_elsewhere.connect(self._outdate)

    @property
    def has_all_drafts(self) -> bool:
        return not self._unread_ids

    @property
    def is_complete(self) -> bool:
        """Return whether every draft has been read and checked."""
        return self.has_all_drafts and self._checked_ids.issuperset(self.drafts)

    def is_edited(self, resource_id: str) -> bool:
        """Return whether a draft has changed since the table first had it."""
        return self.drafts[resource_id] != self._first_seen[resource_id]

    def update(self) -> None:
        """Read what the table cannot be shown without, and start on the rest."""
        self.error = ""
        if self._is_outdated:
            self._read_again()
        if self._checked_day != self._session.focus.day:
            self._checked_day = self._session.focus.day
            self._checked_ids.clear()
            self.version += 1
        self._timer.start(0)

    def read_all_drafts(self) -> None:
        """Read any drafts that are left, and wait for them."""
        if ids := self._unread_ids:
            self._add_drafts(ids, self._session.worker.run(partial(self._use_cases.drafts, ids)))

    def check_all(self) -> None:
        """Read and check any drafts that are left, and show the progress if that takes long."""
        self.read_all_drafts()
        drafts = self._unchecked(self.drafts)

        def check(progress: Progress) -> dict[str, DraftStatus]:
            statuses: dict[str, DraftStatus] = {}
            for start in range(0, len(drafts), _STATUSES_AT_A_TIME):
                progress("Checking the fleet", start / len(drafts))
                batch = drafts[start : start + _STATUSES_AT_A_TIME]
                statuses |= self._use_cases.statuses(batch, self._checked_day)
            return statuses

        if drafts:
            self._add_statuses(run_in_background("Checking the fleet", check))

    def _read_again(self) -> None:
        """Read the list of resources, and the drafts that were shown or else the first few."""
        run = self._session.worker.run
        ids, self.unregistered_ids = run(self._use_cases.resource_ids)
        self.template = run(self._session.workspace.registrations.template_columns)
        wanted_ids = ids if self.drafts else ids[:_DRAFTS_AT_A_TIME]
        drafts = run(partial(self._use_cases.drafts, wanted_ids))
        # A status is shown until the new one comes, unless it is of another draft.
        self.statuses = {
            resource_id: status
            for resource_id, status in self.statuses.items()
            if drafts.get(resource_id) == self.drafts[resource_id]
        }
        self.drafts = {}
        self._unread_ids = ids
        self._add_drafts(list(drafts), drafts)
        self._checked_ids.clear()
        self._is_outdated = False

    def _outdate(self) -> None:
        self._is_outdated = True
        self.version += 1

    def _apply(self, edit: Edit) -> None:
        """Take the drafts that an edit has stored, and note whose statuses it may have changed."""
        self.version += 1
        for before in edit.befores:
            if isinstance(before, Resource):
                self._first_seen.setdefault(before.id, before)
                self.drafts.pop(before.id, None)
                self.statuses.pop(before.id, None)
                self._checked_ids.discard(before.id)
        for after in edit.afters:
            if isinstance(after, Resource) and not after.limits_only:
                self.drafts[after.id] = after
                self._first_seen.setdefault(after.id, after)
        for value in (*edit.befores, *edit.afters):
            if isinstance(value, ResourceDocument):
                self._checked_ids.discard(value.resource_id)
            elif isinstance(value, TemplateColumns):
                self._is_outdated = True
            elif not isinstance(value, Resource | Card | PublishedOutage):  # prices or settings
                self._checked_ids.clear()

    def _read_next(self) -> None:
        ids_in_view = self._ids_in_view()
        if self._is_reading or self._is_outdated or ids_in_view is None:
            return
        if self._session.entries.waiting or is_background_work_running():
            self._timer.start(_MS_WHILE_BUSY)
            return
        drafts = self._unchecked(ids_in_view)
        if self._unread_ids and not drafts:
            ids = self._unread_ids[:_DRAFTS_AT_A_TIME]
            self._start(partial(self._use_cases.drafts, ids), partial(self._add_drafts, ids))
        elif drafts := drafts or self._unchecked(self.drafts)[:_STATUSES_AT_A_TIME]:
            check = partial(self._use_cases.statuses, drafts, self._checked_day)
            self._start(check, self._add_statuses)

    def _start(self, read: Callable[[], T], keep: Callable[[T], None]) -> None:
        """Read on another thread, and keep the result unless there has been an edit meanwhile."""
        version = self.version

        def finish(answer: Future[Any]) -> None:
            self._is_reading = False
            if version == self.version:
                try:
                    keep(answer.result())
                except StagecardError as error:
                    self.error = str(error)
                self.filled_in.emit()
            if not self.error:
                self._timer.start(0)

        self._is_reading = True
        self._session.worker.start(read, finish)

    def _unchecked(self, ids: Iterable[str]) -> list[Resource]:
        return [
            self.drafts[resource_id]
            for resource_id in dict.fromkeys(ids)
            if resource_id in self.drafts and resource_id not in self._checked_ids
        ]

    def _add_drafts(self, asked_ids: list[str], drafts: dict[str, Resource]) -> None:
        """Add newly read drafts. One that is here already may be what an entry started from."""
        asked = set(asked_ids)
        self._unread_ids = [unread for unread in self._unread_ids if unread not in asked]
        self.drafts = drafts | self.drafts
        self._first_seen = drafts | self._first_seen

    def _add_statuses(self, statuses: dict[str, DraftStatus]) -> None:
        self.statuses |= statuses
        self._checked_ids.update(statuses)
