"""This module turns segments into change points, which is how an outage is keyed in at CAISO."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from core.model.card import Card
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, SERVICE_FIELDS, Segment
from core.model.stage import Stage
from core.model.trade_day import FOREVER, time_text
from core.model.wording import number_text, uncapitalize
from core.outages.capped_levels import capped_segments
from core.outages.limits import segment_edges
from core.outages.validity import counted_energy, counted_pmin, stated_pmax

PointValue = Decimal | str | None
# A subject is what changes: (a level's ID, a segment's field), or else (a unit's name, UNIT).
PointSubject = tuple[str | None, str]
PLANT_CURTAILMENT: PointSubject = (None, "curtailment")
UNIT = "unit"
OUT = "out"
BACK = "back"
# A point depends on the value just before it. No two times in a store are closer than this.
MOMENT = timedelta(seconds=1)
_LEVEL_FIELDS = ("pmax", "pmin", "ramp_rate", *SERVICE_FIELDS, *ENERGY_FIELDS)


class ChangePoint(NamedTuple):
    """A change point is an instant from which a limit, or a unit's state, has a new value."""

    subject: PointSubject
    at: datetime
    value: PointValue
    is_changed: bool = False  # The point differs from what was submitted.
    submitted_value: PointValue = None  # This is the value that CAISO has for that instant.
    is_withdrawn: bool = False  # CAISO has a point here, and the card no longer does.


def change_points(
    resource: Resource, segments: Sequence[Segment], submitted: Sequence[Segment] | None = None
) -> list[ChangePoint]:
    """Return the segments' change points, compared with the submitted segments if there are any.

    Units come first, and then each level's limits. A subject's points are in time order, and an
    entry that ends has a point for its return to normal. A PMax of the plant alone has points for
    each configuration that it caps.
    """
    segments = [*segments, *capped_segments(resource, segments)]
    if submitted is not None:
        submitted = [*submitted, *capped_segments(resource, submitted)]
    current_by_level = _forward_segments_by_level(segments)
    submitted_by_level = _forward_segments_by_level(submitted or ())
    points = []
    for stage, subject in _subjects(resource, [*segments, *(submitted or ())]):
        normal = _normal_value(stage, subject)
        steps = _steps(stage, subject, current_by_level.get(stage.config_id, []))
        submitted_steps = steps
        if submitted is not None:
            submitted_steps = _steps(stage, subject, submitted_by_level.get(stage.config_id, []))
        value = normal
        was = normal
        for at in sorted(steps.keys() | submitted_steps.keys()):
            value = steps.get(at, value)
            was = submitted_steps.get(at, was)
            is_changed = value != was or (at in steps) != (at in submitted_steps)
            points.append(ChangePoint(subject, at, value, is_changed, was, at not in steps))
    return points


def changed_points_between(
    resource: Resource,
    cards: Sequence[Card],
    submitted_cards: Sequence[Card],
    start: datetime,
    end: datetime,
) -> list[ChangePoint]:
    """Return the points in a span at which a card differs from what was submitted, in time order.

    Each list holds that one card, or is empty if it has no segments.
    """
    since = start - MOMENT
    segments = [segment for card in cards for segment in card.segments_between(since, end)]
    submitted = [
        segment for card in submitted_cards for segment in card.segments_between(since, end)
    ]
    if segments == submitted:
        return []
    points = change_points(resource, segments, submitted)
    changed = (point for point in points if point.is_changed and start <= point.at < end)
    return sorted(changed, key=lambda point: point.at)


def subject_name(resource: Resource, subject: PointSubject) -> str:
    """Return a name such as 'Plant PMax', or the unit's name."""
    level_or_unit, field_name = subject
    if field_name == UNIT:
        return level_or_unit or ""
    field = fields_of(Segment)[field_name]
    return f"{resource.level_label(level_or_unit)} {uncapitalize(field.label)}"


def change_text(resource: Resource, point: ChangePoint, day: date) -> str:
    """Return text such as 'Plant PMax 540 from 15:00 (was 548)'. Other days show their date."""
    name = subject_name(resource, point.subject)
    when = time_text(point.at, day)
    return f"{name} {value_text(point.value)} from {when} (was {value_text(point.submitted_value)})"


