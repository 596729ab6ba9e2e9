"""This module holds the controls that choose which outages are listed."""

from dataclasses import replace
from enum import Enum

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from core.model.life_cycle import CardState
from core.model.resource import Resource
from core.model.trade_day import today
from core.outages.query import LISTED_STATES, OutageQuery
from desktopapp.screens.outages.timeline_layout import ShownDays
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import row

_STATE_OPTIONS = (
    ((), "Any state"),
    (tuple(CardState), "Our cards"),
    *(((state,), state.capitalize()) for state in LISTED_STATES),
)


class _Dates(Enum):
    ANY = "Any date"
    FROM_TODAY = "From today"
    TIMELINE = "As timeline"


class OutageFilters(QWidget):
    """This bar has a box to find text, and lists that narrow the plants, states and dates."""

    changed = Signal()
    entered = Signal()  # The user wants to go on from the box to what was found.

    def __init__(self) -> None:
        super().__init__()
        self.find_box = QLineEdit(clearButtonEnabled=True)
        self.find_box.setAccessibleName("Find an outage")
        self.find_box.setPlaceholderText("Find an OMS ID, #number or any text")
        self.find_box.installEventFilter(self)
        self._plants = DropDown("Plants", width=9)
        self._states = DropDown("State", _STATE_OPTIONS)
        self._dates = DropDown("Dates", [(dates, dates.value) for dates in _Dates])
        self._resource_id = ""
        self.setLayout(row((self.find_box, 1), self._plants, self._states, self._dates))
        self._is_widened_for_search = False
        self._may_widen = False  # The text was typed since the plant was last chosen.
        self.find_box.textChanged.connect(self._follow_text)
        self._plants.activated.connect(self._keep_plants)
        for choice in (self._plants, self._states, self._dates):
            choice.currentIndexChanged.connect(self.changed)

    def query(self, timeline_period: ShownDays) -> OutageQuery:
        query = OutageQuery(
            resource_ids=(self._resource_id,) if self._plants.value else (),
            states=self._states.value,
            text=self.find_box.text().strip(),
        )
        if self._dates.value is _Dates.TIMELINE:
            return replace(query, first=timeline_period.first, last=timeline_period.last)
        return replace(query, first=today()) if self._dates.value is _Dates.FROM_TODAY else query

    def offer_plant(self, draft: Resource, *, choose: bool) -> None:
        """Offer the resource in view beside the whole fleet, without emitting `changed`."""
        self._resource_id = draft.id
        with QSignalBlocker(self):
            self._plants.set_options([(False, "Whole fleet"), (True, draft.label)])
            if choose:
                self._keep_plants()
                self._plants.value = True

    def search_fleet(self) -> None:
        """Look in the whole fleet for text that the one plant lacks, until the box is emptied."""
        if self._may_widen and self._plants.value:
            self._is_widened_for_search = True
            self._plants.value = False

    def _follow_text(self, text: str) -> None:
        self._may_widen = bool(text.strip())
        if self._is_widened_for_search and not self._may_widen:
            self._is_widened_for_search = False
            with QSignalBlocker(self._plants):
                self._plants.value = True
        self.changed.emit()

    def _keep_plants(self) -> None:
        self._may_widen = self._is_widened_for_search = False

    def widen_to(self, resource_id: str) -> None:
        """Drop every filter that could hide one of a resource's outages, without `changed`."""
        with QSignalBlocker(self):
            self.find_box.clear()
            self._states.value = ()
            self._dates.value = _Dates.ANY
            if resource_id != self._resource_id:
                self._plants.value = False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Let Enter and Down go on from the box to the list, and Esc empty it."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down):
            self.entered.emit()
            return True
        if event.key() == Qt.Key.Key_Escape:
            self.find_box.clear()
        return False
