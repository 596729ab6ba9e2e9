"""This module words a card's events and limits for the window, with configurations by name."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.model.card_event import CardChanges, EventKind
from core.model.fields import Field, FieldKind, fields_of
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import FOREVER
from core.model.wording import first_few, pluralize
from core.outages.change_texts import period_text
from core.outages.trail import TrailLine

_MAX_DETAILS_SHOWN = 3
_MAX_LEVELS_NAMED = 3
_LIMIT_FIELDS = [field for field in fields_of(Segment).values() if field.kind is FieldKind.NUMBER]


def event_summary(line: TrailLine, plant: Resource | None) -> str:
    """Return an event in a few lines. A new card's limits are given as ranges, not by the hour."""
    event = line.event
    if event.kind is EventKind.CREATED and event.changes.added and not event.note:
        return "\n".join([line.headline, *_new_card_lines(event.changes.added, plant)])
    return event_text(line, plant, _MAX_DETAILS_SHOWN)


def event_text(line: TrailLine, plant: Resource | None, max_details: int | None = None) -> str:
    """Return an event's headline, and a line for each value that it changed."""
    events = (replace(event, changes=with_names(event.changes, plant)) for event in line.events)
    details = replace(line, events=tuple(events)).details
    shown = details[:max_details]
    if hidden_count := len(details) - len(shown):
        shown.append(f"It has {pluralize(hidden_count, 'more change')}.")
    return "\n".join([line.headline, *shown])


def with_names(changes: CardChanges, plant: Resource | None) -> CardChanges:
    """Return changes to be put into words, with each configuration's name in place of its ID."""

    def named(segments: Iterable[Segment]) -> tuple[Segment, ...]:
        return tuple(
            replace(row, config=_level_name(row.config, plant)) if row.config else row
            for row in segments
        )

    return replace(changes, removed=named(changes.removed), added=named(changes.added))


def limits_by_level(segments: Iterable[Segment], plant: Resource) -> list[str]:
    """Return a line for each level, such as '2x1: PMin 281 to 308 MW, PMax 468 MW'."""
    lines = []
    for config, rows in _rows_by_level(segments).items():
        if limits := _rows_by_limit(rows):
            lines.append(f"{plant.level_label(config)}: {', '.join(limits)}")
    return lines


def _new_card_lines(segments: Sequence[Segment], plant: Resource | None) -> list[str]:
    """Return the limits and times of a card's first level, and then name its other levels."""
    (first_config, first_rows), *others = _rows_by_level(segments).items()
    prefix = f"{_level_name(first_config, plant)}: " if first_config else ""
    lines = []
    for limit, rows in _rows_by_limit(first_rows).items():
        start = min(row.start for row in rows)
        end = max(row.end or FOREVER for row in rows)
        gaps = ", with gaps" if _has_gap(rows) else ""
        lines.append(f"{prefix}{limit}, {period_text(start, end)}{gaps}")
    if names := [_level_name(config, plant) for config, _ in others if config]:
        lines.append(f"It also has limits for {first_few(names, _MAX_LEVELS_NAMED)}.")
    return lines


def _has_gap(rows: Sequence[Segment]) -> bool:
    first, *later = sorted(rows, key=lambda row: row.start)
    covered_until = first.end or FOREVER
    for row in later:
        if row.start > covered_until:
            return True
        covered_until = max(covered_until, row.end or FOREVER)
    return False


def _level_name(config: str, plant: Resource | None) -> str:
    return plant.level_label(config) if plant else config


def _rows_by_level(segments: Iterable[Segment]) -> dict[str | None, list[Segment]]:
    """Return the rows of each level that has any, with the plant's first."""
    rows: dict[str | None, list[Segment]] = defaultdict(list)
    for segment in sorted(segments, key=lambda row: row.config is not None):
        rows[segment.config].append(segment)
    return rows


def _rows_by_limit(segments: Sequence[Segment]) -> dict[str, list[Segment]]:
    """Return the rows that set each limit, under a text that gives its range of values."""
    rows_by_text: dict[str, list[Segment]] = defaultdict(list)
    for row in segments:
        if row.resource_out:
            rows_by_text["Whole resource out"].append(row)
        if row.unit_out:
            rows_by_text[f"Unit {row.unit} out"].append(row)
    for field in _LIMIT_FIELDS:
        if rows := [row for row in segments if getattr(row, field.name) is not None]:
            rows_by_text[_range_text(field, rows)] = rows
    return rows_by_text


def _range_text(field: Field, rows: Sequence[Segment]) -> str:
    values = [getattr(row, field.name) for row in rows]
    ends = dict.fromkeys(field.format_value(value) for value in (min(values), max(values)))
    return f"{field.label} {' to '.join(ends)} {field.unit}"
