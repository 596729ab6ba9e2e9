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
_TAKEN_OFF_FOR_SAME_COUNT = 0.3
_MOST_FIRED_OVER_UNFIRED = Decimal("1.35")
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
    is_doubtful: bool = False  # The hours may as well be those of an unlike configuration.


def match_stages(resource: Resource, fit: Fit) -> list[StageMatch]:
    """Return a match for each registered stage that the history shows, in order of PMax."""
    if not (resource.msg and resource.configurations):
        return [StageMatch(resource, tuple(range(len(fit.stages))))]
    # Of two configurations with one ID, the first counts.
    by_id = {
        config.id: resource.configuration(config.id) or config for config in resource.configurations
    }
    configs = sorted(by_id.values(), key=lambda config: config.pmax or Decimal("Infinity"))
    positions = _positions_by_id(configs, fit.stages)

    matches = []
    for config in configs:
        if own_positions := sorted(positions.get(config.id, ())):
            low, high = fit.stages[own_positions[0]].pmin, fit.stages[own_positions[-1]].pmax
            margin = _SAME_LIMIT_SHARE * high
            sharing_a_stage = [
                other for other in configs if set(own_positions) & set(positions.get(other.id, ()))
            ]
            below = [other for other in sharing_a_stage if _is_below(other, config, margin)]
            above = [other for other in sharing_a_stage if _is_below(config, other, margin)]
            overlapping = [
                other for other in sharing_a_stage if other not in (config, *below, *above)
            ]
            match = StageMatch(
                config,
                tuple(own_positions),
                shows_pmin=not below or (config.pmin or 0) < low,
                shows_pmax=not above or (config.pmax or 0) > high,
                is_doubtful=_has_same_turbine_count(config, fit.stages[own_positions[0]]) is None
                and not all(_are_twins(config, other) for other in overlapping),
            )
            matches.append(match)
    return matches


def _positions_by_id(
    configs: Sequence[Configuration], stages: Sequence[FittedStage]
) -> dict[str, list[int]]:
    """Return the positions of each matched configuration's stages, by its ID."""
    unfired_by_fired = {
        fired: unfired
        for fired, unfired in permutations(range(len(stages)), 2)
        if _is_fired_top_of(stages[fired], stages[unfired])
    }
    # A registration may hold duct firing apart or not, so each stage is tried in both ways.
    ranges = {
        position: [stage]
        for position, stage in enumerate(stages)
        if position not in unfired_by_fired
    }
    for fired, unfired in unfired_by_fired.items():
        ranges[unfired].append(replace(stages[unfired], pmax=stages[fired].pmax))
    # A configuration that is named as duct-fired follows its unfired one.
    unfired_base_by_id = {config.id: _unfired_base(config, configs) for config in configs}
    unfired_configs = [config for config in configs if unfired_base_by_id[config.id] is None]
    # Of twins, such as a 1x1 on each turbine, the first is paired and the others follow it.
    first_twin_by_id = {
        config.id: next(
            other for other in unfired_configs if other is config or _are_twins(other, config)
        )
        for config in unfired_configs
    }
    distinct_configs = [
        config for config in unfired_configs if first_twin_by_id[config.id] is config
    ]
    positions = {
        config_id: [position] for config_id, position in _closest_pairs(distinct_configs, ranges)
    }

    def configs_matched_to(position: int) -> list[Configuration]:
        return [config for config in configs if position in positions.get(config.id, ())]

    # A stage that has no pair goes to the configuration whose range holds it.
    for position in ranges:
        if not configs_matched_to(position) and (
            holder := _config_holding(stages[position], unfired_configs)
        ):
            positions.setdefault(holder.id, []).append(position)

    # A configuration that has no pair shares the stages of its twin, or the nearest stage.
    for config in unfired_configs:
        if config.id in positions:
            continue
        if first_twin_by_id[config.id].id in positions:
            positions[config.id] = list(positions[first_twin_by_id[config.id].id])
        elif (nearest := _nearest_stage_holding(config, stages, unfired_by_fired)) is not None:
            positions[config.id] = [nearest]

    # A duct-fired configuration takes the fired part of its unfired configuration's top stage.
    for config in configs:
        base = unfired_base_by_id[config.id]
        if base and base.id in positions and config.id not in positions:
            top = max(positions[base.id])
            fired_positions = [
                fired for fired, unfired in unfired_by_fired.items() if unfired == top
            ]
            if fired_positions or _overlap(config, stages[top]) > 0:
                positions[config.id] = fired_positions or [top]

    # A fired stage that is still unmatched goes wherever its unfired stage went.
    for fired, unfired in unfired_by_fired.items():
        if not configs_matched_to(fired):
            for config in configs_matched_to(unfired):
                positions[config.id].append(fired)
    return positions


