"""What a plant still lacks: first for a minimum load cost, and then for a whole registration."""

from collections.abc import Iterable
from typing import NamedTuple

from core.costs.day_costs import PricedDay
from core.model.bids import CostKind
from core.model.place import Place
from core.rules.finding import Finding


class Gap(NamedTuple):
    text: str
    place: Place


def gaps(day: PricedDay, findings: Iterable[Finding]) -> list[Gap]:
    """Findings of one rule come once, at the first of their places."""
    costs = (cost.in_use for key, cost in day.commitment.items() if key.kind is CostKind.MIN_LOAD)
    inputs = {each.origin: each for cost in costs for each in cost.inputs}
    found: dict[str, Place] = {}
    for origin, each in sorted(inputs.items(), key=lambda pair: pair[1].value is not None):
        if origin and (each.value is None or each.caveats):
            text = f"{each.label} is missing, so there is no cost." if each.value is None else ""
            found.setdefault(text or each.caveats[0], origin.place_in(day.resource, day.day))
    by_rule: dict[str, list[Finding]] = {}
    for finding in (each for each in findings if each.place.is_in_registration):
        by_rule.setdefault(finding.rule, []).append(finding)
    by_rule.pop("cost.missing-input", None)
    for first, *rest in by_rule.values():
        found[first.message + f" And {len(rest)} more like it." * bool(rest)] = first.place
    return [Gap(*each) for each in found.items()]
