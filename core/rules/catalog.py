"""This module lists every rule by subject, and runs them.

The checks, Help and the manual all read these lists.
"""

from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import Any

from core.costs.priced_day import PricedDay
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.planning.schedule import Schedule
from core.rules.cards import (
    details,
    effects,
    energy,
    entries,
    overlaps,
    substitutes,
    temperatures,
    units,
)
from core.rules.costs import bids, elections, inputs, prices
from core.rules.finding import Finding
from core.rules.plans import adequacy, offers, schedules, use_limits, uses
from core.rules.registration import (
    changes,
    heat,
    msg,
    paths,
    ramps,
    ranges,
    reference_only,
    requests,
    starts,
    templates,
    transitions,
    unlikely,
    unused,
    values,
)
from core.rules.rule import Rule, RuleArguments


def _rules_in(*modules: ModuleType) -> list[Rule[Any]]:
    """Return the rules of these modules, in the order in which they are defined."""
    return [
        member for module in modules for member in vars(module).values() if isinstance(member, Rule)
    ]


REGISTRATION_RULES = [
    *_rules_in(values, msg, paths, transitions, ramps, heat, starts, ranges),
    elections.registered_eligible,
    elections.adder_unused,
    *_rules_in(unused, unlikely),
]
REGISTERED_COST_RULES = [elections.registered_cap, elections.proxy_passed]
CHANGE_RULES = _rules_in(changes)
REFERENCE_ONLY_RULES = _rules_in(reference_only)
# These check a request that is about to be sent, and the next check the record as it stands.
WORKBOOK_RULES = [
    requests.incomplete,
    requests.after_waiting,
    requests.same_date,
    requests.undone_later,
    requests.rejected_before,
]
MASTER_FILE_RULES = [requests.undone, requests.not_in_download, requests.stranded]
ACCEPTANCE_RULES = [requests.before_submission]
PARTIAL_ACCEPTANCE_RULES = [requests.accepted_apart]
CARD_RULES = _rules_in(entries, energy, effects, units, details, overlaps, substitutes)
# These judge a card as a whole, so they say the same on each of its days.
_WHOLE_CARD_RULES = [
    details.nature,
    details.report_deadline,
    details.notice_deadline,
    details.needs_update,
    details.planned_notice,
    details.twin,
]
ONE_DAY_CARD_RULES = [rule for rule in CARD_RULES if rule not in _WHOLE_CARD_RULES]
TEMPERATURE_RULES = _rules_in(temperatures)
COST_RULES = [*_rules_in(inputs, prices, bids), *REGISTERED_COST_RULES]
CONTRACT_RULES = [
    adequacy.over_nqc,
    adequacy.contract_values,
    adequacy.duplicate_nqc,
    adequacy.duplicate_contract,
]
OBLIGATION_RULES = [adequacy.shortfall, adequacy.ra_path_for_contracts]
USE_LIMIT_RULES = _rules_in(use_limits)
PLAN_RULES = _rules_in(schedules, uses)
OFFER_RULES = _rules_in(offers)
RULES_BY_SUBJECT: dict[str, Sequence[Rule[Any]]] = {
    "Registration": REGISTRATION_RULES,
    "Changing a registration": [
        *CHANGE_RULES,
        *WORKBOOK_RULES,
        *MASTER_FILE_RULES,
        *ACCEPTANCE_RULES,
        *PARTIAL_ACCEPTANCE_RULES,
        *REFERENCE_ONLY_RULES,
        *_rules_in(templates),
    ],
    "Outage cards": [*CARD_RULES, *TEMPERATURE_RULES],
    "Costs": COST_RULES,
    "Resource adequacy": [*CONTRACT_RULES, *OBLIGATION_RULES],
    "Use limits": USE_LIMIT_RULES,
    "Day plan": PLAN_RULES,
    "Offers": OFFER_RULES,
}


def run_rules(
    rules: Iterable[Rule[RuleArguments]], *args: RuleArguments.args, **kwargs: RuleArguments.kwargs
) -> list[Finding]:
    """Run each rule on the same arguments, and return the findings, errors first."""
    return errors_first(
        rule.to_finding(breach) for rule in rules for breach in rule.find_breaches(*args, **kwargs)
    )


def check_registration(resource: Resource, parameters: Parameters) -> list[Finding]:
    """Return the findings on a registration. A resource that is not registered has none."""
    if resource.limits_only:
        return []
    return run_rules(REGISTRATION_RULES, resource, parameters)


def check_day(day: PricedDay) -> list[Finding]:
    """Return the findings on a day's cards, costs and resource adequacy obligation."""
    return run_rules([*CARD_RULES, *COST_RULES, *OBLIGATION_RULES], day)


def check_schedule(schedule: Schedule) -> list[Finding]:
    """Return the findings on a day's plan and its offers."""
    return run_rules([*PLAN_RULES, *OFFER_RULES], schedule)


def errors_first(findings: Iterable[Finding]) -> list[Finding]:
    """Return the errors and then the warnings, each in their original order."""
    return sorted(findings, key=lambda finding: not finding.is_error)
