"""This module finds and fills in the levels that a multi-stage generator's card leaves out.

A derate or re-rate is reported for the plant and for each affected configuration (Tariff 9.7).
"""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from core.model.card import Card
from core.model.resource import Resource
from core.model.trade_day import Hour
from core.model.wording import rounded
from core.outages.hourly import with_hour_values
from core.outages.limits import day_intervals
from core.outages.slices import Interval, IntervalsByHour, Slice
from core.outages.validity import RERATE_REASONS

_ZERO = Decimal(0)


class MissingLimit(NamedTuple):
    """A missing limit is a PMin or PMax that a card ought to state at one level, and does not."""

    config: str | None  # None is the plant.
    span: tuple[datetime, datetime]
    limit: str  # This is "pmin" or "pmax".
    mw: Decimal


def missing_limits(
    resource: Resource,
    card: Card,
    day: date,
    day_cards: Iterable[Card] = (),
    card_intervals: IntervalsByHour | None = None,
) -> list[MissingLimit]:
    """Return the limits that the card implies on this day, at levels where it states none.

    A PMin is not missing while a unit outage on another of `day_cards` makes the re-rate dormant.
    `card_intervals` are the day's intervals under this card alone, if the caller already has them.
    """
    if len(resource.levels) == 1:
        return []
    card_intervals = card_intervals or day_intervals(resource, [card], day)
    missing = []
    for interval in _intervals_with_no_unit_out(card, card_intervals):
        span = (interval.start, interval.end)
        for config, pmax in _missing_pmax_by_level(interval).items():
            missing.append(MissingLimit(config, span, "pmax", pmax))
        for config, pmin in _missing_pmin_by_level(interval).items():
            missing.append(MissingLimit(config, span, "pmin", pmin))
    if all(gap.limit == "pmax" for gap in missing):
        return missing

    outage_cards = [other for other in day_cards if other.key != card.key and other.unit_outages]
    if not outage_cards:
        return missing
    by_hour = day_intervals(resource, [card, *outage_cards], day)
    with_outages = [interval for intervals in by_hour.values() for interval in intervals]
    return [
        gap
        for gap in missing
        if gap.limit == "pmax"
        or any(_is_rerate_in_force(gap, card.key, interval) for interval in with_outages)
    ]


def proportional_derates(resource: Resource, card: Card, day: date) -> list[MissingLimit]:
    """Return a PMax for each level that the card does not derate, in proportion to one it does.

    The share is taken from the plant if the card derates that, and otherwise from the largest
    configuration that it derates.
    """
    if len(resource.levels) == 1:
        return []
    by_size = sorted(resource.levels[1:], key=lambda stage: stage.pmax or _ZERO, reverse=True)
    sizes = [(stage.config_id, stage.pmax) for stage in (resource, *by_size) if stage.pmax]
    derates = []
    for interval in _intervals_with_no_unit_out(card, day_intervals(resource, [card], day)):
        derated = [(config, pmax) for config, pmax in sizes if interval.slices[config].curtailments]
        if not derated:
            continue
        reference, reference_pmax = derated[0]
        curtailment = interval.slices[reference].curtailments[card.key]
        if not 0 < curtailment <= reference_pmax:
            continue
        for config, pmax in sizes:
            if not interval.slices[config].curtailments:
                mw = _same_share(pmax, reference_pmax - curtailment, reference_pmax)
                derates.append(MissingLimit(config, (interval.start, interval.end), "pmax", mw))
    return derates


def with_missing_limits(card: Card, missing: Iterable[MissingLimit]) -> Card:
    """Return the card with these limits entered. A PMin takes the reason given for that time."""
    entries: dict[tuple[str | None, Hour], dict[str, Any]] = {}
    for gap in missing:
        start, end = gap.span
        values = entries.setdefault((gap.config, Hour(0, start, end)), {})
        values[gap.limit] = gap.mw
        if gap.limit == "pmin":
            reasons = (
                segment.reason
                for segment in card.segments_between(start, end)
                if segment.covers(start)
                and segment.pmin is not None
                and segment.reason in RERATE_REASONS
            )
            values["reason"] = next(reasons, "")
    return with_hour_values(card, entries) if entries else card


def _same_share(pmax: Decimal, remaining: Decimal, reference_pmax: Decimal) -> Decimal:
    """Scale `pmax` by remaining / reference_pmax, to whole MW if `remaining` is whole."""
    if pmax == reference_pmax:
        return remaining
    places = 0 if remaining == int(remaining) else 2
    return min(rounded(pmax * remaining / reference_pmax, places), pmax)


def _intervals_with_no_unit_out(card: Card, intervals_by_hour: IntervalsByHour) -> list[Interval]:
    """Leave out the times when the card has a unit out, as every level is then derived from it."""
    outages = card.unit_outages
    return [
        interval
        for intervals in intervals_by_hour.values()
        for interval in intervals
        if not any(outage.covers(interval.start) for outage in outages)
    ]


def _is_rerate_in_force(gap: MissingLimit, key: str, interval: Interval) -> bool:
    """Return whether the re-rate of card `key` still raises the gap's level in this interval."""
    start, end = gap.span
    if not start <= interval.start < end:
        return False
    if gap.config is None:
        return any(key in limits.rerates for limits in interval.slices.values())
    return key in interval.plant.rerates and not interval.slices[gap.config].ruled_out_by


def _configuration_slices(interval: Interval) -> dict[str, Slice]:
    return {config: limits for config, limits in interval.slices.items() if config is not None}


def _missing_pmax_by_level(interval: Interval) -> dict[str | None, Decimal]:
    """Return the PMax of each level that is lowered only by a derate of another level."""
    configurations = _configuration_slices(interval)
    if interval.plant.curtailments:
        return {
            config: limits.pmax
            for config, limits in configurations.items()
            if limits.pmax is not None
            and limits.pmax != interval.registered[config].pmax
            and not limits.curtailments
        }
    highest_registered = max(interval.registered[config].pmax or _ZERO for config in configurations)
    highest_net = max(limits.pmax or _ZERO for limits in configurations.values())
    if highest_net < min(highest_registered, interval.plant.pmax or _ZERO):
        return {None: highest_net}
    return {}


def _missing_pmin_by_level(interval: Interval) -> dict[str | None, Decimal]:
    """Return the PMin of each level that is raised only by a re-rate of another level."""
    configurations = _configuration_slices(interval)
    if interval.plant.rerates:
        return {
            config: limits.pmin
            for config, limits in configurations.items()
            if limits.pmin is not None
            and limits.pmin != interval.registered[config].pmin
            and limits.available
            and not limits.rerates
        }
    lowest_registered = min(interval.registered[config].pmin or _ZERO for config in configurations)
    lowest_net = min(limits.pmin or _ZERO for limits in configurations.values())
    if lowest_net > max(lowest_registered, interval.plant.pmin or _ZERO):
        return {None: lowest_net}
    return {}
