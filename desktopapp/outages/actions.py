"""This module defines the commands that move the selected cards through their life cycle."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from core.model.card import Card
from core.model.edit import Edit
from core.model.life_cycle import CardAction, CardState
from core.model.outage import PLANNED
from core.model.trade_day import this_minute
from core.model.wording import pluralize
from core.outages.briefing import has_begun, in_force_text
from core.workspace.correspondence import edit_for_each
from desktopapp.outages import record_dialogs
from desktopapp.outages.record_dialogs import cards_text, save_and_keep_open
from desktopapp.outages.submitting import mark_submitted
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action
from desktopapp.widgets.dialogs import ask_choice
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import escape_ampersands, tooltip

_DIALOG_MARK = "…"


class _Command(NamedTuple):
    """A command is what lies behind one action."""

    name: str
    applies_to: Callable[[Card], bool]
    run: Callable[[Sequence[Card]], None]
    key: str


class CardActions(QObject):
    """These actions each act on those of the selected cards whose state allows it, and name them.

    A page keeps one set, and calls `select` whenever its selection or its cards change. The Card
    menu has the set that owns the keys, and follows the set of the page in view.
    """

    def __init__(self, session: Session, parent: QWidget, *, has_keys: bool = False) -> None:
        super().__init__(parent)
        self._session = session
        self._parent = parent
        self._has_keys = has_keys
        self._correspondence = session.workspace.correspondence
        self._commands: dict[QAction, _Command] = {}
        self.cards: Sequence[Card] = ()
        self.day: date | None = None

        can_approve = _allowing(CardAction.APPROVE)
        self.mark_submitted = self._add(
            "Mark &submitted", _may_have_news, self._mark_submitted, icon_name="done"
        )
        self.submit = self._add(
            "Record su&bmission…", _may_have_news, self._ask_submission, "Ctrl+Shift+R"
        )
        self.approve = self._add("Record &approval", can_approve, self._approve, "Ctrl+Shift+K")
        self.answer = self._add(
            "Record approval, with a ti&me or note…",
            can_approve,
            partial(self._ask_answer, CardState.APPROVED),
        )
        self.deny = self._add(
            "Record denial…",
            _allowing(CardAction.DENY),
            partial(self._ask_answer, CardState.DENIED),
        )
        self.log_call = self._add(
            "Lo&g a call…", _always, self._ask_call, "Ctrl+Shift+L", icon_name="call"
        )
        self.add_note = self._add("Add a note…", _always, self._ask_note)
        self.substitute = self._add(
            "Record substitute…", self._may_need_substitute, self._ask_substitute
        )
        self.take_back = self._add("Ta&ke back", self._may_take_back, self._take_back)
        self.cancel = self._add(
            "Cance&l card", _allowing(CardAction.CANCEL), self._cancel, icon_name="close"
        )
        self.reinstate = self._add(
            "Re&instate", _allowing(CardAction.REINSTATE), self._reinstate, icon_name="undo"
        )
        self.delete = self._add(
            "&Delete card", _allowing(CardAction.DELETE), self._delete, icon_name="delete"
        )
        self.all = list(self._commands)
        self._update()

    def select(self, cards: Sequence[Card], day: date | None = None) -> None:
        """Make the actions act on these stored cards.

        Give `day` where the cards are shown on one trade day, since a unit outage's statement
        depends on the day from which it is seen.
        """
        if (tuple(cards), day) != (self.cards, self.day):
            self.cards = tuple(cards)
            self.day = day
            self._update()
            if not self._has_keys:
                self._session.highlight_changed.emit()

    def _add(
        self,
        name: str,
        applies_to: Callable[[Card], bool],
        run: Callable[[Sequence[Card]], None],
        key: str = "",
        icon_name: str = "",
    ) -> QAction:
        command = _Command(name, applies_to, run, key)
        handler = self._session.handler_for(partial(self._run, command))
        keys = [key] if key and self._has_keys else []
        new_action = action(self, name, handler, *keys, icon_name=icon_name)
        # Once set, a button's text stays short when the menu's text goes on to name a card.
        new_action.setIconText(name.replace("&", ""))
        self._commands[new_action] = command
        return new_action

    def _run(self, command: _Command) -> None:
        if cards := [card for card in self.cards if command.applies_to(card)]:
            command.run(cards)

    def _update(self) -> None:
        """Enable each action if it applies to a selected card, and name what it would act on."""
        for card_action, command in self._commands.items():
            cards = [card for card in self.cards if command.applies_to(card)]
            text = command.name
            if cards:
                mark = _DIALOG_MARK if text.endswith(_DIALOG_MARK) else ""
                subject = escape_ampersands(self._subject_text(cards))
                text = f"{text.removesuffix(_DIALOG_MARK)}: {subject}{mark}"
            card_action.setEnabled(bool(cards))
            card_action.setText(text)
            card_action.setToolTip(self._tooltip(card_action, cards))

    def _subject_text(self, cards: Sequence[Card]) -> str:
        if len(cards) == 1:
            return cards[0].title
        selected = pluralize(len(self.cards), "card")
        return selected if len(cards) == len(self.cards) else f"{len(cards):,} of {selected}"

    def _tooltip(self, card_action: QAction, cards: Sequence[Card]) -> str:
        text = card_action.iconText().removesuffix(_DIALOG_MARK)
        if cards:
            text += f": {self._subject_text(cards)}"
        if key := self._commands[card_action].key:
            text += f" ({QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)})"
        if card_action is self.take_back:
            return tooltip(text, "Take back a submission or answer that was recorded by mistake.")
        if card_action is self.delete and self.cards and not cards:
            return tooltip(text, "A card that has been submitted stays on record.")
        return tooltip(text)

    def _save(self, verb: str, cards: Sequence[Card], build_edit: Callable[[Card], Edit]) -> None:
        save_and_keep_open(self._session, cards, edit_for_each(verb, cards, build_edit))

    def _mark_submitted(self, cards: Sequence[Card]) -> None:
        mark_submitted(self._session, cards, self.day)

    def _ask_submission(self, cards: Sequence[Card]) -> None:
        record_dialogs.ask_submission(self._session, self._parent.window(), cards, self.day)

    def _ask_answer(self, answer: CardState, cards: Sequence[Card]) -> None:
        record_dialogs.ask_answer(self._session, self._parent.window(), cards, answer)

    def _ask_call(self, cards: Sequence[Card]) -> None:
        record_dialogs.ask_call(self._session, self._parent.window(), cards)

    def _ask_note(self, cards: Sequence[Card]) -> None:
        record_dialogs.ask_note(self._session, self._parent.window(), cards)

    def _may_need_substitute(self, card: Card) -> bool:
        return card.outage_type == PLANNED and card.limits_plant and len(self.cards) == 1

    def _ask_substitute(self, cards: Sequence[Card]) -> None:
        record_dialogs.ask_substitute(self._session, self._parent.window(), cards)

    def _approve(self, cards: Sequence[Card]) -> None:
        approve = partial(self._correspondence.edit_to_answer, answer=CardState.APPROVED)
        self._save("Record the approval of", cards, approve)
        self._session.announce(f"Recorded CAISO's approval of {cards_text(cards)}.")

    def _may_take_back(self, card: Card) -> bool:
        """Return whether a card may have something to take back. It is done one card at a time."""
        return card.was_submitted and len(self.cards) == 1

    def _take_back(self, cards: Sequence[Card]) -> None:
        edit = self._correspondence.edit_to_take_back(cards[0])
        save_and_keep_open(self._session, cards, edit)
        self._session.announce(f"Took {edit.label.removeprefix('Take ')}.")

    def _cancel(self, cards: Sequence[Card]) -> None:
        begun = [card for card in cards if has_begun(card)]
        if begun and not self._confirm_never_happened(begun, can_end=len(begun) == len(cards)):
            return
        self._save("Cancel", cards, self._correspondence.edit_to_cancel)
        message = f"Cancelled {cards_text(cards)}."
        if any(card.submission for card in cards):
            advice = "Tell CAISO, and then record that as a submission."
            self._session.announce(f"{message} {advice}", NoteLevel.WARNING)
        else:
            self._session.announce(message)

    def _confirm_never_happened(self, cards: Sequence[Card], can_end: bool) -> bool:
        """Return whether to cancel cards that have begun. The user may end them instead."""
        minute = this_minute()
        options = ["It never happened"]
        if can_end and all(_is_in_progress(card) for card in cards):
            options.insert(0, "End it now")
        periods = "\n".join(f"{card.title}: {in_force_text(card)}" for card in cards[:5])
        advice = (
            "A card that has begun is normally ended, so that the time that was lost stays on "
            "record. Cancel it only if it never happened."
        )
        choice = ask_choice(
            self._parent.window(),
            "Did this outage really never happen?",
            f"{periods}\n\n{advice}",
            *options,
            cancel_text="Leave it",
        )
        if choice is not None and choice < len(options) - 1:
            self._save("End", cards, partial(self._session.workspace.cards.edit_to_end, end=minute))
            self._session.announce(f"Ended {cards_text(cards)}.")
        return choice == len(options) - 1

    def _reinstate(self, cards: Sequence[Card]) -> None:
        self._save("Reinstate", cards, self._correspondence.edit_to_reinstate)
        self._session.announce(f"Reinstated {cards_text(cards)}.")

    def _delete(self, cards: Sequence[Card]) -> None:
        self._save("Delete", cards, self._correspondence.edit_to_delete)
        self._session.announce(f"Deleted {cards_text(cards)}.")


def _allowing(card_action: CardAction) -> Callable[[Card], bool]:
    return lambda card: card.allows(card_action)


def _always(_card: Card) -> bool:
    return True


def _may_have_news(card: Card) -> bool:
    """Return whether a card may have something to tell CAISO, as far as the card alone shows.

    A unit outage always may, since its MW follow from other cards.
    """
    if not card.allows(CardAction.SUBMIT):
        return False
    if card.submission is None:
        return bool(card.segments)
    is_changed = card.submission.typed_statement != card.typed_statement
    is_with_caiso = card.state in (CardState.SUBMITTED, CardState.APPROVED)
    return is_changed or not is_with_caiso or bool(card.unit_outages)


def _is_in_progress(card: Card) -> bool:
    start, end = card.span
    return start < this_minute() and (end is None or end > this_minute())
