"""The tutorial can be followed at any time, and each label that it names is where it says."""

import re
from datetime import datetime

from PySide6.QtWidgets import QAbstractButton, QLabel, QListWidget, QTabBar, QTreeWidget, QWidget

from core.model.trade_day import to_utc_instant
from desktopapp.screens.manual.window import HelpWindow
from desktopapp.session.grid.view import Grid
from tests.desktopapp.user import GridOnScreen, words
from tests.manual import page
from tests.tutorial import Tutorial

STEPS = re.findall(r"^## \d+\. (.*?)(?=^## )", page("tutorial.md"), re.M | re.S)


def bold_labels(text):
    return {words(label) for label in re.findall(r"\*\*(.*?)\*\*", text, re.S)}


def texts_of(widget):
    match widget:
        case QAbstractButton() | QLabel():
            return [widget.text()]
        case QTabBar():
            return [widget.tabText(n) for n in range(widget.count()) if widget.isTabVisible(n)]
        case Grid():
            return [*GridOnScreen(widget).rows, *GridOnScreen(widget).columns]
        case QTreeWidget():
            return [widget.topLevelItem(n).text(0) for n in range(widget.topLevelItemCount())]
        case QListWidget():
            return [widget.item(n).text().partition(" · ")[0] for n in range(widget.count())]
    return []


def menu_paths(menu, path=""):
    for action in menu.actions():
        yield path + action.text()
        if action.menu():
            yield from menu_paths(action.menu(), f"{path}{action.text()} › ")


def labels_on_screen(user):
    shown = (widget for widget in user.front.findChildren(QWidget) if widget.isVisible())
    return {words(text) for widget in shown for text in texts_of(widget)}


def follow_the_tutorial(user, folder):
    labels, pictures = set(), []

    def look(picture=None):
        labels.update(labels_on_screen(user))
        if picture:
            pictures.append(picture)

    folder.mkdir()
    in_menus = {words(path) for path in menu_paths(user.window.menuBar()) if "›" in path}
    for step, text in zip(Tutorial(user, folder, look).steps, STEPS, strict=True):
        labels.clear()
        pictures.clear()
        step()
        assert bold_labels(text) - labels - in_menus == set(), step.__name__
        assert re.findall(r"images/(.*)\.png", text) == pictures != []
    assert bold_labels(page("tutorial.md")) - bold_labels("".join(STEPS)) <= in_menus


def test_it_holds_late_at_night_before_the_clocks_go_forward(start, set_clock, tmp_path):
    set_clock(to_utc_instant(datetime.fromisoformat("2027-03-13 23:50")))
    follow_the_tutorial(start(day=None), tmp_path / "saved")


def test_it_holds_early_in_the_day_in_a_demo_that_was_opened_months_ago(
    demo_file, start, tmp_path, monkeypatch
):
    before_the_clocks_go_back = to_utc_instant(datetime.fromisoformat("2026-10-31 00:10"))
    with monkeypatch.context() as patched:
        patched.setattr("core.model.trade_day.read_system_clock", lambda: before_the_clocks_go_back)
        follow_the_tutorial(start(day=None), tmp_path / "saved")


def test_the_help_menu_opens_it(start):
    user = start(day=None)
    user.menu("Help", "Tutorial")
    assert user.window.findChild(HelpWindow).browser.toPlainText().startswith("Tutorial")
