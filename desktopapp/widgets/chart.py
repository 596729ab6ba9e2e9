"""This module describes a chart as plain data, for the screen and for PDFs alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import nan
from typing import NamedTuple

Coordinate = Decimal | float | None  # None leaves a gap in a line.
Point = tuple[Coordinate, Coordinate]
Ticks = Sequence[tuple[float, str]]  # Each tick is a position on an axis, and its label.
# An axis spans at least this share of its top value, so that a nearly flat line looks flat.
_MIN_SPAN_SHARE = 0.1
_MARGIN_SHARE = 0.07


class ChartLine(NamedTuple):
    """A chart line joins a series of points."""

    name: str  # A line with no name is left out of the legend.
    points: Sequence[Point]
    colour: str
    dashed: bool = False
    dots: bool = False
    width: float = 2

    @property
    def drawn_points(self) -> list[tuple[float, float]]:
        """Return the points that are not gaps."""
        return [(float(x), float(y)) for x, y in self.points if x is not None and y is not None]


class ChartBox(NamedTuple):
    """A chart box is a tinted rectangle."""

    name: str
    x_span: tuple[Decimal | float, Decimal | float]
    y_span: tuple[Decimal | float, Decimal | float]
    colour: str
    opacity: float = 0.16


@dataclass(slots=True)
class Chart:
    """A chart is a set of lines and boxes on two labelled axes."""

    x_label: str
    y_label: str
    empty_message: str = ""  # With nothing to draw, this tells the user how to get a plot.
    lines: list[ChartLine] = field(default_factory=list)
    boxes: list[ChartBox] = field(default_factory=list)
    x_ticks: Ticks | None = None
    y_ticks: Ticks | None = None
    x_range: tuple[float, float] | None = None

    @property
    def drawn_lines(self) -> list[ChartLine]:
        """Return the lines that have at least one point to draw."""
        return [line for line in self.lines if line.drawn_points]

    def legend(self) -> list[tuple[str, str, str]]:
        """Return a mark, a colour and a name for each distinct name among the lines and boxes."""
        styles_by_name = {}
        for line in self.drawn_lines:
            styles_by_name[line.name] = ("╍╍" if line.dashed else "━", line.colour)
        for box in self.boxes:
            styles_by_name[box.name] = ("▒" if box.opacity < 0.5 else "█", box.colour)
        return [(mark, colour, name) for name, (mark, colour) in styles_by_name.items() if name]

    def extent(self, axis: int) -> tuple[float, float] | None:
        """Return the lowest and highest value on an axis (0 is x, 1 is y), or None if empty."""
        values = [point[axis] for line in self.lines for point in line.drawn_points]
        for box in self.boxes:
            edges = box.x_span if axis == 0 else box.y_span
            values += [float(edge) for edge in edges]
        return (min(values), max(values)) if values else None


def as_float(coordinate: Coordinate) -> float:
    """Return a coordinate as a float, with NaN for a gap."""
    return nan if coordinate is None else float(coordinate)


def step_points(spans: Iterable[tuple[Coordinate, Coordinate, Coordinate]]) -> list[Point]:
    """Return the points of a stepped line, given the start x, end x and y of each step."""
    return [(x, y) for start, end, y in spans for x in (start, end)]


def padded_range(low: float, high: float) -> tuple[float, float]:
    """Return the axis range that shows values from `low` to `high`, with a margin at each end."""
    span = max(high - low, abs(high) * _MIN_SPAN_SHARE) or 1
    margin = (span - (high - low)) / 2 + span * _MARGIN_SHARE
    return low - margin, high + margin
