"""Every rule, by what it judges. Checks, Help and the manual all read this one list."""

from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import Any

from core.costs.day_costs import PricedDay
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.planning.schedule import Schedule
from core.rules.cards import details, effects, entries, units
from core.rules.costs import bids, elections, inputs
from core.rules.finding import Finding
from core.rules.plans import adequacy, offers, schedules, uses
from core.rules.registration import (
    changes,
    heat,
    msg,
    paths,
    ramps,
    ranges,
    starts,
    transitions,
    values,
)
from core.rules.rule import Rule, Subject


def _rules_in(*modules: ModuleType) -> list[Rule[Any]]:
    return [each for module in modules for each in vars(module).values() if isinstance(each, Rule)]


REGISTRATION_RULES = [
    *_rules_in(values, msg, paths, transitions, ramps, heat, starts, ranges),
    elections.eligible,
    elections.adder_unused,
]
REGISTERED_COST_RULES = [elections.registered_cap, elections.proxy_passed]
CHANGE_RULES = _rules_in(changes)
CARD_RULES = _rules_in(entries, effects, units, details)
COST_RULES = [*_rules_in(inputs, bids), *REGISTERED_COST_RULES]
CONTRACT_RULES = [adequacy.over_nqc, adequacy.in_range]
OBLIGATION_RULES = [adequacy.shortfall, adequacy.contracted_path]
PLAN_RULES, OFFER_RULES = _rules_in(schedules, uses), _rules_in(offers)
RULES_BY_SUBJECT: dict[str, Sequence[Rule[Any]]] = {
    "Registration": REGISTRATION_RULES,
    "Changing a registration": CHANGE_RULES,
    "Outage cards": CARD_RULES,
    "Costs": COST_RULES,
    "Resource adequacy": [*CONTRACT_RULES, *OBLIGATION_RULES],
    "Day plan": PLAN_RULES,
    "Offers": OFFER_RULES,
}


def apply(
    rules: Iterable[Rule[Subject]], *args: Subject.args, **kwargs: Subject.kwargs
) -> list[Finding]:
    return errors_first(r.finding(breach) for r in rules for breach in r.breaches(*args, **kwargs))


def check_registration(resource: Resource, parameters: Parameters) -> list[Finding]:
    return [] if resource.limits_only else apply(REGISTRATION_RULES, resource, parameters)


def check_day(day: PricedDay) -> list[Finding]:
    return apply([*CARD_RULES, *COST_RULES, *OBLIGATION_RULES], day)


def check_schedule(schedule: Schedule) -> list[Finding]:
    return apply([*PLAN_RULES, *OFFER_RULES], schedule)


def errors_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: not finding.is_error)
