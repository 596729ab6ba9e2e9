"""This module lists a card's events, and opens one to show its details and any earlier version."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QPlainTextEdit, QWidget

from core.model.card import Card
from core.model.card_event import CardEvent, EventKind
from core.model.edit import Change
from core.model.life_cycle import CardAction
from core.outages.change_texts import change_texts
from core.outages.events import card_changes
from core.outages.trail import TrailLine, trail_lines
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import tooltip

_MAX_DETAILS_LISTED = 2


class TrailList(QListWidget):
    """This list has a card's events, newest first. Opening one only shows it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Card events")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setAlternatingRowColors(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setToolTip(tooltip("Double-click an event, or press Enter, to read all of it."))
        self._session = session
        self._card: Card | None = None
        self._lines: list[TrailLine] = []
        self.itemActivated.connect(self._open_line)

    def present(self, card: Card, events: Sequence[CardEvent]) -> None:
        """Show a card's events, which are given oldest first."""
        self._card = card
        lines = trail_lines(events)[::-1]
        if lines != self._lines:
            self._lines = lines
            self.clear()
            self.addItems([f"{_byline(line)}\n{line.text(_MAX_DETAILS_LISTED)}" for line in lines])

    def _open_line(self, item: QListWidgetItem) -> None:
        if self._card:
            _show_event(self._session, self.window(), self._card, self._lines[self.row(item)])


def _show_event(session: Session, parent: QWidget, card: Card, line: TrailLine) -> None:
    """Show all of an event, with a button to restore any other version that it kept."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(f"An event of {card.title}")
    paragraphs = [_byline(line), "\n".join([line.headline, *line.details])]
    close_button = button("Close", dialog.reject)
    buttons = row(STRETCH, close_button)
    version = line.event.card_before
    if version:
        paragraphs.append(_version_text(line.event, version))
        if version.typed_statement != card.typed_statement and card.allows(CardAction.EDIT):
            buttons.insertWidget(0, button("Restore this version", dialog.accept))
    text = QPlainTextEdit("\n\n".join(paragraphs), readOnly=True, tabChangesFocus=True)
    text.setAccessibleName("Event")
    dialog.setLayout(column(text, buttons, margin=8))
    close_button.setDefault(True)
    dialog.resize(620, 380)
    fit_to_screen(dialog)
    is_to_restore = dialog.exec()
    dialog.deleteLater()
    if version and is_to_restore:
        restore_or_report_refusal = session.handler_for(lambda: _restore(session, card, version))
        restore_or_report_refusal()


def _restore(session: Session, card: Card, version: Card) -> None:
    session.save_edit(session.workspace.cards.edit_to_restore(card, version))
    session.announce(f"Restored an earlier version of {card.title}.")


def _version_text(event: CardEvent, version: Card) -> str:
    """Return all that a card said when an event happened to it."""
    is_submission = event.kind is EventKind.SUBMITTED
    heading = "The version that was submitted:" if is_submission else "The card just before this:"
    contents = Card(key=version.key, resource_id=version.resource_id, first_day=version.first_day)
    changes = card_changes(Change(None, contents.with_statement(version.typed_statement)))
    return "\n".join([heading, *change_texts(changes, is_new=True)])


def _byline(line: TrailLine) -> str:
    return " · ".join(part for part in (line.when_text, line.event.author) if part)