def _unfired_base(config: Configuration, configs: Sequence[Configuration]) -> Configuration | None:
    """Return the configuration to which this one adds duct firing, if it is named as such."""
    if not _is_fired(config) or config.pmax is None:
        return None
    just_below = [
        other
        for other in configs
        if not _is_fired(other)
        and other.pmax is not None
        and other.pmax <= config.pmax <= other.pmax * _MOST_FIRED_OVER_UNFIRED
    ]
    return just_below[-1] if just_below else None


def _closest_pairs(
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
        closeness = _MAX_DISTANCE - distance
        score, pairs = best_from(row + 1, column + 1)
        # Squaring keeps one close pair from being given up for two loose ones.
        options = [(score + closeness**2, ((config.id, position), *pairs))] if closeness > 0 else []
        options += [best_from(row + 1, column), best_from(row, column + 1)]
        return max(options, key=lambda option: option[0])

    return best_from(0, 0)[1]


def _nearest_stage_holding(
    config: Configuration, stages: Sequence[FittedStage], unfired_by_fired: Mapping[int, int]
) -> int | None:
    """Return the nearest stage that holds most of the range of a configuration with no pair."""
    ranges = list(enumerate(stages))
    ranges += [
        (unfired, replace(stages[unfired], pmax=stages[fired].pmax))
        for fired, unfired in unfired_by_fired.items()
    ]
    distances = [
        (_distance(config, stage), position)
        for position, stage in ranges
        if _has_same_turbine_count(config, stage) is not False
        and 0 < _width(config) <= 2 * _overlap(config, stage)
    ]
    return min(distances)[1] if distances else None


def _is_fired_top_of(fired: FittedStage, stage: FittedStage) -> bool:
    """Return whether one stage is the other with duct firing, and so begins where that ends."""
    meets = abs(fired.pmin - stage.pmax) <= _SAME_LIMIT_SHARE * stage.pmax
    is_fired = fired.is_duct_fired and not stage.is_duct_fired
    return is_fired and fired.units_on == stage.units_on and meets


def _distance(config: Configuration, stage: FittedStage) -> float:
    """Return how unlike a configuration and a stage are, by their limits and their turbines."""
    if config.pmax is None:
        distance = _DISTANCE_OF_BLANK_LIMITS
    else:
        pmin = stage.pmin if config.pmin is None else config.pmin
        apart = abs(pmin - stage.pmin) + abs(config.pmax - stage.pmax)
        distance = float(apart / max(config.pmax, stage.pmax))
    has_same_count = _has_same_turbine_count(config, stage)
    if has_same_count is None:
        return distance
    return distance + (-_TAKEN_OFF_FOR_SAME_COUNT if has_same_count else _ADDED_FOR_OTHER_COUNT)


def _config_holding(stage: FittedStage, configs: Sequence[Configuration]) -> Configuration | None:
    """Return the configuration whose range holds most of a stage's, if one does."""
    holding = [
        config
        for config in configs
        if _has_same_turbine_count(config, stage) is not False
        and 2 * _overlap(config, stage) > _width(stage)
    ]
    return min(holding, key=lambda config: _distance(config, stage), default=None)


def _are_twins(first: Configuration, second: Configuration) -> bool:
    """Return whether two configurations have nearly the same PMin and PMax."""
    if first.pmin is None or first.pmax is None or second.pmin is None or second.pmax is None:
        return False
    apart = abs(first.pmin - second.pmin) + abs(first.pmax - second.pmax)
    return apart <= _SAME_LIMIT_SHARE * max(first.pmax, second.pmax)


def _is_below(lower: Configuration, upper: Configuration, margin: Decimal) -> bool:
    """Return whether one configuration is a lower part of a range, and no twin of the other."""
    if lower.pmin is None or lower.pmax is None or upper.pmin is None or upper.pmax is None:
        return False
    if min(upper.pmin - lower.pmin, upper.pmax - lower.pmax) > margin:
        return True
    begins_in_upper_half = 2 * upper.pmin > lower.pmin + lower.pmax
    adds_firing = _is_fired(upper) and not _is_fired(lower)
    return upper.pmax >= lower.pmax and (begins_in_upper_half or adds_firing)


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


def _has_same_turbine_count(config: Configuration, stage: FittedStage) -> bool | None:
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
