"""This module starts the window, and replaces it when another store is opened."""

import gc
import sys
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from core.model.errors import StagecardError
from core.workspace.demo import open_demo
from core.workspace.locations import demo_store_path
from core.workspace.stores import Address
from core.workspace.workspace import Workspace
from desktopapp.crash_log import log_crash
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import front_window, show_warning
from desktopapp.widgets.plot import preload_plotting
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.preloading import preload_modules
from desktopapp.widgets.theme import apply_appearance
from desktopapp.window.garbage import GarbageCollector
from desktopapp.window.main_window import MainWindow
from desktopapp.window.restoring import offer_replacement

# Fusion is the one style that follows a palette on every platform.
QT_ARGUMENTS = ["Stagecard", "-style", "Fusion"]
# The plots and the file formats load while the user reads the first screen.
_MS_BEFORE_LOADING_PLOTS = 500
_MS_BEFORE_LOADING_FORMATS = 2000
_MODULES_THAT_LOAD_FORMATS = "core.workspace.preparing", "core.workspace.exports"


class Launcher(QObject):
    """The launcher owns the main window, and makes a new one for each store that is opened."""

    def __init__(self) -> None:
        super().__init__()
        self.window: MainWindow | None = None
        self._collector = GarbageCollector(self)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_appearance)
        self._apply_appearance()

    def open(self, store: Address | str | None) -> bool:
        """Open a window on a store, or on the demo for None, and return whether it opened.

        A store that cannot be opened leaves the present window as it is.
        """
        previous = self.window
        if previous and not previous.session.finish_editing():
            return False
        address = None
        workspace = None
        try:
            address = Address.parse(store or demo_store_path())
            workspace = run_in_background(
                "Opening the database",
                lambda _: Workspace(address) if store else open_demo(),
                can_cancel=False,
            )
            if previous:
                Preferences().save_layout(previous)
            self.window = MainWindow(workspace)
        except StagecardError as error:
            if workspace:
                workspace.close()
            is_replaced = offer_replacement(previous, address, error)
            return is_replaced and self.open(address)
        self.window.menus.stores.chosen.connect(self.open)
        self.window.show()
        QTimer.singleShot(_MS_BEFORE_LOADING_PLOTS, self, preload_plotting)
        QTimer.singleShot(
            _MS_BEFORE_LOADING_FORMATS, self, lambda: preload_modules(*_MODULES_THAT_LOAD_FORMATS)
        )
        if previous:
            previous.close()
            previous.deleteLater()
        return True

    def _apply_appearance(self) -> None:
        """Apply the light or dark colours that the user's preferences ask for."""
        apply_appearance(Preferences().appearance)


def run_window(store: str | None) -> int:
    """Run the window on a store, or on the demo for None, and return the exit status."""
    application = QApplication(QT_ARGUMENTS)
    sys.excepthook = show_crash
    launcher = Launcher()
    # All that has been imported stays for good, so no garbage collection need look through it.
    gc.freeze()
    return application.exec() if launcher.open(store) else 2


def show_crash(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
    """Tell the user of an uncaught exception, and log it if it is not one of Stagecard's own."""
    message = str(error) if isinstance(error, StagecardError) else log_crash(error)
    # Only one is shown at a time, or a fault in drawing would raise a dialog for every repaint.
    if not isinstance(QApplication.activeModalWidget(), QMessageBox):
        show_warning(front_window(), "That did not work.", message)
