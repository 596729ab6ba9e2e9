"""This module puts a card's changes into words, with the old and the new values."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from core.model.card_event import CardChanges, DetailChange
from core.model.fields import fields_of
from core.model.segment import Segment
from core.model.trade_day import FOREVER, clock_text, time_text, trade_day_of
from core.model.wording import list_text, uncapitalize

_FIELDS_THAT_ARE_NOT_LIMITS = ("start", "end", "unit", "unit_out", "resource_out")
_NO_LIMIT = "no limit"


class _Stretch(NamedTuple):
    """A stretch is a span over which one limit has the same old value and the same new one."""

    start: datetime
    end: datetime
    old: str
    new: str


def net_changes(steps: Iterable[CardChanges]) -> CardChanges:
    """Return what a series of changes comes to. A value that ends as it began is left out."""
    details: dict[str, DetailChange] = {}
    rows: Counter[Segment] = Counter()
    for step in steps:
        for detail in step.details:
            first = details.get(detail.label, detail)
            details[detail.label] = DetailChange(detail.label, first.old, detail.new)
        rows.subtract(step.removed)
        rows.update(step.added)
    return CardChanges(
        tuple(detail for detail in details.values() if detail.old != detail.new),
        tuple((-rows).elements()),
        tuple((+rows).elements()),
    )


def change_texts(changes: CardChanges, is_new: bool = False) -> list[str]:
    """Return a text for each change, such as 'PMax 540 MW (was 548 MW), 2026-07-15 15:00 to 16:00'.

    A card that `is_new` had no old values, so none are given.
    """
    old_rows = _rows_by_limit(changes.removed)
    new_rows = _rows_by_limit(changes.added)
    texts: list[str] = []
    for limit in {**new_rows, **old_rows}:
        texts += _limit_texts(limit, old_rows[limit], new_rows[limit], is_new)
    return texts + [_detail_text(detail, is_new) for detail in changes.details]


def period_text(start: datetime, end: datetime | None) -> str:
    """Return a span in Pacific time. The end has a date only if it is on another day."""
    if end is None or end == FOREVER:
        return f"{clock_text(start)} until further notice"
    return f"{clock_text(start)} to {time_text(end, trade_day_of(start))}"


def _detail_text(detail: DetailChange, is_new: bool) -> str:
    text = f"{detail.label}: {detail.new or 'blank'}"
    return f"{text} (was {detail.old})" if detail.old and not is_new else text


def _rows_by_limit(segments: Iterable[Segment]) -> dict[str, list[tuple[Segment, str]]]:
    """Return each segment with the text of its value, under the name of each limit that it sets."""
    rows = defaultdict(list)
    for segment in segments:
        for limit, value in list(_limits_of(segment)) or [("A row", "with no values")]:
            rows[limit].append((segment, value))
    return rows


def _limits_of(segment: Segment) -> Iterator[tuple[str, str]]:
    """Yield the name and the value of each limit that a segment sets."""
    if segment.resource_out:
        yield "Whole resource", "out"
    if segment.unit_out:
        yield f"Unit {segment.unit}".strip(), "out"
    for name, field in fields_of(Segment).items():
        value = getattr(segment, name)
        if name not in _FIELDS_THAT_ARE_NOT_LIMITS and value not in (None, ""):
            level = segment.config
            limit = f"{level} {uncapitalize(field.label)}" if level else field.label
            yield limit, f"{field.format_value(value)} {field.unit}".strip()


def _limit_texts(
    limit: str,
    old_rows: Sequence[tuple[Segment, str]],
    new_rows: Sequence[tuple[Segment, str]],
    is_new: bool,
) -> Iterator[str]:
    """Yield the changes to one limit: of its times if its values are the same, or else of those."""
    before = _stretches(old_rows, ())
    after = _stretches((), new_rows)
    if [stretch.old for stretch in before] == [stretch.new for stretch in after]:
        for old, new in zip(before, after, strict=True):
            if (old.start, old.end) != (new.start, new.end):
                was = period_text(old.start, old.end)
                yield f"{limit} {new.new}, {period_text(new.start, new.end)} (was {was})"
    else:
        for stretch in _stretches(old_rows, new_rows):
            period = period_text(stretch.start, stretch.end)
            if not stretch.new:
                yield f"{limit} removed (was {stretch.old}), {period}"
            elif is_new or (stretch.new == "out" and not stretch.old):
                yield f"{limit} {stretch.new}, {period}"
            else:
                yield f"{limit} {stretch.new} (was {stretch.old or _NO_LIMIT}), {period}"
    # A row that does not end after it starts limits nothing, but it is still part of the record.
    for verb, rows in (("removed", old_rows), ("added", new_rows)):
        for segment, value in rows:
            if not segment.has_duration:
                yield f"{limit} {value} {verb}, {period_text(segment.start, segment.end)}"


def _stretches(
    old_rows: Sequence[tuple[Segment, str]], new_rows: Sequence[tuple[Segment, str]]
) -> list[_Stretch]:
    """Return the stretches in which the two sets of rows give different values, in time order."""
    old_values: Counter[str] = Counter()
    new_values: Counter[str] = Counter()
    steps: dict[datetime, list[tuple[Counter[str], str, int]]] = defaultdict(list)
    for values, rows in ((old_values, old_rows), (new_values, new_rows)):
        for segment, value in rows:
            if segment.has_duration:
                steps[segment.start].append((values, value, 1))
                steps[segment.end or FOREVER].append((values, value, -1))
    stretches: list[_Stretch] = []
    for start, end in pairwise(sorted(steps)):
        for values, value, step in steps[start]:
            values[value] += step
            if not values[value]:
                del values[value]
        old = list_text(sorted(old_values))
        new = list_text(sorted(new_values))
        last = stretches[-1] if stretches else None
        if last and (last.end, last.old, last.new) == (start, old, new):
            stretches[-1] = last._replace(end=end)
        elif old != new:
            stretches.append(_Stretch(start, end, old, new))
    return stretches
