"""This module states a plant's PMax for each configuration that it caps (Tariff 9.7).

These rows appear only in what CAISO is told. They are never stored, and never enter the limits.
"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from core.model.resource import Resource
from core.model.segment import Segment
from core.model.stage import Stage
from core.model.trade_day import FOREVER
from core.outages.validity import stated_pmax


def capped_segments(resource: Resource, segments: Sequence[Segment]) -> list[Segment]:
    """Return a PMax for each configuration, wherever a card's segments give only the plant's.

    While the card has a unit out there is none, since every level is then derived from that.
    """
    if len(resource.levels) == 1:
        return []
    plant_rows = _rows_with_pmax(resource, segments)
    if not plant_rows:
        return []
    unit_outages = [segment for segment in segments if segment.is_unit_outage]
    resource_outages = [(row, pmax) for row, pmax in plant_rows if row.resource_out]
    capped = []
    for stage in resource.levels[1:]:
        # The later row wins, so these blank out the plant's value where it is not to be used.
        exempt_rows = [(row, None) for row, _ in _rows_with_pmax(stage, segments)]
        exempt_rows += [(row, None) for row in unit_outages]
        capped += _caps(stage, [*plant_rows, *exempt_rows, *resource_outages])
    return capped


def _rows_with_pmax(stage: Stage, segments: Sequence[Segment]) -> list[tuple[Segment, Decimal]]:
    return [
        (segment, pmax)
        for segment in segments
        if segment.config == stage.config_id
        and segment.has_duration
        and (pmax := stated_pmax(segment, stage)) is not None
    ]


def _caps(stage: Stage, rows: Sequence[tuple[Segment, Decimal | None]]) -> list[Segment]:
    """Return a segment for each run of time in which the last row in force is under the PMax."""
    edges = sorted({edge for row, _ in rows for edge in (row.start, row.end or FOREVER)})
    position_of = {edge: position for position, edge in enumerate(edges)}
    cap_from: list[Decimal | None] = [None] * len(edges)
    for row, pmax in rows:
        for position in range(position_of[row.start], position_of[row.end or FOREVER]):
            cap_from[position] = pmax

    caps: list[Segment] = []
    for (start, end), cap in zip(pairwise(edges), cap_from, strict=False):
        if cap is None or stage.pmax is None or cap >= stage.pmax:
            continue
        continues_last = caps and caps[-1].end == start and caps[-1].pmax == cap
        run_start = caps.pop().start if continues_last else start
        caps.append(Segment(run_start, None if end == FOREVER else end, stage.config_id, pmax=cap))
    return caps
