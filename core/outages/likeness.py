"""This module finds the times at which two cards of one resource say the same thing."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, SERVICE_FIELDS, Segment
from core.outages.limits import intervals_between, segment_edges

_OTHER_LIMITS = ("ramp_rate", *SERVICE_FIELDS, *ENERGY_FIELDS)
# The key is a configuration's ID, or None for the plant, with the name of a limit.
_Limits = dict[tuple[str | None, str], Decimal | None]


class Overlap(NamedTuple):
    """An overlap is a time in which two cards are both in force, and neither changes."""

    start: datetime
    end: datetime
    shared_units: list[str]  # Both cards name these units.
    shared_units_out: list[str]  # Both cards take these units out.
    are_both_resource_outages: bool
    has_same_limits: bool


def overlaps_between(
    resource: Resource, card: Card, other: Card, start: datetime, end: datetime
) -> Iterator[Overlap]:
    """Yield the overlaps of two cards within a span, whatever their states."""
    rows = card.segments_between(start, end)
    other_rows = other.segments_between(start, end)
    edges = {min(max(edge, start), end) for edge in segment_edges([*rows, *other_rows])}
    for span in pairwise(sorted({*edges, end})):
        ours = [row for row in rows if row.covers(span[0])]
        theirs = [row for row in other_rows if row.covers(span[0])]
        if not (ours and theirs):
            continue
        shared_units = _shared_units(ours, theirs)
        names_units = all(any(row.unit for row in side) for side in (ours, theirs))
        # The same MW off two different units are two outages.
        has_same_limits = (bool(shared_units) or not names_units) and _are_same(
            _limits_stated(resource, card, ours, span),
            _limits_stated(resource, other, theirs, span),
        )
        yield Overlap(
            *span,
            shared_units,
            _shared_units(
                [row for row in ours if row.is_unit_outage],
                [row for row in theirs if row.is_unit_outage],
            ),
            all(any(row.is_resource_outage for row in side) for side in (ours, theirs)),
            has_same_limits,
        )


def _shared_units(ours: list[Segment], theirs: list[Segment]) -> list[str]:
    their_names = {row.unit.casefold() for row in theirs if row.unit}
    return sorted({row.unit for row in ours if row.unit.casefold() in their_names})


def _limits_stated(
    resource: Resource, card: Card, rows: list[Segment], span: tuple[datetime, datetime]
) -> _Limits:
    """Return the limits that these rows alone move, however they are written."""
    alone = replace(card, segments=tuple(rows), state=CardState.DRAFT)
    (interval,) = intervals_between(resource, [alone], span)
    limits: _Limits = {}
    for config, net in interval.slices.items():
        registered = interval.registered[config]
        if net.pmax != registered.pmax:
            limits[config, "pmax"] = net.pmax
        if net.pmin != registered.pmin:
            limits[config, "pmin"] = net.pmin
    for row in rows:
        for name in _OTHER_LIMITS:
            if getattr(row, name) is not None:
                limits[row.config, name] = getattr(row, name)
    return limits


def _are_same(ours: _Limits, theirs: _Limits) -> bool:
    """Return whether two cards give the plant the same limits or, with none, each configuration.

    One of them may have had its configurations filled in, and the other not.
    """
    our_plant = {key: value for key, value in ours.items() if key[0] is None}
    their_plant = {key: value for key, value in theirs.items() if key[0] is None}
    if our_plant or their_plant:
        return our_plant == their_plant
    return bool(ours) and ours == theirs
