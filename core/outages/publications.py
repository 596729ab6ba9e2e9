"""One outage as several of CAISO's reports give it. The newer wins, in any order of import."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from core.model.card import Card, Segment
from core.model.trade_day import FOREVER

_UNDATED = datetime.min.replace(tzinfo=UTC)


def updated(card: Card, read: Card) -> Card:
    """A published card, with what another report says of it."""
    closed = {each.start for each in card.segments if each.end}
    # With no date to go by, an outage that has ended is the later news.
    news = (each for each in read.segments if each.as_of or each.end or each.start not in closed)
    is_older = _UNDATED < _latest(read) < _latest(card)
    return replace(
        card if is_older else read,
        day=min(card.day, read.day),
        segments=newest((*card.segments, *news)),
    )


def newest(segments: Sequence[Segment]) -> tuple[Segment, ...]:
    """A row replaces an earlier one with the same start: that is how an open end gets closed."""
    is_one_report = len({each.as_of for each in segments}) == 1
    if is_one_report and len({each.start for each in segments}) == len(segments):
        return tuple(segments)
    by_start: dict[datetime, Segment] = {}
    for row in segments:
        held = by_start.get(row.start)
        if held is None or not (held.as_of and row.as_of) or held.as_of <= row.as_of:
            by_start.pop(row.start, None)
            by_start[row.start] = row
    rows = tuple(by_start.values())
    if len({each.as_of for each in rows}) == 1:
        return rows
    kept = filter(None, (_until_superseded(each, rows) for each in rows))
    return tuple(sorted(kept, key=lambda each: each.as_of or _UNDATED))


def _until_superseded(row: Segment, rows: Iterable[Segment]) -> Segment | None:
    """A later report may go on with an outage in a row of its own, or move its start."""
    newer = [each for each in rows if row.as_of and each.as_of and each.as_of > row.as_of]
    if any(each.holds_at(row.start) for each in newer):
        return None
    cut = min((each.start for each in newer if each.start > row.start), default=FOREVER)
    return replace(row, end=cut) if cut < (row.end or FOREVER) else row


def _latest(card: Card) -> datetime:
    return max((each.as_of or _UNDATED for each in card.segments), default=_UNDATED)
