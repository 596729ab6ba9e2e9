"""This module matches the stages of a fit to the configurations of a registration.

The ranges decide, since a history's names for units are seldom the registration's. The number of
turbines counts too, where a configuration's name or units make it plain.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import permutations

from core.fitting.results import Fit, FittedStage
from core.model.configuration import Configuration
from core.model.resource import Resource
from core.model.stage import Stage

# A distance is how far apart two PMins and two PMaxes are in all, as a share of the higher PMax.
_MAX_DISTANCE = 0.7
_DISTANCE_OF_BLANK_LIMITS = 0.6
_ADDED_FOR_OTHER_COUNT = 0.3
_ADDED_FOR_FIRING = 0.3  # A duct-fired configuration is seldom the match of an unfired stage.
_TAKEN_OFF_FOR_SAME_COUNT = 0.3
_SAME_LIMIT_SHARE = Decimal("0.1")  # Limits closer than this share of a stage's PMax are alike.
_TURBINES_BY_STEAM = re.compile(r"(?<!\d)(\d) ?x ?\d", re.IGNORECASE)
_GAS_TURBINE = re.compile(r"(gt|ct|cgt|gas)", re.IGNORECASE)
_NOT_A_GAS_TURBINE = re.compile(r"(st|db|df|duct|hrsg)", re.IGNORECASE)
_DUCT_FIRED = re.compile(r"(?<![a-z])(d[bf](?![a-z])|duct|fired)", re.IGNORECASE)


@dataclass(frozen=True)
class StageMatch:
    """A match pairs a registered stage with the fitted stages that show how it ran."""

    registered: Stage
    positions: tuple[int, ...]  # These are positions in `Fit.stages`, in order of PMax.
    # Where configurations divide a fitted range, it shows no limit that lies between them.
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
    positions, doubtful_ids = _positions_by_id(configs, fit.stages)

    matches = []
    for config in configs:
        if own := sorted(positions.get(config.id, ())):
            low, high = fit.stages[own[0]].pmin, fit.stages[own[-1]].pmax
            margin = _SAME_LIMIT_SHARE * high
            sharers = [other for other in configs if set(own) & set(positions.get(other.id, ()))]
            is_lowest = not any(_is_below(other, config, margin) for other in sharers)
            is_highest = not any(_is_below(config, other, margin) for other in sharers)
            match = StageMatch(
                config,
                tuple(own),
                shows_pmin=is_lowest or (config.pmin or 0) < low,
                shows_pmax=is_highest or (config.pmax or 0) > high,
                is_doubtful=config.id in doubtful_ids,
            )
            matches.append(match)
    return matches


def _positions_by_id(
    configs: Sequence[Configuration], stages: Sequence[FittedStage]
) -> tuple[dict[str, list[int]], set[str]]:
    """Return each matched configuration's stages, and the IDs of those whose match is doubtful."""
    unfired_by_fired = {
        fired: unfired
        for fired, unfired in permutations(range(len(stages)), 2)
        if _is_fired_top_of(stages[fired], stages[unfired])
    }
    # A registration may hold duct firing apart or not, so each stage is tried in both ways.
    ranges = {at: [stage] for at, stage in enumerate(stages) if at not in unfired_by_fired}
    for fired, unfired in unfired_by_fired.items():
        ranges[unfired].append(replace(stages[unfired], pmax=stages[fired].pmax))
    positions = {config_id: [position] for config_id, position in _pair_off(configs, ranges)}

    def holders(position: int) -> list[Configuration]:
        return [config for config in configs if position in positions.get(config.id, ())]

    def unmatched() -> list[Configuration]:
        return [config for config in configs if config.id not in positions]

    for position in ranges:
        if not holders(position) and (host := _host_of(stages[position], configs)):
            positions.setdefault(host.id, []).append(position)

    for fired, unfired in unfired_by_fired.items():
        for config in unmatched():
            if _stands_for_firing(config, stages[fired], stages[unfired]):
                positions[config.id] = [fired]

    doubtful_ids = set()
    for config in unmatched():
        shared = [at for at, tried in ranges.items() if _lies_within(config, tried[-1])]
        if shared:
            nearest = min(shared, key=lambda at: _distance(config, stages[at]))
            positions[config.id] = [nearest]
            if _has_same_count(config, stages[nearest]) is None and not _is_fired(config):
                doubtful_ids.add(config.id)

    for fired, unfired in unfired_by_fired.items():
        if not holders(fired):
            for config in holders(unfired):
                positions[config.id].append(fired)
    return positions, doubtful_ids


def _pair_off(
    configs: Sequence[Configuration], ranges: Mapping[int, Sequence[FittedStage]]
) -> tuple[tuple[str, int], ...]:
    """Return the closest pairs of a configuration's ID and a position that keep both in order."""
    positions = list(ranges)

    @cache
    def best_from(row: int, column: int) -> tuple[float, tuple[tuple[str, int], ...]]:
        if row == len(configs) or column == len(positions):
            return 0.0, ()
        config, position = configs[row], positions[column]
        distance = min(_distance(config, stage) for stage in ranges[position])
        closeness = _MAX_DISTANCE - distance - (_ADDED_FOR_FIRING if _is_fired(config) else 0)
        score, pairs = best_from(row + 1, column + 1)
        # Squaring keeps one close pair from being given up for two loose ones.
        options = [(score + closeness**2, ((config.id, position), *pairs))] if closeness > 0 else []
        options += [best_from(row + 1, column), best_from(row, column + 1)]
        return max(options, key=lambda option: option[0])

    return best_from(0, 0)[1]


def _stands_for_firing(config: Configuration, fired: FittedStage, unfired: FittedStage) -> bool:
    """Return whether a configuration is a stage's duct-fired one, by its name or by its range."""
    if _has_same_count(config, fired) is False or _distance(config, fired) > _MAX_DISTANCE:
        return False
    if _is_fired(config):
        return _overlap(config, replace(unfired, pmax=fired.pmax)) > 0
    is_nearer = _distance(config, fired) < _distance(config, replace(unfired, pmax=fired.pmax))
    return is_nearer and 3 * _overlap(config, fired) >= _width(config)


def _is_fired_top_of(fired: FittedStage, stage: FittedStage) -> bool:
    """Return whether one stage is the other with duct firing, and so begins where that ends."""
    meets = abs(fired.pmin - stage.pmax) <= _SAME_LIMIT_SHARE * stage.pmax
    is_fired = fired.is_duct_fired and not stage.is_duct_fired
    return is_fired and fired.units_on == stage.units_on and meets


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


def _host_of(stage: FittedStage, configs: Sequence[Configuration]) -> Configuration | None:
    """Return the configuration whose range holds most of a stage's, if one does."""
    holding = [
        config
        for config in configs
        if _has_same_count(config, stage) is not False
        and 2 * _overlap(config, stage) > _width(stage)
    ]
    return min(holding, key=lambda config: _distance(config, stage), default=None)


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
    return upper.pmax >= lower.pmax and is_further_up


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
