"""This module collects what is due a few resources at a time, so that the window never freezes."""

from datetime import date
from time import perf_counter

from PySide6.QtCore import QObject, QTimer, Signal

from core.model.card import Card
from core.model.document import Document
from core.model.edit import Edit, StoredValue
from core.model.errors import StagecardError
from core.model.resource import Resource
from core.model.trade_day import today
from core.workspace.attention import DueItem, rank_due_items
from desktopapp.session.session import Session
from desktopapp.widgets.background import is_background_work_running

_BATCH_SECONDS = 0.015
_SECONDS_BETWEEN_SIGNALS = 0.7
_WAIT_MS = 100
_SMALL_FLEET_SIZE = 30


class DueItemCollector(QObject):
    """The collector checks the fleet's resources for a day in short batches, on the GUI thread.

    It keeps each resource's items, and checks a resource again only after an edit that may have
    changed them.
    """

    progressed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._day: date | None = None
        self._checked_on = today()  # What is due for a day depends on how near that day is.
        self._items_by_resource: dict[str | None, list[DueItem]] = {}  # None is the whole fleet.
        self._up_to_date_ids: set[str] = set()
        self._pending_ids: list[str] = []  # The next to check is at the end.
        self._is_prioritised = False
        self._last_signal_time = 0.0
        self.total_count = 0
        self.error_text = ""
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._continue_when_store_is_free)
        session.saved.connect(self._invalidate_edited_resources)
        session.changed_elsewhere.connect(self._up_to_date_ids.clear)

    @property
    def items(self) -> list[DueItem]:
        """Return all the items collected so far, most urgent first."""
        return rank_due_items(item for items in self._items_by_resource.values() for item in items)

    @property
    def is_done(self) -> bool:
        return self._is_prioritised and not self._pending_ids

    @property
    def checked_count(self) -> int:
        return self.total_count - len(self._pending_ids)

    def start(self, day: date) -> None:
        """Begin checking the fleet. A resource keeps its items of the same day until its turn.

        A small fleet's first batch runs at once. A large fleet's waits for the page to be painted.
        """
        if (day, today()) != (self._day, self._checked_on):
            self._items_by_resource = {}
            self._up_to_date_ids.clear()
        self._day = day
        self._checked_on = today()
        self.error_text = ""
        self._last_signal_time = 0
        fleet = self._session.workspace.fleet()
        self._is_prioritised = False
        if len(fleet) <= _SMALL_FLEET_SIZE:
            self._prioritise(day)
            self._check_batch()
            return
        fleet_ids = {entry.id for entry in fleet}
        self._items_by_resource = {
            resource_id: items
            for resource_id, items in self._items_by_resource.items()
            if resource_id is None or resource_id in fleet_ids
        }
        self._set_queue([entry.id for entry in fleet if not entry.limits_only])
        self._timer.start(_WAIT_MS)
        self.progressed.emit()

    def stop(self) -> None:
        self._timer.stop()

    def _continue_when_store_is_free(self) -> None:
        """Check the next batch, or wait a little if a background task is using the store."""
        if is_background_work_running():
            self._timer.start(_WAIT_MS)
        else:
            self._check_batch()

    def _set_queue(self, resource_ids: list[str]) -> None:
        """Queue those of these resources that are not up to date, to be checked in this order."""
        self._pending_ids = [
            resource_id
            for resource_id in reversed(resource_ids)
            if resource_id not in self._up_to_date_ids
        ]
        self.total_count = len(resource_ids)

    def _prioritise(self, day: date) -> None:
        """Queue the resources likeliest to need attention first, and collect the fleet's own items.

        This searches the whole store. It also adds resources known only from CAISO's report.
        """
        attention = self._session.workspace.attention
        resource_ids = attention.resource_ids_to_check(day)
        earlier_items = self._items_by_resource
        self._items_by_resource = {None: list(attention.fleet_items(day))}
        for resource_id in resource_ids:
            self._items_by_resource[resource_id] = earlier_items.get(resource_id, [])
        self._set_queue(resource_ids)
        self._is_prioritised = True

    def _check_batch(self) -> None:
        """Check resources for a few milliseconds, schedule the rest, and signal now and then."""
        assert self._day is not None
        start_time = perf_counter()
        attention = self._session.workspace.attention
        try:
            if not self._is_prioritised:
                self._prioritise(self._day)
            while self._pending_ids and perf_counter() - start_time < _BATCH_SECONDS:
                resource_id = self._pending_ids[-1]  # It stays pending if its check fails.
                self._items_by_resource[resource_id] = attention.resource_items(
                    resource_id, self._day
                )
                self._up_to_date_ids.add(self._pending_ids.pop())
        except StagecardError as error:
            self.error_text = str(error)
        has_more = bool(self._pending_ids) and not self.error_text
        if has_more:
            self._timer.start(0)
        if not has_more or start_time - self._last_signal_time > _SECONDS_BETWEEN_SIGNALS:
            self._last_signal_time = start_time
            self.progressed.emit()

    def _invalidate_edited_resources(self, edit: Edit) -> None:
        edited_ids = {_resource_id_of(change.value) for change in edit.changes}
        if "" in edited_ids:
            self._up_to_date_ids.clear()
        else:
            self._up_to_date_ids.difference_update(edited_ids)


def _resource_id_of(value: StoredValue) -> str:
    """Return the ID of the resource that a value belongs to, or "" if it bears on all of them."""
    match value:
        case Resource(id=owner) | Card(resource_id=owner) | Document(owner=owner):
            return owner
    return ""
