"""This module merges what several of CAISO's public reports say about one outage.

The newer report wins, whatever the order in which they are imported.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from core.model.outage import PublishedOutage
from core.model.segment import Segment
from core.model.trade_day import FOREVER

_UNDATED = datetime.min.replace(tzinfo=UTC)


def merge_published(stored: PublishedOutage, imported: PublishedOutage) -> PublishedOutage:
    """Return a published outage merged with what another report says about the same outage."""
    ended_starts = {segment.start for segment in stored.segments if segment.end}
    # With no report date to go by, a segment that has ended is later news than an open one.
    additions = [
        segment
        for segment in imported.segments
        if segment.as_of or segment.end or segment.start not in ended_starts
    ]
    is_import_older = _UNDATED < _latest_report_time(imported) < _latest_report_time(stored)
    return replace(
        stored if is_import_older else imported,
        segments=drop_superseded_segments((*stored.segments, *additions)),
    )


def drop_superseded_segments(segments: Sequence[Segment]) -> tuple[Segment, ...]:
    """Return one outage's segments without what newer reports supersede.

    A segment replaces an earlier one that has the same start, unless both are dated and it is the
    older. That is how an open end gets closed.
    """
    by_start: dict[datetime, Segment] = {}
    for segment in segments:
        previous = by_start.get(segment.start)
        if previous is not None:
            if previous.as_of and segment.as_of and segment.as_of < previous.as_of:
                continue
            del by_start[segment.start]  # The replacement goes last in the order.
        by_start[segment.start] = segment
    latest = tuple(by_start.values())
    if len({segment.as_of for segment in latest}) == 1:
        return latest
    trimmed = [_trim_superseded(segment, latest) for segment in latest]
    remaining = [segment for segment in trimmed if segment is not None]
    return tuple(sorted(remaining, key=_report_time))


def _trim_superseded(segment: Segment, segments: Iterable[Segment]) -> Segment | None:
    """End a segment where one from a newer report begins. Return None if one covers its start.

    A later report may continue an outage in a segment of its own, or move its start.
    """
    if segment.as_of is None:
        return segment
    newer = [other for other in segments if _report_time(other) > segment.as_of]
    if any(other.covers(segment.start) for other in newer):
        return None
    cut = min((other.start for other in newer if other.start > segment.start), default=FOREVER)
    return replace(segment, end=cut) if cut < (segment.end or FOREVER) else segment


def _report_time(segment: Segment) -> datetime:
    return segment.as_of or _UNDATED


def _latest_report_time(outage: PublishedOutage) -> datetime:
    return max((_report_time(segment) for segment in outage.segments), default=_UNDATED)
