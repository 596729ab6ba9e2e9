"""The questions that an import raises, each with a box for its answer."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from core.exchange.reading.questions import DATE, RESOURCE, Question
from desktopapp.widgets.actions import button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import label

_TALLEST, _ROW_HEIGHT = 190, 46


class Questions(QScrollArea):
    """A question stays once it is answered, so that the answer can be changed."""

    answered = Signal()

    def __init__(self, resource_in_view: str | None, day_in_view: date) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.answers: dict[str, str] = {}
        self._resource, self._day = resource_in_view, day_in_view
        self._boxes: dict[str, tuple[Question, Choice | DateBox]] = {}
        self.setWidget(content := QWidget())
        self._layout = QGridLayout(content)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setColumnStretch(0, 1)

    def show_these(self, questions: Sequence[Question]) -> None:
        for question in (each for each in questions if each.key not in self._boxes):
            self._add(question)
        self.setFixedHeight(min(_TALLEST, _ROW_HEIGHT * len(self._boxes)))
        self.setHidden(not self._boxes)

    @property
    def boxes(self) -> list[QWidget]:
        return [box for _, box in self._boxes.values()]

    def first_open(self) -> QWidget | None:
        needed = (box for q, box in self._boxes.values() if not (q.is_optional or q.default))
        return next(needed, None)

    def _add(self, question: Question) -> None:
        line = self._layout.rowCount()
        self._layout.addWidget(label(f"{question.where}: {question.text}", wrap=True), line, 0)
        box: Choice | DateBox
        if question.topic == DATE and not question.choices:
            box = dates = DateBox(question.text, self._day)
            use = button("Use this date", lambda: self._answer(question, str(dates.day)))
            dates.chosen.connect(lambda day: self._answer(question, str(day)))
            self._layout.addLayout(row(dates, use, STRETCH), line, 1)
        else:
            box = Choice(question.text, self._options(question), width=44)
            box.value = question.default
            box.activated.connect(partial(self._choose, question, box))
            self._layout.addWidget(box, line, 1)
        self._boxes[question.key] = question, box

    def _options(self, question: Question) -> list[tuple[str | None, str]]:
        choices = sorted(question.choices.items(), key=lambda each: each[0] != self._resource)
        if question.topic == RESOURCE:
            choices = [(key, key if key == name else f"{name} ({key})") for key, name in choices]
        if question.default:
            return [*choices]
        return [(None, "Leave it unread" if question.is_optional else "Choose…"), *choices]

    def _choose(self, question: Question, box: Choice, _index: int) -> None:
        self._answer(question, box.value or "")

    def _answer(self, question: Question, answer: str) -> None:
        """It stands too for the other sheets that need one, and have none yet."""
        self.answers[question.key] = answer
        for key, (other, box) in self._boxes.items():
            is_alike = other.topic == question.topic != DATE and answer in other.choices
            if is_alike and key not in self.answers and not other.is_optional:
                assert isinstance(box, Choice)
                self.answers[key] = box.value = answer
        self.answered.emit()
