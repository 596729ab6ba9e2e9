"""This module defines the finding, which is what a broken rule reports."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from core.model.edit import Change, Edit, StoredValue
from core.model.place import Place
from core.model.wording import pluralize


class Severity(StrEnum):
    """An error holds back a submission or an export, and a warning does not."""

    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Finding:
    """A finding says what is wrong, where it is, and on whose authority."""

    rule: str  # the rule's ID
    severity: Severity
    message: str
    source: str  # such as "Tariff 27.8.1"
    place: Place
    remedy: Edit | None = None  # an edit that would fix it, if there is an obvious one
    other_remedy: Edit | None = None  # a second edit, where the user must choose between two

    @property
    def is_error(self) -> bool:
        return self.severity is Severity.ERROR


def remedy_edit(label: str, before: StoredValue, after: StoredValue) -> Edit:
    """Return an edit that fixes a finding by replacing one stored value."""
    return Edit.from_changes(label, Change(before, after))


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


def severity_counts_text(findings: Iterable[Finding]) -> str:
    """Return the number of findings of each severity as text, such as '2 errors, 1 warning'."""
    counts = Counter(finding.severity for finding in findings)
    parts = [pluralize(counts[severity], severity) for severity in Severity if counts[severity]]
    return ", ".join(parts) or "No findings"
