"""This module shows the transition diagram in a widget, where a configuration can be clicked."""

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from core.model.graph import State
from core.model.resource import Resource
from desktopapp.charts.diagram import DiagramDrawing
from desktopapp.charts.diagram_layout import DiagramLayout
from desktopapp.widgets.theme import colours


class DiagramWidget(QWidget):
    """This widget draws a box for each configuration, and an arrow for each transition."""

    configuration_clicked = Signal(str)  # It carries the configuration's ID.

    def __init__(self) -> None:
        super().__init__(accessibleName="Transition diagram")
        self._drawing = DiagramDrawing(Resource())
        self.setMinimumSize(280, 200)

    def present(self, drawing: DiagramDrawing) -> None:
        """Show a drawing, and describe its faulty configurations for a screen reader."""
        self._drawing = drawing
        faults = [
            f"{drawing.resource.level_label(state)}: {fault}."
            for state, fault in drawing.faults().items()
        ]
        self.setAccessibleDescription(" ".join(faults))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().line))
            painter.setBrush(QColor(colours().base))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            self._drawing.paint(painter, self._drawing_area, colours())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for configuration in self._drawing.resource.configurations:
            if self._state_rect(configuration.id).contains(event.position()):
                self.configuration_clicked.emit(configuration.id)
                return

    def _state_rect(self, state: State) -> QRectF:
        return DiagramLayout.for_resource(self._drawing.resource, self._drawing_area).boxes[state]

    @property
    def _drawing_area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(8, 0, -8, 0)
