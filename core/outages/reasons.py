"""The reason for a raised PMin: given once for a run of hours, and for every level in them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import takewhile
from operator import attrgetter

from core.model.card import MAINTENANCE, PLANNED, TROUBLE, Card, Segment
from core.model.fields import code_list
from core.model.trade_day import Hour, day_of, hours_of
from core.outages.hourly import HourValues, by_hour, with_hours
from core.outages.validity import REASONS

_NATURE_OF_REASON = code_list("nature_of_reason")


def reasons_in(rows: Iterable[Segment], hour: Hour) -> list[str]:
    inside = (each for each in rows if each.overlaps(hour.start, hour.end))
    return sorted({each.reason for each in inside if each.reason})


def with_entries(card: Card, values: HourValues, reasons: Mapping[Hour, str]) -> Card:
    """As `with_hours`. A reason comes and goes with its PMin, and suggests a nature of work."""
    cleared = {"reason": ""}
    card = with_hours(
        card, {k: {**v, **cleared} if v.get("pmin", 0) is None else v for k, v in values.items()}
    )
    if len(reasons) == 1 and not values:
        ((hour, reason),) = reasons.items()
        reasons = dict.fromkeys(_run_through(card, hour, reasons_in(card.segments, hour)), reason)
    card = _with_reasons(card, reasons)
    raised = {hour for (_, hour), each in values.items() if each.get("pmin") is not None}
    is_wanting = any(s.pmin is not None and s.reason not in REASONS for s in card.segments)
    touched = raised | {hour for hour in reasons if reasons[hour]} if is_wanting else ()
    for hour in sorted(touched, key=attrgetter("start")):
        if _lacks_reason(card, hour) or hour in reasons:
            card = _shared_along(card, hour)
    return _with_nature(card) if any(reasons.values()) else card


def with_missing_reasons(card: Card, hours: Iterable[Hour], reason: str) -> Card:
    return _with_nature(_with_reasons(card, dict.fromkeys(hours, reason), only_missing=True))


def _shared_along(card: Card, hour: Hour) -> Card:
    """Where the run of raised hours has just one reason, those with none take it."""
    run = _run_through(card, hour)
    given = {reason for each in run for reason in reasons_in(card.segments, each)}
    shared = dict.fromkeys(run, min(given)) if len(given) == 1 else {}
    return _with_reasons(card, shared, only_missing=True)


def _run_through(card: Card, hour: Hour, reasons: list[str] | None = None) -> list[Hour]:
    """The hours on either side with a PMin and, if they are given, these very reasons."""

    def belongs(other: Hour) -> bool:
        return bool(_raised(card, other)) and reasons in (None, reasons_in(card.segments, other))

    hours = hours_of(day_of(hour.start))
    at = hours.index(hour)
    if not _raised(card, hour):
        return [hour]
    return [*takewhile(belongs, hours[:at][::-1]), hour, *takewhile(belongs, hours[at + 1 :])]


def _raised(card: Card, hour: Hour) -> list[Segment]:
    return [s for s in card.segments if s.pmin is not None and s.overlaps(hour.start, hour.end)]


def _lacks_reason(card: Card, hour: Hour) -> bool:
    return any(not each.reason for each in _raised(card, hour))


def _with_reasons(card: Card, reasons: Mapping[Hour, str], *, only_missing: bool = False) -> Card:
    """With no PMin yet, a reason waits on the plant's row."""
    values: dict[tuple[str | None, Hour], dict[str, str]] = {}
    hours = sorted(reasons, key=attrgetter("start"))
    for hour, inside in zip(hours, by_hour(card.segments if hours else (), hours), strict=True):
        reason = reasons[hour]
        if only_missing:
            levels = [s.config for s in inside if s.pmin is not None and s.reason not in REASONS]
        else:
            levels = [s.config for s in inside if s.reason or s.pmin is not None] or [None]
        for level in levels:
            if not reason or [each.reason for each in inside if each.config == level] != [reason]:
                values[level, hour] = {"reason": reason}
    return with_hours(card, values) if values else card


def _with_nature(card: Card) -> Card:
    given = {each.reason for each in card.segments if each.reason}
    if card.nature or len(given) != 1:
        return card
    nature = _NATURE_OF_REASON.get(min(given), "")
    is_planned_work = nature == TROUBLE and card.outage_type == PLANNED
    return replace(card, nature=MAINTENANCE if is_planned_work else nature)
