"""This module provides the small dialogs that record what was said to CAISO, and its answers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime

from PySide6.QtWidgets import QWidget

from core.exchange.reading.spans import parse_past_time
from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.life_cycle import CardState
from core.model.wording import first_few, mw_text
from core.outages.briefing import warning_about_time
from core.workspace.cards import card_to_open
from core.workspace.correspondence import edit_for_each
from desktopapp.outages.submitting import edit_to_submit_all
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.inputs import FieldForm, LongTextBox, text_box
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.text import hint, label

_MAX_CARDS_NAMED = 3
_LINES_IN_NOTE = 3


def ask_submission(
    session: Session, parent: QWidget, cards: Sequence[Card], day: date | None
) -> None:
    """Ask when CAISO was told of the cards, and for a lone card's OMS ID, and record that."""
    entries = _Entries(session, cards)
    boxes: list[QWidget] = [entries.when, entries.note]
    oms_id = text_box("OMS ID", placeholder="If CAISO has given one")
    if len(cards) == 1:
        oms_id.setText(cards[0].oms_id)
        boxes.insert(0, oms_id)

    def build_edit(at: datetime | None) -> Edit:
        return edit_to_submit_all(session, cards, day, at, oms_id.text(), entries.note_text)

    advice = "Stagecard sends nothing. Record this once it is in CAISO's system."
    entries.ask(
        parent, "Record a submission", "Recorded the submission of", build_edit, boxes, advice
    )


def ask_answer(session: Session, parent: QWidget, cards: Sequence[Card], answer: CardState) -> None:
    """Ask when CAISO approved or denied the cards, and why, and record that."""
    entries = _Entries(session, cards)
    is_approval = answer is CardState.APPROVED
    correspondence = session.workspace.correspondence

    def build_edit(at: datetime | None) -> Edit:
        return edit_for_each(
            "Record the approval of" if is_approval else "Record the denial of",
            cards,
            lambda card: correspondence.edit_to_answer(card, answer, at, entries.note_text),
        )

    if is_approval:
        entries.ask(
            parent,
            "Record CAISO's approval",
            "Recorded CAISO's approval of",
            build_edit,
            [entries.when, entries.note],
        )
        return
    if all(card.approved_submission for card in cards):
        advice = "This denies an update, so the card goes back to the version that was approved."
        done = "Recorded CAISO's denial of the update, and restored the approved version of"
    else:
        done = "Recorded CAISO's denial of"
        advice = "A denied card limits nothing, until it is edited or submitted again."
    entries.ask(
        parent,
        "Record CAISO's denial",
        done,
        build_edit,
        [entries.note, entries.when],
        advice,
    )


def ask_call(session: Session, parent: QWidget, cards: Sequence[Card]) -> None:
    """Ask whom the user spoke to at CAISO about the cards, and when, and log the call."""
    entries = _Entries(session, cards)
    spoke_to = text_box("Spoke to", Preferences().last_spoke_to, "Who answered at CAISO")
    correspondence = session.workspace.correspondence

    def build_edit(at: datetime | None) -> Edit:
        name = spoke_to.text()
        return edit_for_each(
            "Log a call about",
            cards,
            lambda card: correspondence.edit_to_log_call(card, name, at, entries.note_text),
        )

    def remember_name() -> None:
        Preferences().last_spoke_to = spoke_to.text().strip()

    boxes: list[QWidget] = [spoke_to, entries.when, entries.note]
    entries.ask(
        parent, "Log a call", "Logged a call about", build_edit, boxes, on_saved=remember_name
    )


def ask_note(session: Session, parent: QWidget, cards: Sequence[Card]) -> None:
    """Ask for a note, and add it to each card's events."""
    entries = _Entries(session, cards)
    correspondence = session.workspace.correspondence

    def build_edit(_at: datetime | None) -> Edit:
        return edit_for_each(
            "Add a note to",
            cards,
            lambda card: correspondence.edit_to_add_note(card, entries.note_text),
        )

    entries.ask(
        parent,
        "Add a note",
        "Added a note to",
        build_edit,
        [entries.note],
        "Alt+Enter begins a new line.",
    )


