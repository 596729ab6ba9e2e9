import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QSplitter

from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.preferences import Preferences
from desktopapp.widgets.theme import DARK, LIGHT, Appearance, colours
from desktopapp.window.fleet_splitter import FleetSplitter
from tests.desktopapp.gestures import LEFT, PLAIN, move_held
from tests.plants import msg, prices, single


@pytest.mark.parametrize(
    ("tab", "name", "distance"), [("Outages", "day", -40), ("Costs", None, 40)]
)
def test_a_divider_stays_where_it_was_dragged(start, tab, name, distance):
    def divider():
        user.tab(tab)
        user.find("Fleet")
        window = user.window
        splitter = window.findChild(QSplitter, name) if name else window.findChild(FleetSplitter)
        return splitter.handle(1)

    user = start(msg(), single())
    began = (handle := divider()).x()
    QTest.mousePress(handle, LEFT, PLAIN, QPoint(2, 50))
    move_held(handle, QPoint(2 + distance, 50))
    QTest.mouseRelease(handle, LEFT, PLAIN, QPoint(2, 50))
    assert handle.x() == began + distance
    user.restart()
    assert divider().x() == pytest.approx(began + distance, abs=2)


def test_a_finding_marks_its_tab_while_today_is_still_in_view(start):
    user = start(msg(pmin=999), single(), day=None)
    tabs = user.window.screens.tabs
    user.wait_until(lambda: tabs.badge(2) is NoteLevel.ERROR)
    assert (tabs.currentIndex(), tabs.tabText(2), tabs.badge(0)) == (0, "Master File", None)


def test_a_badge_is_drawn_in_its_own_tab_and_moves_nothing(start):
    user = start(msg())
    user.tab("Master File", "Plant")
    tabs = user.window.screens.tabs
    bar = tabs.tabBar()

    def pictures():
        return [bar.grab(bar.tabRect(n)).toImage() for n in range(bar.count())]

    before, marked = pictures(), [tabs.badge(n) for n in range(bar.count())]
    tabs.set_badge(5, NoteLevel.ERROR)
    assert marked[5] is None
    changed = [old != new for old, new in zip(before, pictures(), strict=True)]
    assert changed == [False] * 5 + [True]
    assert pictures()[5].size() == before[5].size()


def test_the_fleet_list_widens_for_a_long_name(start):
    name = "Upper Cottonwood Energy Center"
    user = start(msg(name=name), single(), prices())
    tree = user.find("Fleet")
    assert tree.viewport().width() > tree.fontMetrics().horizontalAdvance(name) + 8 > 176


def test_a_narrow_status_bar_leaves_texts_out_and_cuts_none(start):
    user = start(msg(pmin=999))
    user.tab("Costs", "Prices")
    user.window.resize(640, 540)
    user.find("Fleet")
    shown = [part for part in user.window.statusBar().findChildren(QLabel) if part.isVisible()]
    assert any("error" in part.text() for part in shown)
    assert [part.text() for part in shown if part.width() < part.sizeHint().width()] == []


def test_the_view_menu_switches_to_dark_and_back(start):
    user = start(msg())
    user.menu("View", "Appearance", "Dark")
    assert (colours(), Preferences().appearance) == (DARK, Appearance.DARK)
    user.menu("View", "Appearance", "Light")
    assert colours() == LIGHT
