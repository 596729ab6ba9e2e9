from importlib.metadata import version

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest

from desktopapp.screens.manual.window import HelpWindow, page_text
from tests.plants import two_on_one


@pytest.mark.parametrize(
    ("tabs", "title"),
    [
        (["Master File", "Plant"], "Register a plant"),
        (["Master File", "Change requests"], "Change a registration"),
        (["Outages", "Day sheet"], "The day's cards"),
        (["Costs", "Prices"], "Costs"),
        (["Market", "Offers"], "Day plan"),
        (["Market", "Use limits"], "Use limits"),
    ],
)
def test_f1_opens_the_page_for_the_screen(start, tabs, title):
    user = start(two_on_one())
    user.tab(*tabs)
    user.press("F1")
    assert user.window.findChild(HelpWindow).browser.toPlainText().splitlines()[0] == title


def test_a_link_turns_to_its_page(start):
    user = start(two_on_one())
    user.press("F1")
    browser = user.window.findChild(HelpWindow).browser
    QTest.keyClick(browser, Qt.Key.Key_Tab)
    QTest.keyClick(browser, Qt.Key.Key_Return)
    assert browser.toPlainText().startswith("Registrations in files")


def test_every_shortcut_of_the_menus_is_on_the_keys_page(start):
    menus = start(two_on_one()).window.menuBar().actions()
    items = [item for menu_action in menus for item in menu_action.menu().actions()]
    items += [item for parent in items if parent.menu() for item in parent.menu().actions()]
    listed = page_text("keys.md").replace("Ctrl+0 to", " ".join(f"Ctrl+{n}" for n in range(6)))
    unlisted = [
        item.text()
        for item in items
        if item.shortcuts()
        if not any(shortcut.toString() in listed for shortcut in item.shortcuts())
        if item.shortcut() != QKeySequence(QKeySequence.StandardKey.Quit)
    ]
    assert unlisted == []


def test_about_gives_the_version(start):
    user, seen = start(), []
    with user.answering(lambda: (seen.append(user.reads()), user.press("Return"))):
        user.menu("Help", "About Stagecard")
    assert f"Stagecard {version('stagecard')}" in seen[0]
