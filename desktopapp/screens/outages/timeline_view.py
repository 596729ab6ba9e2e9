"""This module draws the timeline: a calendar, a row of bars for each plant, and the MW out."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import accumulate, zip_longest
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from core.model.trade_day import Span
from core.model.wording import mw_text, rounded
from core.outages.losses import Loss
from core.outages.summary import OutageOutline
from desktopapp.screens.outages import axis
from desktopapp.screens.outages.bars import draw_bar, draw_label
from desktopapp.screens.outages.timeline_layout import BarMove, PlantRow, ShownDays, TimeScale
from desktopapp.widgets.theme import colours, tint

_NAME_CHARACTERS = 15
_PADDING = 6
_LANE_MARGIN = 3
_MIN_BAR_WIDTH = 3


class LaneInView(NamedTuple):
    row: PlantRow
    outages: Sequence[OutageOutline]
    top: float


class TimelineView(QAbstractScrollArea):
    """This view shows the rows that it is given. It scrolls by lanes, and reads nothing itself."""

    view_changed = Signal()  # Other plants may have come into view.

    def __init__(self, period: ShownDays) -> None:
        super().__init__()
        self.setAccessibleName("Timeline")
        self.setAccessibleDescription("The arrow keys select a bar, and its row in the list.")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.period = period
        self.rows: Sequence[PlantRow] = []
        self.selected_keys: Collection[str] = ()
        self.bar_move: BarMove | None = None  # This is drawn in place of its outage's bar.
        self.losses: Sequence[Loss] = []
        self.line_name = ""
        self.share_counted = 0.0  # This share of the plants is in `losses`.
        self._first_lanes = [0]  # Each row begins at one of these, and the last is the count.
        self._mw_by_pixel: tuple[TimeScale, list[Decimal]] | None = None
        self._lane_height = self.fontMetrics().height() + 3 * _LANE_MARGIN
        self._heading_height = 2 * (self.fontMetrics().height() + 2)
        self._line_height = 2 * self.fontMetrics().height() + 3 * _PADDING
        self.setMinimumHeight(self._heading_height + self._line_height + 2 * self._lane_height)
        self.verticalScrollBar().valueChanged.connect(self.view_changed)

    @property
    def scale(self) -> TimeScale:
        left = self.fontMetrics().horizontalAdvance("0") * _NAME_CHARACTERS + _PADDING
        return TimeScale(self.period, left, max(left + 1, self.viewport().width() - 1))

    @property
    def rows_area(self) -> QRectF:
        area = QRectF(self.viewport().rect())
        return area.adjusted(0, self._heading_height, 0, -self._line_height)

    def set_rows(self, rows: Sequence[PlantRow]) -> None:
        """Show these rows, with the same plant at the top if it is among them."""
        scroll_bar = self.verticalScrollBar()
        top_index = bisect_right(self._first_lanes, scroll_bar.value()) - 1
        lanes_above = scroll_bar.value() - self._first_lanes[top_index]
        top_id = self.rows[top_index].resource_id if top_index < len(self.rows) else None
        self.rows = rows
        self._first_lanes = list(accumulate((len(row.lanes) for row in rows), initial=0))
        self._set_scroll_range()
        index = self.row_index(top_id or "")
        scroll_bar.setValue(0 if index is None else self._first_lanes[index] + lanes_above)
        self.viewport().update()
        self.view_changed.emit()

    def set_losses(self, losses: Sequence[Loss], share_counted: float) -> None:
        self.losses = losses
        self.share_counted = share_counted
        self._mw_by_pixel = None
        self.viewport().update()

    def row_index(self, resource_id: str) -> int | None:
        ids = [row.resource_id for row in self.rows]
        return ids.index(resource_id) if resource_id in ids else None

    def scroll_to(self, resource_id: str, key: str) -> None:
        """Bring an outage's lane into view or, if it has not been read, its plant's first."""
        index = self.row_index(resource_id)
        if index is None:
            return
        lane = self._first_lanes[index]
        for number, outages in enumerate(self.rows[index].lanes):
            if any(outage.key == key for outage in outages):
                lane += number
        scroll_bar = self.verticalScrollBar()
        scroll_bar.setValue(min(lane, max(scroll_bar.value(), lane - scroll_bar.pageStep() + 1)))

    def lanes_in_view(self) -> Iterator[LaneInView]:
        area = self.rows_area
        first_lane = self.verticalScrollBar().value()
        for index in range(bisect_right(self._first_lanes, first_lane) - 1, len(self.rows)):
            row = self.rows[index]
            for lane, outages in enumerate(row.lanes, self._first_lanes[index] - first_lane):
                top = area.top() + lane * self._lane_height
                if top >= area.bottom():
                    return
                if lane >= 0:
                    yield LaneInView(row, outages, top)

    def lane_at(self, point: QPointF) -> LaneInView | None:
        if not self.rows_area.contains(point):
            return None
        lanes = self.lanes_in_view()
        return next((lane for lane in lanes if 0 <= point.y() - lane.top < self._lane_height), None)

    def bar_box(self, span: Span, lane_top: float, scale: TimeScale) -> QRectF:
        """Return the part of a bar that is in the period. It is never too narrow to see."""
        left = round(scale.x_of(span[0]))
        width = max(_MIN_BAR_WIDTH, round(scale.x_of(span[1])) - left)
        return QRectF(
            left, lane_top + _LANE_MARGIN, width, self._lane_height - 2 * _LANE_MARGIN + 1
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_scroll_range()
        self.view_changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        scale = self.scale
        whole = QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(whole, QColor(theme.base))
            heading = QRectF(0, 0, whole.width(), self._heading_height)
            axis.draw_calendar(painter, scale, heading, whole.bottom())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw_mw_out(painter, scale)
            axis.draw_now(painter, scale, heading.bottom(), whole.bottom())
            painter.setClipRect(self.rows_area)
            self._draw_rows(painter, scale)
            painter.setClipping(False)
            painter.setPen(QColor(theme.accent if self.hasFocus() else theme.line))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(whole.adjusted(0.5, 0.5, -0.5, -0.5))

    def _set_scroll_range(self) -> None:
        lanes_in_view = max(1, int(self.rows_area.height() // self._lane_height))
        self.verticalScrollBar().setPageStep(lanes_in_view)
        self.verticalScrollBar().setRange(0, max(0, self._first_lanes[-1] - lanes_in_view))

    def _draw_rows(self, painter: QPainter, scale: TimeScale) -> None:
        previous_row = None
        for lane in self.lanes_in_view():
            if lane.row is not previous_row:
                self._draw_name(painter, scale, lane.row.name, lane.top, colours().text)
            previous_row = lane.row
            if lane.outages is lane.row.lanes[-1]:
                rule = QRectF(0, lane.top + self._lane_height, scale.right, 1)
                painter.fillRect(rule, QColor(colours().line))
            self._draw_lane(painter, scale, lane)

    def _draw_name(
        self, painter: QPainter, scale: TimeScale, text: str, top: float, colour: str
    ) -> None:
        box = QRectF(_PADDING, top + 1, scale.left - _PADDING - 2, self._lane_height)
        elided = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        painter.setPen(QColor(colour))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, elided)

    def _draw_lane(self, painter: QPainter, scale: TimeScale, lane: LaneInView) -> None:
        period = scale.period
        # Until the outages of a new period are read, the lane has those of the last.
        outages = [
            outage
            for outage in lane.outages
            if outage.start < period.end and (outage.end or period.end) >= period.start
        ]
        boxes = [self.bar_box((outage.start, outage.end), lane.top, scale) for outage in outages]
        move = self.bar_move
        for outage, box, next_box in zip_longest(outages, boxes, boxes[1:]):
            is_moved = move is not None and move.outage.key == outage.key
            painter.setOpacity(0.3 if is_moved else 1)
            if outage.published_span:
                published = self.bar_box(outage.published_span, lane.top, scale)
                underline = QRectF(published.left(), box.bottom(), published.width(), 2)
                painter.fillRect(underline, tint(colours().muted, 0.7))
            draw_bar(painter, box, outage.state)
            draw_label(painter, box, next_box.left() if next_box else scale.right, outage)
            if outage.key in self.selected_keys and not is_moved:
                _draw_selection(painter, box)
        painter.setOpacity(1)
        if move and any(outage.key == move.outage.key for outage in outages):
            box = self.bar_box(move.span, lane.top, scale)
            painter.fillRect(box, QColor(colours().base))
            draw_bar(painter, box, move.outage.state)
            draw_label(painter, box, box.right(), move.outage)
            _draw_selection(painter, box)

    def _draw_mw_out(self, painter: QPainter, scale: TimeScale) -> None:
        theme = colours()
        top = self.rows_area.bottom()
        if self._mw_by_pixel is None or self._mw_by_pixel[0] != scale:
            self._mw_by_pixel = scale, axis.most_mw_by_pixel(self.losses, scale)
        _, mw_by_pixel = self._mw_by_pixel
        is_whole = self.share_counted >= 1
        painter.fillRect(QRectF(0, top, scale.right, 1), QColor(theme.muted))
        box = QRectF(scale.left, top + _PADDING, 0, self._line_height - _PADDING - 1)
        axis.draw_mw_out(painter, box, mw_by_pixel, is_whole)
        peak = f"Peak {mw_text(rounded(max(mw_by_pixel), 2))}"
        note = peak if is_whole else f"{int(self.share_counted * 100)}% counted…"
        self._draw_name(painter, scale, self.line_name, top + 2, theme.text)
        self._draw_name(painter, scale, note, top + 3 + self.fontMetrics().height(), theme.muted)


def _draw_selection(painter: QPainter, box: QRectF) -> None:
    painter.setPen(QPen(QColor(colours().text), 1.6))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(box.adjusted(-1.2, -1.2, 1.2, 1.2), 4, 4)
