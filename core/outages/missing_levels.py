"""This module finds and fills in the levels that a multi-stage generator's card leaves out.

A derate or re-rate is reported for the plant and for each affected configuration (Tariff 9.7).
A configuration that the plant's PMax caps is never left out, as `capped_levels` states it.
"""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from core.model.card import Card
from core.model.resource import Resource
from core.model.trade_day import FOREVER, Hour
from core.model.wording import rounded
from core.outages.hourly import with_hour_values, with_open_ends
from core.outages.limits import intervals_between
from core.outages.slices import Interval, Slice
from core.outages.validity import RERATE_REASONS

_ZERO = Decimal(0)
_ENTRIES_AT_ONCE = 48  # Entering costs the square of this, so a long card is filled in batches.


class MissingLimit(NamedTuple):
    """A missing limit is a PMin or PMax that a card ought to state at one level, and does not."""

    config: str | None  # None is the plant.
    span: tuple[datetime, datetime]  # An open end is FOREVER.
    limit: str  # This is "pmin" or "pmax".
    mw: Decimal


def missing_limits(
    resource: Resource, card: Card, span: tuple[datetime, datetime], day_cards: Iterable[Card] = ()
) -> list[MissingLimit]:
    """Return the limits that the card implies within a span, at levels where it states none.

    A PMin is not missing while an outage on another of `day_cards` makes the re-rate dormant.
    """
    if len(resource.levels) == 1:
        return []
    outage_cards = [
        other
        for other in day_cards
        if other.key != card.key and other.limits_plant and other.takes_equipment_out
    ]
    missing = []
    for interval in intervals_with_no_unit_out(resource, card, span):
        times = (interval.start, interval.end)
        if (pmax := _missing_plant_pmax(interval)) is not None:
            missing.append(MissingLimit(None, times, "pmax", pmax))
        for config, pmin in _missing_pmin_by_level(interval).items():
            parts = [interval]
            if outage_cards:
                parts = intervals_between(resource, [card, *outage_cards], times)
            missing += [
                MissingLimit(config, (part.start, part.end), "pmin", pmin)
                for part in parts
                if _is_rerate_in_force(card.key, config, part)
            ]
    return missing


def whole_span(card: Card) -> tuple[datetime, datetime]:
    """Return the card's first start and its last end, which is FOREVER if it has none."""
    start, end = card.span
    return start, end or FOREVER


def proportional_derates(
    resource: Resource, card: Card, span: tuple[datetime, datetime]
) -> list[MissingLimit]:
    """Return a PMax for each level that the card does not derate, in proportion to one it does.

    The share is taken from the plant if the card derates that, and otherwise from the largest
    configuration that it derates.
    """
    if len(resource.levels) == 1:
        return []
    by_size = sorted(resource.levels[1:], key=lambda stage: stage.pmax or _ZERO, reverse=True)
    sizes = [(stage.config_id, stage.pmax) for stage in (resource, *by_size) if stage.pmax]
    derates = []
    for interval in intervals_with_no_unit_out(resource, card, span):
        derated = [(config, pmax) for config, pmax in sizes if interval.slices[config].curtailments]
        if not derated:
            continue
        reference, reference_pmax = derated[0]
        curtailment = interval.slices[reference].curtailments[card.key]
        if not 0 < curtailment <= reference_pmax:
            continue
        for config, pmax in sizes:
            if not interval.slices[config].curtailments:
                mw = same_share(pmax, reference_pmax - curtailment, reference_pmax)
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
    in_order = sorted(entries.items(), key=lambda entry: entry[0][1].start)
    for first in range(0, len(in_order), _ENTRIES_AT_ONCE):
        card = with_hour_values(card, dict(in_order[first : first + _ENTRIES_AT_ONCE]))
    return with_open_ends(card) if whole_span(card)[1] == FOREVER else card


def same_share(pmax: Decimal, remaining: Decimal, reference_pmax: Decimal) -> Decimal:
    """Scale `pmax` by remaining / reference_pmax, to whole MW if `remaining` is whole."""
    if pmax == reference_pmax:
        return remaining
    places = 0 if remaining == int(remaining) else 2
    return min(rounded(pmax * remaining / reference_pmax, places), pmax)


def intervals_with_no_unit_out(
    resource: Resource, card: Card, span: tuple[datetime, datetime]
) -> list[Interval]:
    """Return a span's intervals under the card alone, but for those in which it has a unit out.

    Every level is then derived from that outage.
    """
    outages = card.unit_outages
    return [
        interval
        for interval in intervals_between(resource, [card], span)
        if not interval.plant.ruled_out_by
        and not any(outage.covers(interval.start) for outage in outages)
    ]


def _is_rerate_in_force(key: str, config: str | None, interval: Interval) -> bool:
    """Return whether the re-rate of card `key` still raises this level in the interval."""
    if config is None:
        return any(key in limits.rerates for limits in interval.slices.values())
    return key in interval.plant.rerates and not interval.slices[config].ruled_out_by


def _configuration_slices(interval: Interval) -> dict[str, Slice]:
    return {config: limits for config, limits in interval.slices.items() if config is not None}


def _missing_plant_pmax(interval: Interval) -> Decimal | None:
    """Return the plant's PMax, if it is lowered only by derates of its configurations."""
    if interval.plant.curtailments:
        return None
    configurations = _configuration_slices(interval)
    highest_registered = max(interval.registered[config].pmax or _ZERO for config in configurations)
    highest_net = max(limits.pmax or _ZERO for limits in configurations.values())
    is_lowered = highest_net < min(highest_registered, interval.plant.pmax or _ZERO)
    return highest_net if is_lowered else None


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
