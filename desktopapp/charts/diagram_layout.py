"""Where the transition diagram puts its boxes and arrows: off at the foot, and higher MW higher."""

from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from core.model.graph import OFF, Move, State
from core.model.resource import Resource

_WIDEST, _TALLEST, _LANE = 190, 40, 5
_SIDE_SHARE = 0.2  # of the width, on each side, for arrows that pass a level by


class DiagramLayout(NamedTuple):
    area: QRectF
    boxes: dict[State, QRectF]
    levels: dict[State, int]

    @classmethod
    def of(cls, resource: Resource, area: QRectF) -> "DiagramLayout":
        """Configurations with the same PMax stand side by side."""
        by_id = {each.id: each for each in resource.configurations}.values()
        by_size = sorted(by_id, key=lambda each: (each.pmax or 0, each.pmin or 0))
        rows: list[list[State]] = [[OFF]]
        rows += [[each.id for each in same] for _, same in groupby(by_size, lambda each: each.pmax)]
        pitch = area.height() / len(rows)
        slot = (
            area.width() * (1 - 2 * _SIDE_SHARE * (max(map(len, rows)) == 1)) / max(map(len, rows))
        )
        width, height = min(_WIDEST, slot * 0.86), min(_TALLEST, pitch * 0.58)
        boxes, levels = {}, {}
        for level, states in enumerate(rows):
            for n, state in enumerate(states):
                x = area.center().x() + (n - (len(states) - 1) / 2) * slot
                y = area.bottom() - (level + 0.5) * pitch
                boxes[state] = QRectF(x - width / 2, y - height / 2, width, height)
                levels[state] = level
        return cls(area, boxes, levels)

    def arrow(self, move: Move) -> QPainterPath:
        """Upward moves keep to the right, and downward ones to the left."""
        source, target = (self.boxes[state] for state in move)
        rise = self.levels[move[1]] - self.levels[move[0]]
        if rise == 0:
            return _across(source, target)
        side = 1 if rise > 0 else -1
        if abs(rise) == 1:
            lean = (
                (target.center().x() - source.center().x())
                / self.area.width()
                * source.width()
                * 0.6
            )
            start = source.center() + QPointF(side * _LANE + lean, -side * source.height() / 2)
            end = target.center() + QPointF(side * _LANE - lean, side * target.height() / 2)
            return _curve(start, start, end, end)
        edge = QPointF(side * source.width() / 2, 0)
        stagger = QPointF(0, side * source.height() / 5)
        start = source.center() + edge - stagger
        end = target.center() + edge + stagger
        outermost = max(start.x(), end.x(), key=lambda x: side * x)
        room = abs((self.area.right() if side > 0 else self.area.left()) - outermost)
        reach = outermost + side * room * 1.3 * (abs(rise) / max(self.levels.values())) ** 0.7
        return _curve(start, QPointF(reach, start.y()), QPointF(reach, end.y()), end)


def _across(source: QRectF, target: QRectF) -> QPainterPath:
    """Over the top when going right, and underneath when going left."""
    side = -1 if target.x() > source.x() else 1
    start = source.center() + QPointF(-side * source.width() / 3, side * source.height() / 2)
    end = target.center() + QPointF(side * target.width() / 3, side * target.height() / 2)
    bulge = QPointF(0, side * source.height() / 2)
    return _curve(start, start + bulge, end + bulge, end)


def _curve(start: QPointF, first: QPointF, second: QPointF, end: QPointF) -> QPainterPath:
    path = QPainterPath(start)
    path.cubicTo(first, second, end)
    return path
