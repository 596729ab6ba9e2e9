"""What a plot shows, as plain data."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import nan
from typing import NamedTuple

Figure = Decimal | float | None  # None leaves a gap
Point = tuple[Figure, Figure]
Ticks = Sequence[tuple[float, str]]
_LEAST_SPAN = 0.1  # of the values, so that a flat line is not blown up into a cliff


class Line(NamedTuple):
    name: str  # for the legend; a line with none is left out of it
    points: Sequence[Point]
    colour: str
    dashed: bool = False
    dots: bool = False
    width: float = 2


class Box(NamedTuple):
    name: str
    across: tuple[Decimal | float, Decimal | float]
    up: tuple[Decimal | float, Decimal | float]
    colour: str
    strength: float = 0.16


@dataclass(slots=True)
class Chart:
    x_label: str
    y_label: str
    if_empty: str = ""  # what to do to get a plot
    lines: list[Line] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    x_ticks: Ticks | None = None
    y_ticks: Ticks | None = None
    x_range: tuple[float, float] | None = None

    def legend(self) -> list[tuple[str, str, str]]:
        drawn = (line for line in self.lines if any(None not in point for point in line.points))
        keys = {line.name: ("╍╍" if line.dashed else "━", line.colour) for line in drawn}
        keys |= {box.name: ("▒" if box.strength < 0.5 else "█", box.colour) for box in self.boxes}
        return [(*key, name) for name, key in keys.items() if name]

    def extent(self, axis: int) -> tuple[float, float] | None:
        points = [point for line in self.lines for point in line.points if None not in point]
        values = [as_float(point[axis]) for point in points]
        values += [float(edge) for box in self.boxes for edge in (box.across, box.up)[axis]]
        return (min(values), max(values)) if values else None


def as_float(figure: Figure) -> float:
    return nan if figure is None else float(figure)


def steps(spans: Iterable[tuple[Figure, Figure, Figure]]) -> list[Point]:
    """The points of a line that holds each value from one x to the next."""
    return [(x, y) for start, end, y in spans for x in (start, end)]


def padded(low: float, high: float) -> tuple[float, float]:
    span = max(high - low, abs(high) * _LEAST_SPAN) or 1
    margin = (span - (high - low)) / 2 + span * 0.07
    return low - margin, high + margin
