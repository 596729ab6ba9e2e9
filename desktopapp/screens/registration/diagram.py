"""The transition diagram, in which a configuration can be clicked."""

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from core.model.graph import State
from core.model.resource import Resource
from desktopapp.charts.diagram import Drawing
from desktopapp.charts.diagram_layout import DiagramLayout
from desktopapp.widgets.theme import colours


class Diagram(QWidget):
    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__(accessibleName="Transition diagram")
        self.drawing = Drawing(Resource())
        self.setMinimumSize(280, 200)

    def draw(self, drawing: Drawing) -> None:
        self.drawing, label_of = drawing, drawing.resource.label_of
        faults = (f"{label_of(state)}: {fault}." for state, fault in drawing.faults().items())
        self.setAccessibleDescription(" ".join(faults))
        self.update()

    def box_of(self, state: State) -> QRectF:
        return DiagramLayout.of(self.drawing.resource, self._area).boxes[state]

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().line))
            painter.setBrush(QColor(colours().base))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            self.drawing.paint(painter, self._area, colours())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for each in self.drawing.resource.configurations:
            if self.box_of(each.id).contains(event.position()):
                self.picked.emit(each.id)
                return

    @property
    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(8, 0, -8, 0)
