"""The costs that a registration holds under the Registered election (Tariff 30.4.1.2)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.model.bids import CostKey, CostKind
from core.model.graph import is_upward, joined
from core.model.resource import REGISTERED, Resource
from core.model.revision import Revision
from core.model.trade_day import FIRST_DAY


class Held(NamedTuple):
    value: Decimal
    since: date


def election_of(key: CostKey) -> str:
    """The resource's field that covers it."""
    return "min_load_basis" if key.kind is CostKind.MIN_LOAD else "start_basis"


def registered_values(resource: Resource | None) -> dict[CostKey, Decimal]:
    if resource is None or REGISTERED not in (resource.min_load_basis, resource.start_basis):
        return {}
    values: dict[CostKey, Decimal | None] = {}
    for stage in resource.stages:
        values[CostKey(CostKind.MIN_LOAD, stage.config_id)] = stage.min_load_cost
        for n, each in enumerate(stage.starts):
            values[CostKey(CostKind.START_UP, stage.config_id, segment=n)] = each.cost
    for transition, source, target in joined(resource):
        if is_upward(source, target):
            values[CostKey(CostKind.TRANSITION, *transition.ends)] = transition.cost
    return {
        key: value
        for key, value in values.items()
        if value is not None and getattr(resource, election_of(key)) == REGISTERED
    }


def held_after(accepted: Iterable[Revision]) -> dict[CostKey, Held]:
    """Those of the last of these revisions, each with the day that it took effect."""
    held: dict[CostKey, Held] = {}
    for revision in accepted:
        since = FIRST_DAY if revision.is_existing else revision.effective
        held = {
            key: held[key] if key in held and held[key].value == value else Held(value, since)
            for key, value in registered_values(revision.registration).items()
        }
    return held
