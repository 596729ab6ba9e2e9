"""This module places the transition diagram's boxes and arrows.

The boxes stand in one column. An arrow to the next box crosses the gap between the two. Any other
arrow runs in a lane beside the column, so no arrow can pass behind a box.
"""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from core.model.graph import OFF, Move, State
from core.model.resource import Resource

# These sizes are in pixels.
_WIDEST_BOX = 210
_TALLEST_BOX = 42
_WIDEST_LANE = 18
_CORNER_RADIUS = 7
_CENTRE_OFFSET = 12  # It keeps an upward arrow off the downward one between the same two boxes.

_BOX_SHARE_OF_ROW = 0.66
_LEAST_BOX_SHARE_OF_WIDTH = 0.48
_UP = 1
_DOWN = -1


def states_by_size(resource: Resource) -> list[State]:
    """Return Off, and then each configuration's ID once, in order of PMax and then of PMin."""
    configs = sorted(
        resource.configurations, key=lambda config: (config.pmax or 0, config.pmin or 0)
    )
    return [OFF, *dict.fromkeys(config.id for config in configs)]


class DiagramLayout:
    """A diagram layout has the first state at the bottom, and the others above it in order.

    Upward arrows keep to the right, and downward ones to the left. The arrows that leave one box
    in one direction share a lane, and each turns off it at its own target.
    """

    def __init__(self, states: Sequence[State], moves: Iterable[Move], area: QRectF) -> None:
        self._rows = {state: row for row, state in enumerate(states)}
        row_pairs = [(self._rows[source], self._rows[target]) for source, target in moves]
        self._lanes = {direction: _assign_lanes(row_pairs, direction) for direction in (_UP, _DOWN)}
        lane_count = max([0, *self._lanes[_UP].values(), *self._lanes[_DOWN].values()])
        # Each side has one lane more than it uses, which leaves room for the arrowheads.
        wanted_width = area.width() - 2 * (lane_count + 1) * _WIDEST_LANE
        width = min(_WIDEST_BOX, max(wanted_width, area.width() * _LEAST_BOX_SHARE_OF_WIDTH))
        self._lane_width = min(_WIDEST_LANE, (area.width() - width) / 2 / (lane_count + 1))
        row_height = area.height() / len(states)
        height = min(_TALLEST_BOX, row_height * _BOX_SHARE_OF_ROW)
        self.boxes: dict[State, QRectF] = {}
        for state, row in self._rows.items():
            box = QRectF(0, 0, width, height)
            box.moveCenter(QPointF(area.center().x(), area.bottom() - (row + 0.5) * row_height))
            self.boxes[state] = box

    def arrow(self, move: Move) -> QPainterPath:
        """Return the path of one of the moves, from the edge of one box to that of the other."""
        source_state, target_state = move
        source = self.boxes[source_state]
        target = self.boxes[target_state]
        rows_up = self._rows[target_state] - self._rows[source_state]
        direction = _UP if rows_up > 0 else _DOWN
        if abs(rows_up) == 1:
            return _path_across_gap(source, target, direction)
        lane = self._lanes[direction][self._rows[source_state]]
        return self._path_along_lane(source, target, direction, lane)

    def _path_along_lane(
        self, source: QRectF, target: QRectF, direction: int, lane: int
    ) -> QPainterPath:
        """Return a path that goes out to a lane, along it and back in, with rounded corners.

        Arrows leave a box at one height and enter it at another, so the two never share a line.
        """
        edge_x = source.center().x() + direction * source.width() / 2
        lane_x = edge_x + direction * (lane + 1) * self._lane_width
        start_y = source.center().y() - direction * source.height() / 4
        end_y = target.center().y() + direction * target.height() / 4
        radius = direction * min(_CORNER_RADIUS, self._lane_width)
        path = QPainterPath(QPointF(edge_x, start_y))
        path.lineTo(lane_x - radius, start_y)
        path.quadTo(lane_x, start_y, lane_x, start_y - radius)
        path.lineTo(lane_x, end_y + radius)
        path.quadTo(lane_x, end_y, lane_x - radius, end_y)
        path.lineTo(edge_x, end_y)
        return path


def _path_across_gap(source: QRectF, target: QRectF, direction: int) -> QPainterPath:
    """Return a straight path between the facing edges of two neighbouring boxes."""
    x = source.center().x() + direction * _CENTRE_OFFSET
    path = QPainterPath(QPointF(x, source.center().y() - direction * source.height() / 2))
    path.lineTo(x, target.center().y() + direction * target.height() / 2)
    return path


def _assign_lanes(row_pairs: Iterable[tuple[int, int]], direction: int) -> dict[int, int]:
    """Return a lane, counted outward from 1, for each row with moves that skip a row this way.

    Shorter runs get the inner lanes, and runs that have no row in common may share one.
    """
    rows_passed: dict[int, set[int]] = {}
    for source, target in row_pairs:
        if (target - source) * direction > 1:
            rows = range(source, target + direction, direction)
            rows_passed.setdefault(source, set()).update(rows)
    lanes: dict[int, int] = {}
    for source in sorted(rows_passed, key=lambda row: (len(rows_passed[row]), row)):
        taken = {lane for other, lane in lanes.items() if rows_passed[other] & rows_passed[source]}
        lanes[source] = min(set(range(1, len(taken) + 2)) - taken)
    return lanes
