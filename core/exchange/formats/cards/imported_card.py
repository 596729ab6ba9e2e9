"""This module merges one card's imported rows, from any tables and in any order, into a card."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from core.exchange.reading.claims import CellLocation, report_conflict
from core.model.card import Card
from core.model.fields import fields_of
from core.model.life_cycle import CardState
from core.model.outage import Outage, PublishedOutage, published_key
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.submission import Submission
from core.model.trade_day import FOREVER
from core.outages.change_points import change_points

# A PMax and a curtailment are two ways to say one thing, so each replaces the other.
_EQUIVALENT_LIMIT = {"pmax": "curtailment", "curtailment": "pmax"}


class _SourcedValue(NamedTuple):
    """A sourced value is one limit's value over a span, with the cell that gave it."""

    read_order: int
    span: Segment
    value: Any
    source: CellLocation


@dataclass(eq=False)
class ImportedCard:
    """An imported card collects one card's rows while the files are being read."""

    card: Card  # It has a new key, and the resource and first day of the first row.
    file_name: str
    # These are by attribute name. One that the file has a column for, and leaves blank, is blank.
    details: dict[str, Any] = field(default_factory=dict)
    # These are the card's number and key in the store that exported it, if the file gives them.
    number: int | None = None
    exported_key: str = ""
    is_from_schedule: bool = False
    is_published: bool = False
    # If the rows are a copy of an outage in CAISO's public report, they are here, in their order.
    published_segments: list[Segment] = field(default_factory=list)
    # A file's ROW_KIND column marks these rows as following from the others.
    derived_segments: list[Segment] = field(default_factory=list)
    # It marks these as what CAISO was last sent.
    submitted_segments: list[Segment] = field(default_factory=list)
    # It marks these as what CAISO approved, before an update that has no answer yet.
    approved_segments: list[Segment] = field(default_factory=list)
    # These are the ordinary rows' values. The key is a segment with only its time, level and unit.
    _values_by_span: dict[Segment, dict[str, Any]] = field(default_factory=dict)
    # The key is a level and the name of a limit.
    _sourced_values: dict[tuple[str | None, str], list[_SourcedValue]] = field(default_factory=dict)

    @property
    def stated_state(self) -> CardState | None:
        """Return the state that the file gives the card, or None if it gives none."""
        return self.details.get("state") or None

    def build_published(self) -> PublishedOutage:
        """Return the rows as the published outage that they are a copy of."""
        shared = {name: self.details[name] for name in fields_of(Outage) if name in self.details}
        return PublishedOutage(
            key=published_key(self.card.resource_id, self.details["oms_id"]),
            resource_id=self.card.resource_id,
            segments=tuple(self.published_segments) or self.build_card().segments,
            **shared,
        )

    def add_values(self, span: Segment, values: Mapping[str, Any]) -> None:
        """Lay values over any that the span already has, and make it the card's last row."""
        earlier = self._values_by_span.pop(span, {})
        superseded = {_EQUIVALENT_LIMIT.get(name) for name in values}
        merged = {name: value for name, value in earlier.items() if name not in superseded}
        merged.update(values)
        self._values_by_span[span] = merged

    def record_source(
        self, span: Segment, limit_name: str, value: Any, source: CellLocation
    ) -> None:
        """Remember which cell gave a value, in case an overlapping span contradicts it."""
        values = self._sourced_values.setdefault((span.config, limit_name), [])
        values.append(_SourcedValue(len(values), span, value, source))

    def build_card(self) -> Card:
        """Return the finished card, and report any rows that overlap with different values.

        Its segments are sorted, unless there are such rows: then the file's order decides between
        them, and is kept. So is the order of an export.
        """
        segments = [replace(span, **values) for span, values in self._values_by_span.items()]
        conflicts = list(self._conflicts())
        for earlier, later in conflicts:
            report_conflict(earlier, later)
        if not (conflicts or self.exported_key):
            segments.sort(key=_segment_sort_key)
        details: dict[str, Any] = self.details | {"state": self.stated_state or CardState.DRAFT}
        card = replace(self.card, segments=tuple(segments), **details)
        if not self.submitted_segments:
            return card
        statement = replace(card.typed_statement, segments=tuple(self.submitted_segments))
        return replace(card, submission=Submission(statement))

    def _conflicts(self) -> Iterator[tuple[CellLocation, CellLocation]]:
        """Yield each two cells, in the order read, that differ over overlapping spans.

        Identical spans are left out, because they were compared as their rows were read.
        """
        for values in self._sourced_values.values():
            in_force: list[_SourcedValue] = []
            for current in sorted(values, key=lambda sourced: sourced.span.start):
                span = current.span
                in_force = [other for other in in_force if other.span.covers(span.start)]
                for other in in_force:
                    is_same_span = (other.span.start, other.span.end) == (span.start, span.end)
                    if is_same_span or other.value == current.value:
                        continue
                    if other.read_order < current.read_order:
                        yield other.source, current.source
                    else:
                        yield current.source, other.source
                in_force.append(current)


def _segment_sort_key(segment: Segment) -> tuple[Any, ...]:
    """Return a key that puts unit outages first, and then sorts by time, level and unit."""
    return (
        not segment.is_unit_outage,
        segment.start,
        segment.end or FOREVER,
        segment.stray_hour or 0,
        segment.config or "",
        segment.unit,
    )


def have_equivalent_segments(resource: Resource, stored: Card, imported: Card) -> bool:
    """Return whether two cards' rows differ only in order, in grouping, or in values overruled."""
    if _final_values(stored) != _final_values(imported):
        return False
    return change_points(resource, stored.segments) == change_points(resource, imported.segments)


def _final_values(card: Card) -> dict[object, object]:
    """Return the last value that a card gives each field, by span, level, unit and field.

    A curtailment goes under "pmax", because the later of the two overrules the other.
    """
    values: dict[object, object] = {}
    for segment in card.segments:
        for name in fields_of(Segment):
            value = getattr(segment, name)
            if value not in (None, ""):
                limit_name = "pmax" if name in _EQUIVALENT_LIMIT else name
                values[segment.start, segment.end, segment.config, segment.unit, limit_name] = value
    return values
