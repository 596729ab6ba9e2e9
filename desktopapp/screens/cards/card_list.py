"""The day's cards, each with its hours, state and deadline. The highlighted one takes typing."""

from functools import cache

from PySide6.QtCore import QRectF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from core.costs.day_costs import PricedDay
from core.model.card import Card
from core.model.trade_day import hours_text, now, time_text
from core.outages.reconciling import counterpart, discrepancies
from core.outages.reporting import next_due
from core.outages.statements import Standing
from core.workspace.cards import NEW_CARD
from desktopapp.screens.cards.open_card import OpenCard, owners_of
from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.session.grid.sheet import Owner
from desktopapp.session.session import Session
from desktopapp.widgets.icons import icon
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours

_KEY, _SIDE = Qt.ItemDataRole.UserRole, 18


class CardList(QListWidget):
    def __init__(self, session: Session, tasks: CardTasks) -> None:
        super().__init__()
        self.setAccessibleName("The day's cards")
        self.setIconSize(QSize(_SIDE, _SIDE))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.addActions(tasks.on_card)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._session, self._shown = session, list[tuple[str, str, Owner | None]]()
        self.currentItemChanged.connect(self._chosen)
        self.itemActivated.connect(tasks.open_details)
        session.stayed.connect(self.present)

    def present(self) -> None:
        if self._session.priced is None:
            return
        opened = OpenCard.on(self._session)
        rows: list[tuple[str, str, Owner | None]] = [
            (key, _described(opened.day, opened.day.standings[key]), owner)
            for key, owner in owners_of(opened.day).items()
        ]
        is_new = opened.standing is None
        rows.append(
            (NEW_CARD, "New card: type on the sheet to start it" if is_new else "New card", None)
        )
        with QSignalBlocker(self):
            while self.count() > len(rows):
                self.takeItem(self.count() - 1)
            for n, (key, text, owner) in enumerate(rows):
                if rows[n : n + 1] != self._shown[n : n + 1]:
                    item = self.item(n) or QListWidgetItem(self)
                    item.setText(text)
                    item.setToolTip(tooltip(text))
                    item.setData(_KEY, key)
                    item.setIcon(_lettered(owner) if owner else icon("add"))
            self._shown = rows
            self.setCurrentRow(
                len(rows) - 1 if is_new else [r[0] for r in rows].index(opened.card.key)
            )

    def _chosen(self, item: QListWidgetItem | None) -> None:
        if item:
            self._session.turn_to(card_key=item.data(_KEY))


def _described(day: PricedDay, standing: Standing) -> str:
    card, parts = standing.card, [_hours(day, standing.card), str(standing.status)]
    if due := next_due(day.deadlines[card.key]):
        parts.append(f"{'was due' if due < now() else 'due by'} {time_text(due, day.day)}")
    if other := counterpart(card, day.cards):
        differs = not card.published and discrepancies(standing, other)
        parts.append(
            "counted once"
            if card.published
            else "differs from CAISO's"
            if differs
            else "agrees with CAISO's"
        )
    return f"{card.label}\n{' · '.join(parts)}"


def _hours(day: PricedDay, card: Card) -> str:
    """A unit outage to the minute, and any other card by the hour."""
    if outages := card.unit_outages:
        start, end = outages[0].start, outages[-1].end
        opens = time_text(start, day.day)
        return f"{opens} to {time_text(end, day.day)}" if end else f"From {opens}"
    covered = (h for h in day.hours if any(s.overlaps(h.start, h.end) for s in card.segments))
    return hours_text(covered) or "No hours"


@cache
def _lettered(owner: Owner) -> QIcon:
    picture = QPixmap(_SIDE * 4, _SIDE * 4)
    picture.setDevicePixelRatio(4)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(colours().base))
        painter.setBrush(QColor(owner.colour))
        painter.drawRoundedRect(box := QRectF(0.5, 0.5, _SIDE - 1, _SIDE - 1), 4, 4)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, owner.mark)
    made = QIcon(picture)
    made.addPixmap(picture, QIcon.Mode.Selected)
    return made
