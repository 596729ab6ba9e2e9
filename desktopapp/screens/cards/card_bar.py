"""Chooses among a day's cards, and moves the chosen one on."""

from PySide6.QtWidgets import QWidget

from core.model.card import Card
from core.model.fields import fields_of
from desktopapp.desk.desk import Desk
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.screens.cards.tasks import CardTasks
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import row


class CardBar(QWidget):
    def __init__(self, desk: Desk, tasks: CardTasks) -> None:
        super().__init__()
        self._desk, self._cards = desk, Choice("Card", width=40)
        self._cards.activated.connect(lambda: desk.turn_to(card_key=self._cards.value))
        worded = (tool_button(each, with_text=True) for each in (tasks.new, tasks.submit))
        self.setLayout(row(self._cards, *worded, *map(tool_button, (tasks.cancel, tasks.delete))))
        self.setContentsMargins(0, 1, 6, 1)
        desk.changed.connect(self._follow)
        desk.stayed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if self._desk.priced is None:
            return
        opened, state = OpenCard.on(self._desk), fields_of(Card)["state"]
        cards = sorted(opened.day.cards, key=lambda card: card.published)
        options: list[tuple[str | None, str]] = [
            (each.key, each.label if each.published else f"{state.text(each.state)} · {each.label}")
            for each in cards
        ]
        if all(each.published for each in cards):
            options.insert(0, (None, "New card: type below to start it"))
        self._cards.offer(options)
        self._cards.value = opened.card.key
