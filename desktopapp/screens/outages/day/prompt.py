"""This module provides the line above the day sheet, which asks for what the open card lacks."""

from functools import partial
from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from core.outages.questions import CardQuestion
from desktopapp.screens.outages.day.open_card import OpenCard, card_badges
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.layouts import row
from desktopapp.widgets.text import ElidedLabel, tooltip
from desktopapp.widgets.theme import colours, tint

_MAX_ANSWERS = 3
_MAX_ROWS_FILLED_AT_ONCE = 200  # A longer card is answered off the GUI thread.
# A question needs at least this text's width. The last digits allow for gaps between controls.
_SAMPLE_QUESTION = "HE00-00: why is PMin raised? 0000"


class Prompt(QWidget):
    """The prompt asks one question about the open card, with a button for each answer.

    With nothing to ask, it says which card typing goes to. `side_widget` is placed at its right
    end, and is hidden while a question needs the room.
    """

    def __init__(self, session: Session, side_widget: QWidget) -> None:
        super().__init__()
        self._session = session
        self._side_widget = side_widget
        self._question: CardQuestion | None = None
        self._text = ElidedLabel()
        self._buttons = []
        for index in range(_MAX_ANSWERS):
            apply_answer = session.handler_for(partial(self._apply_answer, index))
            self._buttons.append(button("", apply_answer))
            self.addAction(action(self, "", apply_answer, f"Alt+{index + 1}"))
        self._other_levels = QCheckBox("Fill in the rest")
        self._other_levels.setChecked(True)
        self._other_levels.setToolTip(
            "Also enter it for the plant and each configuration that must be reported (Tariff 9.7)."
        )
        self.setLayout(row((self._text, 1), *self._buttons, self._other_levels, side_widget))
        self.setContentsMargins(6, 1, 2, 1)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self._buttons[0].sizeHint().height() + 2)
        for control in (*self._buttons, self._other_levels):
            # A click must leave the keyboard focus in the sheet.
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def present(self, open_card: OpenCard) -> None:
        """Show the card's next question and its answers, or else which card is open."""
        question = open_card.day.question_about(open_card.card)
        if (question is None) != (self._question is None):
            self.update()  # The background is tinted only while there is a question.
        self._question = question
        self._text.setText(question.text if question else _open_card_text(open_card))
        self._text.setToolTip(tooltip(self._text.text()))
        self._other_levels.setVisible(question is not None and question.can_fill_other_levels)
        answers = question.answers if question else ()
        for index, (answer_button, answer) in enumerate(zip_longest(self._buttons, answers)):
            answer_button.setVisible(answer is not None)
            if answer:
                answer_button.setText(answer.label)
                answer_button.setToolTip(f"{answer.effect} (Alt+{index + 1})".strip())
        self._side_widget.setHidden(self._question_lacks_room())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._side_widget.setHidden(self._question_lacks_room())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._question:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), tint(colours().accent))

    def _question_lacks_room(self) -> bool:
        """Return whether there is a question that would not fit beside the side widget."""
        if self._question is None:
            return False
        used_width = self._side_widget.sizeHint().width()
        for control in (*self._buttons, self._other_levels):
            if not control.isHidden():
                used_width += control.sizeHint().width()
        return self.width() - used_width < self.fontMetrics().horizontalAdvance(_SAMPLE_QUESTION)

    def _apply_answer(self, index: int) -> None:
        """Save the open card with this answer applied, if the question has so many answers."""
        if self._question is None or index >= len(self._question.answers):
            return
        answer = self._question.answers[index]
        with_other_levels = self._other_levels.isChecked()
        open_card = OpenCard.from_session(self._session)
        if len(open_card.card.segments) > _MAX_ROWS_FILLED_AT_ONCE:
            answered = run_in_background(
                answer.label, lambda _: answer.apply(with_other_levels), can_cancel=False
            )
        else:
            answered = answer.apply(with_other_levels)
        open_card.save(answer.label, answered)
        self._session.announce(answer.effect if with_other_levels else "")


def _open_card_text(open_card: OpenCard) -> str:
    """Return a sentence that names the open card, or says how to start one."""
    badge = card_badges(open_card.day).get(open_card.card.key)
    if badge is None:
        return "Type or paste PMin and PMax, in MW, to start a new card."
    name = f"card {badge.mark}, {open_card.card.title}"
    if open_card.accepts_hourly_values:
        return f"Typing goes to {name}."
    return f"The bold values are those of {name}."
