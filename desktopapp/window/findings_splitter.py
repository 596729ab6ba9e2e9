"""This module shares the window's height between the screens and the findings below them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from desktopapp.session.findings import FindingsPanel
from desktopapp.widgets.preferences import Preferences


class FindingsSplitter(QSplitter):
    """The findings get the height that they ask for, or the one that the user last dragged to."""

    def __init__(self, screens: QWidget, findings: FindingsPanel) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self._findings = findings
        self._dragged_height = Preferences().findings_height
        self.addWidget(screens)
        self.addWidget(findings)
        self.setStretchFactor(0, 1)
        self.splitterMoved.connect(self._remember_height)
        findings.rows_resized.connect(self._fit_findings)

    def _remember_height(self) -> None:
        if not self._findings.is_empty:
            self._dragged_height = self._findings.height()
            Preferences().findings_height = self._dragged_height

    def _fit_findings(self) -> None:
        height = self._findings.wanted_height(self._dragged_height)
        if self._findings.isVisible():
            self.setSizes([self.height() - self.handleWidth() - height, height])
