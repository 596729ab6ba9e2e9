"""This module computes what the outage of a unit, or of the whole resource, does to each level.

The method is our own reading.
"""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from decimal import Decimal

from core.model.configuration import Configuration
from core.model.resource import Resource
from core.model.segment import Segment
from core.outages.slices import RegisteredLimits, Slice, SlicesByLevel

_ZERO = Decimal(0)


def unit_names(resource: Resource) -> list[str]:
    """Return the sorted names of the physical units that the configurations use."""
    names: set[str] = set()
    for configuration in resource.configurations:
        for unit_set in configuration.unit_sets:
            names.update(unit_set)
    return sorted(names)


def ruled_out_configurations(resource: Resource, units: Collection[str]) -> list[Configuration]:
    """Return the configurations that cannot run while these units are out.

    Each of such a configuration's alternative unit sets includes one of the units.
    """
    names = {unit.casefold() for unit in units}

    def is_incomplete(unit_set: Iterable[str]) -> bool:
        return any(unit.casefold() in names for unit in unit_set)

    return [
        configuration
        for configuration in resource.configurations
        if configuration.unit_sets
        and all(is_incomplete(unit_set) for unit_set in configuration.unit_sets)
    ]


def apply_unit_outages(
    resource: Resource, before: SlicesByLevel, outages: Iterable[tuple[str, Segment]]
) -> dict[str | None, Slice]:
    """Return an interval's slices with its unit outages applied, each given with its card's key.

    The outages apply in the order in which they began. Each card is charged only with the MW that
    are lost beyond the typed derates and the earlier outages.
    """
    in_order = sorted(outages, key=_start_and_unit)
    plant_wide_mw = _plant_wide_curtailment(before, {key for key, _ in in_order})
    after = dict(before)
    units: set[str] = set()
    for key, outage in in_order:
        units.add(outage.unit)
        newly_ruled_out = [
            configuration
            for configuration in ruled_out_configurations(resource, units)
            if configuration.id in after and not after[configuration.id].ruled_out_by
        ]
        for configuration in newly_ruled_out:
            zeroed = _lower_pmax(after[configuration.id], key, _ZERO)
            after[configuration.id] = zeroed._replace(
                pmin=configuration.pmin, rerates={}, ruled_out_by=key
            )
        if newly_ruled_out:
            best_pmax = max(limits.pmax or _ZERO for config, limits in after.items() if config)
            after[None] = _lower_pmax(after[None], key, max(_ZERO, best_pmax - plant_wide_mw))

    rerates = {
        key: pmin
        for key, pmin in before[None].rerates.items()
        if not _is_rerate_dormant(resource, key, before, after)
    }
    plant_pmin = max(rerates.values(), default=resource.pmin)
    after[None] = after[None]._replace(rerates=rerates, pmin=plant_pmin)
    return after


def apply_resource_outage(
    registered: Mapping[str | None, RegisteredLimits], before: SlicesByLevel, key: str
) -> dict[str | None, Slice]:
    """Return an interval's slices with the whole resource out, so that it cannot charge either.

    The card `key` is charged only with the MW that are lost beyond the other cards.
    """
    after = {}
    for config, limits in before.items():
        pmin = registered[config].pmin
        after[config] = _lower_pmax(limits, key, _ZERO)._replace(
            pmin=None if pmin is None else max(pmin, _ZERO),
            rerates={},
            ruled_out_by=limits.ruled_out_by or key,
        )
    return after


def _start_and_unit(keyed_outage: tuple[str, Segment]) -> tuple[datetime, str]:
    _, outage = keyed_outage
    return outage.start, outage.unit.casefold()


def _plant_wide_curtailment(slices: SlicesByLevel, outage_keys: Collection[str]) -> Decimal:
    """Return the MW of the plant's derates that come off whichever configuration runs.

    The unit outages' own cards are left out. So is a card that also derates a configuration,
    because that configuration's PMax already reflects it.
    """
    excluded = set(outage_keys)
    for config, limits in slices.items():
        if config:
            excluded.update(limits.curtailments)
    return sum((mw for key, mw in slices[None].curtailments.items() if key not in excluded), _ZERO)


def _lower_pmax(limits: Slice, key: str, ceiling: Decimal) -> Slice:
    """Return the slice with its PMax at most `ceiling`, charging the loss to the card `key`."""
    if limits.pmax is None or limits.pmax <= ceiling:
        return limits
    curtailment = limits.curtailments.get(key, _ZERO) + limits.pmax - ceiling
    return limits._replace(pmax=ceiling, curtailments={**limits.curtailments, key: curtailment})


def _is_rerate_dormant(
    resource: Resource, key: str, before: SlicesByLevel, after: SlicesByLevel
) -> bool:
    """Return whether unit outages leave no configuration that a card's plant re-rate can concern.

    It concerns the configurations that the card also re-rates, or any if it re-rates none, provided
    that they can reach its PMin.
    """
    stages = resource.levels[1:]
    remaining = [stage for stage in stages if not after[stage.config_id].ruled_out_by]
    if len(remaining) == len(stages):
        return False
    rerated = [stage for stage in stages if key in before[stage.config_id].rerates]
    concerned = [stage for stage in remaining if stage in rerated] if rerated else remaining
    pmin = before[None].rerates[key]
    return not any(pmin <= (stage.pmax or _ZERO) for stage in concerned)
