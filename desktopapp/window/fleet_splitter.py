"""This module shares the window's width between the fleet list and the screens."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from desktopapp.screens.fleet.panel import FleetPanel
from desktopapp.widgets.preferences import Preferences

_USUAL_WIDTH = 176  # pixels
_MAX_SHARE = 0.19  # Long names widen the list to no more than this share of the window.


class FleetSplitter(QSplitter):
    """The list is as wide as its names need, or as the user last dragged it."""

    def __init__(self, fleet: FleetPanel, screens: QWidget) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=10)
        self._fleet = fleet
        self._dragged_width = Preferences().fleet_width
        self.addWidget(fleet)
        self.addWidget(screens)
        self.setStretchFactor(1, 1)
        self.splitterMoved.connect(self._remember_width)
        fleet.tree.names_changed.connect(self._fit_list)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_list()

    def _remember_width(self) -> None:
        self._dragged_width = self._fleet.width()
        Preferences().fleet_width = self._dragged_width

    def _fit_list(self) -> None:
        for_names = min(self._fleet.tree.width_for_names(), round(self.width() * _MAX_SHARE))
        width = self._dragged_width or max(_USUAL_WIDTH, for_names)
        self.setSizes([width, self.width() - self.handleWidth() - width])
