"""Copies a day's cards, showing first which are copied and what they replace."""

from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from core.model.card import Card
from core.model.resource import distinct_labels
from core.model.trade_day import DAY, days_from
from core.model.wording import counted
from desktopapp.session.session import Session
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.text import hint

_KEY, _TICKED = Qt.ItemDataRole.UserRole, Qt.CheckState.Checked


class CopyDialog(TaskDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent.window(), "Copy a day", "Copy", self._copy)
        self.setMinimumWidth(560)
        self._session, (self._ids, day, *_) = session, session.scope
        self._source = DateBox("Copy the cards of", day - DAY)
        self._first, self._last = DateBox("To", day), DateBox("Through", day)
        self._cards = QListWidget()
        self._cards.setAccessibleName("Cards to copy")
        self._ticks: dict[str, bool] = {}  # by key, as the user has left them
        self._first.chosen.connect(self._keep_in_order)
        for box in (self._source, self._first, self._last):
            box.chosen.connect(self.previewing(self._list))
        self._cards.itemChanged.connect(self._note_tick)

    def ask(self) -> None:
        self.previewing(self._list)()
        advice = hint(
            "Clock times are kept across a clock change. A submitted card that is replaced will "
            "need an update."
        )
        self.run(form(self._source, self._first, self._last), (self._cards, 1), advice)

    @property
    def _request(self) -> tuple[tuple[str, ...], date, list[date]]:
        days = days_from(self._first.day, self._last.day)
        return self._ids, self._source.day, days

    def _keep_in_order(self, first: date) -> None:
        self._last.day = max(first, self._last.day)

    def _list(self) -> None:
        self._cards.clear()
        names = distinct_labels(self._session.workspace.fleet()) if len(self._ids) != 1 else {}
        for each in self._session.workspace.copies.offered(*self._request):
            key = each.original.key
            plant = f"{names[each.original.resource_id]}, " if names else ""
            item = QListWidgetItem(f"{plant}{each.original.label}\n{each.effect.capitalize()}")
            item.setData(_KEY, key)
            is_ticked = self._ticks.get(key, each.is_usual) and each.changes
            item.setCheckState(_TICKED if is_ticked else Qt.CheckState.Unchecked)
            if not each.changes:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
            self._cards.addItem(item)

    def _note_tick(self, item: QListWidgetItem) -> None:
        self._ticks[item.data(_KEY)] = item.checkState() == _TICKED

    def _copy(self) -> None:
        items = (self._cards.item(n) for n in range(self._cards.count()))
        keys = {each.data(_KEY) for each in items if each.checkState() == _TICKED}
        edit = self._session.workspace.copies.edit(*self._request, keys)
        self._session.make(edit, day=self._first.day, card_key=None)
        cards = [each for each in edit.changes if isinstance(each.value, Card)]
        replaced = sum(each.before is not None for each in cards)
        self._session.announce(
            f"Made {counted(len(cards) - replaced, 'card')}, and replaced {replaced}."
            if cards
            else "Those days already say the same."
        )
