"""This module gathers an import's problems and questions, so that the user sees all at once."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.exchange.reading.ledger import SheetLedger, SheetSummary
from core.exchange.reading.questions import DATE_TOPIC, RESOURCE_TOPIC, ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.model.errors import InputError
from core.model.place import Place
from core.model.progress import Progress, ignore_progress
from core.model.wording import list_text
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING

_MAX_PROBLEMS = 15


@dataclass
class ReadingState:
    """The reading state holds what one import has found so far, in all of its files.

    A problem, or a required question with no answer, stops the import. A warning does not.
    """

    progress: Progress = ignore_progress
    answers: Mapping[str, str] = field(default_factory=dict)  # by a question's key or topic
    problems: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    questions: dict[str, ImportQuestion] = field(default_factory=dict)  # by key
    claims: dict[Hashable, Any] = field(default_factory=dict)  # each subject's latest `RowClaim`
    ledgers: dict[RawSheet, SheetLedger] = field(default_factory=dict)

    def ledger_for(self, sheet: RawSheet) -> SheetLedger:
        """Return the record of a sheet's taken and skipped rows, creating it on first use."""
        if sheet not in self.ledgers:
            self.ledgers[sheet] = SheetLedger(sheet)
        return self.ledgers[sheet]

    def add_problem(self, problem: str) -> None:
        """Record a problem that will stop the import, and raise InputError once there are many."""
        if problem not in self.problems:
            self.problems.append(problem)
        if len(self.problems) >= _MAX_PROBLEMS:
            self.problems.append("Reading stopped here; there may be more.")
            self.raise_if_problems()

    def warn(self, rule: str, message: str, resource: str | None = None) -> None:
        """Record a warning under this rule ID, about the resource with this ID if one is given."""
        self.warnings.append(_warning(rule, message, resource))

    def warn_about_sheet(self, sheet: RawSheet, rule: str, sentence: str) -> None:
        """Record a warning about a sheet, and add it to that sheet's summary too."""
        self.ledger_for(sheet).add_note(sentence)
        self.warn(rule, f"{sheet}: {sentence}")

    def user_answer(self, question: ImportQuestion) -> str | None:
        """Return the user's answer if it is one of the choices, ignoring case, or else None.

        A resource or a date does not have to be among the choices.
        """
        answer = self.answers.get(question.key) or self.answers.get(question.topic)
        if not answer:
            return None
        for choice in question.choices:
            if choice.casefold() == answer.casefold():
                return choice
        return answer if question.topic in (RESOURCE_TOPIC, DATE_TOPIC) else None

    def ask(self, question: ImportQuestion) -> str | None:
        """Record a question, and return the user's answer or else its default.

        None means that it has neither, and so the import will stop.
        """
        self.questions[question.key] = question
        return self.user_answer(question) or question.default

    def ask_optional(self, question: ImportQuestion) -> None:
        """Record a question that the import can go ahead without."""
        self.questions[question.key] = replace(question, is_optional=True)

    @property
    def unanswered(self) -> list[ImportQuestion]:
        """Return the required questions that have neither an answer nor a default."""
        return [
            question
            for question in self.questions.values()
            if not (question.is_optional or question.default or self.user_answer(question))
        ]

    def raise_if_problems(self) -> None:
        """Raise InputError, with a line for each, if there are problems or unanswered questions."""
        reasons = self.problems + [str(question) for question in self.unanswered]
        if reasons:
            raise InputError("\n".join(reasons))

    def sheet_summaries(self) -> list[SheetSummary]:
        """Return a summary of each sheet that was looked at."""
        return [ledger.summary() for ledger in self.ledgers.values()]

    def findings(self) -> list[Finding]:
        """Return each distinct warning, followed by those for skipped rows and assumed answers."""
        warnings = list(self.warnings)
        for sheet, ledger in self.ledgers.items():
            for message, why in ledger.skip_messages():
                if not why.expected:
                    warnings.append(_warning("file.skipped", f"{sheet}: {message}"))
        for question in self.questions.values():
            if question.default and self.user_answer(question) is None:
                message = _assumption_message(question, question.default)
                warnings.append(_warning("file.assumed", message))
        by_message = {warning.message: warning for warning in warnings}
        return list(by_message.values())


def _warning(rule: str, message: str, resource: str | None = None) -> Finding:
    return Finding(rule, Severity.WARNING, message, str(OUR_READING), Place(resource))


def _assumption_message(question: ImportQuestion, assumed: str) -> str:
    """Return a message that says which answer was assumed, and how to give another."""
    other_options = [
        question.option.replace("CHOICE", choice)
        for choice in question.choices
        if choice != assumed
    ]
    return (
        f"{question.where}: {question.text} Read as: {question.choices[assumed]}. "
        f"A command can say otherwise with {list_text(other_options, 'or')}."
    )


class CellError(ValueError):
    """A cell error says why the value in the column with this code cannot be used.

    The table that catches it puts the name of the cell before the cause.
    """

    def __init__(self, code: str, cause: str) -> None:
        super().__init__(cause)
        self.code = code
