"""Every rule, by what it judges. Checks, Help and the manual all read this one list."""

from collections.abc import Iterable
from types import ModuleType
from typing import Any

from core.costs.day_costs import PricedDay
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.rules import (
    cards,
    cost_inputs,
    heat,
    msg,
    paths,
    ramps,
    ranges,
    starts,
    transitions,
    values,
)
from core.rules.finding import Finding
from core.rules.rule import Rule


def _rules_in(*modules: ModuleType) -> list[Rule[Any]]:
    return [each for module in modules for each in vars(module).values() if isinstance(each, Rule)]


REGISTRATION_RULES = _rules_in(values, msg, paths, transitions, ramps, heat, starts, ranges)
DAY_RULES = _rules_in(cards, cost_inputs)
RULES_BY_SUBJECT = {"Registration": REGISTRATION_RULES, "Outage cards and costs": DAY_RULES}


def check_registration(resource: Resource, parameters: Parameters) -> list[Finding]:
    if resource.limits_only:
        return []
    return errors_first(f for rule in REGISTRATION_RULES for f in rule.check(resource, parameters))


def check_day(day: PricedDay) -> list[Finding]:
    return errors_first(finding for rule in DAY_RULES for finding in rule.check(day))


def errors_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: not finding.is_error)
