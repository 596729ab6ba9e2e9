"""These rules check what a day's cards say about physical units and ancillary services."""

from collections.abc import Iterable, Set
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.curves import Certification
from core.model.fields import code_list
from core.model.indexed_spans import indexed
from core.model.outage import AMBIENT_NATURE
from core.model.segment import SERVICE_FIELDS, Segment
from core.model.stage import Stage
from core.model.trade_day import hours_text
from core.model.wording import list_text, mw_text, uncapitalize
from core.outages.limits import lowest_stated_value
from core.outages.slices import Interval
from core.outages.units import unit_names
from core.outages.validity import counted_curtailment
from core.rules.cards.places import (
    active_cards,
    card_place,
    cause_place,
    detail_place,
    hours_covered,
)
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule, tariff

_ZERO = Decimal(0)


@rule(
    "card.unit-detail",
    WARNING,
    tariff("9.3.3(4)"),
    "A derate of over 50 MW at a plant of several units names the unit. A card that leaves less "
    "room than a certified ancillary service states that service's limit. That an "
    "ambient derate is shared among the units is our reading.",
)
def unit_detail(day: PricedDay) -> Breaches:
    units = unit_names(day.resource)
    if len(units) > 1:
        for card in active_cards(day):
            yield from _check_unit_named(day, card, units)
    for stage in day.resource.stages:
        for certification in stage.services:
            yield from _check_service_stated(day, stage, certification)


@rule(
    "card.unit-out",
    WARNING,
    OUR_READING,
    "While units are out, their cards rule out just the configurations that need them.",
)
def unit_out(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        if not card.unit_outages:
            continue
        for segment in card.segments_on(day.day):
            config = segment.config
            if not (segment.unit and segment.pmax == 0 and config and config in day.limits):
                continue
            hours = [
                hour
                for hour, interval in day.intervals
                if segment.covers(interval.start) and not interval.slices[config].ruled_out_by
            ]
            if hours:
                yield Breach(
                    detail_place(day, card, "name"),
                    f"{hours_text(hours)}: {card.title} gives a PMax of 0 MW for "
                    f"{day.resource.level_label(config)}, which needs no unit that is out then. "
                    "If it can run, delete that row on the Card details page.",
                )


@rule(
    "card.counted-twice",
    WARNING,
    OUR_READING,
    "While a unit is out, its share of the plant's ambient derate does not come off again.",
)
def counted_twice(day: PricedDay) -> Breaches:
    ambient_keys = {card.key for card in active_cards(day) if card.nature == AMBIENT_NATURE}
    if not ambient_keys or not day.resource.msg:
        return
    for card in active_cards(day):
        if not card.unit_outages:
            continue
        plant_derates = [
            segment
            for segment in card.segments_on(day.day)
            if not segment.config and counted_curtailment(segment, day.resource)
        ]
        hours = [
            hour
            for hour, interval in day.intervals
            if any(derate.covers(interval.start) for derate in plant_derates)
            and _rules_out_derated_level(interval, card, ambient_keys)
        ]
        if hours:
            yield Breach(
                detail_place(day, card, "name"),
                f"{hours_text(hours)}: {card.title} gives its own PMax for the plant, and the "
                "ambient derate comes off that too, so part of the loss may be counted twice. "
                "Delete that row on the Card details page, and Stagecard works out the loss.",
            )


@rule("card.unknown-unit", WARNING, OUR_READING, "A unit that is out is one of the plant's.")
def unknown_unit(day: PricedDay) -> Breaches:
    units = unit_names(day.resource)
    folded_names = {unit.casefold() for unit in units}
    for card in active_cards(day):
        if not card.unit_outages:
            continue
        states_mw = any(
            segment.pmax is not None or segment.curtailment is not None for segment in card.segments
        )
        if states_mw and not units:
            continue  # With no units registered, typed MW are the only way to state the loss.
        for outage in card.unit_outages:
            if outage.unit.casefold() not in folded_names and hours_covered(day, outage):
                hint = f"The plant has {list_text(units)}" if units else "It lists no units"
                yield Breach(
                    detail_place(day, card, "name"),
                    f"No configuration needs {outage.unit}, so its outage does not lower any "
                    f"limit. {hint}.",
                )


def _check_unit_named(day: PricedDay, card: Card, units: list[str]) -> Breaches:
    """Yield a breach if the card takes a lot off the plant, and names none of its units."""
    if indexed(card.segments).gather(_units_named):
        return
    threshold = day.parameters.unit_detail_mw
    if card.nature == AMBIENT_NATURE:
        threshold *= len(units)  # The weather takes from every unit, and not from one.
    hours = [
        hour
        for hour, interval in day.intervals
        if interval.plant.curtailments.get(card.key, 0) > threshold
        and interval.plant.ruled_out_by != card.key  # The whole resource is every unit.
    ]
    if hours:
        yield Breach(
            card_place(day, card.key, None, "unit", tuple(dict.fromkeys(hours))),
            f"{hours_text(hours)}: the derate is over {mw_text(threshold)}. Name the unit that it "
            f"concerns: {list_text(units, 'or')}.",
        )


def _units_named(segments: Iterable[Segment]) -> set[str]:
    return {segment.unit for segment in segments if segment.unit}


def _check_service_stated(day: PricedDay, stage: Stage, certification: Certification) -> Breaches:
    """Yield a breach if the user's cards leave less range than a service is certified for.

    There is none for an hour in which a card states what is left of that service.
    """
    field_name = certification.service.lower()
    if not certification.capacity or field_name not in SERVICE_FIELDS:
        return
    user_keys = {card.key for card in active_cards(day)}
    hours = []
    causes = []
    for hour, interval in day.intervals:
        limits = interval.slices[stage.config_id]
        plant = interval.plant
        keys = {*limits.curtailments, *limits.rerates, *plant.curtailments, *plant.rerates}
        keys &= user_keys
        range_mw = (limits.pmax or _ZERO) - (limits.pmin or _ZERO)
        is_short = bool(keys) and limits.available and range_mw < certification.capacity
        if is_short and lowest_stated_value(day.outages, stage.config_id, hour, field_name) is None:
            hours.append(hour)
            causes += sorted(keys)
    if hours:
        service = uncapitalize(code_list("service")[certification.service])
        yield Breach(
            cause_place(day, causes, stage.config_id, field_name, hours),
            f"{hours_text(hours)}: the range left is less than the "
            f"{mw_text(certification.capacity)} of {service} that is certified. Enter how much "
            "of that service is still available.",
        )


def _rules_out_derated_level(interval: Interval, card: Card, derating_keys: Set[str]) -> bool:
    """Return whether the card's unit outage rules out a level that one of those cards derates."""
    return any(
        limits.ruled_out_by == card.key and not derating_keys.isdisjoint(limits.curtailments)
        for limits in interval.slices.values()
    )
