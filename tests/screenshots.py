"""Draws the manual's pictures from the demo: python -m tests.screenshots"""

import os
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core.workspace.demo import open_demo
from desktopapp.window.launch import QT_ARGUMENTS
from tests.desktopapp.user import User

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PICTURES = {
    "today": ("Today",),
    "transitions": ("Registration", "Transitions"),
    "costs": ("Costs",),
    "outages": ("Outages",),
    "card": ("Outage cards",),
}

if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication(QT_ARGUMENTS)
    import_module("desktopapp.widgets.canvas")  # so that no picture waits for it
    with TemporaryDirectory() as os.environ["STAGECARD_HOME"], open_demo() as demo:
        user = User(demo.address.path)
        for name, tabs in PICTURES.items():
            user.tab(*tabs)
            loop = QEventLoop()  # Unlike QTest.qWait, this lets other threads run.
            QTimer.singleShot(1500, loop.quit)
            loop.exec()
            assert user.window.grab().save(str(IMAGES / f"{name}.png"))
        user.window.close()
