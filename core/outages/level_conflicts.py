"""This module finds where one card's limit for the plant disagrees with its configurations'.

A value that was filled in is stored like a typed one, so it stays when its source is corrected.
Only the user knows which of the two is right, so a conflict holds both ways to settle it.
"""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.card import Card
from core.model.outage import AMBIENT_NATURE
from core.model.resource import Resource
from core.outages.missing_levels import MissingLimit, intervals_with_no_unit_out, same_share
from core.outages.slices import Interval

_ZERO = Decimal(0)


class LevelConflict(NamedTuple):
    """A conflict is a plant's PMin or PMax that the same card's configurations contradict."""

    span: tuple[datetime, datetime]
    limit: str  # This is "pmin" or "pmax".
    plant_mw: Decimal
    config: str  # This configuration has the highest PMax, or the lowest PMin.
    config_mw: Decimal
    matching_mw: Mapping[str, Decimal]  # With these, the configurations would match the plant.
    present_mw: Mapping[str, Decimal]  # These are what the card gives them now.

    def limits_for_configurations(self) -> list[MissingLimit]:
        """Return the limits that settle the conflict if the plant's value is right."""
        return [
            MissingLimit(config, self.span, self.limit, mw)
            for config, mw in self.matching_mw.items()
        ]

    def limits_for_plant(self) -> list[MissingLimit]:
        """Return the limit that settles the conflict if the configurations' values are right."""
        return [MissingLimit(None, self.span, self.limit, self.config_mw)]


def level_conflicts(
    resource: Resource, card: Card, span: tuple[datetime, datetime]
) -> list[LevelConflict]:
    """Return a card's conflicts within a span, in time order."""
    return [
        conflict
        for interval in intervals_with_no_unit_out(resource, card, span)
        for conflict in conflicts_in(interval, card)
    ]


def conflicts_in(interval: Interval, card: Card) -> Iterator[LevelConflict]:
    """Yield the conflicts among the values that count under the card's key in an interval."""
    if len(interval.slices) == 1:
        return
    if card.key in interval.plant.curtailments and (conflict := _pmax_conflict(interval, card)):
        yield conflict
    if card.key in interval.plant.rerates and (conflict := _pmin_conflict(interval, card)):
        yield conflict


def own_pmax(interval: Interval, config: str | None, card: Card) -> Decimal:
    """Return the PMax that the card alone gives a level, which is as registered if it has none."""
    curtailment = interval.slices[config].curtailments.get(card.key, _ZERO)
    return max(_ZERO, (interval.registered[config].pmax or _ZERO) - curtailment)


def _pmax_conflict(interval: Interval, card: Card) -> LevelConflict | None:
    """Return a conflict if no configuration reaches the plant's PMax, or one is given more."""
    sizes = {config: limits.pmax or _ZERO for config, limits in interval.registered.items()}
    plant_size = sizes[None]
    derated = {
        config: own_pmax(interval, config, card)
        for config, limits in interval.slices.items()
        if config and card.key in limits.curtailments
    }
    if not (derated and plant_size):
        return None
    plant_mw = own_pmax(interval, None, card)
    given = {config: derated.get(config, size) for config, size in sizes.items() if config}
    largest = max(given, key=lambda config: sizes[config])
    # If the largest is not registered at the plant's size, the same share of it agrees as well.
    least, most = sorted((plant_mw, same_share(sizes[largest], plant_mw, plant_size)))
    if max(given.values()) < least:
        culprit = max(given, key=lambda config: given[config])
        matching = {largest: min(plant_mw, sizes[largest])}
    elif max(derated.values()) > most:
        culprit = max(derated, key=lambda config: derated[config])
        matching = {config: plant_mw for config, mw in derated.items() if mw > plant_mw}
    else:
        return None
    if card.nature == AMBIENT_NATURE:
        matching = {config: same_share(sizes[config], plant_mw, plant_size) for config in derated}
    span = interval.start, interval.end
    return LevelConflict(span, "pmax", plant_mw, culprit, given[culprit], matching, given)


def _pmin_conflict(interval: Interval, card: Card) -> LevelConflict | None:
    """Return a conflict if no configuration gets down to the plant's PMin, or one is given less.

    A configuration that is too small to run at the plant's PMin is left out.
    """
    plant_mw = interval.plant.rerates[card.key]
    registered = {
        config: limits.pmin or _ZERO
        for config, limits in interval.registered.items()
        if config and own_pmax(interval, config, card) >= plant_mw
    }
    rerated = {
        config: rerate
        for config in registered
        if (rerate := interval.slices[config].rerates.get(card.key)) is not None
    }
    if not rerated:
        return None
    culprit = min(rerated, key=lambda config: rerated[config])
    config_mw = rerated[culprit]
    if config_mw < plant_mw:
        matching = {config: plant_mw for config, mw in rerated.items() if mw < plant_mw}
    elif plant_mw < config_mw == min((registered | rerated).values()):
        lowest = (config for config, mw in rerated.items() if mw == config_mw)
        matching = {config: max(plant_mw, registered[config]) for config in lowest}
    else:
        return None
    span = interval.start, interval.end
    return LevelConflict(span, "pmin", plant_mw, culprit, config_mw, matching, rerated)