def keying_name(subject: PointSubject) -> str:
    """Return a subject's name with a configuration's registered ID, by which CAISO knows it."""
    level_or_unit, field_name = subject
    if field_name == UNIT:
        return level_or_unit or ""
    return f"{level_or_unit or 'Plant'} {uncapitalize(fields_of(Segment)[field_name].label)}"


def value_text(value: PointValue) -> str:
    """Return a point's value as text. A rate or service that is not limited reads 'normal'."""
    if isinstance(value, Decimal):
        return number_text(value)
    return value or "normal"


def _forward_segments_by_level(segments: Sequence[Segment]) -> dict[str | None, list[Segment]]:
    by_level: dict[str | None, list[Segment]] = {}
    for segment in segments:
        if segment.has_duration:
            by_level.setdefault(segment.config, []).append(segment)
    return by_level


def _subjects(
    resource: Resource, segments: Sequence[Segment]
) -> Iterator[tuple[Stage, PointSubject]]:
    """Yield each subject that the segments may change, with the level whose segments state it."""
    for unit in sorted({segment.unit for segment in segments if segment.is_unit_outage}):
        yield resource, (unit, UNIT)
    by_level = _forward_segments_by_level(segments)
    for stage in resource.levels:
        level_segments = by_level.get(stage.config_id, [])
        for field_name in _LEVEL_FIELDS if level_segments else ():
            if field_name in ("pmax", "pmin") or any(
                getattr(segment, field_name) is not None for segment in level_segments
            ):
                yield stage, (stage.config_id, field_name)


def _normal_value(stage: Stage, subject: PointSubject) -> PointValue:
    """Return the value that a subject has while no segment gives it one."""
    _, field_name = subject
    if field_name in ENERGY_FIELDS:
        return getattr(stage, field_name, None)
    return {UNIT: BACK, "pmax": stage.pmax, "pmin": stage.pmin}.get(field_name)


def _stated_value(stage: Stage, subject: PointSubject, segment: Segment) -> PointValue:
    """Return the value that a segment gives a subject, or None if it gives none that counts."""
    level_or_unit, field_name = subject
    if field_name == UNIT:
        return OUT if segment.is_unit_outage and segment.unit == level_or_unit else None
    if field_name == "pmin":
        stops_charging = segment.resource_out and (stage.pmin or 0) < 0
        return Decimal(0) if stops_charging else counted_pmin(segment, stage)
    if field_name == "pmax":
        return stated_pmax(segment, stage)
    if field_name in ENERGY_FIELDS:
        return counted_energy(segment, stage, field_name)
    rate: Decimal | None = getattr(segment, field_name)
    return rate


def _steps(
    stage: Stage, subject: PointSubject, segments: Sequence[Segment]
) -> dict[datetime, PointValue]:
    """Return the subject's new value at each instant when one level's segments change it.

    Where two segments overlap, the higher PMin wins. For any other field the later segment wins,
    unless the earlier has the whole resource out.
    """
    _, field_name = subject
    stated = [
        (segment, value)
        for segment in segments
        if (value := _stated_value(stage, subject, segment)) is not None
    ]
    if field_name == "pmin":
        stated.sort(key=lambda segment_and_pmin: segment_and_pmin[1])
    else:
        stated.sort(key=lambda segment_and_value: bool(segment_and_value[0].resource_out))

    normal = _normal_value(stage, subject)
    edges = sorted(segment_edges(segment for segment, _ in stated))
    value_from: dict[datetime, PointValue] = dict.fromkeys(edges, normal)
    for segment, stated_value in stated:
        first = bisect_left(edges, segment.start)
        stop = bisect_left(edges, segment.end or FOREVER)
        for edge in edges[first:stop]:
            value_from[edge] = stated_value

    steps = {}
    previous = normal
    for edge, current in value_from.items():
        if current != previous:
            steps[edge] = current
        previous = current
    return steps
