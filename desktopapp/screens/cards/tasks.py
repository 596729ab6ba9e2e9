"""What can be done to a day's cards, for the menu and the buttons alike."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from core.model.card import CANCELLED, DRAFT, SUBMITTED
from core.workspace.cards import blank_card, in_state
from desktopapp.desk.desk import Desk
from desktopapp.screens.cards.forecast_dialog import ForecastDialog
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.quick_dialogs import ask_copy, ask_range, ask_unit_outage
from desktopapp.widgets.actions import Keys, action
from desktopapp.widgets.layouts import reveal


class CardTasks(QObject):
    def __init__(self, desk: Desk, screen: QWidget) -> None:
        super().__init__(screen)
        self._desk, self._screen = desk, screen
        self.quick = [
            self._task("&Copy a day…", lambda: ask_copy(desk, screen), "Ctrl+Shift+Y"),
            self._task("&Forecast…", lambda: ForecastDialog(desk, screen).ask(), "Ctrl+G"),
            self._task("&Unit out…", lambda: ask_unit_outage(desk, screen), "Ctrl+U"),
            self._task("Set a &range…", lambda: ask_range(desk, screen), "Ctrl+R"),
        ]
        self.new = self._task("&New card", self._add, picture="add")
        self.submit = self._task("Mark &submitted", self._submit, picture="done")
        self.cancel = self._task(
            "Cance&l the card", lambda: self._move_to(CANCELLED), picture="close"
        )
        self.reinstate = self._task("Re&instate", lambda: self._move_to(DRAFT), picture="undo")
        self.delete = self._task("&Delete card", self._remove, picture="delete")
        self.all = [
            *self.quick,
            None,
            self.new,
            self.submit,
            self.cancel,
            self.reinstate,
            self.delete,
        ]
        desk.changed.connect(self._follow)
        self._follow()

    def _task(
        self, text: str, run: Callable[[], object], *keys: Keys, picture: str = ""
    ) -> QAction:
        def in_view() -> None:
            reveal(self._screen)
            run()

        return action(self, text, self._desk.attempt(in_view), *keys, picture=picture)

    def _follow(self) -> None:
        opened = OpenCard.on(self._desk) if self._desk.priced else None
        state = (
            opened.card.state if opened and opened.is_stored and not opened.card.published else ""
        )
        for each in (*self.quick, self.new):
            each.setEnabled(opened is not None)
        self.submit.setEnabled(state == DRAFT)
        self.cancel.setEnabled(state in (DRAFT, SUBMITTED))
        self.reinstate.setEnabled(state == CANCELLED)
        self.delete.setEnabled(opened is not None and opened.is_stored)

    def _add(self) -> None:
        day, cards = OpenCard.on(self._desk).day, self._desk.workspace.cards
        card = blank_card(day.resource.id, day.day, day.cards)
        self._desk.make(cards.alteration("Add a card", None, card), card_key=card.key)

    def _submit(self) -> None:
        desk = self._desk
        assert desk.draft is not None
        desk.make(
            desk.workspace.cards.submission(desk.draft, desk.focus.day, OpenCard.on(desk).card)
        )

    def _move_to(self, state: str) -> None:
        opened = OpenCard.on(self._desk)
        opened.save(f"Mark the card {state.lower()}", in_state(opened.card, state))

    def _remove(self) -> None:
        edit = self._desk.workspace.cards.deletion(OpenCard.on(self._desk).card)
        self._desk.make(edit, card_key=None)
