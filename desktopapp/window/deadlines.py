"""This module keeps track of the fleet's reporting deadlines, whatever is in view."""

from concurrent.futures import Future
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import StagecardError
from core.model.prices import PriceRow
from core.model.trade_day import DAY, FOREVER, now, this_minute, today
from core.workspace.attention import Attention
from core.workspace.card_needs import items_of_day
from core.workspace.due_items import DueItem, DueKind, resource_id_of
from desktopapp.session.session import Session
from desktopapp.widgets.background import is_background_work_running

_MS_BETWEEN_CHECKS = 500
_MAX_CHANGES_FOLLOWED = 50  # After a larger edit, such as an import, a search is quicker.


class _Reading(NamedTuple):
    """A reading holds what one visit to the store found."""

    resource_id: str | None  # None stands for a search of the fleet.
    plant_name: str
    items: list[DueItem]
    resource_ids: list[str]  # A search finds these resources to read.


class DeadlineWatcher(QObject):
    """The watcher knows every unmet deadline, and says when those that are urgent have changed.

    It reads one resource at a time off the GUI thread, and only while nothing is being saved. The
    cards that the user is typing on need no read, since the session has their deadlines. Time alone
    needs none either, until midnight.
    """

    changed = Signal()  # The urgent deadlines, or their time left, are different.

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.urgent: list[DueItem] = []  # The one to show comes first.
        self.plant_names: dict[str | None, str] = {}  # This has every resource with a deadline.
        self._items_by_resource: dict[str, list[DueItem]] = {}
        # These are resource IDs, each once. None stands for a search of the fleet.
        self._to_read: list[str | None] = [None]
        self._to_read_next_minute: set[str | None] = set()
        self._edits: list[Edit] = []
        self._is_reading = False
        self._minute = this_minute()
        self._shown_minute = self._minute
        self._today = today()
        self._timer = QTimer(self, interval=_MS_BETWEEN_CHECKS)
        self._timer.timeout.connect(self._check)
        self._timer.start()
        session.saved.connect(self._note_edit)
        session.changed_elsewhere.connect(lambda: self._queue(None))

    @property
    def is_up_to_date(self) -> bool:
        """Return whether nothing is waiting to be read."""
        return not (self._is_reading or self._to_read or self._edits)

    def _note_edit(self, edit: Edit) -> None:
        """Keep an edit for the next check, which waits for a pause in the typing."""
        self._edits.append(edit)
        self._timer.start()

    def _queue(self, *resource_ids: str | None) -> None:
        self._to_read = list(dict.fromkeys([*self._to_read, *resource_ids]))

    def _check(self) -> None:
        """Follow the clock and the user's edits, and start any read that is needed."""
        if this_minute() != self._minute:
            self._minute = this_minute()
            self._queue(*self._to_read_next_minute)
            self._to_read_next_minute = set()
        if today() != self._today:
            self._today = today()
            self._queue(None)
        # A read under way may date from before an edit, so the edit is applied after it.
        if not self._is_reading:
            while self._edits:
                self._apply(self._edits.pop())
            self._read_next()
        # One notice is to cover a whole search, but a silent store must not stop the countdown.
        if not self._is_reading or self._minute != self._shown_minute:
            self._publish()

    def _apply(self, edit: Edit) -> None:
        """Take an edit's deadlines from the day in view if it has them, or else have them read."""
        priced = self._session.priced_day
        if priced is None or len(edit.changes) > _MAX_CHANGES_FOLLOWED:
            self._queue(None)
            return
        for change in edit.changes:
            card = change.after
            if isinstance(card, Card) and card in priced.cards:
                self._follow_card_in_view(card, priced)
            elif not isinstance(change.value, PriceRow):
                # A card or a resource may have been given another ID.
                values = (value for value in (change.before, change.after) if value)
                self._queue(*(resource_id_of(value) or None for value in values))

    def _follow_card_in_view(self, card: Card, priced: PricedDay) -> None:
        resource_id = card.resource_id
        known = self._items_by_resource.get(resource_id, [])
        self._to_read_next_minute.add(resource_id)  # Its other days' cards may be affected.
        if priced.day in (today(), today() + DAY):
            self.plant_names[resource_id] = priced.resource.label
            self._items_by_resource[resource_id] = [
                *(item for item in known if item.place.card not in priced.card_statuses),
                *(item for item in items_of_day(priced, today()) if item.kind is DueKind.REPORT),
            ]
        elif card.concerns_day(today()) or any(item.place.card == card.key for item in known):
            self._queue(resource_id)

    def _read_next(self) -> None:
        session = self._session
        if self._to_read and not (session.entries.waiting or is_background_work_running()):
            self._is_reading = True
            read = partial(_read, session.workspace.attention, self._to_read.pop(0))
            session.worker.start(read, self._take)

    def _take(self, answer: Future[_Reading]) -> None:
        self._is_reading = False
        try:
            reading = answer.result()
        except StagecardError:
            # The status bar says that the store is failing. The known deadlines go on counting.
            self._to_read.clear()
            self._to_read_next_minute.add(None)
            return
        if reading.resource_id:
            self._items_by_resource[reading.resource_id] = reading.items
            self.plant_names[reading.resource_id] = reading.plant_name
        else:
            known = self._items_by_resource
            self._items_by_resource = {key: known.get(key, []) for key in reading.resource_ids}
            self._queue(*reading.resource_ids)
        if not self._edits:
            self._check()

    def _publish(self) -> None:
        items = (item for items in self._items_by_resource.values() for item in items)
        urgent = sorted((item for item in items if item.is_urgent), key=_prominence)
        is_new_minute = self._minute != self._shown_minute
        self._shown_minute = self._minute
        if urgent != self.urgent or (urgent and is_new_minute):
            self.urgent = urgent
            self.changed.emit()


def _read(attention: Attention, resource_id: str | None) -> _Reading:
    if resource_id is None:
        return _Reading(None, "", [], attention.resource_ids_with_open_cards())
    items = attention.deadline_items(resource_id)
    return _Reading(resource_id, attention.plant_name(resource_id) if items else "", items, [])


def _prominence(item: DueItem) -> timedelta:
    """Return a key that puts first the deadline nearest to now, so no old one hides a new one."""
    return abs((item.due or FOREVER) - now())
