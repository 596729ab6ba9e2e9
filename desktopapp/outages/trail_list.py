"""This module lists a card's events, and opens one to show its details and any earlier version."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPalette
from PySide6.QtWidgets import (
    QDialog,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from core.model.card import Card
from core.model.card_event import CardEvent, EventKind
from core.model.edit import Change
from core.model.life_cycle import CardAction
from core.model.resource import Resource
from core.outages.change_texts import change_texts
from core.outages.events import card_changes
from core.outages.trail import TrailLine, trail_lines
from desktopapp.outages.trail_text import event_summary, event_text, with_names
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours, tint

_PADDING = 4
_WRAP = Qt.TextFlag.TextWordWrap
_Index = QModelIndex | QPersistentModelIndex


class TrailList(QListWidget):
    """This list has a card's events, newest first. Opening one only shows it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Card events")
        # With no box around it, a short trail leaves no empty box.
        self.setStyleSheet("QListWidget { border: none }")
        self.viewport().setBackgroundRole(QPalette.ColorRole.Window)
        self.setItemDelegate(_EventDelegate(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setToolTip(tooltip("Double-click an event, or press Enter, to read all of it."))
        self._session = session
        self._card: Card | None = None
        self._plant: Resource | None = None
        self._lines: list[TrailLine] = []
        self.itemActivated.connect(self._open_line)

    def present(self, card: Card, events: Sequence[CardEvent], plant: Resource | None) -> None:
        """Show a card's events, which are given oldest first."""
        self._card = card
        lines = trail_lines(events)[::-1]
        if lines != self._lines or plant != self._plant:
            self._plant = plant
            self._lines = lines
            self.clear()
            self.addItems([f"{_byline(line)}\n{event_summary(line, plant)}" for line in lines])

    def _open_line(self, item: QListWidgetItem) -> None:
        if self._card:
            line = self._lines[self.row(item)]
            _show_event(self._session, self.window(), self._card, line, self._plant)


class _EventDelegate(QStyledItemDelegate):
    """This delegate draws an event's muted byline above its text, which it wraps in full."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        width = self._view.viewport().width()
        room = QRect(0, 0, width - 2 * _PADDING, 0)
        text_box = option.fontMetrics.boundingRect(room, _WRAP, index.data())
        return QSize(width, text_box.height() + 2 * _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        theme = colours()
        item = option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(item, tint(theme.accent, 0.2))
        painter.fillRect(item.left(), item.top(), item.width(), 1, QColor(theme.line))
        box = item.adjusted(_PADDING, _PADDING, -_PADDING, 0)
        byline, _, text = index.data().partition("\n")
        for part, colour in ((byline, theme.muted), (text, theme.text)):
            painter.setPen(QColor(colour))
            painter.drawText(box, _WRAP, part)
            box.setTop(box.top() + option.fontMetrics.boundingRect(box, _WRAP, part).height())


def _show_event(
    session: Session, parent: QWidget, card: Card, line: TrailLine, plant: Resource | None
) -> None:
    """Show all of an event, with a button to restore any other version that it kept."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(f"An event of {card.title}")
    paragraphs = [_byline(line), event_text(line, plant)]
    close_button = button("Close", dialog.reject)
    buttons = row(STRETCH, close_button)
    version = line.event.card_before
    if version:
        paragraphs.append(_version_text(line.event, version, plant))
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


def _version_text(event: CardEvent, version: Card, plant: Resource | None) -> str:
    """Return all that a card said when an event happened to it."""
    is_submission = event.kind is EventKind.SUBMITTED
    heading = "The version that was submitted:" if is_submission else "The card just before this:"
    contents = Card(key=version.key, resource_id=version.resource_id, first_day=version.first_day)
    changes = card_changes(Change(None, contents.with_statement(version.typed_statement)))
    return "\n".join([heading, *change_texts(with_names(changes, plant), is_new=True)])


def _byline(line: TrailLine) -> str:
    return " · ".join(part for part in (line.when_text, line.event.author) if part)
