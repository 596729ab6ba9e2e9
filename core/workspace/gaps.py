"""This module lists what a plant lacks for a minimum load cost, and then for a registration."""

from collections.abc import Iterable
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.bids import CostKind
from core.model.place import Place
from core.rules.finding import Finding


class RegistrationGap(NamedTuple):
    """A gap says what a plant still lacks, and where to enter it."""

    text: str
    place: Place


def registration_gaps(day: PricedDay, findings: Iterable[Finding]) -> list[RegistrationGap]:
    """Return the gaps in the inputs of the minimum load costs, and then in the registration."""
    places_by_text = _min_load_input_gaps(day) | _finding_gaps(findings)
    return [RegistrationGap(text, place) for text, place in places_by_text.items()]


def _min_load_input_gaps(day: PricedDay) -> dict[str, Place]:
    """Return the place of each input that is missing, then of each with a caveat, by message."""
    costs = [cost.in_use for key, cost in day.commitment.items() if key.kind is CostKind.MIN_LOAD]
    inputs = {amount.origin: amount for cost in costs for amount in cost.inputs}
    missing_first = sorted(inputs.values(), key=lambda amount: amount.value is not None)
    places_by_text: dict[str, Place] = {}
    for amount in missing_first:
        if not amount.origin:
            continue
        if amount.value is None:
            text = f"{amount.label} is missing, so there is no cost."
        elif amount.caveats:
            text = amount.caveats[0]
        else:
            continue
        places_by_text.setdefault(text, amount.origin.place_in(day.resource, day.day))
    return places_by_text


def _finding_gaps(findings: Iterable[Finding]) -> dict[str, Place]:
    """Return the place of each rule's first finding on the registration, by message.

    Missing cost inputs are left out, because they are listed as inputs.
    """
    findings_by_rule: dict[str, list[Finding]] = {}
    for finding in findings:
        if finding.place.is_in_registration and finding.rule != "cost.missing-input":
            findings_by_rule.setdefault(finding.rule, []).append(finding)
    places_by_text = {}
    for first, *others in findings_by_rule.values():
        text = first.message
        if others:
            text += f" And {len(others)} more like it."
        places_by_text[text] = first.place
    return places_by_text
