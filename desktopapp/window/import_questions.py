"""This module shows the questions that an import raises, each with a box for its answer."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from core.exchange.reading.questions import DATE_TOPIC, RESOURCE_TOPIC, ImportQuestion
from desktopapp.widgets.actions import button
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import label

_MAX_HEIGHT = 190
_ROW_HEIGHT = 46


class QuestionsPanel(QScrollArea):
    """This panel lists an import's questions. An answered one stays, so that it can be changed."""

    answered = Signal()

    def __init__(self, resource_in_view: str | None, day_in_view: date) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.answers: dict[str, str] = {}  # by the question's key
        self._resource_in_view = resource_in_view
        self._day_in_view = day_in_view
        # by the question's key
        self._rows: dict[str, tuple[ImportQuestion, DropDown | DateBox]] = {}
        content = QWidget()
        self.setWidget(content)
        self._layout = QGridLayout(content)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setColumnStretch(0, 1)

    def add_new_questions(self, questions: Sequence[ImportQuestion]) -> None:
        """Add a row for each question that has none yet, and hide the panel while it is empty."""
        for question in questions:
            if question.key not in self._rows:
                self._add_row(question)
        self.setFixedHeight(min(_MAX_HEIGHT, _ROW_HEIGHT * len(self._rows)))
        self.setHidden(not self._rows)

    @property
    def boxes(self) -> list[QWidget]:
        """Return the answer boxes, from top to bottom."""
        return [box for _, box in self._rows.values()]

    def first_required_box(self) -> QWidget | None:
        """Return the box of the first question that must be answered and has no default."""
        for question, box in self._rows.values():
            if not (question.is_optional or question.default):
                return box
        return None

    def _add_row(self, question: ImportQuestion) -> None:
        """Add the question's text, and beside it a date box or a list of its choices."""
        line = self._layout.rowCount()
        self._layout.addWidget(label(f"{question.where}: {question.text}", wrap=True), line, 0)
        if question.topic == DATE_TOPIC and not question.choices:
            date_box = DateBox(question.text, self._day_in_view)
            use = button("Use this date", lambda: self._set_answer(question, str(date_box.day)))
            date_box.day_chosen.connect(lambda day: self._set_answer(question, str(day)))
            self._layout.addLayout(row(date_box, use, STRETCH), line, 1)
            self._rows[question.key] = question, date_box
        else:
            choice_box = DropDown(question.text, self._options(question), width=44)
            choice_box.value = question.default
            choice_box.activated.connect(partial(self._on_chosen, question, choice_box))
            self._layout.addWidget(choice_box, line, 1)
            self._rows[question.key] = question, choice_box

    def _options(self, question: ImportQuestion) -> list[tuple[str | None, str]]:
        """Return each answer to offer with its label. The resource in view comes first."""
        options: list[tuple[str | None, str]] = []
        if not question.default:
            options.append((None, "Leave it unread" if question.is_optional else "Choose…"))
        for answer in sorted(question.choices, key=lambda key: key != self._resource_in_view):
            name = question.choices[answer]
            shows_id = question.topic == RESOURCE_TOPIC and answer != name
            options.append((answer, f"{name} ({answer})" if shows_id else name))
        return options

    def _on_chosen(self, question: ImportQuestion, box: DropDown, _index: int) -> None:
        self._set_answer(question, box.value or "")

    def _set_answer(self, question: ImportQuestion, answer: str) -> None:
        """Record an answer, and give it also to the unanswered questions on the same topic.

        Questions about dates, and optional ones, are left for the user to answer.
        """
        self.answers[question.key] = answer
        for key, (other, box) in self._rows.items():
            is_same_topic = other.topic == question.topic and other.topic != DATE_TOPIC
            needs_answer = key not in self.answers and not other.is_optional
            if is_same_topic and needs_answer and answer in other.choices:
                assert isinstance(box, DropDown)
                self.answers[key] = answer
                box.value = answer
        self.answered.emit()
