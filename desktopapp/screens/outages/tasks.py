"""This module holds the commands of the Outages screen that are not part of a card's life cycle."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from core.model.card import Card
from core.model.errors import InputError
from core.model.outage import Outage
from core.model.place import Place
from core.model.trade_day import DAY, hours_of, midnight
from core.outages.query import OutageQuery
from core.outages.statements import nearest_day
from desktopapp.screens.outages.moving import READ_ONLY_REASON, save_move
from desktopapp.screens.outages.timeline_layout import BarMove, Grip
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action

_MOVES = (
    ("Move a day earlier", Grip.WHOLE, -1, "Ctrl+["),
    ("Move a day later", Grip.WHOLE, 1, "Ctrl+]"),
    ("Move a week earlier", Grip.WHOLE, -7, "Alt+["),
    ("Move a week later", Grip.WHOLE, 7, "Alt+]"),
    ("End a day earlier", Grip.END, -1, "Alt+Shift+Left"),
    ("End a day later", Grip.END, 1, "Alt+Shift+Right"),
)


class OutageTasks(QObject):
    """These commands make, open, move and export outages."""

    def __init__(self, session: Session, page: QWidget) -> None:
        super().__init__(page)
        self._session = session
        self._page = page
        self.selected: Sequence[Outage] = []
        self.query = OutageQuery()  # This is what the list shows.
        self.new = self._action("New outage…", self._ask_for_new_card, icon_name="add")
        self.edit = self._action("Edit…", self._edit_selected, icon_name="rename")
        self.day_sheet = self._action("Day sheet", self._open_day_sheet, icon_name="calendar")
        self.export = self._action("Export list…", self._export, icon_name="export")
        self.moves = [
            self._action(text, partial(self._move_selected, grip, days), key)
            for text, grip, days, key in _MOVES
        ]
        for move in self.moves:
            move.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        page.addActions(self.moves)
        self.select([])

    def select(self, outages: Sequence[Outage]) -> None:
        self.selected = outages
        self.edit.setEnabled(len(outages) == 1)
        self.day_sheet.setEnabled(len(outages) == 1)

    def ask_for_card_on(self, resource_id: str, day: date) -> None:
        ask = partial(self._ask, None, resource_id, day)
        self._session.handler_for(ask)()

    def move(self, move: BarMove) -> None:
        self._session.handler_for(partial(save_move, self._session, move))()

    def _action(
        self, text: str, task: Callable[[], object], *keys: str, icon_name: str = ""
    ) -> QAction:
        return action(self, text, self._session.handler_for(task), *keys, icon_name=icon_name)

    def _selected_card(self) -> Card:
        if len(self.selected) != 1:
            raise InputError("That is for one card. Select it first.")
        (outage,) = self.selected
        if not isinstance(outage, Card):
            raise InputError(READ_ONLY_REASON.format(outage.label))
        return outage

    def _ask_for_new_card(self) -> None:
        """Open the form for the plant that is listed, or else selected, or else in view."""
        resource_ids = self.query.resource_ids or [outage.resource_id for outage in self.selected]
        self._ask(None, next(iter(resource_ids), self._session.focus.resource_id or ""))

    def _edit_selected(self) -> None:
        card = self._selected_card()
        self._ask(card, card.resource_id)

    def _ask(self, card: Card | None, resource_id: str, day: date | None = None) -> None:
        from desktopapp.outages.form import OutageForm

        span = (midnight(day), midnight(day + DAY)) if day else None
        OutageForm(self._session, self._page, card, resource_id=resource_id, span=span).ask()

    def _move_selected(self, grip: Grip, days: int) -> None:
        card = self._selected_card()
        save_move(self._session, BarMove(self._session.workspace.outages.summary(card), grip, days))

    def _open_day_sheet(self) -> None:
        (outage,) = self.selected
        day = nearest_day(outage)
        card_key = outage.key if isinstance(outage, Card) else ""
        place = Place(outage.resource_id, card=card_key, hours=hours_of(day), day=day)
        self._session.go_to_place(place)

    def _export(self) -> None:
        from desktopapp.outages.exporting import export_outages

        export_outages(self._session, self._page, self.query)
