"""This module finds where a card gives the plant a PMax that only a stopped configuration has.

A configuration cannot run once its PMax is under its PMin, so the plant gives less than the card
says, although the card's levels agree with each other.
"""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from core.model.card import Card
from core.outages.level_conflicts import conflicts_in, own_pmax
from core.outages.slices import Interval

_ZERO = Decimal(0)


class UnreachablePmax(NamedTuple):
    """This is a plant's PMax that no configuration reaches, of those that can still run."""

    span: tuple[datetime, datetime]
    plant_mw: Decimal
    reached_mw: Decimal  # This is 0 if no configuration can run.
    stopped: str  # This configuration would give more, but its PMax is under its PMin.
    stopped_pmin: Decimal


def unreachable_pmax(interval: Interval, card: Card) -> UnreachablePmax | None:
    """Return the card's own PMax for the plant in an interval, if the plant cannot reach it.

    The result is None if the cause is a conflict among levels, or a PMin raised above its PMax.
    Those have findings of their own.
    """
    if len(interval.slices) == 1 or card.key not in interval.plant.curtailments:
        return None
    plant_mw = own_pmax(interval, None, card)
    plant_rerate = interval.plant.rerates.get(card.key, _ZERO)
    if plant_rerate > plant_mw:
        return None
    reached_mw = _ZERO
    stopped: list[tuple[Decimal, Decimal, str]] = []
    for config, limits in interval.slices.items():
        if config is None:
            continue
        pmax = min(plant_mw, own_pmax(interval, config, card))
        rerate = limits.rerates.get(card.key, _ZERO)
        pmin = max(interval.registered[config].pmin or _ZERO, rerate, plant_rerate)
        if pmin <= pmax:
            reached_mw = max(reached_mw, pmax)
        elif rerate <= pmax:
            stopped.append((pmax, pmin, config))
    if not stopped:
        return None
    # Of those with the most MW, the one with the lowest PMin is the nearest to running.
    pmax, pmin, config = min(stopped, key=lambda entry: (-entry[0], entry[1]))
    if pmax <= reached_mw or any(each.limit == "pmax" for each in conflicts_in(interval, card)):
        return None
    return UnreachablePmax((interval.start, interval.end), plant_mw, reached_mw, config, pmin)
