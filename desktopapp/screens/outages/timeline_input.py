"""This module turns clicks, drags and keys on the timeline into what the user means by them."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from core.model.life_cycle import CardState
from core.model.trade_day import clock_text, trade_day_of
from core.model.wording import mw_text, rounded
from core.outages.summary import OutageOutline
from desktopapp.screens.outages.timeline_layout import BarMove, Grip, ShownDays
from desktopapp.screens.outages.timeline_view import TimelineView
from desktopapp.screens.outages.wording import outage_tooltip
from desktopapp.widgets.text import tooltip

_GRIP_WIDTH = 5
_REACH = 3  # A click this near to a bar counts as on it.
_WHEEL_NOTCH = 120
_Key = Qt.Key


class Timeline(TimelineView):
    """The timeline selects and drags bars. It only reports a move, and changes no card itself."""

    outage_chosen = Signal(object)  # It carries the outline, or None for nothing.
    opened = Signal()
    new_outage_requested = Signal(str, object)  # It carries the resource's ID and a trade day.
    move_previewed = Signal(object)  # It carries the BarMove so far, or None when a drag ends.
    move_requested = Signal(object)  # It carries the BarMove.
    pan_requested = Signal(int)  # It carries a number of days.
    zoom_requested = Signal(int)  # It carries 1 for a longer period, or -1 for a shorter.

    def __init__(self, period: ShownDays) -> None:
        super().__init__(period)
        self.viewport().setMouseTracking(True)
        self._pressed: tuple[BarMove, float] | None = None  # This is what was pressed, at what x.
        self._wheel_turn = 0

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_drag()
        held = self._move_at(event.position())
        if event.button() is Qt.MouseButton.LeftButton and held:
            self._pressed = held, event.position().x()
        if held or self.rows_area.contains(event.position()):
            self.outage_chosen.emit(held.outage if held else None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            self._show_cursor_for(self._move_at(event.position()))
            return
        held, pressed_x = self._pressed
        distance = event.position().x() - pressed_x
        if self.bar_move is None and abs(distance) < QApplication.startDragDistance():
            return
        move = replace(held, days=round(distance / self.scale.day_width))
        if not _can_move(held.outage):
            self._end_drag()
            self.move_requested.emit(move)  # It is refused, with the reason.
            return
        while move.days and not move.leaves_time:  # An end stops short of the other one.
            move = replace(move, days=move.days - 1 if move.days > 0 else move.days + 1)
        self.bar_move = move
        self.move_previewed.emit(move)
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        move = self.bar_move
        self._end_drag()
        if move and move.days:
            self.move_requested.emit(move)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        lane = self.lane_at(point)
        if event.button() is not Qt.MouseButton.LeftButton or lane is None:
            return
        if held := self._move_at(point):
            self.outage_chosen.emit(held.outage)
            self.opened.emit()
        elif point.x() >= self.scale.left:
            day = trade_day_of(self.scale.instant_at(point.x()))
            self.new_outage_requested.emit(lane.row.resource_id, day)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom with Ctrl, go through time with Shift or sideways, and otherwise scroll the rows."""
        turn = event.angleDelta()
        is_zoom = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        has_shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if self._pressed:
            return
        if not (is_zoom or has_shift or abs(turn.x()) > abs(turn.y())):
            super().wheelEvent(event)
            return
        self._wheel_turn -= turn.x() + turn.y()
        notches = int(self._wheel_turn / _WHEEL_NOTCH)
        self._wheel_turn -= notches * _WHEEL_NOTCH
        if notches and is_zoom:
            self.zoom_requested.emit(notches)
        elif notches:
            self.pan_requested.emit(notches * max(1, self.period.days // 12))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if self._pressed:
            if key == _Key.Key_Escape:
                self._end_drag()
        elif key == _Key.Key_Escape:
            self.outage_chosen.emit(None)
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            self.opened.emit()
        elif key in (_Key.Key_Left, _Key.Key_Right):
            self._choose_in_row(1 if key == _Key.Key_Right else -1)
        elif key in (_Key.Key_Up, _Key.Key_Down):
            self._choose_in_next_row(1 if key == _Key.Key_Down else -1)
        elif key in (_Key.Key_PageUp, _Key.Key_PageDown):
            half = self.period.days // 2
            self.pan_requested.emit(half if key == _Key.Key_PageDown else -half)
        elif key in (_Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus):
            self.zoom_requested.emit(1 if key == _Key.Key_Minus else -1)
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._end_drag()  # The button may be let go where this never hears of it.
        super().focusOutEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tooltip_at(QPointF(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def tooltip_at(self, point: QPointF) -> str:
        """Return the tooltip of the bar, the plant or the MW out that is at a point."""
        lane = self.lane_at(point)
        if lane and (held := self._move_at(point)):
            return outage_tooltip(held.outage, lane.row.name)
        if point.x() < self.scale.left:
            return tooltip(lane.row.name) if lane else ""
        if point.y() < self.rows_area.bottom() or self.share_counted < 1:
            return ""
        since, until = (self.scale.instant_at(int(point.x()) + step) for step in (0, 1))
        under = [loss for loss in self.losses if loss.start < until and since < loss.end]
        if not under:
            return tooltip(f"Nothing is out on {trade_day_of(since)} at this time.")
        most = max(under, key=lambda loss: loss.mw)
        when = f"from {clock_text(most.start)} until {clock_text(most.end)}"
        return tooltip(f"{mw_text(rounded(most.mw))} out {when}.")

    def _move_at(self, point: QPointF) -> BarMove | None:
        """Return the bar at a point and the part of it that a drag from there would move."""
        lane = self.lane_at(point)
        scale = self.scale
        x = point.x()
        if lane is None or not lane.outages or x < scale.left:
            return None
        boxes = [
            (self.bar_box((outage.start, outage.end), lane.top, scale), outage)
            for outage in lane.outages
        ]
        box, outage = min(boxes, key=lambda pair: max(pair[0].left() - x, x - pair[0].right()))
        if not box.left() - _REACH <= x <= box.right() + _REACH:
            return None
        # A narrow bar has its grips outside it, so that it can still be moved whole.
        inset = _GRIP_WIDTH if box.width() > 3 * _GRIP_WIDTH else -1
        if x >= box.right() - inset and outage.end and outage.end <= self.period.end:
            return BarMove(outage, Grip.END)
        if x <= box.left() + inset and outage.start >= self.period.start:
            return BarMove(outage, Grip.START)
        return BarMove(outage, Grip.WHOLE)

    def _show_cursor_for(self, held: BarMove | None) -> None:
        shape = Qt.CursorShape.ArrowCursor
        if held and _can_move(held.outage):
            is_whole = held.grip is Grip.WHOLE
            shape = Qt.CursorShape.OpenHandCursor if is_whole else Qt.CursorShape.SizeHorCursor
        self.viewport().setCursor(shape)

    def _end_drag(self) -> None:
        self._pressed = None
        if self.bar_move:
            self.bar_move = None
            self.move_previewed.emit(None)
            self.viewport().update()

    def _selected(self) -> tuple[int, OutageOutline] | None:
        """Return the first selected bar, after the index of its row."""
        for index, row in enumerate(self.rows):
            for outage in row.outages:
                if outage.key in self.selected_keys:
                    return index, outage
        return None

    def _choose_in_row(self, step: int) -> None:
        selected = self._selected()
        if selected is None:
            self._choose_in_next_row(1)
            return
        index, outage = selected
        outages = self.rows[index].outages
        self._choose(outages[min(max(outages.index(outage) + step, 0), len(outages) - 1)])

    def _choose_in_next_row(self, step: int) -> None:
        """Select the bar that starts nearest to the selected one, in the next row that has any."""
        selected = self._selected()
        near = selected[1].start if selected else self.period.start
        rows = self.rows[selected[0] :: step][1:] if selected else self.rows
        if row := next((row for row in rows if any(row.lanes)), None):
            self._choose(min(row.outages, key=lambda outage: abs(outage.start - near)))
        else:  # The rows that are out of view may not have been read.
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + step)

    def _choose(self, outage: OutageOutline) -> None:
        self.scroll_to(outage.resource_id, outage.key)
        self.outage_chosen.emit(outage)


def _can_move(outage: OutageOutline) -> bool:
    return outage.state not in (None, CardState.CANCELLED)
