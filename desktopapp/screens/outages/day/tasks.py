"""This module defines the commands on a day's cards, which the menus and the buttons share."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QWidget

from core.model.ambient import AmbientTables
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import StoreError
from core.model.wording import pluralize
from core.outages.whole_card import equipment_outages
from core.workspace.cards import NEW_CARD, card_to_open
from core.workspace.unit_outages import UnitOutage
from desktopapp.outages.actions import CardActions
from desktopapp.screens.outages.day.change_points import show_change_points, show_change_points_of
from desktopapp.screens.outages.day.copy_dialog import CopyDialog
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.screens.outages.day.sending import (
    export_day,
    export_day_to_submit,
    mark_day_submitted,
)
from desktopapp.session.session import Session
from desktopapp.widgets.actions import Shortcut, action
from desktopapp.widgets.text import tooltip

_MARK_SUBMITTED = "Mark &submitted"


class CardTasks(QObject):
    """This class owns the actions on cards, and keeps their names and enabled states current.

    Each acts on the open card or the day in view. On a page that lists the fleet, it acts on what
    is selected there, which may be several cards or plants.
    """

    day_requested = Signal()
    details_requested = Signal()
    published_requested = Signal(object)  # It carries the PublishedOutage that is to be shown.

    def __init__(self, session: Session, screen: QWidget) -> None:
        super().__init__(screen)
        self._session = session
        self._screen = screen
        self._selected = CardActions(session, screen, has_keys=True)

        self.toolbar_actions = [
            self._multi_plant_action(
                "&Copy a day…", lambda: CopyDialog(session, screen).ask(), "Ctrl+Shift+Y"
            ),
            self._multi_plant_action("&Forecast…", self._ask_forecast, "Ctrl+G"),
            self._one_plant_action("Set a &range…", self._ask_range, "Ctrl+R"),
        ]
        new_card = self._one_plant_action(
            "&New card",
            lambda: session.change_focus(card_key=NEW_CARD),
            "Ctrl+Shift+A",
            picture="add",
        )
        self.temperatures = self._one_plant_action(
            "Limits by temperat&ure…", self._edit_temperatures
        )
        self.export_and_submit = self._multi_plant_action(
            "", lambda: export_day_to_submit(session, screen), "Ctrl+Shift+S", picture="export"
        )
        self.export = self._multi_plant_action(
            "This day's &cards…", lambda: export_day(session, screen), "Ctrl+E"
        )
        self.export.setIconText("Export…")
        self.change_points = action(
            self,
            "This card's c&hange points…",
            session.handler_for(self._show_change_points),
            "Ctrl+K",
        )
        self.submit = action(self, _MARK_SUBMITTED, self._mark_submitted, icon_name="done")
        self.submit.setIconText("Mark submitted")
        self.log_call = self._selected.log_call
        self.cancel = self._selected.cancel
        self.delete = self._selected.delete
        # `submit` takes the place of the selected cards' own, since it also serves whole plants.
        self.card_actions = [
            self.submit if card_action is self._selected.mark_submitted else card_action
            for card_action in self._selected.all
        ]
        self._day_actions = [*self.toolbar_actions, new_card, self.temperatures]
        # None puts a separator in the menu.
        self.menu_actions = [
            *self._day_actions,
            None,
            self.export_and_submit,
            None,
            *self.card_actions,
        ]
        session.saved.connect(self._announce_unseen_edit)
        session.changed.connect(self._update_actions)
        session.highlight_changed.connect(self._update_actions)
        self._update_actions()

    def open_details(self) -> None:
        """Show the open card's details, or its form if it takes a unit or the resource out."""
        from desktopapp.outages.trips import ReturnForm

        card = OpenCard.from_session(self._session).card
        if card.takes_equipment_out and card.limits_plant:
            outage = UnitOutage(card, equipment_outages(card)[-1])
            ask_or_report_refusal = self._session.handler_for(
                lambda: ReturnForm(
                    self._session, self._screen, outage, self._session.focus.day
                ).ask()
            )
            ask_or_report_refusal()
        else:
            self.details_requested.emit()

    def _multi_plant_action(
        self, text: str, command: Callable[[], object], *keys: Shortcut, picture: str = ""
    ) -> QAction:
        """Return an action that runs on the Today page if that is in view, or on this screen."""

        def run() -> None:
            if not self._session.highlight:
                self.day_requested.emit()
            command()

        return action(self, text, self._session.handler_for(run), *keys, icon_name=picture)

    def _one_plant_action(
        self, text: str, command: Callable[[], object], *keys: Shortcut, picture: str = ""
    ) -> QAction:
        """Return an action that opens any highlighted plant on this screen, and then runs."""

        def run() -> None:
            self._session.focus_on_highlight()
            self.day_requested.emit()
            command()

        return action(self, text, self._session.handler_for(run), *keys, icon_name=picture)

    def _update_actions(self) -> None:
        """Name and enable the actions for what they would act on now."""
        session = self._session
        day = session.priced_day
        highlight = session.highlight
        self._selected.select(*self._selected_cards_and_day())
        # Export and submit stays enabled with nothing to send, so that it can say why.
        for day_action in (*self._day_actions, self.export_and_submit):
            day_action.setEnabled(day is not None)
        if highlight:
            unsent_count = highlight.unsubmitted_count
        else:
            unsent_count = (
                sum(status.is_unsent for status in day.card_statuses.values()) if day else 0
            )
        unsent_cards = pluralize(unsent_count, "card") if unsent_count else ""
        self.export_and_submit.setText(f"&Export and submit {unsent_cards}".strip() + "…")

        if self._selected.cards or not highlight:
            for_selected = self._selected.mark_submitted
            self.submit.setEnabled(for_selected.isEnabled())
            self.submit.setText(for_selected.text())
            self.submit.setToolTip(for_selected.toolTip())
        else:
            text = f"{_MARK_SUBMITTED}: {unsent_cards}" if unsent_cards else _MARK_SUBMITTED
            self.submit.setEnabled(unsent_count != 0)
            self.submit.setText(text)
            self.submit.setToolTip(tooltip(text.replace("&", "")))

    def _selected_cards_and_day(self) -> tuple[Sequence[Card], date | None]:
        """Return the cards that are selected on the page in view, and the day that it shows."""
        session = self._session
        if session.page and (page_actions := session.page.findChild(CardActions)):
            return page_actions.cards, page_actions.day
        if (highlight := session.highlight) and highlight.card_key:
            with suppress(StoreError):
                card = session.workspace.cards.with_key(highlight.card_key)
                return [card] if card else [], highlight.day
        if session.priced_day and session.page and self._screen.isAncestorOf(session.page):
            stored = card_to_open(session.priced_day, session.focus.card_key).before
            return [stored] if stored else [], session.focus.day
        return [], None

    def _mark_submitted(self) -> None:
        """Record the selected cards as submitted or, with none, the highlighted plants' cards."""
        if self._selected.cards:
            self._selected.mark_submitted.trigger()
        else:
            mark_or_report_refusal = self._session.handler_for(
                lambda: mark_day_submitted(self._session)
            )
            mark_or_report_refusal()

    def _announce_unseen_edit(self, edit: Edit) -> None:
        """Name an undo or a redo in a temperature table, since no page shows it."""
        is_of_tables = all(isinstance(change.value, AmbientTables) for change in edit.changes)
        if is_of_tables and not QApplication.activeModalWidget():
            self._session.announce(f"{edit.label}.")

    def _show_change_points(self) -> None:
        """Show the change points of the card that is selected in a list, or else the open one."""
        session = self._session
        cards, day = self._selected_cards_and_day()
        if session.highlight and len(cards) == 1:
            show_change_points_of(session, self._screen, cards[0], day)
        else:
            session.focus_on_highlight()
            self.day_requested.emit()
            show_change_points(session, self._screen)

    def _edit_temperatures(self) -> None:
        from desktopapp.screens.outages.day.temperature_dialog import TemperatureDialog

        TemperatureDialog(self._session, self._screen).ask()

    def _ask_range(self) -> None:
        from desktopapp.screens.outages.day.range_form import RangeForm

        RangeForm(self._session, self._screen).ask()

    def _ask_forecast(self) -> None:
        from desktopapp.screens.outages.day.forecast_dialog import ForecastDialog

        ForecastDialog(self._session, self._screen).ask()
