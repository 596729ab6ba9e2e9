"""This module enters the reason for a raised PMin.

The user gives a reason once, and it applies to a whole run of hours and to every level in them.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from core.model.card import Card
from core.model.fields import code_list
from core.model.indexed_spans import indexed
from core.model.outage import PLANNED, PLANT_MAINTENANCE, PLANT_TROUBLE
from core.model.segment import Segment
from core.model.trade_day import Hour, hours_of, trade_day_of
from core.outages.hourly import HourValues, group_segments_by_hour, with_hour_values
from core.outages.validity import RERATE_REASONS

_NATURE_OF_REASON = code_list("nature_of_reason")


def reasons_in_hour(segments: Iterable[Segment], hour: Hour) -> list[str]:
    """Return the distinct reasons that the segments give in an hour, sorted."""
    in_hour = (segment for segment in segments if segment.overlaps(hour.start, hour.end))
    return sorted({segment.reason for segment in in_hour if segment.reason})


def with_values_and_reasons(card: Card, values: HourValues, reasons: Mapping[Hour, str]) -> Card:
    """Return the card with values and reasons entered as on the day sheet.

    Clearing a PMin clears its reason, and a new PMin takes the reason of the hours next to it. A
    single reason, entered alone, applies to its whole run of hours. A reason also suggests a nature
    of work for a card that has none.
    """
    card = with_hour_values(card, _clear_reasons_with_pmins(values))
    if len(reasons) == 1 and not values:
        hour, reason = next(iter(reasons.items()))
        run = _rerated_run(card, hour, _reasons_at(card, hour))
        reasons = dict.fromkeys(run, reason)
    card = _set_reasons(card, reasons)

    if any(indexed(card.segments).gather(_any_lacks_valid_reason)):
        touched = {hour for (_, hour), entered in values.items() if entered.get("pmin") is not None}
        touched |= {hour for hour, reason in reasons.items() if reason}
        for hour in sorted(touched, key=lambda hour: hour.start):
            if hour in reasons or any(not rerate.reason for rerate in _rerates_in(card, hour)):
                card = _spread_reason_over_run(card, hour)
    return _suggest_nature(card) if any(reasons.values()) else card


def with_missing_reasons(card: Card, replaced: Collection[str], reason: str) -> Card:
    """Return the card with this reason on each PMin, of any day, that has one of `replaced`.

    A card with no nature of work also gets the one that the reason suggests.
    """
    segments = tuple(
        replace(segment, reason=reason)
        if segment.pmin is not None and segment.reason in replaced
        else segment
        for segment in card.segments
    )
    return _suggest_nature(replace(card, segments=segments))


def _clear_reasons_with_pmins(values: HourValues) -> HourValues:
    """Return the values with a blank reason added wherever they clear a PMin."""
    result = dict(values)
    for level_and_hour, entered in values.items():
        if "pmin" in entered and entered["pmin"] is None:
            result[level_and_hour] = {**entered, "reason": ""}
    return result


def _spread_reason_over_run(card: Card, hour: Hour) -> Card:
    """If the run of re-rated hours has just one reason, give it to each PMin there with none."""
    run = _rerated_run(card, hour)
    reasons = {reason for run_hour in run for reason in _reasons_at(card, run_hour)}
    if len(reasons) != 1:
        return card
    return _set_reasons(card, dict.fromkeys(run, reasons.pop()), only_missing=True)


def _rerated_run(card: Card, hour: Hour, reasons: list[str] | None = None) -> list[Hour]:
    """Return the day's consecutive hours around `hour` that have a PMin, in no particular order.

    If `reasons` is given, the run stops at an hour whose reasons differ. An hour with no PMin is a
    run by itself.
    """

    def continues_run(other: Hour) -> bool:
        if not _rerates_in(card, other):
            return False
        return reasons is None or reasons == _reasons_at(card, other)

    hours = hours_of(trade_day_of(hour.start))
    position = hours.index(hour)
    if not _rerates_in(card, hour):
        return [hour]
    earlier = takewhile(continues_run, reversed(hours[:position]))
    later = takewhile(continues_run, hours[position + 1 :])
    return [*earlier, hour, *later]


def _rerates_in(card: Card, hour: Hour) -> list[Segment]:
    """Return the card's segments that have a PMin in this hour, at any level."""
    segments = card.segments_between(hour.start, hour.end)
    return [segment for segment in segments if segment.pmin is not None]


def _reasons_at(card: Card, hour: Hour) -> list[str]:
    return reasons_in_hour(card.segments_between(hour.start, hour.end), hour)


def _any_lacks_valid_reason(segments: Sequence[Segment]) -> list[bool]:
    return [any(_lacks_valid_reason(segment) for segment in segments)]


def _lacks_valid_reason(segment: Segment) -> bool:
    return segment.pmin is not None and segment.reason not in RERATE_REASONS


def _set_reasons(card: Card, reasons: Mapping[Hour, str], *, only_missing: bool = False) -> Card:
    """Set each hour's reason at every level that has a PMin or a reason in that hour.

    If no level has, the reason goes on the plant's row to await a PMin. With `only_missing`, only
    levels whose PMin lacks a valid reason are set.
    """
    if not reasons:
        return card
    values: dict[tuple[str | None, Hour], dict[str, str]] = {}
    hours = sorted(reasons, key=lambda hour: hour.start)
    nearby = card.segments_between(hours[0].start, hours[-1].end)
    for hour, segments in zip(hours, group_segments_by_hour(nearby, hours), strict=True):
        reason = reasons[hour]
        if only_missing:
            levels = [segment.config for segment in segments if _lacks_valid_reason(segment)]
        else:
            levels = [
                segment.config for segment in segments if segment.reason or segment.pmin is not None
            ] or [None]
        for level in levels:
            present_reasons = [segment.reason for segment in segments if segment.config == level]
            if not reason or present_reasons != [reason]:
                values[level, hour] = {"reason": reason}
    return with_hour_values(card, values) if values else card


def _suggest_nature(card: Card) -> Card:
    """Give a card that has no nature of work, and just one reason, the nature that fits it."""
    reasons = card.reasons
    if card.nature or len(reasons) != 1:
        return card
    nature = _NATURE_OF_REASON.get(reasons.pop(), "")
    if nature == PLANT_TROUBLE and card.outage_type == PLANNED:
        nature = PLANT_MAINTENANCE
    return replace(card, nature=nature)
