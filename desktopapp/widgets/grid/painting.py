"""Draws cells, and makes columns wide enough for them."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from desktopapp.widgets.grid.model import GridModel, Index, on_two_lines
from desktopapp.widgets.grid.sheet import Tone
from desktopapp.widgets.theme import colours, tint

ARROW_WIDTH = 16
_PADDING, _MARK, _NARROWEST, _WIDEST, _ROWS_MEASURED = 5, 12, 54, 420, 60
_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


class CellPainter(QStyledItemDelegate):
    def __init__(self, view: QTableView, model: GridModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        spot, box, theme = (index.row(), index.column()), option.rect, colours()
        cell, level = self._model.cell(spot), self._model.level(spot)
        inside = box.adjusted(_PADDING, 0, -_PADDING, 0)
        painter.fillRect(box, QColor(theme.base if cell.field else theme.locked))
        _paint_bars(painter, box, cell.bars)
        if level:
            painter.fillRect(box, tint(level.colour))
            level.icon.paint(painter, QRect(box.left() + 3, box.top(), _MARK, box.height()))
            inside.setLeft(box.left() + _MARK + _PADDING)
        state = option.state
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(QColor(theme.accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
            if cell.choices:
                painter.drawText(inside, _RIGHT, "▾")
                inside.setRight(box.right() - ARROW_WIDTH)
        elif state & QStyle.StateFlag.State_Selected and self._view.hasFocus():
            painter.fillRect(box, tint(theme.accent, 0.2))

        if text := (cell.shown or cell.text).strip():
            font = _bold(self._view.font()) if cell.tone is Tone.STRONG else self._view.font()
            ink = {Tone.MUTED: theme.muted, Tone.ALERT: theme.warning}.get(cell.tone, theme.text)
            painter.setFont(font)
            painter.setPen(QColor(ink))
            fitted = QFontMetrics(font).elidedText(
                text, Qt.TextElideMode.ElideRight, inside.width()
            )
            painter.drawText(inside, _RIGHT if cell.is_number else _LEFT, fitted)


def needed_widths(view: QTableView, model: GridModel) -> list[int]:
    if model.sheet.width:
        return [model.sheet.width] * len(model.sheet.columns)
    plain, bold = view.fontMetrics(), QFontMetrics(_bold(view.font()))
    widths = []
    for column, heading in enumerate(model.sheet.columns):
        lines = on_two_lines(heading.text).splitlines()
        needs = [_NARROWEST, *(plain.horizontalAdvance(line) + 2 * _PADDING for line in lines)]
        count = len(model.sheet.rows)
        for row in range(max(0, count - _ROWS_MEASURED), count):
            cell = model.cell((row, column))
            metrics = bold if cell.tone is Tone.STRONG else plain
            extras = (_MARK + 2) * bool(model.level((row, column)))
            extras += ARROW_WIDTH * bool(cell.choices)
            text = cell.shown or cell.text
            needs.append(
                ((text and metrics.horizontalAdvance(text)) or 0) + 2 * _PADDING + 3 + extras
            )
        widths.append(min(max(needs), _WIDEST))
    return widths


def _paint_bars(painter: QPainter, box: QRect, shares: Sequence[float]) -> None:
    for n, share in enumerate(shares):
        left, right = (box.left() + each * box.width() // len(shares) for each in (n, n + 1))
        lost = round(box.height() * (1 - share))
        painter.fillRect(left, box.top(), right - left, lost, tint(colours().of_series(1), 0.4))
        painter.fillRect(
            left, box.top() + lost, right - left, box.height() - lost, tint(colours().accent, 0.13)
        )


def _bold(font: QFont) -> QFont:
    font.setBold(True)
    return font
