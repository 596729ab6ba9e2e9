"""This module assembles the main window, which shows one store."""

from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from core.model.paths import resolve_path
from core.workspace.workspace import Workspace
from desktopapp.screens.fleet.panel import FleetPanel
from desktopapp.session.session import Session
from desktopapp.session.unsaved_bar import UnsavedBar
from desktopapp.widgets.banner import FloatingBanner
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.icons import icon
from desktopapp.widgets.layouts import column, panel, scroll_area
from desktopapp.widgets.preferences import Preferences
from desktopapp.window.fleet_splitter import FleetSplitter
from desktopapp.window.importing import import_files
from desktopapp.window.input_gate import InputGate
from desktopapp.window.menus import Menus
from desktopapp.window.screens import Screens
from desktopapp.window.status import StatusBar
from desktopapp.window.store_watch import StoreWatcher
from desktopapp.window.undo_keys import UndoKeys
from desktopapp.window.welcome import Welcome

_PREFERRED_SIZE = QSize(1500, 900)
_FRAME_SIZE = QSize(8, 40)
_WAITING_SUFFIX = " – Waiting for the database…"


class MainWindow(QMainWindow):
    """The main window shows the fleet beside the screens, or a welcome if the store is empty."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setWindowIcon(icon("stagecard"))
        self.setAcceptDrops(True)
        preferences = Preferences()
        self.setWindowTitle(f"{workspace.address.name.removesuffix('.stagecard')} – Stagecard")
        session = Session(workspace, preferences.resource_id)
        self.session = session
        self.fleet = FleetPanel(session)
        self.screens = Screens(session)
        self.banner = FloatingBanner(self)
        self.menus = Menus(self, session, self.fleet, self.screens)
        self.setStatusBar(StatusBar(session))

        self._welcome = Welcome(
            self.menus.import_files,
            self.fleet.new_resource,
            self.fleet.new_plant,
            self.menus.fit_history,
            self.menus.stores.demo,
        )
        screens_area = scroll_area()
        self._work_area = FleetSplitter(self.fleet, screens_area)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._welcome)
        self._stack.addWidget(self._work_area)
        self.unsaved_bar = UnsavedBar(session)
        content = column((self._stack, 1), self.unsaved_bar)
        content.setContentsMargins(6, 4, 6, 0)
        self.setCentralWidget(panel(content))
        # The screens are added last, because Qt styles them again for each new ancestor.
        screens_area.setWidget(self.screens)

        session.announced.connect(self.banner.show_message)
        session.offered.connect(self.banner.show_offer)
        session.worker.waiting_changed.connect(self._show_waiting)
        session.resource_lost.connect(self._close_task_dialog)
        session.changed.connect(self._show_work_area_or_welcome)
        self._show_work_area_or_welcome()
        self.resize((self.screen().availableSize() - _FRAME_SIZE).boundedTo(_PREFERRED_SIZE))
        preferences.restore_geometry(self)
        address = workspace.address
        preferences.add_recent_store(str(resolve_path(address.path) if address.path else address))
        self._store_watcher = StoreWatcher(session, self)
        InputGate(session, self)
        UndoKeys(session, self)

    def closeEvent(self, event: QCloseEvent) -> None:
        """Save all that has been entered, remember the layout, and close the store."""
        if self.session.worker.is_waiting or not self.session.finish_editing():
            event.ignore()  # The user must see what is not saved, and why.
            return
        preferences = Preferences()
        preferences.save_layout(self)
        preferences.resource_id = self.session.focus.resource_id or ""
        self._store_watcher.stop()
        self.session.close()

    def changeEvent(self, event: QEvent) -> None:
        """Redraw every page when the colours change."""
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.session.changed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Import the files that are dropped on the window."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # The import starts later, or the program that the files came from would hang meanwhile.
        task = self.session.handler_for(lambda: import_files(self.session, self, paths))
        QTimer.singleShot(0, self, task)

    def _show_waiting(self, is_waiting: bool) -> None:
        """Show a busy pointer, and uncover the status bar, which says what the wait is for.

        A dialog may cover the status bar, so its title says so too.
        """
        if dialog := QApplication.activeModalWidget():
            title = dialog.windowTitle().removesuffix(_WAITING_SUFFIX)
            dialog.setWindowTitle(title + _WAITING_SUFFIX if is_waiting else title)
        if is_waiting:
            self.banner.hide()
            QApplication.setOverrideCursor(Qt.CursorShape.BusyCursor)
        else:
            self.banner.setVisible(bool(self.banner.text))
            QApplication.restoreOverrideCursor()

    def _close_task_dialog(self) -> None:
        """Close a dialog about a resource that is gone, or it would act on the next one."""
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, TaskDialog) and self.isAncestorOf(dialog.parentWidget() or dialog):
            dialog.reject()

    def _show_work_area_or_welcome(self) -> None:
        self._stack.setCurrentWidget(self._work_area if self.session.draft else self._welcome)
