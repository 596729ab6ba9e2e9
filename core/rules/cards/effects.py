"""These rules check what a day's cards, taken together, do to the plant."""

from collections.abc import Callable
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Change, Edit, LazyEdit
from core.model.graph import OFF, allowed_moves, reachable_from_off, unreachable_configurations
from core.model.segment import Segment
from core.model.trade_day import Hour, hours_between, hours_text
from core.model.wording import list_text, mw_text
from core.outages.level_conflicts import LevelConflict, conflicts_in, level_conflicts
from core.outages.missing_levels import (
    MissingLimit,
    intervals_with_no_unit_out,
    missing_limits,
    whole_span,
    with_missing_limits,
)
from core.outages.slices import Interval, Slice
from core.outages.units import ruled_out_configurations
from core.outages.unreachable_pmax import unreachable_pmax
from core.rules.cards.places import active_cards, card_place, cause_place
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule, tariff

_PLANT_LACKS = {
    "pmax": "the derate of the largest configuration lowers the plant too. Report it "
    "there as well.",
    "pmin": "the re-rate of the lowest configuration lifts the plant's PMin too. Report "
    "it there as well.",
}
_CONFIGURATION_LACKS_PMIN = (
    "the plant's re-rate lifts {} too. Report it there as well, or its cost is not adjusted as "
    "shown here (Tariff 30.7.10.2)."
)


@rule("card.over-curtailed", WARNING, OUR_READING, "Overlapping curtailments do not exceed PMax.")
def over_curtailed(day: PricedDay) -> Breaches:
    by_level: dict[tuple[str | None, Decimal], list[tuple[Hour, Slice]]] = {}
    for hour, interval in day.intervals:
        for config, pmax in _over_curtailed_levels(interval).items():
            by_level.setdefault((config, pmax), []).append((hour, interval.slices[config]))
    for (config, pmax), occurrences in by_level.items():
        hours = [hour for hour, _ in occurrences]
        curtailments = [limits.curtailments for _, limits in occurrences]
        largest = max(sum(by_card.values()) for by_card in curtailments)
        yield Breach(
            cause_place(day, curtailments[0].keys(), config, "pmax", hours),
            f"{hours_text(hours)}: the cards take up to {mw_text(largest)} off a PMax of "
            f"{mw_text(pmax)}. Check that one outage is not entered twice.",
        )


