"""This module finds a resource's costs under the Registered election (Tariff 30.4.1.2)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.model.bids import CostKey, CostKind
from core.model.graph import is_upward, valid_transitions
from core.model.resource import REGISTERED, Resource
from core.model.revision import Revision
from core.model.trade_day import FIRST_DAY


class RegisteredValue(NamedTuple):
    """This pairs a registered cost with the day on which it took that value."""

    value: Decimal
    since: date


def election_field_name(key: CostKey) -> str:
    """Return the name of the resource's field that elects Proxy or Registered for this cost."""
    return "min_load_basis" if key.kind is CostKind.MIN_LOAD else "start_basis"


def registered_values(resource: Resource | None) -> dict[CostKey, Decimal]:
    """Return each commitment cost that is entered and is under the Registered election.

    Of the transitions, only upward ones have a cost.
    """
    if resource is None or REGISTERED not in (resource.min_load_basis, resource.start_basis):
        return {}
    values: dict[CostKey, Decimal | None] = {}
    for stage in resource.stages:
        values[CostKey(CostKind.MIN_LOAD, stage.config_id)] = stage.min_load_cost
        for segment, start in enumerate(stage.starts):
            values[CostKey(CostKind.START_UP, stage.config_id, segment=segment)] = start.cost
    for transition, source, target in valid_transitions(resource):
        if is_upward(source, target):
            values[CostKey(CostKind.TRANSITION, *transition.endpoints)] = transition.cost
    return {
        key: value
        for key, value in values.items()
        if value is not None and getattr(resource, election_field_name(key)) == REGISTERED
    }


def registered_values_with_dates(accepted: Iterable[Revision]) -> dict[CostKey, RegisteredValue]:
    """Return the last revision's registered costs, each with the day that it took effect.

    The revisions must be in the order in which they take effect. A cost that CAISO already had
    dates from `FIRST_DAY`.
    """
    costs: dict[CostKey, RegisteredValue] = {}
    for revision in accepted:
        since = FIRST_DAY if revision.is_existing else revision.effective
        previous_costs = costs
        costs = {}
        for key, value in registered_values(revision.registration).items():
            if key in previous_costs and previous_costs[key].value == value:
                costs[key] = previous_costs[key]
            else:
                costs[key] = RegisteredValue(value, since)
    return costs
