"""Paints the cells in view. With a delegate, Qt spends longer on each than drawing it takes."""

from collections.abc import Iterable
from itertools import product
from typing import cast

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QPainter, QRegion
from PySide6.QtWidgets import QHeaderView, QTableView

from desktopapp.session.grid.painting import CellPainter
from desktopapp.session.grid.sheet import Spot
from desktopapp.widgets.theme import colours


def paint_region(
    view: QTableView, cells: CellPainter, region: QRegion, keeps_selection: bool
) -> None:
    boxes, current, cells.theme = _boxes(view, region), view.currentIndex(), colours()
    focused = (current.row(), current.column()) if view.hasFocus() else None
    tinted = _selected(view, boxes) if boxes and (keeps_selection or view.hasFocus()) else set()
    if focused and not keeps_selection:
        tinted.discard(focused)
    right, bottom = (
        h.length() - h.offset() for h in (view.horizontalHeader(), view.verticalHeader())
    )
    with QPainter(view.viewport()) as painter:
        painter.fillRect(0, 0, right, bottom, QColor(cells.theme.line))  # it shows between them
        for spot, box in boxes.items():
            cells.paint(painter, spot, box, is_focused=spot == focused, is_tinted=spot in tinted)


def _boxes(view: QTableView, region: QRegion) -> dict[Spot, QRect]:
    boxes = {}
    for area in cast(Iterable[QRect], region):
        rows = _sections(view.verticalHeader(), area.top(), area.bottom())
        columns = _sections(view.horizontalHeader(), area.left(), area.right())
        for (row, top, height), (column, left, width) in product(rows, columns):
            boxes[row, column] = QRect(left, top, width - 1, height - 1)
    return boxes


def _sections(header: QHeaderView, first: int, last: int) -> list[tuple[int, int, int]]:
    """The number, position and size of each row or column between two pixels."""
    low, high = header.visualIndexAt(first), header.visualIndexAt(last)
    numbers = range(low, header.count() if high < 0 else high + 1) if low >= 0 else ()
    return [(n, header.sectionViewportPosition(n), header.sectionSize(n)) for n in numbers]


def _selected(view: QTableView, among: dict[Spot, QRect]) -> set[Spot]:
    first, last, chosen = min(among)[0], max(among)[0], view.selectionModel().selection()
    found: set[Spot] = set()
    for block in map(chosen.at, range(chosen.count())):
        if rows := range(max(first, block.top()), min(last, block.bottom()) + 1):
            found.update(product(rows, range(block.left(), block.right() + 1)))
    return found
