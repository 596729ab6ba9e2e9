"""This module reads and edits a card an hour at a time.

An edit leaves every minute outside the edited hour as it was.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from core.model.card import Card
from core.model.fields import fields_of
from core.model.indexed_spans import IndexedSpans, indexed
from core.model.segment import Segment
from core.model.stage import Stage
from core.model.trade_day import FOREVER, Hour, Span
from core.outages.slices import DayLimits
from core.outages.unit_segments import normalize_unit_outages

# For each configuration (None is the plant) and hour, this gives values by segment field name.
HourValues = Mapping[tuple[str | None, Hour], Mapping[str, Any]]
_BLANK_VALUES = {name: field.blank_value for name, field in fields_of(Segment).items()}


def group_segments_by_hour(
    segments: Iterable[Segment], hours: Sequence[Hour]
) -> list[list[Segment]]:
    """Return the segments that are in force in each of the hours, which must be in time order."""
    starts = [hour.start for hour in hours]
    ends = [hour.end for hour in hours]
    segments_by_hour: list[list[Segment]] = [[] for _ in hours]
    for segment in segments:
        end = segment.end or FOREVER
        if segment.start < end:
            for position in range(bisect_right(ends, segment.start), bisect_left(starts, end)):
                segments_by_hour[position].append(segment)
    return segments_by_hour


def entered_hour_value(
    segments: Iterable[Segment], stage: Stage, hour: Hour, name: str
) -> tuple[Any, bool]:
    """Return a field's value at one level in an hour, and whether it holds for only part of it.

    The value is None if no segment gives one. If it varies, the most restrictive is returned.
    """
    entries = []
    for segment in segments:
        if segment.config == stage.config_id and segment.overlaps(hour.start, hour.end):
            value = _entered_value(segment, stage, name)
            if value not in (None, ""):
                entries.append((segment, value))
    if not entries:
        return None, False
    if len(entries) == 1:
        segment, value = entries[0]
        return value, segment.start > hour.start or (segment.end or hour.end) < hour.end

    values = _values_through_hour(entries, hour, name)
    stated = [value for value in values if value is not None]
    most_restrictive = max(stated) if name in ("pmin", "curtailment") else min(stated)
    return most_restrictive, len(set(values)) > 1


def _entered_value(segment: Segment, stage: Stage, name: str) -> Any:
    """Return a segment's field, converting between PMax and curtailment if it has the other."""
    if name == "pmax" and segment.curtailment is not None and stage.pmax is not None:
        return stage.pmax - segment.curtailment
    if name == "curtailment" and segment.pmax is not None and stage.pmax is not None:
        return stage.pmax - segment.pmax
    return getattr(segment, name)


def _values_through_hour(
    entries: Sequence[tuple[Segment, Any]], hour: Hour, name: str
) -> list[Any]:
    """Return the value in force in each part of the hour, or None for a part that has none.

    Where segments overlap, the higher PMin wins. For any other field the later segment wins.
    """
    edges = {edge for segment, _ in entries for edge in (segment.start, segment.end) if edge}
    part_starts = [hour.start, *sorted(edge for edge in edges if hour.start < edge < hour.end)]
    values: list[Any] = []
    for instant in part_starts:
        in_force = [value for segment, value in entries if segment.covers(instant)]
        if not in_force:
            values.append(None)
        elif name == "pmin":
            values.append(max(in_force))
        else:
            values.append(in_force[-1])
    return values


def with_hour_values(card: Card, values: HourValues) -> Card:
    """Return the card with these values set for the whole of each hour. A blank clears a value."""
    hours_by_level: dict[str | None, list[Hour]] = {}
    for config, hour in values:
        hours_by_level.setdefault(config, []).append(hour)
    segments = indexed(normalize_unit_outages(card.segments))
    for config, hours in hours_by_level.items():
        start = min(hour.start for hour in hours)
        end = max(hour.end for hour in hours)
        positions = _positions_to_edit(segments, config, start, end)
        nearby = list(segments[positions.start : positions.stop])
        for hour in hours:
            _set_hour(nearby, config, hour, values[config, hour])
        segments = segments.spliced(positions, nearby)
    return replace(card, segments=segments)


def _positions_to_edit(
    segments: IndexedSpans[Segment], config: str | None, start: datetime, end: datetime
) -> range:
    """Return the consecutive positions within which an edit to a level's span takes place.

    They take in the level's segments in the span and the first one after it, or else its last.
    """
    blocks = [
        (offset, block)
        for offset, block in segments.blocks_with_offsets()
        if config in block.summary(_typed_levels)
    ]
    if not blocks:
        return range(len(segments), len(segments))
    positions = []
    next_position = None
    for offset, block in blocks:
        if block.end <= start or (block.start >= end and next_position is not None):
            continue
        for position, segment in enumerate(block.rows, offset):
            if not _is_typed_at(segment, config):
                continue
            if segment.overlaps(start, end):
                positions.append(position)
            elif segment.start >= end and next_position is None:
                next_position = position
    if next_position is None:
        offset, block = blocks[-1]
        rows = enumerate(block.rows, offset)
        next_position = max(position for position, row in rows if _is_typed_at(row, config))
    positions.append(next_position)
    return range(min(positions), max(positions) + 1)


