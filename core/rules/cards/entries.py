"""These rules check the values that are entered on a day's outage cards."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Edit
from core.model.fields import Field, fields_of
from core.model.indexed_spans import indexed
from core.model.segment import ENERGY_FIELDS, SERVICE_FIELDS, Segment
from core.model.stage import Stage
from core.model.trade_day import (
    HOUR,
    REPEATED_HE,
    Hour,
    clock_text,
    hour_by_ending,
    hours_text,
    trade_day_of,
)
from core.model.wording import mw_text, number_text
from core.outages.validity import RERATE_REASONS, raises_pmin
from core.rules.cards.places import (
    active_cards,
    card_place,
    detail_place,
)
from core.rules.cards.segment_checks import check_segments
from core.rules.finding import remedy_edit
from core.rules.registration.values import out_of_range_values
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule, tariff

# This pairs a configuration's ID, or None for the plant, with "pmin" or "pmax".
_LevelAndLimit = tuple[str | None, str]
_NON_NEGATIVE_FIELDS = ("pmax", "curtailment", "ramp_rate", *SERVICE_FIELDS, *ENERGY_FIELDS)
_LIMIT_BY_FIELD = {"pmin": "pmin", "pmax": "pmax", "curtailment": "pmax"}


class _Conflict(NamedTuple):
    """A conflict is a card's PMin that is above the net PMax of its level."""

    card_key: str
    config: str | None
    pmin: Decimal
    pmax: Decimal


@rule(
    "card.reason",
    ERROR,
    tariff("9.3.3(5)"),
    "A raised PMin is due to ambient temperature, mechanical equipment or environmental "
    "regulation. Any other reason, or none, fails.",
)
def reason(day: PricedDay) -> Breaches:
    yield from check_segments(day, "reason", _check_reason)


def _check_reason(segment: Segment, stage: Stage) -> str | None:
    if not raises_pmin(segment, stage) or segment.reason in RERATE_REASONS:
        return None
    reason_text = f"the reason '{segment.reason}'" if segment.reason else "no reason"
    return f"PMin is raised with {reason_text}. Choose Ambient, Mechanical or Environmental."


@rule("card.pmin-lowered", ERROR, tariff("9.3.3(5)"), "PMin is never below the registered value.")
def pmin_lowered(day: PricedDay) -> Breaches:
    yield from check_segments(day, "pmin", _check_pmin_not_lowered)


def _check_pmin_not_lowered(segment: Segment, stage: Stage) -> str | None:
    if segment.pmin is None or stage.pmin is None or segment.pmin >= stage.pmin:
        return None
    return (
        f"PMin {mw_text(segment.pmin)} is below the registered {mw_text(stage.pmin)}. Raise or "
        "clear it."
    )


@rule("card.charging", ERROR, OUR_READING, "A battery's PMin is at most 0.")
def charging(day: PricedDay) -> Breaches:
    if day.resource.is_storage:
        yield from check_segments(day, "pmin", _check_charging_sign)


def _check_charging_sign(segment: Segment, stage: Stage) -> str | None:
    if segment.pmin is None or not (stage.pmin or 0) < 0 < segment.pmin:
        return None
    return (
        f"PMin is {mw_text(segment.pmin)}. To limit charging to that, enter "
        f"-{number_text(segment.pmin)}."
    )


@rule("card.pmax-raised", ERROR, OUR_READING, "PMax is never above the registered value.")
def pmax_raised(day: PricedDay) -> Breaches:
    yield from check_segments(day, "pmax", _check_pmax_not_raised)


def _check_pmax_not_raised(segment: Segment, stage: Stage) -> str | None:
    if segment.pmax is None or stage.pmax is None or segment.pmax <= stage.pmax:
        return None
    return (
        f"PMax {mw_text(segment.pmax)} is above the registered {mw_text(stage.pmax)}. Lower or "
        "clear it."
    )


@rule(
    "field.range",
    ERROR,
    OUR_READING,
    "A card's MW and ramp rates are not negative, and its codes are on their lists.",
)
def in_range(day: PricedDay) -> Breaches:
    for name in _NON_NEGATIVE_FIELDS:
        check = partial(_check_not_negative, fields_of(Segment)[name])
        yield from check_segments(day, name, check)
    for card in active_cards(day):
        for _, field, message in out_of_range_values(card):
            yield Breach(detail_place(day, card, field.name), message)


def _check_not_negative(field: Field, segment: Segment, _: Stage) -> str | None:
    value = getattr(segment, field.name)
    if value is None or value >= 0:
        return None
    return f"{field.label} is {number_text(value)} {field.unit}. Enter 0 or more."


