"""This script draws the manual's pictures from the demo: python -m tests.screenshots [FOLDER]"""

import os
import sys
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from PySide6.QtCore import QCoreApplication, QEventLoop, QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from desktopapp.window.launch import QT_ARGUMENTS
from tests.demo import manual_demo
from tests.desktopapp.outages_screen import OutagesOnScreen
from tests.desktopapp.user import User
from tests.tutorial import Tutorial

IMAGES = Path(__file__).parents[1] / "docs" / "images"
DOCUMENTS = r"C:\Users\operator\Documents"
# Each picture has its plant, its screen and its page.
PAGES = {
    "card": ("Arroyo Blanco", "Outages", "Day sheet"),
    "configurations": ("Arroyo Blanco", "Master File", "Configurations"),
    "transitions": ("Arroyo Blanco", "Master File", "Transitions"),
    "requests": ("Arroyo Blanco", "Master File", "Change requests"),
    "costs": ("Arroyo Blanco", "Costs", "Start-up and minimum load"),
    "day-plan": ("Arroyo Blanco", "Market", "Day plan"),
    "adequacy": ("Arroyo Blanco", "Market", "Resource adequacy"),
    "use-limits": ("Kestrel Flats", "Market", "Use limits"),
}


def pause():
    loop = QEventLoop()  # Unlike QTest.qWait, this lets other threads run.
    QTimer.singleShot(1500, loop.quit)
    loop.exec()


def draw(widget, path):
    """Save a picture of the widget in 256 colours, which takes a third of the space."""
    pause()
    picture = Image.fromqpixmap(widget.grab()).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)


@contextmanager
def new_user(*, in_demo):
    """Yield a user with a new demo and no preferences, in that demo or in an empty database."""
    with TemporaryDirectory() as os.environ["STAGECARD_HOME"], manual_demo() as path:
        user = User(path if in_demo else path.with_name("empty.stagecard"))
        yield user
        user.window.close()


@contextmanager
def shown_as_documents(widget, temporary):
    """Show a Windows user's Documents folder wherever the widget names this temporary one."""
    parts = [*widget.findChildren(QLabel), *widget.findChildren(QLineEdit)]
    texts = {part: part.text() for part in parts if str(temporary) in part.text()}
    for part, text in texts.items():
        shown = text.replace(f"{temporary}{os.sep}", f"{DOCUMENTS}\\")
        with QSignalBlocker(part):
            part.setText(shown.replace(str(temporary), DOCUMENTS))
    yield
    for part, text in texts.items():
        with QSignalBlocker(part):
            part.setText(text)


def draw_tutorial(user, folder):
    def look(picture=None):
        if picture:
            pause()
            with shown_as_documents(user.front, documents):
                draw(user.front, folder / f"{picture}.png")

    with TemporaryDirectory() as temporary:
        documents = Path(temporary).resolve()
        for step in Tutorial(user, documents, look).steps:
            step()


def draw_pages(user, folder):
    for name, (plant, *tabs) in PAGES.items():
        user.pick(plant)
        user.tab(*tabs)
        draw(user.window, folder / f"{name}.png")


def draw_outages(user, folder):
    """Draw the list with its first card selected, so that the panel beside it has events."""
    OutagesOnScreen(user).click_row(0)
    draw(user.window, folder / "outages.png")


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
    user.pick("Arroyo Blanco")
    user.tab("Reports", "What was lost")
    user.choose("Period", "Last quarter")
    pause()
    draw(user.window, folder / "reports.png")
    user.tab("What a change is worth")
    user.choose("Period", "Last quarter")
    user.click("Run")
    while "would have earned" not in user.reads():
        pause()
    draw(user.window, folder / "what-if.png")


def draw_all(folder):
    with new_user(in_demo=False) as user:
        draw_tutorial(user, folder)
    with new_user(in_demo=True) as user:
        draw_pages(user, folder)
        draw_reports(user, folder)
        draw_outages(user, folder)
        draw_history(user, folder)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["LOGNAME"] = "operator"  # The pictures show this as the author of each edit.
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    application = QApplication(QT_ARGUMENTS)
    import_module("desktopapp.widgets.canvas")  # so that no picture waits for it
    draw_all(Path(sys.argv[1]) if sys.argv[1:] else IMAGES)
