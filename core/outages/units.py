"""What taking a physical unit out does to a plant and its configurations (our reading)."""

from collections.abc import Collection, Iterable
from datetime import datetime
from decimal import Decimal

from core.model.card import CANCELLED, Card, Segment
from core.model.configuration import Configuration
from core.model.resource import Resource
from core.outages.slices import Parts, Slice

_ZERO = Decimal(0)


def units_of(resource: Resource) -> list[str]:
    sets = (units for each in resource.configurations for units in each.unit_sets)
    return sorted({unit for units in sets for unit in units})


def ruled_out(resource: Resource, out: Collection[str]) -> list[Configuration]:
    """The configurations with no unit set left whole."""
    names = {unit.casefold() for unit in out}
    return [
        each
        for each in resource.configurations
        if each.unit_sets and all(names & {u.casefold() for u in units} for units in each.unit_sets)
    ]


def units_out(cards: Iterable[Card], instant: datetime) -> set[str]:
    live = (card for card in cards if card.state != CANCELLED)
    return {s.unit for card in live for s in card.unit_outages if s.holds_at(instant)}


def without_units(
    resource: Resource, given: Parts, outages: Iterable[tuple[str, Segment]]
) -> dict[str | None, Slice]:
    """Each outage in turn, with its card's key, takes what is lost beyond all that came before."""
    in_order = sorted(outages, key=lambda each: (each[1].start, each[1].unit.casefold()))
    out = [(key, row.unit) for key, row in in_order]
    parts, plant, units = dict(given), given[None], set[str]()
    configurations = [part for config, part in given.items() if config]
    # A derate that a card has shared out among the configurations is already in their PMax.
    shared_out = {key for key, _ in out}.union(*(part.curtailments for part in configurations))
    of_any = sum((mw for key, mw in plant.curtailments.items() if key not in shared_out), _ZERO)
    for key, unit in out:
        units.add(unit)
        gone = [c for c in ruled_out(resource, units) if c.id in parts and not parts[c.id].out_by]
        for each in gone:
            whole = _lowered(parts[each.id], key, _ZERO)
            parts[each.id] = whole._replace(pmin=each.pmin, rerates={}, out_by=key)
        if gone:
            best = max(part.pmax or _ZERO for config, part in parts.items() if config)
            parts[None] = _lowered(parts[None], key, max(_ZERO, best - of_any))
    live = {k: mw for k, mw in plant.rerates.items() if not _is_dormant(resource, k, given, parts)}
    parts[None] = parts[None]._replace(rerates=live, pmin=max(live.values(), default=resource.pmin))
    return parts


def _lowered(part: Slice, key: str, most: Decimal) -> Slice:
    if part.pmax is None or part.pmax <= most:
        return part
    taken = part.curtailments.get(key, _ZERO) + part.pmax - most
    return part._replace(pmax=most, curtailments={**part.curtailments, key: taken})


def _is_dormant(resource: Resource, key: str, before: Parts, after: Parts) -> bool:
    """A card's re-rate of the plant is, when it can be of no configuration that is left."""
    stages = resource.levels[1:]
    left = [each for each in stages if not after[each.config_id].out_by]
    named = [each for each in stages if key in before[each.config_id].rerates]
    pmin = before[None].rerates[key]
    concerned = [each for each in left if each in (named or left) and pmin <= (each.pmax or _ZERO)]
    return len(left) < len(stages) and not concerned
