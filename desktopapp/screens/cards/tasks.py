"""This module defines the commands on a day's cards, which the menus and the buttons share."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import InputError, StoreError
from core.model.life_cycle import CardAction
from core.model.resource import Resource
from core.model.wording import pluralize
from core.outages.statements import CardStatus
from core.workspace.cards import NEW_CARD, card_to_open
from core.workspace.correspondence import SubmissionPlan
from core.workspace.unit_outages import UnitOutage
from desktopapp.screens.cards.change_points import show_change_points
from desktopapp.screens.cards.copy_dialog import CopyDialog
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.range_dialog import ask_range
from desktopapp.screens.cards.units import UnitDialog, ask_which_unit
from desktopapp.session.exports import PDF_FILTER, WORKBOOK_OR_CSV_FILTER, export
from desktopapp.session.session import Session
from desktopapp.widgets.actions import Shortcut, action
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.layouts import reveal
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import escape_ampersands, tooltip

_EXPORT_FILE_TYPES = f"{WORKBOOK_OR_CSV_FILTER};;{PDF_FILTER}"


class _CommandTarget(NamedTuple):
    """A command target describes what the card commands would act on just now."""

    day: PricedDay | None  # It is None if no resource is in view.
    card_status: CardStatus | None  # It is None unless the target is one stored card.
    unsent_count: int | None  # It is None if the number of cards to submit is not known.
    is_on_today_page: bool


class CardTasks(QObject):
    """This class owns the actions on cards, and keeps their names and enabled states current.

    Each acts on the open card or the day in view. On the Today page it acts on what is highlighted
    there, which may be several plants.
    """

    details_requested = Signal()

    def __init__(self, session: Session, screen: QWidget) -> None:
        super().__init__(screen)
        self._session = session
        self._screen = screen
        self._correspondence = session.workspace.correspondence

        self.toolbar_actions = [
            self._multi_plant_action(
                "&Copy a day…", lambda: CopyDialog(session, screen).ask(), "Ctrl+Shift+Y"
            ),
            self._multi_plant_action("&Forecast…", self._ask_forecast, "Ctrl+G"),
            self._one_plant_action("Set a &range…", lambda: ask_range(session, screen), "Ctrl+R"),
        ]
        unit_out = self._one_plant_action(
            "&Unit out or back…", lambda: ask_which_unit(session, screen), "Ctrl+U"
        )
        new_card = self._one_plant_action(
            "&New card",
            lambda: session.change_focus(card_key=NEW_CARD),
            "Ctrl+Shift+A",
            picture="add",
        )
        self.export_and_submit = self._multi_plant_action(
            "", self._export_and_submit, "Ctrl+Shift+S", picture="export"
        )
        self.export = self._multi_plant_action("This day's &cards…", self._export, "Ctrl+E")
        self.export.setIconText("Export…")
        self.change_points = self._one_plant_action(
            "This card's c&hange points…", lambda: show_change_points(session, screen), "Ctrl+K"
        )
        self.submit = self._multi_plant_action("Mark &submitted", self._submit, picture="done")
        self.cancel = self._one_plant_action(
            "Cance&l card",
            partial(self._edit_open_card, "Cancelled", self._correspondence.edit_to_cancel),
            picture="close",
        )
        self._reinstate = self._one_plant_action(
            "Re&instate",
            partial(self._edit_open_card, "Reinstated", self._correspondence.edit_to_reinstate),
            picture="undo",
        )
        self.delete = self._one_plant_action(
            "&Delete card",
            partial(self._edit_open_card, "Deleted", self._correspondence.edit_to_delete),
            picture="delete",
        )

        self.card_actions = [self.submit, self.cancel, self._reinstate, self.delete]
        # None puts a separator in the menu.
        self.menu_actions = [
            *self.toolbar_actions,
            unit_out,
            None,
            new_card,
            *self.card_actions,
            None,
            self.export_and_submit,
        ]
        self._short_names = {card_action: card_action.text() for card_action in self.card_actions}
        for card_action in self.card_actions:
            # Once set, a button's text stays short when the menu's text goes on to name a card.
            card_action.setIconText(card_action.iconText())
        session.changed.connect(self._update_actions)
        session.highlight_changed.connect(self._update_actions)
        self._update_actions()

    def open_details(self) -> None:
        """Show the open card's details, or the dialog of its times if it is a unit outage."""
        card = OpenCard.from_session(self._session).card
        if card.unit_outages and card.limits_plant:
            outage = UnitOutage(card, card.unit_outages[-1])
            dialog = UnitDialog(self._session, self._screen, outage.segment.unit, outage)
            ask_or_report_refusal = self._session.handler_for(dialog.ask)
            ask_or_report_refusal()
        else:
            self.details_requested.emit()

    def _multi_plant_action(
        self, text: str, command: Callable[[], object], *keys: Shortcut, picture: str = ""
    ) -> QAction:
        """Return an action that runs on the Today page if that is in view, or on this screen."""

        def run() -> None:
            if not self._session.highlight:
                reveal(self._screen)
            command()

        return action(self, text, self._session.handler_for(run), *keys, icon_name=picture)

    def _one_plant_action(
        self, text: str, command: Callable[[], object], *keys: Shortcut, picture: str = ""
    ) -> QAction:
        """Return an action that opens any highlighted plant on this screen, and then runs."""

        def run() -> None:
            self._session.focus_on_highlight()
            reveal(self._screen)
            command()

        return action(self, text, self._session.handler_for(run), *keys, icon_name=picture)

    def _update_actions(self) -> None:
        """Name and enable the actions for what they would act on now."""
        target = self._command_target()
        self._enable_actions(target)
        self._name_actions(target)

    def _command_target(self) -> _CommandTarget:
        """Return what is highlighted on the Today page, or else the open card and its day."""
        session = self._session
        day = session.priced_day
        if highlight := session.highlight:
            card_status = None
            if highlight.card_key:
                with suppress(StoreError):
                    read = partial(session.workspace.view, highlight.resource_ids[0], highlight.day)
                    day = session.worker.run(read).priced
                    card_status = day.card_statuses.get(highlight.card_key) if day else None
            return _CommandTarget(
                day, card_status, highlight.unsubmitted_count, is_on_today_page=True
            )
        if day is None:
            return _CommandTarget(None, None, 0, is_on_today_page=False)
        open_key = card_to_open(day, session.focus.card_key).value.key
        unsent_count = sum(card_status.is_unsent for card_status in day.card_statuses.values())
        return _CommandTarget(
            day, day.card_statuses.get(open_key), unsent_count, is_on_today_page=False
        )

    def _enable_actions(self, target: _CommandTarget) -> None:
        """Enable the menu's actions that apply. Those with no condition here need only a day."""
        may_have_unsent = target.unsent_count != 0
        is_enabled = dict.fromkeys(self.card_actions, False)
        is_enabled[self.export_and_submit] = may_have_unsent
        if target.day and target.card_status:
            card = target.card_status.card
            is_enabled[self.submit] = target.card_status.is_unsent
            is_enabled[self.cancel] = card.allows(CardAction.CANCEL)
            is_enabled[self._reinstate] = card.allows(CardAction.REINSTATE)
            is_enabled[self.delete] = True
        else:
            is_enabled[self.submit] = target.is_on_today_page and may_have_unsent
        for menu_action in self.menu_actions:
            if menu_action is not None:
                menu_action.setEnabled(is_enabled.get(menu_action, target.day is not None))

    def _name_actions(self, target: _CommandTarget) -> None:
        """Put the card's label, or the number of cards to submit, in the actions' texts."""
        unsent_cards = pluralize(target.unsent_count, "card") if target.unsent_count else ""
        suffix = f" {unsent_cards}" if unsent_cards else ""
        self.export_and_submit.setText(f"&Export and submit{suffix}…")
        for card_action, name in self._short_names.items():
            if target.card_status:
                subject = target.card_status.card.label
            elif card_action is self.submit:
                subject = unsent_cards
            else:
                subject = ""
            card_action.setText(f"{name}: {escape_ampersands(subject)}" if subject else name)
            # The first & marks the mnemonic, and && is a literal & in the card's label.
            plain_text = card_action.text().replace("&", "", 1).replace("&&", "&")
            card_action.setToolTip(tooltip(plain_text))

    @property
    def _draft(self) -> Resource:
        assert self._session.draft is not None
        return self._session.draft

    def _edit_open_card(self, past_tense: str, build_edit: Callable[[Card], Edit]) -> None:
        """Save an edit of the open card, and announce it with a verb such as "Cancelled"."""
        card = OpenCard.from_session(self._session).card
        self._session.save_edit(build_edit(card), card_key=card.key)
        self._session.announce(f"{past_tense} {card.label}, of {self._draft.label}.")

    def _submit(self) -> None:
        """Record the open card, or the cards highlighted on the Today page, as submitted."""
        highlight = self._session.highlight
        if highlight is None:
            self._edit_open_card("Submitted", lambda card: self._prepare_submission(card.key).edit)
            return
        submission = self._prepare_submission(highlight.card_key)
        self._session.save_edit(submission.edit)
        self._session.announce(
            submission.summary, NoteLevel.WARNING if submission.held_cards else NoteLevel.DONE
        )

    def _prepare_submission(self, card_key: str | None = None) -> SubmissionPlan:
        """Check the selected plants' unsent cards, or one card, and return their submission.

        A card with errors is held back. That raises InputError if just one plant is selected, or
        if no card is left to submit.
        """
        scope = self._session.command_scope

        def check_cards(_progress: object) -> SubmissionPlan:
            drafts = self._session.workspace.drafts_with_cards(
                scope.resource_ids, scope.day, own_only=True
            )
            return self._correspondence.plan_submission(drafts, scope.day, card_key)

        submission = run_in_background("Checking cards", check_cards, can_cancel=False)
        if submission.held_cards and (len(scope.resource_ids) == 1 or not submission.cards):
            errors = pluralize(len(submission.findings), "error")
            raise InputError(f"{submission.held_cards_text}: mend {errors} first.")
        return submission

    def _export_and_submit(self) -> None:
        """Export the day's cards and, once the file is written, record them as submitted.

        A plant that has a card with errors is left out altogether.
        """
        submission = self._prepare_submission().without_held_plants()
        selected_ids = self._session.command_scope.resource_ids
        submitted_ids = list(dict.fromkeys(card.resource_id for card in submission.cards))
        if not submitted_ids:
            raise InputError(submission.summary)
        exported_ids = selected_ids if selected_ids and not submission.held_cards else submitted_ids
        if path := self._export(submission.cards, exported_ids):
            self._session.save_edit(submission.edit)
            level = NoteLevel.WARNING if submission.held_cards else NoteLevel.DONE
            self._session.announce(f"Wrote {path}. {submission.summary}", level)

    def _export(
        self, submitted: Sequence[Card] = (), resource_ids: Sequence[str] = ()
    ) -> Path | None:
        """Ask for a file and write the day's cards to it. Return its path, or None if none is.

        `submitted` holds the cards that are about to be recorded as submitted. With no
        `resource_ids`, the selected plants are exported.
        """
        from core.workspace.exports import ExportReport
        from desktopapp import printing

        workspace = self._session.workspace
        scope = self._session.command_scope
        day = scope.day
        drafts = workspace.drafts_with_cards(resource_ids or scope.resource_ids, day, own_only=True)

        def write(path: Path, force: bool) -> ExportReport:
            exports = workspace.exports
            return exports.export_cards(path, drafts, day, force, printing.outage_cards, submitted)

        subject = drafts[0].id if len(drafts) == 1 else "Cards"
        file_name = f"{subject} {day}.xlsx"
        result = export(self._session, self._screen.window(), file_name, _EXPORT_FILE_TYPES, write)
        if result is None:
            return None
        path, _report = result
        return path

    def _ask_forecast(self) -> None:
        from desktopapp.screens.cards.forecast_dialog import ForecastDialog

        ForecastDialog(self._session, self._screen).ask()
