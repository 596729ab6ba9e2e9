"""Gathers what is due a few resources at a time, so that a large fleet never holds the window."""

from datetime import date
from time import perf_counter

from PySide6.QtCore import QObject, QTimer, Signal

from core.model.card import Card
from core.model.document import Document
from core.model.edit import Edit, Stored
from core.model.errors import StagecardError
from core.model.resource import Resource
from core.workspace.attention import DueItem, ranked
from desktopapp.session.session import Session
from desktopapp.widgets.background import is_working

_SECONDS_AT_ONCE, _SECONDS_BETWEEN_NEWS, _MS_WHILE_BUSY = 0.015, 0.7, 100
_FEW = 30


class Survey(QObject):
    advanced = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._day: date | None = None
        self._found: dict[str | None, list[DueItem]] = {}
        self._current: set[str] = set()
        self._waiting: list[str] = []  # last first
        self._is_in_order = False
        self._told, self.total, self.failure = 0.0, 0, ""
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._go_on)
        session.saved.connect(self._absorb)
        session.outdated.connect(self._current.clear)

    @property
    def items(self) -> list[DueItem]:
        return ranked(item for some in self._found.values() for item in some)

    @property
    def is_done(self) -> bool:
        return self._is_in_order and not self._waiting

    @property
    def left(self) -> int:
        return len(self._waiting)

    def start(self, day: date) -> None:
        """Until a resource is looked at again, what was known of it on the same day stays."""
        if day != self._day:
            self._found = {}
            self._current.clear()
        self._day, self.failure, self._told = day, "", 0
        fleet, self._is_in_order = self._session.workspace.fleet(), False
        if len(fleet) <= _FEW:
            self._put_in_order(day)
            self._work()
            return
        ids = {None, *(each.id for each in fleet)}
        self._found = {key: items for key, items in self._found.items() if key in ids}
        self._wait_for([each.id for each in fleet if not each.limits_only])
        self._timer.start(_MS_WHILE_BUSY)  # the page is painted first
        self.advanced.emit()

    def stop(self) -> None:
        self._timer.stop()

    def _go_on(self) -> None:
        if is_working():  # another thread has the store
            self._timer.start(_MS_WHILE_BUSY)
        else:
            self._work()

    def _wait_for(self, ids: list[str]) -> None:
        self._waiting = [each for each in reversed(ids) if each not in self._current]
        self.total = len(ids)

    def _put_in_order(self, day: date) -> None:
        """It takes a search of the whole store, and adds those known only from CAISO's report."""
        attention = self._session.workspace.attention
        ids, of_fleet = attention.likeliest_first(day), [*attention.of_fleet(day)]
        self._found = {None: of_fleet} | {key: self._found.get(key, []) for key in ids}
        self._wait_for(ids)
        self._is_in_order = True

    def _work(self) -> None:
        assert self._day is not None
        began, attention = perf_counter(), self._session.workspace.attention
        try:
            if not self._is_in_order:
                self._put_in_order(self._day)
            while self._waiting and perf_counter() - began < _SECONDS_AT_ONCE:
                self._found[self._waiting[-1]] = attention.of_resource(self._waiting[-1], self._day)
                self._current.add(self._waiting.pop())
        except StagecardError as error:
            self.failure = str(error)
        if goes_on := self._waiting and not self.failure:
            self._timer.start(0)
        if not goes_on or began - self._told > _SECONDS_BETWEEN_NEWS:
            self._told = began
            self.advanced.emit()

    def _absorb(self, edit: Edit) -> None:
        owners = {_owner(change.value) for change in edit.changes}
        self._current -= self._current.copy() if "" in owners else owners


def _owner(value: Stored) -> str:
    """Blank for what bears on every resource."""
    match value:
        case Resource(id=owner) | Card(resource_id=owner) | Document(owner=owner):
            return owner
    return ""
