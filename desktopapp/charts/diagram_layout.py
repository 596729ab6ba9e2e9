"""This module places the transition diagram's boxes and arrows."""

from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from core.model.graph import OFF, Move, State
from core.model.resource import Resource

_WIDEST_BOX = 190
_TALLEST_BOX = 40
_LANE_OFFSET = 5  # from a box's centre, which keeps an upward arrow off a downward one
# A single column of boxes leaves this share of the width on each side, for arrows that skip a row.
_SIDE_SHARE = 0.2


class DiagramLayout(NamedTuple):
    """A diagram layout has Off in its bottom row, and configurations above it in order of PMax."""

    area: QRectF
    boxes: dict[State, QRectF]
    row_by_state: dict[State, int]  # Rows count upward from 0.

    @classmethod
    def for_resource(cls, resource: Resource, area: QRectF) -> "DiagramLayout":
        """Lay out a plant's states in an area, with each row centred."""
        rows = _rows_of_states(resource)
        row_height = area.height() / len(rows)
        column_count = max(len(states) for states in rows)
        usable_share = 1 - 2 * _SIDE_SHARE if column_count == 1 else 1
        column_width = area.width() * usable_share / column_count
        width = min(_WIDEST_BOX, column_width * 0.86)
        height = min(_TALLEST_BOX, row_height * 0.58)
        boxes = {}
        row_by_state = {}
        for row, states in enumerate(rows):
            middle_column = (len(states) - 1) / 2
            for column, state in enumerate(states):
                x = area.center().x() + (column - middle_column) * column_width
                y = area.bottom() - (row + 0.5) * row_height
                boxes[state] = QRectF(x - width / 2, y - height / 2, width, height)
                row_by_state[state] = row
        return cls(area, boxes, row_by_state)

    def arrow(self, move: Move) -> QPainterPath:
        """Return a move's path. Upward moves keep to the right, and downward ones to the left."""
        source_state, target_state = move
        source = self.boxes[source_state]
        target = self.boxes[target_state]
        rows_up = self.row_by_state[target_state] - self.row_by_state[source_state]
        if rows_up == 0:
            return _path_within_row(source, target)
        side = 1 if rows_up > 0 else -1
        if abs(rows_up) == 1:
            return self._path_to_next_row(source, target, side)
        return self._path_around_rows(source, target, side, abs(rows_up))

    def _path_to_next_row(self, source: QRectF, target: QRectF, side: int) -> QPainterPath:
        """Return a straight path between two boxes' facing edges. `side` is 1 up, or -1 down."""
        # Each end slides towards the other box, so that arrows from one box fan out.
        offset_share = (target.center().x() - source.center().x()) / self.area.width()
        slide = offset_share * source.width() * 0.6
        start = source.center() + QPointF(side * _LANE_OFFSET + slide, -side * source.height() / 2)
        end = target.center() + QPointF(side * _LANE_OFFSET - slide, side * target.height() / 2)
        return _bezier(start, start, end, end)

    def _path_around_rows(
        self, source: QRectF, target: QRectF, side: int, row_distance: int
    ) -> QPainterPath:
        """Return a path that bows out past the rows between. `side` is 1 right, or -1 left.

        A longer move bows out further, so that the paths do not lie on one another.
        """
        to_edge = QPointF(side * source.width() / 2, 0)
        stagger = QPointF(0, side * source.height() / 5)
        start = source.center() + to_edge - stagger
        end = target.center() + to_edge + stagger
        if side > 0:
            outermost = max(start.x(), end.x())
            margin = abs(self.area.right() - outermost)
        else:
            outermost = min(start.x(), end.x())
            margin = abs(self.area.left() - outermost)
        distance_share = row_distance / max(self.row_by_state.values())
        control_x = outermost + side * margin * 1.3 * distance_share**0.7
        return _bezier(start, QPointF(control_x, start.y()), QPointF(control_x, end.y()), end)


def _rows_of_states(resource: Resource) -> list[list[State]]:
    """Return the rows from the bottom up. Configurations with the same PMax stand side by side."""
    configs_by_id = {config.id: config for config in resource.configurations}  # An ID may repeat.
    configs = sorted(
        configs_by_id.values(), key=lambda config: (config.pmax or 0, config.pmin or 0)
    )
    rows: list[list[State]] = [[OFF]]
    for _, same_pmax in groupby(configs, lambda config: config.pmax):
        rows.append([config.id for config in same_pmax])
    return rows


def _path_within_row(source: QRectF, target: QRectF) -> QPainterPath:
    """Return a path that arches over the boxes when going right, and under them when going left."""
    side = -1 if target.x() > source.x() else 1
    start = source.center() + QPointF(-side * source.width() / 3, side * source.height() / 2)
    end = target.center() + QPointF(side * target.width() / 3, side * target.height() / 2)
    bulge = QPointF(0, side * source.height() / 2)
    return _bezier(start, start + bulge, end + bulge, end)


def _bezier(
    start: QPointF, first_control: QPointF, second_control: QPointF, end: QPointF
) -> QPainterPath:
    path = QPainterPath(start)
    path.cubicTo(first_control, second_control, end)
    return path
