"""What goes wrong in reading, gathered so that the user can mend it all at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

from core.model.errors import InputError
from core.model.place import Place
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING

Progress = Callable[[str, float], None]  # what is being done, and how much of it; may raise to stop
_MOST_PROBLEMS = 15


@dataclass
class Reading:
    """Gathers what goes wrong in one import, so that the user can mend it all at once."""

    progress: Progress
    problems: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)

    def refuse(self, problem: str) -> None:
        self.problems.append(problem)
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems.append("Reading stopped here; there may be more.")
            self.stop_if_refused()

    def warn(self, rule: str, message: str, resource: str | None = None) -> None:
        finding = Finding(rule, Severity.WARNING, message, str(OUR_READING), Place(resource))
        self.warnings.append(finding)

    def stop_if_refused(self) -> None:
        if self.problems:
            raise InputError("\n".join(self.problems))


class CellError(ValueError):
    """A value that was read but cannot be used. The table adds the name of its cell."""

    def __init__(self, code: str, cause: str) -> None:
        super().__init__(cause)
        self.code = code


def unwatched(_task: str, _done: float) -> None:
    """Progress that nobody is watching."""
