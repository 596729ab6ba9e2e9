"""This module defines the `@rule` decorator, which gives a checking function an ID and a source."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, NamedTuple, ParamSpec

from core.model.edit import Edit
from core.model.place import Place
from core.rules.finding import Finding, Severity

RuleArguments = ParamSpec("RuleArguments")
ERROR = Severity.ERROR
WARNING = Severity.WARNING


class Basis(StrEnum):
    """A basis is the kind of authority that a rule has."""

    TARIFF = "Tariff"
    DRAFT_TARIFF = "Draft tariff"  # The text is known only from a draft, which may have changed.
    FILING = "Filing"  # The text is testimony or a manual of CAISO's, and not the tariff itself.
    UNCONFIRMED = "Unconfirmed"
    READING = "Our reading"


class RuleSource(NamedTuple):
    """A source says where a rule comes from."""

    basis: Basis
    section: str = ""

    def __str__(self) -> str:
        if self.basis in (Basis.TARIFF, Basis.DRAFT_TARIFF):
            return f"{self.basis} {self.section}"
        if self.basis is Basis.FILING:
            return self.section
        return f"{self.basis} ({self.section})" if self.section else str(self.basis)


UNCONFIRMED = RuleSource(Basis.UNCONFIRMED)
OUR_READING = RuleSource(Basis.READING)


def tariff(section: str) -> RuleSource:
    """Return the source that cites this section of CAISO's tariff."""
    return RuleSource(Basis.TARIFF, section)


def draft_tariff(section: str) -> RuleSource:
    """Return the source that cites a section whose text is known only from a draft."""
    return RuleSource(Basis.DRAFT_TARIFF, section)


def filing(title: str) -> RuleSource:
    """Return the source that cites a text of CAISO's outside the tariff, by its full title."""
    return RuleSource(Basis.FILING, title)


class Breach(NamedTuple):
    """A breach is one place where a rule is broken, as the rule's function yields it."""

    place: Place
    message: str
    remedy: Edit | None = None
    severity: Severity | None = None  # set only where it is milder than the rule's own
    source: RuleSource | None = None  # set only where it differs from the rule's own
    other_remedy: Edit | None = None


Breaches = Iterator[Breach]


@dataclass(frozen=True)
class Rule(Generic[RuleArguments]):
    """A rule is a function that yields breaches, with the details that it is listed under."""

    id: str
    severity: Severity
    source: RuleSource
    description: str  # what must be true for the rule to pass, as the manual prints it
    find_breaches: Callable[RuleArguments, Breaches]

    def to_finding(self, breach: Breach) -> Finding:
        """Return the breach as a finding, with this rule's ID, severity and source."""
        return Finding(
            rule=self.id,
            severity=breach.severity or self.severity,
            message=breach.message,
            source=str(breach.source or self.source),
            place=breach.place,
            remedy=breach.remedy,
            other_remedy=breach.other_remedy,
        )


def rule(
    rule_id: str, severity: Severity, source: RuleSource, description: str
) -> Callable[[Callable[RuleArguments, Breaches]], Rule[RuleArguments]]:
    """Return a decorator that turns a function that yields breaches into a `Rule`.

    The description says what must be true for the rule to pass.
    """

    def decorate(find_breaches: Callable[RuleArguments, Breaches]) -> Rule[RuleArguments]:
        return Rule(rule_id, severity, source, description, find_breaches)

    return decorate
