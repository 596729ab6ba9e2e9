import re
from importlib.metadata import version

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QKeySequence, QTextDocument
from PySide6.QtTest import QTest

from desktopapp.screens.manual.window import HelpWindow, page_text
from desktopapp.session.screen import Screen
from tests.manual import page
from tests.plants import card, hours, msg, prices, two_on_one

# Each page of the window has its page of the manual, and words of the heading that it opens at.
HELP = {
    ("Today",): ("today.md", ""),
    ("Outages", "Day sheet"): ("cards.md", ""),
    ("Outages", "Card details"): ("card-life.md", ""),
    ("Outages", "List and timeline"): ("outages.md", ""),
    ("Outages", "Audit trail"): ("today.md", "audit trail"),
    ("Master File", "Plant"): ("register.md", ""),
    ("Master File", "Configurations"): ("register.md", "configurations"),
    ("Master File", "Transitions"): ("transitions.md", ""),
    ("Master File", "Change requests"): ("change.md", ""),
    ("Master File", "Fleet table"): ("fleet-table.md", ""),
    ("Costs", "Start-up and minimum load"): ("costs.md", ""),
    ("Costs", "Default energy bid"): ("costs.md", "default energy bid"),
    ("Costs", "Re-rate"): ("costs.md", "re-rate"),
    ("Costs", "Prices"): ("costs.md", "prices"),
    ("Market", "Day plan"): ("day-plan.md", ""),
    ("Market", "Offers"): ("day-plan.md", "offers"),
    ("Market", "Resource adequacy"): ("adequacy.md", ""),
    ("Market", "Use limits"): ("use-limits.md", ""),
    ("Reports", "What was lost"): ("reports.md", ""),
    ("Reports", "What a change is worth"): ("what-if.md", ""),
}


def test_f1_opens_the_right_help_on_each_of_the_20_pages(start):
    user = start(msg(), card(hours(1, pmax=250)), prices())
    wrong = []
    for tabs, (name, topic) in HELP.items():
        user.tab(*tabs)
        user.press("F1")
        (window,) = user.window.findChildren(HelpWindow)
        browser = window.browser
        title = browser.toPlainText().splitlines()[0]
        assert f"# {title}" == page(name).splitlines()[0], tabs
        first, last = (
            browser.cursorForPosition(QPoint(20, y)).blockNumber() for y in (0, browser.height())
        )
        in_view = map(browser.document().findBlockByNumber, range(first, last + 1))
        headings = [block.text() for block in in_view if block.blockFormat().headingLevel()]
        if not any((topic or title).lower() in heading.lower() for heading in headings):
            wrong.append((tabs, headings))
    assert wrong == []
    assert sum(screen.count() for screen in user.window.findChildren(Screen)) + 1 == len(HELP)


def test_the_tutorial_has_its_pictures_and_fits_a_small_window(start):
    user = start(day=None)
    user.window.resize(960, 540)
    user.menu("Help", "Tutorial")
    window = user.window.findChild(HelpWindow)
    assert window.width() * window.height() < 0.6 * 960 * 540
    paths = re.findall(r"images/.*png", page("tutorial.md"))
    assert window.browser.toPlainText().count("\N{OBJECT REPLACEMENT CHARACTER}") == len(paths) > 0
    for path in paths:
        picture = window.browser.document().resource(QTextDocument.ImageResource, QUrl(path))
        assert 300 < picture.width() < window.browser.viewport().width(), path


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
