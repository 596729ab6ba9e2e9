"""Draws the manual's pictures from the demo: python -m tests.screenshots [FOLDER]"""

import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from desktopapp.window.launch import QT_ARGUMENTS
from tests.demo import manual_demo
from tests.desktopapp.user import User

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PICTURES = {
    "today": ("Today",),
    "transitions": ("Master File", "Transitions"),
    "costs": ("Costs",),
    "outages": ("Outages", "List and timeline"),
    "card": ("Outages", "Day sheet"),
    "requests": ("Master File", "Change requests"),
}


def pause():
    loop = QEventLoop()  # Unlike QTest.qWait, this lets other threads run.
    QTimer.singleShot(1500, loop.quit)
    loop.exec()


def draw(widget, path):
    pause()
    assert widget.grab().save(str(path))


def draw_history(user, folder):
    """Draw the fit of the demo's own history."""

    def draw_dialog():
        user.front.resize(1366, 740)
        draw(user.front, folder / "history.png")
        user.click("Cancel")

    with user.answering(lambda: user.click("Use the demo's history"), draw_dialog):
        user.menu("Master File", "Fit a plant to its history")


def draw_reports(user, folder):
    """Draw what the fleet lost last quarter, and what Arroyo Blanco's unsent changes are worth."""
    user.tab("Reports", "What was lost")
    user.choose("Period", "Last quarter")
    pause()
    draw(user.window, folder / "reports.png")
    user.tab("What a change is worth")
    user.choose("Period", "Last quarter")
    user.click("Run")
    draw(user.window, folder / "what-if.png")


def draw_all(folder):
    with TemporaryDirectory() as os.environ["STAGECARD_HOME"], manual_demo() as path:
        user = User(path)
        for name, tabs in PICTURES.items():
            user.tab(*tabs)
            draw(user.window, folder / f"{name}.png")
        draw_reports(user, folder)
        draw_history(user, folder)
        user.window.close()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication(QT_ARGUMENTS)
    import_module("desktopapp.widgets.canvas")  # so that no picture waits for it
    draw_all(Path(sys.argv[1]) if sys.argv[1:] else IMAGES)
