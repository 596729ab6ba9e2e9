"""Starts the window, and replaces it when another store is opened."""

import gc
import sys
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from core.model.errors import StagecardError
from core.workspace.demo import open_demo
from core.workspace.locations import demo_store
from core.workspace.stores import Address
from core.workspace.workspace import Workspace
from desktopapp.crash_log import log_crash
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import front_window, tell
from desktopapp.widgets.plot import load_plotting
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.preloading import preloading
from desktopapp.widgets.theme import apply_appearance
from desktopapp.window.garbage import Collector
from desktopapp.window.main_window import MainWindow
from desktopapp.window.restoring import offer_replacement

# Fusion is the one style that follows a palette on every platform.
QT_ARGUMENTS = ["Stagecard", "-style", "Fusion"]
# While another thread works, the window waits this long for each of the many calls in a repaint.
_SECONDS_A_TURN = 0.0003
_MS_TO_READ = 500
_FILE_FORMATS = "core.workspace.preparing", "core.workspace.exports"  # between them, they use all


class Launcher(QObject):
    def __init__(self) -> None:
        super().__init__()
        self.window: MainWindow | None = None
        self._collector = Collector(self)
        sys.setswitchinterval(_SECONDS_A_TURN)
        QApplication.styleHints().colorSchemeChanged.connect(self._dress)
        self._dress()

    def open(self, store: Address | str | None) -> bool:
        """None is the demo. A store that cannot be opened leaves the present one as it is."""
        previous, address, workspace = self.window, None, None
        if previous and not previous.session.settle():
            return False
        try:
            address = Address.of(store or demo_store())
            workspace = in_background(
                "Opening the store",
                lambda _: Workspace(address) if store else open_demo(),
                can_cancel=False,
            )
            if previous:
                Preferences().save_layout(previous)
            self.window = MainWindow(workspace)
        except StagecardError as error:
            if workspace:
                workspace.close()
            return offer_replacement(previous, address, error) and self.open(address)
        self.window.menus.stores.chosen.connect(self.open)
        self.window.show()
        QTimer.singleShot(_MS_TO_READ, self, load_plotting)
        QTimer.singleShot(4 * _MS_TO_READ, self, lambda: preloading(*_FILE_FORMATS))
        if previous:
            previous.close()
            previous.deleteLater()
        return True

    def _dress(self) -> None:
        apply_appearance(Preferences().appearance)


def run_window(store: str | None) -> int:
    application = QApplication(QT_ARGUMENTS)
    sys.excepthook = show_crash
    launcher = Launcher()
    gc.freeze()  # all that has been imported stays, so no collection need look through it
    return application.exec() if launcher.open(store) else 2


def show_crash(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
    message = str(error) if isinstance(error, StagecardError) else log_crash(error)
    # One at a time: a fault in drawing would otherwise raise a dialog for every repaint.
    if not isinstance(QApplication.activeModalWidget(), QMessageBox):
        tell(front_window(), "That did not work.", message)
