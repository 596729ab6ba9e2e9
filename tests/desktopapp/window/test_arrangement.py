"""These tests hold the window to a size that a newcomer can find their way in."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QTabBar, QToolButton

from desktopapp.session.screen import Screen
from tests.plants import card, hours, msg, prices, single


def visit_every_page(user):
    """Click each tab that is shown, and yield its titles."""
    screens = user.window.screens.tabs
    for index in range(screens.count()):
        user.tab(screens.tabText(index))
        screen = screens.currentWidget()
        if not isinstance(screen, Screen):
            yield (screens.tabText(index),)
            continue
        for position in filter(screen.isTabVisible, range(screen.count())):
            user.tab(screen.tabText(position))
            yield screens.tabText(index), screen.tabText(position)


def shown(user, kind):
    return [widget for widget in user.window.findChildren(kind) if widget.isVisible()]


def is_unexplained(button):
    if button.icon().isNull() or button.toolTip():
        return False
    style = button.toolButtonStyle() if isinstance(button, QToolButton) else None
    return not button.text() or style == Qt.ToolButtonStyle.ToolButtonIconOnly


def test_each_of_at_most_20_pages_has_two_rows_of_tabs_and_named_buttons(start):
    user = start(msg(), card(hours(1, pmax=250)), prices())
    visited = []
    for titles in visit_every_page(user):
        visited.append(titles)
        assert len(shown(user, QTabBar)) <= 2, titles
        assert not list(filter(is_unexplained, shown(user, QAbstractButton))), titles
    tab_count = sum(screen.count() for screen in user.window.findChildren(Screen))
    assert len(visited) == tab_count + 1 <= 20  # Today has no row of tabs of its own.


def test_a_page_that_does_not_apply_loses_its_tab_and_the_keys_pass_over_it(start):
    def titles():
        return [screen.tabText(n) for n in range(screen.count()) if screen.isTabVisible(n)]

    user = start(msg(), single(), prices())
    user.pick("MESA")
    user.tab("Master File", "Transitions")
    screen = user.window.screens.tabs.currentWidget()
    user.pick("SOLO")
    assert titles() == ["Plant", "Curves", "Change requests", "Fleet table"]
    assert screen.tabText(screen.currentIndex()) == "Curves"
    user.press("Ctrl+PgDown")
    assert screen.tabText(screen.currentIndex()) == "Change requests"
    user.pick("MESA")
    assert titles()[:3] == ["Plant", "Configurations", "Transitions"]