@rule(
    "card.pmin-above-pmax",
    ERROR,
    OUR_READING,
    "A raised PMin is at most the PMax then available, across all cards.",
)
def pmin_above_pmax(day: PricedDay) -> Breaches:
    conflicts: dict[_Conflict, list[Hour]] = {}
    for hour, interval in day.intervals:
        for config, limits in interval.unavailable.items():
            for key, pmin in limits.rerates.items():
                if limits.pmax is not None and pmin > limits.pmax:
                    conflicts.setdefault(_Conflict(key, config, pmin, limits.pmax), []).append(hour)
    levels = [stage.config_id for stage in day.resource.levels]
    for conflict in sorted(conflicts, key=lambda conflict: levels.index(conflict.config)):
        hours = tuple(dict.fromkeys(conflicts[conflict]))
        yield Breach(
            card_place(day, conflict.card_key, conflict.config, "pmin", hours),
            f"{hours_text(hours)}: PMin {mw_text(conflict.pmin)} is above the "
            f"{mw_text(conflict.pmax)} available across all cards, which leaves nothing to run. "
            "Lower PMin, or revise the derate.",
        )


@rule("card.target", ERROR, OUR_READING, "A card's configurations exist on its date.")
def target(day: PricedDay) -> Breaches:
    levels = {stage.config_id for stage in day.resource.levels}
    for card in active_cards(day):
        unknown = {
            segment.config
            for segment in card.segments_on(day.day)
            if segment.config and segment.config not in levels
        }
        for config in sorted(unknown):
            segments = [segment for segment in card.segments if segment.config == config]
            yield Breach(
                card_place(day, card.key, config, None, ()),
                f"The card has entries for {config}, which is not a configuration of this "
                "resource on this date. Remove them, or register it.",
                _removal_remedy(card, segments),
            )


@rule("card.resource-out", ERROR, OUR_READING, "The whole resource is taken out on a plant's row.")
def resource_out(day: PricedDay) -> Breaches:
    yield from check_segments(day, "resource_out", _check_out_on_plant_row)


def _check_out_on_plant_row(segment: Segment, stage: Stage) -> str | None:
    if not segment.resource_out or segment.is_resource_outage:
        return None
    return (
        f"the whole resource is marked as out on a row for {stage.label}. Put that on the plant's "
        "row, or give the configuration a PMax of 0."
    )


@rule(
    "card.time",
    ERROR,
    OUR_READING,
    "Each row of a card ends after it starts, and each hour exists on its day.",
)
def time(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        for segment in indexed(card.segments).gather(_without_duration):
            assert segment.end is not None
            if day.day not in (card.first_day, trade_day_of(segment.start)):
                continue
            if segment.stray_hour is not None:
                problem = f"{trade_day_of(segment.start)} has no HE{segment.stray_hour}"
            else:
                span = f"{clock_text(segment.start)} to {clock_text(segment.end)}"
                problem = f"The row from {span} does not end after it starts"
            yield Breach(
                card_place(day, card.key, segment.config, None, ()),
                f"{problem}, so that entry is not counted. Remove it, and enter the right time.",
                _removal_remedy(card, [segment]),
            )


def _without_duration(segments: Iterable[Segment]) -> list[Segment]:
    return [segment for segment in segments if not segment.has_duration]


@rule(
    "card.repeated-hour",
    WARNING,
    OUR_READING,
    "On the day the clocks go back, a limit given for HE2 and HE3 is given for HE25 too.",
)
def repeated_hour(day: PricedDay) -> Breaches:
    he25 = hour_by_ending(day.day, REPEATED_HE)
    if he25 is None:
        return
    for card in active_cards(day):
        segments = card.segments_on(day.day)
        in_he2 = [segment for segment in segments if segment.covers(he25.start - HOUR)]
        in_he25 = [segment for segment in segments if segment.covers(he25.start)]
        in_he3 = [segment for segment in segments if segment.covers(he25.end)]
        skipped = (_limits_stated(in_he2) & _limits_stated(in_he3)) - _limits_stated(in_he25)
        if not skipped:
            continue
        copies = tuple(
            _copy_limits_to_hour(segment, skipped, he25)
            for segment in in_he2
            if _limits_stated([segment]) & skipped
        )
        corrected = replace(card, segments=card.segments + copies)
        config, limit = min(skipped, key=str)
        yield Breach(
            card_place(day, card.key, config, limit, (he25,)),
            "HE25, the repeated hour between HE2 and HE3, is left out, so it stays at the "
            "registered limits. If the limit holds in that hour too, give HE25 a value.",
            remedy_edit("Give HE25 the values of HE2", card, corrected),
        )


def _limits_stated(segments: Iterable[Segment]) -> set[_LevelAndLimit]:
    """Return each level and limit for which the segments have a value."""
    return {
        (segment.config, limit)
        for segment in segments
        for name, limit in _LIMIT_BY_FIELD.items()
        if getattr(segment, name) is not None
    }


def _copy_limits_to_hour(
    segment: Segment, limits: Collection[_LevelAndLimit], hour: Hour
) -> Segment:
    """Return a segment for the hour with only these limits copied. A PMin keeps its reason."""
    values = {
        name: getattr(segment, name)
        for name, limit in _LIMIT_BY_FIELD.items()
        if (segment.config, limit) in limits
    }
    if "pmin" in values:
        values["reason"] = segment.reason
    return Segment(hour.start, hour.end, segment.config, **values)


def _removal_remedy(card: Card, unwanted: list[Segment]) -> Edit:
    remaining = tuple(segment for segment in card.segments if segment not in unwanted)
    return remedy_edit("Remove from the card", card, replace(card, segments=remaining))
