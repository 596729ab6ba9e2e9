"""Starts the window, and replaces it when another store is opened."""

import sys
from types import TracebackType

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QMessageBox

from core.model.errors import StagecardError
from desktopapp.crash_log import log_crash
from desktopapp.preferences import Preferences
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import tell
from desktopapp.widgets.theme import apply_appearance
from desktopapp.window.main_window import MainWindow
from desktopapp.window.stores import Opener


class Launcher(QObject):
    def __init__(self) -> None:
        super().__init__()
        self.window: MainWindow | None = None
        QApplication.setStyle("Fusion")  # the one style that follows a palette on every platform
        QApplication.styleHints().colorSchemeChanged.connect(self._dress)
        self._dress()

    def open(self, opener: Opener) -> bool:
        """A store that cannot be opened leaves the present one as it is."""
        previous = self.window
        if previous and not previous.desk.settle():
            return False
        try:
            workspace = in_background("Opening the store", lambda _: opener(), can_cancel=False)
            if previous:
                Preferences().save_layout(previous)
            self.window = MainWindow(workspace)
        except StagecardError as error:
            tell(previous, "The store was not opened.", str(error))
            return False
        self.window.menus.stores.chosen.connect(self.open)
        self.window.show()
        if previous:
            previous.close()
            previous.deleteLater()
        return True

    def _dress(self) -> None:
        apply_appearance(Preferences().appearance)


def run_window(opener: Opener) -> int:
    application = QApplication(["Stagecard"])
    sys.excepthook = show_crash
    launcher = Launcher()
    return application.exec() if launcher.open(opener) else 2


def show_crash(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
    message = str(error) if isinstance(error, StagecardError) else log_crash(error)
    # One at a time: a fault in drawing would otherwise raise a dialog for every repaint.
    if not isinstance(QApplication.activeModalWidget(), QMessageBox):
        tell(QApplication.activeWindow(), "That did not work.", message)
