"""Chooses among a day's cards, and adds or deletes one."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from core.model.card import Card
from core.model.fields import fields_of
from core.workspace import card_edits
from desktopapp.cards.open_card import OpenCard
from desktopapp.desk import Desk
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import label

_NATURE = fields_of(Card)["nature"]


class CardBar(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._cards, self._nature = _combo("Card", 30), _combo(_NATURE.label, 24)
        self._cards.activated.connect(lambda: desk.turn_to(card_key=self._cards.currentData()))
        self._nature.activated.connect(desk.attempt(self._set_nature))
        add = action(self, "New card", desk.attempt(self._add), picture="add")
        self._delete = action(self, "Delete card", desk.attempt(self._remove), picture="delete")
        buttons = (tool_button(each, with_text=True) for each in (add, self._delete))
        self.setLayout(
            row(label("Card"), self._cards, label(_NATURE.label), self._nature, *buttons, STRETCH)
        )

    def present(self, opened: OpenCard) -> None:
        card, own = opened.card, [each for each in opened.day.cards if not each.published]
        self._cards.clear()
        if not own:
            self._cards.addItem("New card: type below to start it", None)
        for each in (*own, *(each for each in opened.day.cards if each.published)):
            self._cards.addItem(each.label, each.key)
        self._cards.setCurrentIndex(max(0, self._cards.findData(card.key)))
        self._nature.clear()
        for code in dict.fromkeys(("", *_NATURE.choices, card.nature)):
            self._nature.addItem(_NATURE.text(code) or "Not given", code)
        self._nature.setCurrentIndex(self._nature.findData(card.nature))
        self._nature.setEnabled(not card.published)
        self._delete.setEnabled(opened.is_stored)

    def _set_nature(self) -> None:
        opened = OpenCard.on(self._desk)
        opened.save("Set nature of work", replace(opened.card, nature=self._nature.currentData()))

    def _add(self) -> None:
        day, store = OpenCard.on(self._desk).day, self._desk.workspace.store
        card = card_edits.blank_card(day.resource.id, day.day, day.cards)
        self._desk.make(card_edits.alteration(store, "Add a card", None, card), card_key=card.key)

    def _remove(self) -> None:
        self._desk.make(card_edits.deletion(OpenCard.on(self._desk).card), card_key=None)


def _combo(name: str, characters: int) -> QComboBox:
    combo = QComboBox(minimumContentsLength=characters, maxVisibleItems=25)
    combo.setAccessibleName(name)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return combo