def ask_substitute(session: Session, parent: QWidget, cards: Sequence[Card]) -> None:
    """Ask which resource stands in for a card's RA capacity, and for how many MW, and save that."""
    (card,) = cards
    workspace = session.workspace
    needed_mw = workspace.card_checks.substitute_mw(card)
    fields = [fields_of(Card)[name] for name in ("substitute", "substitute_mw")]
    initial_mw = card.substitute_mw or needed_mw or None
    entries = FieldForm(fields, {"substitute": card.substitute, "substitute_mw": initial_mw})

    def save() -> None:
        values = entries.values()
        name, mw = values["substitute"], values["substitute_mw"]
        is_cleared = not name and mw is None
        if not is_cleared and not (name and mw and mw > 0):
            raise InputError("Give the substitute resource and more than 0 MW, or clear both.")
        if name.casefold() == card.resource_id.casefold():
            raise InputError(f"{card.resource_id} cannot be its own substitute.")
        step = f"Record the substitute for {card.title}"
        session.save_edit(workspace.cards.edit_to_change(step, card, replace(card, **values)))

    need = label(f"{cards_text(cards)} needs {mw_text(needed_mw)} (unconfirmed).", wrap=True)
    TaskDialog(parent, "Record substitute capacity", "Record", save).run(need, entries)


def save_and_keep_open(session: Session, cards: Sequence[Card], edit: Edit) -> None:
    """Save an edit of these cards. If one is open on the day sheet, it stays so.

    A day opens on a card that limits the plant, so a denial would otherwise open another.
    """
    day = session.priced_day
    open_card = card_to_open(day, session.focus.card_key).before if day else None
    if open_card and open_card in cards:
        session.save_edit(edit, card_key=open_card.key)
    else:
        session.save_edit(edit)


def cards_text(cards: Sequence[Card]) -> str:
    """Return the first few cards' titles, each with its resource."""
    return first_few([f"{card.title} of {card.resource_id}" for card in cards], _MAX_CARDS_NAMED)


class _Entries:
    """These are the boxes that the dialogs share: when something happened, and a note."""

    def __init__(self, session: Session, cards: Sequence[Card]) -> None:
        self._session = session
        self._cards = cards
        self.when = text_box(
            "When (Pacific)", placeholder="now, or earlier: 09:25, yesterday 16:00"
        )
        self.note = LongTextBox()
        self.note.setAccessibleName("Note")
        self.note.setFixedHeight(self.note.height_for_lines(_LINES_IN_NOTE))

    @property
    def note_text(self) -> str:
        return self.note.text().strip()

    def ask(
        self,
        parent: QWidget,
        title: str,
        outcome: str,
        build_edit: Callable[[datetime | None], Edit],
        boxes: Sequence[QWidget],
        advice: str = "",
        on_saved: Callable[[], None] = lambda: None,
    ) -> None:
        """Show the boxes, and save the edit for the time that is entered, or for None if blank.

        `outcome` begins the message that names the cards afterwards.
        """

        def save() -> None:
            save_and_keep_open(self._session, self._cards, build_edit(self._time()))
            on_saved()
            warning = self._warning()
            message = f"{outcome} {cards_text(self._cards)}. {warning}".strip()
            self._session.announce(message, NoteLevel.WARNING if warning else NoteLevel.DONE)

        def check_time() -> None:
            if warning := self._warning():
                raise InputError(warning)

        dialog = TaskDialog(parent, title, "Record", save)
        self.when.editingFinished.connect(dialog.preview_handler(check_time))
        parts = [label(cards_text(self._cards), wrap=True), form(*boxes)]
        dialog.run(*parts, *([hint(advice)] if advice else []), initial_focus=boxes[0])

    def _time(self) -> datetime | None:
        return parse_past_time(self.when.text()) if self.when.text().strip() else None

    def _warning(self) -> str:
        """Return the first warning that the time is before a card's discovery, or else ""."""
        at = self._time()
        warnings = (warning_about_time(card, at) for card in self._cards)
        return next((warning for warning in warnings if warning), "")
