"""A part that is shown before it has a parent flashes up as a window, and takes the keys."""

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QDialog, QMainWindow, QTabWidget, QWidget

from tests.desktopapp.requests_page import RequestsOnScreen
from tests.plants import card, hours, msg, prices, single


class Strays(QObject):
    def __init__(self):
        super().__init__()
        self.seen = []

    def eventFilter(self, watched, event):
        is_shown = event.type() == QEvent.Type.Show and isinstance(watched, QWidget)
        if is_shown and watched.isWindow() and not isinstance(watched, QDialog | QMainWindow):
            self.seen.append(type(watched).__name__)
        return False


@pytest.fixture
def strays(qapp):
    qapp.installEventFilter(watcher := Strays())
    yield watcher.seen
    qapp.removeEventFilter(watcher)


def test_no_tab_opens_one(start, strays):
    user = start(msg(), single(), prices(), card(hours(1, pmax=150)))
    screens = user.window.screens.tabs
    for n in range(screens.count()):
        user.tab(screens.tabText(n))
        if isinstance(pages := screens.widget(n), QTabWidget):
            user.tab(*map(pages.tabText, range(pages.count())))
    assert strays == []


def test_nor_does_an_import_with_a_question(start, strays, write):
    user = start(msg(), single())
    path = write("card.csv", "HE,PMax,Crew\n1,150,Blue\n")
    with user.answering(user.naming(path), lambda: user.click("Cancel")):
        user.press("Ctrl+I")
    assert strays == []


def test_nor_does_recording_what_caiso_has(start, strays):
    user = start(msg(), single())
    page = RequestsOnScreen(user).open()
    with user.answering(lambda: user.click("Record")):
        page.click("Record what CAISO already has")
    assert strays == []