@rule(
    "card.msg-levels",
    WARNING,
    tariff("9.7"),
    "A derate or a re-rate is reported for the plant, and for each configuration that it affects. "
    "A PMax of the plant alone is stated for each configuration that it caps, without being typed.",
)
def msg_levels(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        yield from _check_every_level_stated(day, card)
    if not day.resource.msg:
        return
    for card in active_cards(day):
        for segment in card.segments_on(day.day):
            if segment.unit_out and segment.config:
                yield from _check_misplaced_unit_outage(day, card, segment)


@rule(
    "card.levels-disagree",
    WARNING,
    OUR_READING,
    "A card's PMax for the plant is the highest that it leaves any configuration that can still "
    "run, and its PMin for the plant is the lowest.",
)
def levels_disagree(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        yield from _check_pmax_is_reached(day, card)
        # The day's intervals are at hand, so the card is worked out alone only if they show one.
        if not any(any(conflicts_in(interval, card)) for _, interval in day.intervals):
            continue
        conflicts = level_conflicts(day.resource, card, day.span)
        for limit in ("pmax", "pmin"):
            if of_limit := [conflict for conflict in conflicts if conflict.limit == limit]:
                yield _conflict_breach(day, card, of_limit)


@rule(
    "card.stranded",
    WARNING,
    OUR_READING,
    "Each available configuration can still be reached from off, through available ones.",
)
def stranded(day: PricedDay) -> Breaches:
    registered_moves = allowed_moves(day.resource)
    never_reachable = {
        configuration.id for configuration in unreachable_configurations(day.resource)
    }
    stranded_hours: dict[str, list[Hour]] = {}
    causes: list[str] = []
    for hour, interval in day.intervals:
        if not any(config for config in interval.unavailable):
            continue
        available = {
            config for config, limits in interval.slices.items() if config and limits.available
        }
        open_states = {OFF, *available}
        reachable = reachable_from_off(
            move for move in registered_moves if open_states.issuperset(move)
        )
        for config in sorted(available - never_reachable - reachable):
            stranded_hours.setdefault(config, []).append(hour)
            causes += _keys_of_likely_causes(interval)
    for config, hours in stranded_hours.items():
        yield Breach(
            cause_place(day, causes, config, "pmax", hours),
            f"{hours_text(hours)}: {day.resource.level_label(config)} is available, but every "
            "way to it from off passes through a configuration that is not. If it cannot be "
            "reached, give it a PMax of 0 too.",
        )


def _over_curtailed_levels(interval: Interval) -> dict[str | None, Decimal]:
    """Return the registered PMax of each level whose curtailments add up to more than that."""
    levels = {}
    for config, limits in interval.slices.items():
        if limits.pmax == 0 and not limits.ruled_out_by:
            registered_pmax = interval.registered[config].pmax
            if registered_pmax is not None and sum(limits.curtailments.values()) > registered_pmax:
                levels[config] = registered_pmax
    return levels


def _keys_of_likely_causes(interval: Interval) -> list[str]:
    """Return the keys of the cards that may be why a configuration cannot run, likeliest first."""
    unavailable = [limits for config, limits in interval.unavailable.items() if config]
    with_plant = [*unavailable, interval.plant]
    keys = [limits.ruled_out_by for limits in unavailable if limits.ruled_out_by]
    keys += [key for limits in unavailable if limits.pmax == 0 for key in limits.curtailments]
    keys += [key for limits in with_plant for key in limits.rerates]
    keys += [key for limits in with_plant for key in limits.curtailments]
    return keys


def _check_every_level_stated(day: PricedDay, card: Card) -> Breaches:
    """Yield a breach for each level and limit that the card affects but does not state."""
    missing = day.missing_limits[card.key]
    missing_hours: dict[tuple[str | None, str], list[Hour]] = {}
    for gap in missing:
        missing_hours.setdefault((gap.config, gap.limit), []).extend(hours_between(*gap.span))

    def fill_in_every_day() -> list[Change[Card]]:
        gaps = missing_limits(day.resource, card, whole_span(card), day.cards)
        return [Change(card, with_missing_limits(card, gaps))]

    fill_in = LazyEdit.from_function(
        "Enter it for the plant and each configuration", fill_in_every_day
    )
    for (config, limit), hours in missing_hours.items():
        if config is None:
            advice = _PLANT_LACKS[limit]
        else:
            advice = _CONFIGURATION_LACKS_PMIN.format(day.resource.level_label(config))
        place = card_place(day, card.key, config, limit, tuple(dict.fromkeys(hours)))
        yield Breach(place, f"{hours_text(hours)}: {advice}", fill_in)


def _conflict_breach(day: PricedDay, card: Card, conflicts: list[LevelConflict]) -> Breach:
    """Return one breach for a day's conflicts in one limit. Its remedies cover every day."""
    first = conflicts[0]

    def remedy(label: str, limits_of: Callable[[LevelConflict], list[MissingLimit]]) -> Edit:
        def settle_every_day() -> list[Change[Card]]:
            limits = [
                limit
                for conflict in level_conflicts(day.resource, card, whole_span(card))
                if conflict.limit == first.limit
                for limit in limits_of(conflict)
            ]
            return [Change(card, with_missing_limits(card, limits))]

        return LazyEdit.from_function(label, settle_every_day)

    hours = tuple(dict.fromkeys(hour for each in conflicts for hour in hours_between(*each.span)))
    is_uniform = len({(each.plant_mw, each.config, each.config_mw) for each in conflicts}) == 1
    example = "" if is_uniform else f"in {hours[0]}, "
    name = "PMax" if first.limit == "pmax" else "PMin"
    config = f"{day.resource.level_label(first.config)} has {mw_text(first.config_mw)}"
    is_out_of_reach = (first.config_mw < first.plant_mw) == (first.limit == "pmax")
    problem = f"no configuration reaches that: {config}" if is_out_of_reach else config
    changes = list_text(
        f"{day.resource.level_label(config)} from {mw_text(first.present_mw[config])} to "
        f"{mw_text(mw)}"
        for config, mw in first.matching_mw.items()
        if mw != first.present_mw[config]
    )
    effect = f" In {hours[0]}, fixing the configurations changes {changes}." if changes else ""
    return Breach(
        card_place(day, card.key, None, first.limit, hours),
        f"{hours_text(hours)}: {example}the card gives the plant a {name} of "
        f"{mw_text(first.plant_mw)}, but {problem}. Fix whichever is out of date.{effect}",
        remedy("Fix the configurations", LevelConflict.limits_for_configurations),
        other_remedy=remedy("Fix the plant", LevelConflict.limits_for_plant),
    )


def _check_pmax_is_reached(day: PricedDay, card: Card) -> Breaches:
    """Yield a breach if only a configuration that cannot run has the card's PMax for the plant.

    It has no remedy, since the plant's value, a configuration's or a PMin may be the wrong one.
    """
    if not any(unreachable_pmax(interval, card) for _, interval in day.intervals):
        return
    intervals = intervals_with_no_unit_out(day.resource, card, day.span)
    found = [each for interval in intervals if (each := unreachable_pmax(interval, card))]
    if not found:
        return
    first = found[0]
    hours = tuple(dict.fromkeys(hour for each in found for hour in hours_between(*each.span)))
    is_uniform = all(each._replace(span=first.span) == first for each in found)
    example = "" if is_uniform else f"in {hours[0]}, "
    stopped = day.resource.level_label(first.stopped)
    outcome = "no configuration can run"
    advice = "If that is so, give the plant a PMax of 0."
    if first.reached_mw:
        outcome = f"it can reach only {mw_text(first.reached_mw)}"
        advice = (
            f"Raise another configuration's PMax, or give the plant and {stopped} "
            f"{mw_text(first.reached_mw)}."
        )
    yield Breach(
        card_place(day, card.key, None, "pmax", hours),
        f"{hours_text(hours)}: {example}the card gives the plant a PMax of "
        f"{mw_text(first.plant_mw)}, but {outcome}, since "
        f"{stopped} is left under its PMin of "
        f"{mw_text(first.stopped_pmin)}. {advice}",
    )


def _check_misplaced_unit_outage(day: PricedDay, card: Card, segment: Segment) -> Breaches:
    """Yield a breach for each configuration that needs the segment's unit and is still available.

    The segment marks the unit as out on a configuration's row, but only a plant row takes it out.
    """
    for configuration in ruled_out_configurations(day.resource, [segment.unit]):
        hours = [
            hour
            for hour, interval in day.intervals
            if segment.covers(interval.start) and interval.slices[configuration.id].available
        ]
        if hours:
            yield Breach(
                cause_place(day, [card.key], configuration.id, "pmax", hours),
                f"{hours_text(hours)}: {configuration.label} needs {segment.unit}, but is still "
                "available. Take the unit out on a row for the plant.",
                source=OUR_READING,
            )
