"""This module draws an outage's bar, whose outline and pattern tell its state without colour."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.model.card import chosen_name
from core.model.life_cycle import CardState
from core.outages.summary import OutageOutline
from desktopapp.widgets.icons import icon
from desktopapp.widgets.theme import colours, tint

_MIN_OUTLINED_WIDTH = 4
_MIN_LABEL_WIDTH = 34
_ICON_SIZE = 12
_SWATCH_WIDTH = 18
_GAP = 4


class _Style(NamedTuple):
    colour: str  # This is the name of one of the theme's colours.
    opacity: float
    outline: Qt.PenStyle = Qt.PenStyle.SolidLine
    pattern: Qt.BrushStyle = Qt.BrushStyle.NoBrush


_STYLES = {
    CardState.DRAFT: _Style("accent", 0.08, Qt.PenStyle.DashLine),
    CardState.SUBMITTED: _Style("accent", 0.2, pattern=Qt.BrushStyle.BDiagPattern),
    CardState.APPROVED: _Style("good", 1),
    CardState.DENIED: _Style("error", 0.04, pattern=Qt.BrushStyle.DiagCrossPattern),
    CardState.CANCELLED: _Style("muted", 0, Qt.PenStyle.DotLine),
    None: _Style("muted", 0.32, Qt.PenStyle.NoPen),
}


def draw_bar(painter: QPainter, box: QRectF, state: CardState | None) -> None:
    """Draw the bar of a card in a state, or of a published outage if that is None."""
    style = _STYLES[state]
    colour = getattr(colours(), style.colour)
    if box.width() <= _MIN_OUTLINED_WIDTH:  # There is room for no pattern, so it is full or short.
        is_short = state in (CardState.DENIED, CardState.CANCELLED)
        margin = box.height() / 3 if is_short else 0
        painter.fillRect(box.adjusted(0, margin, 0, -margin), tint(colour, max(0.5, style.opacity)))
        return
    inside = box.adjusted(0.5, 0.5, -0.5, -0.5)
    painter.setPen(QPen(QColor(colour), 1, style.outline))
    painter.setBrush(tint(colour, style.opacity))
    painter.drawRoundedRect(inside, 3, 3)
    painter.fillRect(inside, QBrush(tint(colour, 0.2), style.pattern))


def draw_label(painter: QPainter, box: QRectF, free_until: float, outage: OutageOutline) -> None:
    """Name an outage in its bar or, if there is more room there, after it."""
    theme = colours()
    metrics = painter.fontMetrics()
    name = f"#{outage.number} {outage.name}" if chosen_name(outage.name) else outage.title
    if outage.state:
        text = f"{name} · {outage.state.lower()}"
    else:
        text = f"{outage.nature_text or 'Outage'} · CAISO {outage.oms_id}"
    after = QRectF(box.right(), box.top(), free_until - box.right(), box.height())
    is_inside = box.width() >= min(after.width(), metrics.horizontalAdvance(name))
    room = (box if is_inside else after).adjusted(_GAP + 1, 0, -_GAP, 0)
    is_on_colour = is_inside and outage.state is CardState.APPROVED
    if outage.needs_update and room.width() >= _ICON_SIZE:
        badge = QRect(int(room.left()), int(room.top()), _ICON_SIZE, int(room.height()))
        icon("warning", theme.base if is_on_colour else theme.warning).paint(painter, badge)
        room.setLeft(room.left() + _ICON_SIZE + _GAP)
    if room.width() < _MIN_LABEL_WIDTH:
        return
    plain = theme.text if outage.limits_plant else theme.muted
    painter.setPen(QColor(theme.base if is_on_colour else plain))
    elided = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(room.width()))
    painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, elided)


class BarLegend(QWidget):
    """The legend shows the bar of each state, as far as there is room."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        left = 0
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for state in _STYLES:
                name = state.capitalize() if state else "Published"
                right = left + _SWATCH_WIDTH + _GAP + metrics.horizontalAdvance(name)
                if right > self.width():
                    break
                swatch = QRectF(left, 1, _SWATCH_WIDTH, self.height() - 2)
                painter.fillRect(swatch, QColor(colours().base))
                draw_bar(painter, swatch, state)
                painter.setPen(QColor(colours().muted))
                painter.drawText(QPointF(swatch.right() + _GAP, metrics.ascent()), name)
                left = right + 2 * _GAP + 2
