"""This module finds what a card newly restricts, apart from the MW that the plant can give.

CAISO must also hear of a change to the minimum load, to ancillary services or to the status of
equipment (Tariff 4.6.1.1(i)), and of any event that keeps a plant from following dispatch
(Tariff 34.13.2). That the latter covers a slower ramp is our reading.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from core.model.card import Card
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.wording import mw_text, number_text, uncapitalize
from core.outages.change_points import OUT, UNIT, ChangePoint, changed_points_between
from core.outages.stretches import BEGINNING, by_stretch


def first_restriction(
    resource: Resource, card: Card, known: tuple[Segment, ...], *, with_capacity: bool
) -> ChangePoint | None:
    """Return the first point at which the card restricts the plant more than `known` does.

    `with_capacity` counts a configuration's lower PMax and a unit that is out too. Leave it off if
    the card takes MW off the plant, since the notice of that loss covers them.
    """
    card_sets = [card], [replace(card, segments=known)]
    points = by_stretch(_first_restriction_between, (resource, with_capacity), card_sets, BEGINNING)
    return points[0] if points else None


def restriction_text(resource: Resource, point: ChangePoint) -> str:
    """Return a phrase such as 'the PMin of 110 MW' or 'the outage of GT2'."""
    level_or_unit, field_name = point.subject
    if not isinstance(point.value, Decimal):
        return f"the outage of {level_or_unit}"
    field = fields_of(Segment)[field_name]
    if field_name in ("pmin", "pmax"):
        text = f"the {field.label} of {mw_text(point.value)}"
    else:
        text = f"the {uncapitalize(field.label)} limit of {number_text(point.value)} {field.unit}"
    return f"{text} for {resource.level_label(level_or_unit)}" if level_or_unit else text


def _first_restriction_between(
    resource: Resource,
    with_capacity: bool,
    cards: Sequence[Card],
    known_cards: Sequence[Card],
    start: datetime,
    end: datetime,
) -> list[ChangePoint]:
    """Return a list of the stretch's first restriction, or an empty one."""
    for point in changed_points_between(resource, cards, known_cards, start, end):
        if _restricts(point, with_capacity):
            return [point]
    return []


def _restricts(point: ChangePoint, with_capacity: bool) -> bool:
    """Return whether the point leaves the plant less able than its submitted value does."""
    level_or_unit, field_name = point.subject
    value = point.value
    was = point.submitted_value
    if field_name == UNIT:
        return with_capacity and value == OUT and was != OUT
    if not isinstance(value, Decimal):
        return False
    if not isinstance(was, Decimal):  # A rate or a service had no limit.
        return value >= 0
    if field_name in ("pmin", "min_energy"):
        return value > was
    if field_name == "pmax":
        return with_capacity and level_or_unit is not None and value < was
    return 0 <= value < was
