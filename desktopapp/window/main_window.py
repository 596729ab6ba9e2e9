"""The window on one store."""

from pathlib import Path

from PySide6.QtCore import QEvent, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from core.model.paths import resolved
from core.workspace.workspace import Workspace
from desktopapp.screens.fleet.panel import FleetPanel
from desktopapp.session.session import Session
from desktopapp.widgets.banner import FloatingBanner
from desktopapp.widgets.icons import icon
from desktopapp.widgets.layouts import column, panel, scrolling, split
from desktopapp.widgets.preferences import Preferences
from desktopapp.window.importing import import_files
from desktopapp.window.menus import Menus
from desktopapp.window.screens import Screens
from desktopapp.window.status import Status
from desktopapp.window.store_watch import StoreWatch
from desktopapp.window.welcome import Welcome

_ROOMY, _FRAME = QSize(1500, 900), QSize(8, 40)


class MainWindow(QMainWindow):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setWindowIcon(icon("stagecard"))
        self.setAcceptDrops(True)
        preferences = Preferences()
        self.setWindowTitle(f"{workspace.address.name.removesuffix('.stagecard')} – Stagecard")
        self.session = session = Session(workspace, preferences.resource_id)
        self.fleet = FleetPanel(session)
        self.screens = Screens(session)
        self.banner = FloatingBanner(self)
        self.menus = Menus(self, session, self.fleet, self.screens)
        self.setStatusBar(Status(session))

        self._welcome = Welcome(
            self.menus.import_files, self.fleet.new, self.fleet.wizard, self.menus.stores.demo
        )
        self._work = split("fleet", (self.fleet, 180), (area := scrolling(), 1170))
        self._work.setStretchFactor(0, 0)
        self._faces = QStackedWidget()
        self._faces.addWidget(self._welcome)
        self._faces.addWidget(self._work)
        content = column(self._faces)
        content.setContentsMargins(6, 4, 6, 0)
        self.setCentralWidget(panel(content))
        area.setWidget(self.screens)  # last, as each new ancestor has all within it styled again

        session.announced.connect(self.banner.say)
        session.changed.connect(self._follow)
        self._follow()
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(_ROOMY))
        preferences.restore_geometry(self)
        address = workspace.address
        preferences.add_recent_store(str(resolved(address.path) if address.path else address))
        self._watch = StoreWatch(session, self)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.session.settle():
            event.ignore()  # so that the user sees why the open cell was refused
            return
        preferences = Preferences()
        preferences.save_layout(self)
        preferences.resource_id = self.session.focus.resource_id or ""
        self._watch.stop()
        self.session.close()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.session.changed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, or the program that they came from would hang until the import is done.
        task = self.session.attempt(lambda: import_files(self.session, self, paths))
        QTimer.singleShot(0, self, task)

    def _follow(self) -> None:
        self._faces.setCurrentWidget(self._work if self.session.draft else self._welcome)
