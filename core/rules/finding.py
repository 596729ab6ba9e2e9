"""What a rule reports: what is wrong, where, on whose authority, and sometimes the remedy."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from core.model.edit import Change, Edit, Stored
from core.model.fields import Field, fields_of, tables_of
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour
from core.model.wording import counted

PRICES = "prices"  # the table of a place in the price list


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Place:
    resource: str | None
    config: str | None = None
    table: str | None = None  # the model attribute that holds the rows
    row: int | None = None
    field: Field | None = None
    day: date | None = None
    card: str | None = None
    hours: tuple[Hour, ...] = ()

    @property
    def is_in_registration(self) -> bool:
        return self.day is None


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


def at(resource: Resource, stage: Stage, name: str) -> Place:
    """A field of the plant or of one configuration."""
    return Place(resource.id, stage.config_id, field=fields_of(type(stage))[name])


def in_table(resource: Resource, stage: Stage, table: str, row: int | None, name: str) -> Place:
    field = fields_of(tables_of(type(stage))[table].record)[name]
    return Place(resource.id, stage.config_id, table, row, field)


def remedy(label: str, before: Stored, after: Stored) -> Edit:
    return Edit.of(label, Change(before, after))


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


def tally(findings: Iterable[Finding]) -> str:
    """Such as '2 errors, 1 warning'."""
    severities = [finding.severity for finding in findings]
    counts = (counted(severities.count(each), each) for each in Severity if each in severities)
    return ", ".join(counts) or "No findings"
