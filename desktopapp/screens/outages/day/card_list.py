"""This module lists the day's cards, each with its hours, status and deadline."""

from functools import cache
from typing import NamedTuple

from PySide6.QtCore import (
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QRectF,
    QSignalBlocker,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from core.costs.priced_day import PricedDay
from core.model.outage import Outage, PublishedOutage
from core.model.trade_day import hours_text, now, time_text
from core.outages.matching import linked_card, linked_outage
from core.outages.reconciling import discrepancies
from core.outages.reporting import next_due_time, required_call
from core.outages.statements import CardStatus
from core.workspace.cards import NEW_CARD
from desktopapp.screens.outages.day.open_card import OpenCard, card_badges
from desktopapp.screens.outages.day.tasks import CardTasks
from desktopapp.session.grid.sheet import ValueSource
from desktopapp.session.session import Session
from desktopapp.widgets.icons import icon
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours

_CARD_KEY_ROLE = Qt.ItemDataRole.UserRole
_ICON_SIZE = 18
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class _CardRow(NamedTuple):
    """A card row holds what one item of the list shows."""

    key: str
    text: str
    badge: ValueSource | None  # The last row, which starts a new card, has none.
    is_selectable: bool = True  # A published outage is not, where typing would go to another card.


class CardList(QListWidget):
    """This list has a row for each card and one for a new card. Selecting a row opens its card.

    A published outage is listed too. It cannot be typed on, so choosing it only emits a signal.
    """

    published_chosen = Signal(object)  # It carries the PublishedOutage, or None for any other row.

    def __init__(self, session: Session, tasks: CardTasks) -> None:
        super().__init__()
        self.setAccessibleName("The day's cards")
        self.setIconSize(QSize(_ICON_SIZE, _ICON_SIZE))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.addActions(tasks.card_actions)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._session = session
        self._tasks = tasks
        self._shown_rows: list[_CardRow] = []
        self.currentItemChanged.connect(self._open_card_of_item)
        self.itemClicked.connect(lambda item: self.published_chosen.emit(self._published_of(item)))
        self.itemActivated.connect(self._open_details)
        session.focus_change_refused.connect(self.present)

    def present(self, published: PublishedOutage | None = None) -> None:
        """Show the cards of the day in view, and select the open one, or else `published`."""
        if self._session.priced_day is None:
            return
        open_card = OpenCard.from_session(self._session)
        day = open_card.day
        texts = {key: _describe_card(day, status) for key, status in day.card_statuses.items()}
        texts |= {outage.key: _describe_published(day, outage) for outage in day.published}
        selectable_keys = {*day.card_statuses, *([published.key] if published else [])}
        rows = [
            _CardRow(key, texts[key], badge, is_selectable=key in selectable_keys)
            for key, badge in card_badges(day).items()
        ]
        if open_card.card_status is None:
            current_index = len(rows)
            rows.append(_CardRow(NEW_CARD, "New card: type on the sheet to start it", None))
        else:
            current_index = [row.key for row in rows].index(open_card.card.key)
            rows.append(_CardRow(NEW_CARD, "New card", None))
        if published:
            current_index = [row.key for row in rows].index(published.key)
        with QSignalBlocker(self):
            self._update_items(rows)
            self.setCurrentRow(current_index)

    def selectionCommand(
        self, index: QModelIndex | QPersistentModelIndex, event: QEvent | None = None
    ) -> QItemSelectionModel.SelectionFlag:
        """Keep the open card highlighted when the user points at a row that cannot be selected."""
        if not index.flags() & Qt.ItemFlag.ItemIsSelectable:
            return QItemSelectionModel.SelectionFlag.NoUpdate
        return super().selectionCommand(index, event)

    def _update_items(self, rows: list[_CardRow]) -> None:
        """Make the items match these rows, and leave alone those that already do."""
        while self.count() > len(rows):
            self.takeItem(self.count() - 1)
        for index, row in enumerate(rows):
            if index < len(self._shown_rows) and row == self._shown_rows[index]:
                continue
            item = self.item(index) or QListWidgetItem(self)
            item.setText(row.text)
            item.setToolTip(tooltip(row.text))
            item.setData(_CARD_KEY_ROLE, row.key)
            item.setFlags(_SELECTABLE if row.is_selectable else Qt.ItemFlag.ItemIsEnabled)
            item.setIcon(_badge_icon(row.badge) if row.badge else icon("add"))
        self._shown_rows = rows

    def _open_card_of_item(self, item: QListWidgetItem | None) -> None:
        if item and not self._published_of(item):
            self._session.change_focus(card_key=item.data(_CARD_KEY_ROLE))
            self.published_chosen.emit(None)

    def _open_details(self, item: QListWidgetItem) -> None:
        if outage := self._published_of(item):
            self._tasks.published_requested.emit(outage)
        else:
            self._tasks.open_details()

    def _published_of(self, item: QListWidgetItem) -> PublishedOutage | None:
        day = self._session.priced_day
        key = item.data(_CARD_KEY_ROLE)
        return (
            next((outage for outage in day.published if outage.key == key), None) if day else None
        )


def _describe_card(day: PricedDay, card_status: CardStatus) -> str:
    """Return a card's title, above its hours, status, deadline and match with CAISO's record."""
    card = card_status.card
    parts = [_describe_times(day, card), str(card_status.status)]
    if required_call(day.deadlines[card.key]):
        parts.append("call due")
    if due := next_due_time(day.deadlines[card.key]):
        verb = "was due" if due < now() else "due by"
        parts.append(f"{verb} {time_text(due, day.day)}")
    if published := linked_outage(card, day.published):
        differs = discrepancies(card_status, published)
        parts.append("differs from CAISO's" if differs else "agrees with CAISO's")
    return f"{card.title}\n{' · '.join(parts)}"


def _describe_published(day: PricedDay, outage: PublishedOutage) -> str:
    parts = [_describe_times(day, outage), "CAISO's record"]
    if linked_card(outage, day.cards):
        parts.append("counted once")
    return f"{outage.label}\n{' · '.join(parts)}"


def _describe_times(day: PricedDay, card: Outage) -> str:
    """Return when a card applies: to the minute if something is out, and otherwise by the hour."""
    if outages := card.unit_outages or [
        row for row in card.segments_on(day.day) if row.resource_out
    ]:
        start, end = outages[0].start, outages[-1].end
        start_text = time_text(start, day.day)
        # After a date, a time alone would read as being on that date.
        day_of_end = day.day if start >= day.hours[0].start else None
        return f"{start_text} to {time_text(end, day_of_end)}" if end else f"From {start_text}"
    segments = card.segments_on(day.day)
    covered_hours = [
        hour
        for hour in day.hours
        if any(segment.overlaps(hour.start, hour.end) for segment in segments)
    ]
    return hours_text(covered_hours) or "No hours"


@cache
def _badge_icon(badge: ValueSource) -> QIcon:
    """Return an icon of a card's letter on a rounded square of the card's colour."""
    pixmap = QPixmap(_ICON_SIZE * 4, _ICON_SIZE * 4)
    pixmap.setDevicePixelRatio(4)
    pixmap.fill(Qt.GlobalColor.transparent)
    square = QRectF(0.5, 0.5, _ICON_SIZE - 1, _ICON_SIZE - 1)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(colours().base))
        painter.setBrush(QColor(badge.colour))
        painter.drawRoundedRect(square, 4, 4)
        painter.drawText(square, Qt.AlignmentFlag.AlignCenter, badge.mark)
    badge_icon = QIcon(pixmap)
    badge_icon.addPixmap(pixmap, QIcon.Mode.Selected)  # Qt would otherwise tint a selected icon.
    return badge_icon