def _is_typed_at(segment: Segment, config: str | None) -> bool:
    return segment.config == config and not segment.is_unit_outage


def _typed_levels(segments: Iterable[Segment]) -> set[str | None]:
    return {segment.config for segment in segments if not segment.is_unit_outage}


def with_span_values(card: Card, config: str | None, span: Span, values: Mapping[str, Any]) -> Card:
    """Return the card with these values set at one level for a forward or open span."""
    start, end = span
    # The span is edited as one long hour, in which FOREVER stands for an open end.
    long_hour = Hour(0, start, end or FOREVER)
    return with_open_ends(with_hour_values(card, {(config, long_hour): values}))


def with_open_ends(card: Card) -> Card:
    """Return the card with no end on each segment that an edit has made end at FOREVER."""
    segments = tuple(
        replace(segment, end=None) if segment.end == FOREVER else segment
        for segment in card.segments
        if segment.start != FOREVER
    )
    return replace(card, segments=segments)


def _set_hour(
    segments: list[Segment], config: str | None, hour: Hour, entered: Mapping[str, Any]
) -> None:
    """Edit the segments in place, so that the entered values hold at a level for the whole hour.

    The values go on the last segment that spans the hour, or else on a new one. Those fields are
    cleared on the hour's other segments, and any segment that is left blank is removed.
    """
    positions = _split_at_hour(segments, config, hour)
    in_hour = {position: segments[position] for position in positions}
    values = _with_implied_values(entered, in_hour.values())
    blanks = {name: _BLANK_VALUES[name] for name in values}

    # A reason that comes without a PMin goes on the hour's re-rates, however short they are.
    rerate_reason = None
    if "pmin" not in values and any(segment.pmin is not None for segment in in_hour.values()):
        rerate_reason = values.pop("reason", None)

    whole_hour_position = None
    for position, segment in in_hour.items():
        if segment.start == hour.start and segment.end == hour.end:
            whole_hour_position = position

    # Going backwards keeps the positions valid as segments are deleted.
    for position, segment in reversed(in_hour.items()):
        changes = dict(blanks)
        if rerate_reason and segment.pmin is not None:
            changes["reason"] = rerate_reason
        if position == whole_hour_position:
            changes.update(values)
        segments[position] = replace(segment, **changes)
        if segments[position].is_blank:
            del segments[position]

    if whole_hour_position is None:
        new_segment = Segment(hour.start, hour.end, config, **values)
        if not new_segment.is_blank:
            later = (
                index
                for index, segment in enumerate(segments)
                if segment.start >= hour.end and _is_typed_at(segment, config)
            )
            segments.insert(next(later, len(segments)), new_segment)


def _with_implied_values(entered: Mapping[str, Any], in_hour: Iterable[Segment]) -> dict[str, Any]:
    """Return the entered values together with those that they imply.

    A PMax and a curtailment clear each other, and a new PMin keeps the hour's present reason.
    """
    values = dict(entered)
    if "pmax" in values:
        values.setdefault("curtailment", None)
    if "curtailment" in values:
        values.setdefault("pmax", None)
    if "pmin" in values:
        reasons = (segment.reason for segment in in_hour if segment.reason)
        values.setdefault("reason", next(reasons, ""))
    return values


def _split_at_hour(segments: list[Segment], config: str | None, hour: Hour) -> list[int]:
    """Split a level's segments at the hour's edges, in place. Return the positions within it."""
    pieces = []
    positions = []
    for segment in segments:
        if not (segment.overlaps(hour.start, hour.end) and _is_typed_at(segment, config)):
            pieces.append(segment)
            continue
        if segment.start < hour.start:
            pieces.append(replace(segment, end=hour.start))
        positions.append(len(pieces))
        pieces.append(segment.clipped(hour.start, hour.end))
        if segment.end is None or segment.end > hour.end:
            pieces.append(replace(segment, start=hour.end))
    segments[:] = pieces
    return positions


def entry_for_net_limit(
    limits: DayLimits, card: Card, stage: Stage, hour: Hour, limit: str, mw: Decimal
) -> dict[str, Any]:
    """Return what the card must say for the net `limit`, "pmin" or "pmax", to be `mw` in an hour.

    A PMax allows for what the other cards take. A value of None clears the card's entry.
    """
    if limit == "pmin":
        return {"pmin": None if mw == stage.pmin else mw}
    hour_limits = next(entry for entry in limits[stage.config_id] if entry.hour == hour)
    taken_by_others = max(
        sum(curtailment for key, curtailment in part.curtailments.items() if key != card.key)
        for part in hour_limits.slices
    )
    pmax = mw + taken_by_others
    return {"pmax": pmax if pmax < (stage.pmax or 0) else None}
