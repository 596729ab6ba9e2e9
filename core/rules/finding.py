"""What a rule reports: what is wrong, where, on whose authority, and sometimes the remedy."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from core.model.edit import Change, Edit, Stored
from core.model.place import Place
from core.model.wording import counted


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    severity: Severity
    message: str
    source: str
    place: Place
    remedy: Edit | None = None

    @property
    def is_error(self) -> bool:
        return self.severity is Severity.ERROR


def remedy(label: str, before: Stored, after: Stored) -> Edit:
    return Edit.of(label, Change(before, after))


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


def tally(findings: Iterable[Finding]) -> str:
    """Such as '2 errors, 1 warning'."""
    severities = [finding.severity for finding in findings]
    counts = (counted(severities.count(each), each) for each in Severity if each in severities)
    return ", ".join(counts) or "No findings"
