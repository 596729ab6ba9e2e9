"""This module collects what is due a few resources at a time, so that the window never waits."""

from collections.abc import Callable, Collection
from concurrent.futures import Future
from datetime import date
from functools import partial
from time import perf_counter
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from core.model.edit import Edit
from core.model.errors import StagecardError
from core.model.trade_day import today
from core.workspace.attention import Attention
from core.workspace.due_items import DueItem, rank_due_items, resource_id_of
from desktopapp.session.session import Session
from desktopapp.widgets.background import is_background_work_running

_BATCH_SECONDS = 0.015
_SECONDS_BETWEEN_SIGNALS = 0.7
_WAIT_MS = 100
_SMALL_FLEET_SIZE = 30


class _Batch(NamedTuple):
    """A batch is what one short spell of checking found."""

    # These are all the resources to check, likeliest first. Only a first batch has them.
    resource_ids: list[str] | None
    items_by_resource: dict[str | None, list[DueItem]]  # None is the whole fleet.
    error_text: str


class DueItemCollector(QObject):
    """The collector checks the fleet's resources for a day in short batches, off the GUI thread.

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
        self._run_number = 0  # A batch that was begun under an earlier number is out of date.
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

        A small fleet in a file has its first batch at once, so that its list does not flicker. Any
        other waits for the page to be painted.
        """
        self.stop()
        if (day, today()) != (self._day, self._checked_on):
            self._items_by_resource = {}
            self._up_to_date_ids.clear()
        self._day = day
        self._checked_on = today()
        self.error_text = ""
        self._last_signal_time = 0
        fleet = self._session.workspace.fleet()
        self._is_prioritised = False
        if len(fleet) <= _SMALL_FLEET_SIZE and not self._session.workspace.address.server:
            self._take_batch(self._next_batch_reader()())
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
        self._run_number += 1

    def _continue_when_store_is_free(self) -> None:
        """Start on the next batch, or wait a little if a background task is using the store."""
        if is_background_work_running():
            self._timer.start(_WAIT_MS)
            return
        run_number = self._run_number

        def take_if_current(batch: Future[_Batch]) -> None:
            if run_number == self._run_number:
                self._take_batch(batch.result())

        self._session.read_later(self._next_batch_reader(), take_if_current)

    def _next_batch_reader(self) -> Callable[[], _Batch]:
        """Return a function that reads the next batch, and shares nothing with the collector."""
        assert self._day is not None
        return partial(
            _read_batch,
            self._session.workspace.attention,
            self._day,
            self._pending_ids[::-1] if self._is_prioritised else None,
            frozenset(self._up_to_date_ids),
        )

    def _set_queue(self, resource_ids: list[str]) -> None:
        """Queue those of these resources that are not up to date, to be checked in this order."""
        self._pending_ids = [
            resource_id
            for resource_id in reversed(resource_ids)
            if resource_id not in self._up_to_date_ids
        ]
        self.total_count = len(resource_ids)

    def _take_batch(self, batch: _Batch) -> None:
        """Keep a batch's items, schedule the next batch, and signal now and then."""
        if batch.resource_ids is not None:
            self._items_by_resource = {
                resource_id: self._items_by_resource.get(resource_id, [])
                for resource_id in (None, *batch.resource_ids)
            }
            self._is_prioritised = True
        self._items_by_resource.update(batch.items_by_resource)
        self._up_to_date_ids.update(key for key in batch.items_by_resource if key is not None)
        if batch.resource_ids is not None:
            self._set_queue(batch.resource_ids)
        while self._pending_ids and self._pending_ids[-1] in self._up_to_date_ids:
            self._pending_ids.pop()
        self.error_text = batch.error_text
        has_more = bool(self._pending_ids) and not self.error_text
        if has_more:
            self._timer.start(0)
        if not has_more or perf_counter() - self._last_signal_time > _SECONDS_BETWEEN_SIGNALS:
            self._last_signal_time = perf_counter()
            self.progressed.emit()

    def _invalidate_edited_resources(self, edit: Edit) -> None:
        edited_ids = {resource_id_of(change.value) for change in edit.changes}
        if "" in edited_ids:
            self._up_to_date_ids.clear()
        else:
            self._up_to_date_ids.difference_update(edited_ids)


def _read_batch(
    attention: Attention, day: date, queue: list[str] | None, up_to_date_ids: Collection[str]
) -> _Batch:
    """Check the queued resources for a few milliseconds, or until a read fails.

    With no queue yet, first search the whole store for the resources to check, which include those
    known only from CAISO's report, and collect the fleet's own items.
    """
    resource_ids = None
    items: dict[str | None, list[DueItem]] = {}
    try:
        if queue is None:
            queue = attention.resource_ids_to_check(day)
            items[None] = list(attention.fleet_items(day))
            resource_ids = queue
        start_time = perf_counter()
        for resource_id in queue:
            if resource_id not in up_to_date_ids:
                items[resource_id] = attention.resource_items(resource_id, day)
                if perf_counter() - start_time > _BATCH_SECONDS:
                    break
    except StagecardError as error:
        return _Batch(resource_ids, items, str(error))
    return _Batch(resource_ids, items, "")
