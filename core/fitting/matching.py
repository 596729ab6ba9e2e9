"""This module matches the stages of a fit to the configurations of a registration.

The ranges decide, since a history's names for units are seldom the registration's. The number of
turbines counts too, where a configuration's name or units make it plain.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from core.fitting.results import Fit, FittedStage
from core.model.configuration import Configuration
from core.model.resource import Resource
from core.model.stage import Stage

# A distance is how far apart two PMins and two PMaxes are in all, as a share of the higher PMax.
_MAX_DISTANCE = 0.7
_DISTANCE_OF_BLANK_LIMITS = 0.6
_ADDED_FOR_OTHER_COUNT = 0.3
_TAKEN_OFF_FOR_SAME_COUNT = 0.3
_SAME_LIMIT_SHARE = Decimal("0.1")  # Limits closer than this share of a stage's PMax are alike.
_TURBINES_BY_STEAM = re.compile(r"(?<!\d)(\d) ?x ?\d", re.IGNORECASE)
_GAS_TURBINE = re.compile(r"(gt|ct|cgt|gas)", re.IGNORECASE)
_NOT_A_GAS_TURBINE = re.compile(r"(st|db|df|duct|hrsg)", re.IGNORECASE)
_DUCT_FIRED = re.compile(r"(?<![a-z])(db|df|duct|fired)", re.IGNORECASE)


@dataclass(frozen=True)
class StageMatch:
    """A match pairs a registered stage with the fitted stages that show how it ran."""

    registered: Stage
    positions: tuple[int, ...]  # These are positions in `Fit.stages`, in order of PMax.
    # Where configurations divide a fitted range, it shows only the outer limits of the outer ones.
    shows_pmin: bool = True
    shows_pmax: bool = True
    is_doubtful: bool = False  # It was matched only because its range lies within the stage's.


def match_stages(resource: Resource, fit: Fit) -> list[StageMatch]:
    """Return a match for each registered stage that the history shows, in order of PMax."""
    if not (resource.msg and resource.configurations):
        return [StageMatch(resource, tuple(range(len(fit.stages))))]
    # Of two configurations with one ID, the first counts.
    by_id = {
        config.id: resource.configuration(config.id) or config for config in resource.configurations
    }
    configs = sorted(by_id.values(), key=lambda config: config.pmax or Decimal("Infinity"))
    positions = {configs[row].id: [position] for row, position in _pair_off(configs, fit.stages)}

    paired = {found[0] for found in positions.values()}
    for position in range(len(fit.stages)):
        if position not in paired and (host := _host_of(position, fit, configs, positions)):
            positions.setdefault(host.id, []).append(position)

    doubtful_ids = set()
    for config in configs:
        shared = [at for at, stage in enumerate(fit.stages) if _lies_within(config, stage)]
        if config.id not in positions and shared:
            nearest = min(shared, key=lambda at: _distance(config, fit.stages[at]))
            positions[config.id] = [nearest]
            if _has_same_count(config, fit.stages[nearest]) is None and not _is_fired(config):
                doubtful_ids.add(config.id)

    matches = []
    for config in configs:
        if own := sorted(positions.get(config.id, ())):
            margin = _SAME_LIMIT_SHARE * fit.stages[own[-1]].pmax
            sharers = [other for other in configs if set(own) & set(positions.get(other.id, ()))]
            below = any(_is_below(other, config, margin) for other in sharers)
            above = any(_is_below(config, other, margin) for other in sharers)
            matches.append(
                StageMatch(config, tuple(own), not below, not above, config.id in doubtful_ids)
            )
    return matches


def _pair_off(
    configs: Sequence[Configuration], stages: Sequence[FittedStage]
) -> tuple[tuple[int, int], ...]:
    """Return the closest pairs of a configuration and a stage that keep both lists' order."""

    @cache
    def best_from(row: int, position: int) -> tuple[float, tuple[tuple[int, int], ...]]:
        if row == len(configs) or position == len(stages):
            return 0.0, ()
        closeness = _MAX_DISTANCE - _distance(configs[row], stages[position])
        score, pairs = best_from(row + 1, position + 1)
        options = [(score + closeness, ((row, position), *pairs))] if closeness > 0 else []
        options += [best_from(row + 1, position), best_from(row, position + 1)]
        return max(options, key=lambda option: option[0])

    return best_from(0, 0)[1]


