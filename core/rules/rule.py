"""A rule is a function that yields breaches, with the ID and source that it is listed under."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, NamedTuple, ParamSpec

from core.model.edit import Edit
from core.model.place import Place
from core.rules.finding import Finding, Severity

Subject = ParamSpec("Subject")
ERROR, WARNING = Severity.ERROR, Severity.WARNING


class Basis(StrEnum):
    TARIFF = "Tariff"
    UNCONFIRMED = "Unconfirmed"
    READING = "Our reading"


class Source(NamedTuple):
    basis: Basis
    section: str = ""

    def __str__(self) -> str:
        if self.basis is Basis.TARIFF:
            return f"Tariff {self.section}"
        return f"{self.basis} ({self.section})" if self.section else str(self.basis)


UNCONFIRMED, OUR_READING = Source(Basis.UNCONFIRMED), Source(Basis.READING)


def tariff(section: str) -> Source:
    return Source(Basis.TARIFF, section)


class Breach(NamedTuple):
    place: Place
    message: str
    remedy: Edit | None = None
    severity: Severity | None = None  # where it is milder than the rule's own


Breaches = Iterator[Breach]


@dataclass(frozen=True)
class Rule(Generic[Subject]):
    id: str
    severity: Severity
    source: Source
    holds_when: str
    breaches: Callable[Subject, Breaches]

    def finding(self, breach: Breach) -> Finding:
        severity, source = breach.severity or self.severity, str(self.source)
        return Finding(self.id, severity, breach.message, source, breach.place, breach.remedy)


def rule(
    rule_id: str, severity: Severity, source: Source, holds_when: str
) -> Callable[[Callable[Subject, Breaches]], Rule[Subject]]:
    return lambda breaches: Rule(rule_id, severity, source, holds_when, breaches)
