"""One card's rows, from whichever tables they come in, as the same card in any order."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from operator import eq
from typing import Any

from core.exchange.reading.claims import Source, contradict
from core.model.card import Card, Segment
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.trade_day import FOREVER
from core.outages.change_points import change_points

_LOST_MW = {"pmax": "curtailment", "curtailment": "pmax"}  # two ways to say one thing


@dataclass
class ReadCard:
    card: Card  # its details
    worked_out: list[Segment] = field(default_factory=list)
    told: list[Segment] = field(default_factory=list)
    _typed: dict[Segment, dict[str, Any]] = field(default_factory=dict)  # by a row with no values
    _sources: dict[tuple[str | None, str], list[tuple[Segment, Any, Source]]] = field(
        default_factory=dict
    )

    def add(self, place: Segment, values: Mapping[str, Any]) -> None:
        held = self._typed.pop(place, {})
        replaced = {_LOST_MW.get(name) for name in values}
        self._typed[place] = {n: v for n, v in held.items() if n not in replaced} | {**values}

    def note_source(self, place: Segment, limit: str, value: Any, source: Source) -> None:
        self._sources.setdefault((place.config, limit), []).append((place, value, source))

    def whole(self) -> Card:
        """Rows stay in the file's order only where that decides between them."""
        rows = [replace(place, **values) for place, values in self._typed.items()]
        clashes = list(self._clashes())
        for earlier, later in clashes:
            contradict(earlier, later)
        told = replace(self.card.as_typed, segments=tuple(self.told)) if self.told else None
        return replace(self.card, segments=tuple(rows) if clashes else in_order(rows), told=told)

    def _clashes(self) -> Iterator[tuple[Source, Source]]:
        """Between spans that overlap. Those that are the same have been settled by their claims."""
        for given in self._sources.values():
            running: list[tuple[int, Segment, Any, Source]] = []
            for n, (span, value, source) in sorted(enumerate(given), key=lambda g: g[1][0].start):
                running = [each for each in running if each[1].holds_at(span.start)]
                for m, other, was, origin in running:
                    if was != value and (other.start, other.end) != (span.start, span.end):
                        yield (origin, source) if m < n else (source, origin)
                running.append((n, span, value, source))


def in_order(rows: Iterable[Segment]) -> tuple[Segment, ...]:
    def position(row: Segment) -> tuple[object, ...]:
        when = row.start, row.end or FOREVER, row.stray_hour or 0
        return not row.is_unit_outage, *when, row.config or "", row.unit

    return tuple(sorted(rows, key=position))


def says_the_same(resource: Resource, stored: Card, read: Card) -> bool:
    """Whether their rows differ only in order, in how they are split, or in those overruled."""

    def entries(card: Card) -> dict[object, object]:
        return {
            (row.start, row.end, row.config, row.unit, "pmax" if name in _LOST_MW else name): value
            for row in card.segments
            for name in fields_of(Segment)
            if (value := getattr(row, name)) not in (None, "")
        }

    points = (change_points(resource, each.segments) for each in (stored, read))
    return entries(stored) == entries(read) and eq(*points)
