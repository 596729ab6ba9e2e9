"""This module counts the starts that a move uses, for the adder, the use limit and the solver.

Draft tariff 30.4.1.1.6.2.2 derives a transition's opportunity cost from the number of start-ups
needed to reach a configuration, and does not say how to count them. The count is our reading.
"""

from itertools import product

from core.model.configuration import Configuration
from core.model.resource import Resource


def starts_used(resource: Resource, source_id: str | None, target_id: str | None) -> int:
    """Return the starts used by a move into a stage, from off if `source_id` is None.

    The IDs are those of configurations. A `target_id` of None is a single-stage resource.
    """
    target = resource.configuration(target_id)
    if source_id is None:
        return _starts_from_off(resource, target) if target else 1
    source = resource.configuration(source_id)
    return _units_started(source, target) if source and target else 0


def _starts_from_off(resource: Resource, target: Configuration) -> int:
    """Return 1, plus 1 for each unit more than the smallest configuration that can start has.

    So a 1x1 is one start, and a 2x1 is two whether it starts directly or by way of the 1x1.
    """
    sizes = [
        len(units)
        for config in resource.configurations
        if config.can_start
        for units in _unit_sets(config)
    ]
    target_size = min((len(units) for units in _unit_sets(target)), default=0)
    return 1 + max(0, target_size - min(sizes, default=target_size))


def _units_started(source: Configuration, target: Configuration) -> int:
    """Return the fewest physical units that a transition can start, or 0 if either lists none."""
    pairs = product(_unit_sets(source), _unit_sets(target))
    return min((len(after - before) for before, after in pairs), default=0)


def _unit_sets(config: Configuration) -> list[set[str]]:
    return [{unit.casefold() for unit in units} for units in config.unit_sets]
