"""The line above the sheet: what the open card still has to say, or else whose the cells are."""

from functools import partial
from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from core.outages.questions import Question, next_question
from desktopapp.screens.cards.open_card import OpenCard, owners_of
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.layouts import row
from desktopapp.widgets.text import OneLine, tooltip
from desktopapp.widgets.theme import colours, tint

_MOST_ANSWERS = 3
_SHORT_QUESTION = "HE00-00: why is PMin raised? 0000"  # and the gaps between the controls


class Prompt(QWidget):
    def __init__(self, session: Session, beside: QWidget) -> None:
        """What is beside it gives way to a question that lacks room."""
        super().__init__()
        self._session, self._beside = session, beside
        self._question: Question | None = None
        self._text = OneLine()
        answers = [session.attempt(partial(self._answer, n)) for n in range(_MOST_ANSWERS)]
        self._buttons = [button("", each) for each in answers]
        self.addActions([action(self, "", each, f"Alt+{n + 1}") for n, each in enumerate(answers)])
        self._levels = QCheckBox("Other levels too")
        self._levels.setChecked(True)
        self._levels.setToolTip("Also enters it at each level that must be reported (Tariff 9.7).")
        self.setLayout(row((self._text, 1), *self._buttons, self._levels, beside))
        self.setContentsMargins(6, 1, 2, 1)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self._buttons[0].sizeHint().height() + 2)
        for each in (*self._buttons, self._levels):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keys in the sheet

    def present(self, opened: OpenCard) -> None:
        day, card = opened.day, opened.card
        question = next_question(day.resource, card, day.day, day.cards)
        if (question is None) != (self._question is None):
            self.update()
        self._question = question
        answers = question.answers if question else ()
        self._text.setText(question.text if question else _whose(opened))
        self._text.setToolTip(tooltip(self._text.text()))
        self._levels.setVisible(bool(question and question.offers_levels))
        for n, (each, answer) in enumerate(zip_longest(self._buttons, answers), start=1):
            each.setVisible(answer is not None)
            if answer:
                each.setText(answer.label)
                each.setToolTip(f"{answer.effect} (Alt+{n})".strip())
        self._make_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room()

    def _make_room(self) -> None:
        is_tight = False
        if self._question:
            controls = [e for e in (*self._buttons, self._levels) if not e.isHidden()]
            taken = sum(each.sizeHint().width() for each in (*controls, self._beside))
            is_tight = self.width() - taken < self.fontMetrics().horizontalAdvance(_SHORT_QUESTION)
        self._beside.setHidden(is_tight)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._question:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), tint(colours().accent))

    def _answer(self, number: int) -> None:
        if self._question and number < len(self._question.answers):
            answer, with_levels = self._question.answers[number], self._levels.isChecked()
            OpenCard.on(self._session).save(answer.label, answer.apply(with_levels))
            self._session.announce(answer.effect if with_levels else "")


def _whose(opened: OpenCard) -> str:
    if (owner := owners_of(opened.day).get(opened.card.key)) is None:
        return "Type or paste PMin and PMax, in MW, to start a new card."
    name = f"card {owner.mark}, {opened.card.label}"
    return f"Typing goes to {name}." if opened.takes_hours else f"In bold is {name}."
