"""This module merges what several of CAISO's public reports say about one outage.

The newer report wins, whatever the order in which they are imported.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import NamedTuple

from core.model.outage import PublishedOutage
from core.model.segment import Segment
from core.model.trade_day import DAY, FOREVER, midnight, trade_day_of

_UNDATED = datetime.min.replace(tzinfo=UTC)


class UnlistedOutage(NamedTuple):
    """An unlisted outage has no end, and a later report does not list it."""

    outage: PublishedOutage
    report_time: datetime

    @property
    def day(self) -> date:
        """Return the trade date of that report."""
        return _trade_date(self.report_time)

    def ended(self) -> PublishedOutage:
        """Return the outage ended as that day began, as if the report had said so."""
        segments = tuple(
            segment
            if segment.end
            else replace(segment, end=midnight(self.day), as_of=self.report_time)
            for segment in self.outage.segments
        )
        return replace(self.outage, segments=segments)


def find_unlisted(
    outages: Iterable[PublishedOutage], report_times: Sequence[datetime]
) -> list[UnlistedOutage]:
    """Return the open-ended outages that a report lacks, each with the first such report.

    `report_times` are in order. A report counts if its trade date is after the outage began, and
    after that of the last report that listed it.
    """
    days = [_trade_date(time) for time in report_times]
    unlisted = []
    for outage in outages:
        open_days = [trade_day_of(segment.start) for segment in outage.segments if not segment.end]
        if not open_days:
            continue
        listed_days = [_trade_date(segment.as_of) for segment in outage.segments if segment.as_of]
        position = bisect_right(days, max(open_days + listed_days))
        if position < len(days):
            unlisted.append(UnlistedOutage(outage, report_times[position]))
    return unlisted


def _trade_date(report_time: datetime) -> date:
    """Return the trade date that a report covers, which is the day before it comes out."""
    return trade_day_of(report_time) - DAY


def merge_copy(stored: PublishedOutage, copy: PublishedOutage) -> PublishedOutage:
    """Return a published outage merged with an exported copy, which may have no report times."""
    stored_rows = {replace(segment, as_of=None) for segment in stored.segments}
    if stored == copy or stored_rows == set(copy.segments):
        return stored
    return merge_published(stored, copy)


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
