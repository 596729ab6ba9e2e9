"""What one import finds as it reads, gathered so that the user can settle it all at once."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.exchange.reading.accounts import Ledger, SheetAccount
from core.exchange.reading.questions import DATE, RESOURCE, Question
from core.exchange.reading.sheet import Sheet
from core.model.errors import InputError
from core.model.place import Place
from core.model.progress import Progress, unwatched
from core.model.wording import listed
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING

_MOST_PROBLEMS = 15


@dataclass
class Reading:
    progress: Progress = unwatched
    answers: Mapping[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    claims: dict[Hashable, Any] = field(default_factory=dict)  # see claims.py
    ledgers: dict[Sheet, Ledger] = field(default_factory=dict)

    def ledger(self, sheet: Sheet) -> Ledger:
        if sheet not in self.ledgers:
            self.ledgers[sheet] = Ledger(sheet)
        return self.ledgers[sheet]

    def refuse(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems.append("Reading stopped here; there may be more.")
            self.stop_if_refused()

    def warn(self, rule: str, message: str, resource: str | None = None) -> None:
        finding = Finding(rule, Severity.WARNING, message, str(OUR_READING), Place(resource))
        self.warnings.append(finding)

    def remark(self, sheet: Sheet, rule: str, sentence: str) -> None:
        """A warning that also stands in the sheet's account."""
        self.ledger(sheet).note(sentence)
        self.warn(rule, f"{sheet}: {sentence}")

    def answer_given(self, question: Question) -> str | None:
        """The user's own, if it is one of the choices. A resource or a date may be any."""
        given = self.answers.get(question.key) or self.answers.get(question.topic) or ""
        same = (each for each in question.choices if each.casefold() == given.casefold())
        return next(same, None) or (given if question.topic in (RESOURCE, DATE) else "") or None

    def ask(self, question: Question) -> str | None:
        """None where there is no answer yet, and so the import cannot be made."""
        self.questions[question.key] = question
        return self.answer_given(question) or question.default

    def offer(self, question: Question) -> None:
        """A question that the import can be made without."""
        self.questions[question.key] = replace(question, is_optional=True)

    @property
    def unanswered(self) -> list[Question]:
        needed = (
            each for each in self.questions.values() if not (each.is_optional or each.default)
        )
        return [each for each in needed if self.answer_given(each) is None]

    def stop_if_refused(self) -> None:
        if reasons := [*self.problems, *map(str, self.unanswered)]:
            raise InputError("\n".join(reasons))

    def accounts(self) -> list[SheetAccount]:
        return [each.account() for each in self.ledgers.values()]

    def findings(self) -> list[Finding]:
        """At the end: the warnings, with those for rows skipped and answers assumed."""
        closing = Reading()
        for sheet, ledger in self.ledgers.items():
            for text, why in ledger.skipped():
                if not why.expected:
                    closing.warn("file.skipped", f"{sheet}: {text}")
        for each in self.questions.values():
            if each.default and self.answer_given(each) is None:
                choices = (a for a in each.choices if a != each.default)
                others = listed((each.option.replace("CHOICE", a) for a in choices), "or")
                closing.warn(
                    "file.assumed",
                    f"{each.where}: {each.text} Read as: {each.choices[each.default]}. "
                    f"A command can say otherwise with {others}.",
                )
        return [*{each.message: each for each in (*self.warnings, *closing.warnings)}.values()]


class CellError(ValueError):
    """A value that was read but cannot be used. The table adds the name of its cell."""

    def __init__(self, code: str, cause: str) -> None:
        super().__init__(cause)
        self.code = code