def _distance(config: Configuration, stage: FittedStage) -> float:
    if config.pmax is None:
        distance = _DISTANCE_OF_BLANK_LIMITS
    else:
        pmin = stage.pmin if config.pmin is None else config.pmin
        apart = abs(pmin - stage.pmin) + abs(config.pmax - stage.pmax)
        distance = float(apart / max(config.pmax, stage.pmax))
    has_same_count = _has_same_count(config, stage)
    if has_same_count is None:
        return distance
    return distance + (-_TAKEN_OFF_FOR_SAME_COUNT if has_same_count else _ADDED_FOR_OTHER_COUNT)


def _host_of(
    position: int, fit: Fit, configs: Sequence[Configuration], positions: dict[str, list[int]]
) -> Configuration | None:
    """Return the configuration that takes in a stage which has none of its own, if one does."""
    stage = fit.stages[position]
    candidates = [config for config in configs if _has_same_count(config, stage) is not False]
    holding = [config for config in candidates if 2 * _overlap(config, stage) > _width(stage)]
    if holding:
        return min(holding, key=lambda config: _distance(config, stage))
    if stage.is_duct_fired:
        # Duct firing is the top of the range of the stage under it that has the same units on.
        for lower in reversed(range(position)):
            if fit.stages[lower].units_on == stage.units_on:
                hosts = (config for config in configs if lower in positions.get(config.id, ()))
                return next(hosts, None)
    return None


def _lies_within(config: Configuration, stage: FittedStage) -> bool:
    """Return whether a configuration could be one of the ways in which a stage's hours were run."""
    if _has_same_count(config, stage) is False:
        return False
    overlap = _overlap(config, stage)
    return overlap > 0 and (_is_fired(config) or 2 * overlap >= _width(config))


def _is_below(lower: Configuration, upper: Configuration, margin: Decimal) -> bool:
    """Return whether one configuration is a lower part of a range, and no twin of the other."""
    if lower.pmin is None or lower.pmax is None or upper.pmin is None or upper.pmax is None:
        return False
    is_further_up = upper.pmin - lower.pmin > margin or _is_fired(upper) > _is_fired(lower)
    return upper.pmax > lower.pmax and is_further_up


def _overlap(config: Configuration, stage: FittedStage) -> Decimal:
    """Return the MW that two ranges share, which is negative if they lie apart."""
    if config.pmin is None or config.pmax is None:
        return Decimal(0)
    return min(config.pmax, stage.pmax) - max(config.pmin, stage.pmin)


def _width(stage: Stage | FittedStage) -> Decimal:
    return (stage.pmax or Decimal(0)) - (stage.pmin or Decimal(0))


def _is_fired(config: Configuration) -> bool:
    names = [config.id, config.name, *(unit for units in config.unit_sets for unit in units)]
    return any(_DUCT_FIRED.search(name) for name in names)


def _has_same_count(config: Configuration, stage: FittedStage) -> bool | None:
    """Return whether both have as many turbines on, or None if either does not make that plain."""
    if stage.units_on is None:
        return None
    if set(config.unit_sets) & set(stage.unit_sets):
        return True
    if named := _TURBINES_BY_STEAM.search(f"{config.name} {config.id}"):
        return int(named[1]) == stage.units_on
    units = config.unit_sets[0] if config.unit_sets else ()
    turbines = [unit for unit in units if not _NOT_A_GAS_TURBINE.match(unit)]
    if turbines and all(_GAS_TURBINE.match(unit) for unit in turbines):
        return len(turbines) == stage.units_on
    return None
