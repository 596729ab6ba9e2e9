"""These tests watch a deadline draw near, from a screen and a plant that do not show its card."""

from datetime import timedelta
from unittest.mock import Mock

import pytest
from PySide6.QtCore import QObject, QPoint, Signal
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton, QSystemTrayIcon

from desktopapp.window.deadlines import DeadlineWatcher
from tests.plants import DAY, at, card, hours, out, prices, single, store_all, two_on_one


@pytest.fixture
def notices(monkeypatch):
    """Stand in for the desktop, and return the list of the notices that it is given."""
    shown = []

    class TrayIcon(QObject):
        MessageIcon = QSystemTrayIcon.MessageIcon
        messageClicked, activated = Signal(), Signal()
        show = hide = setToolTip = lambda *_: None

        def __init__(self, _icon, parent):
            super().__init__(parent)

        @staticmethod
        def isSystemTrayAvailable():
            return True

        def showMessage(self, _title, text, *_):
            shown.append((self, text))

    monkeypatch.setattr("desktopapp.window.deadline_alert.QSystemTrayIcon", TrayIcon)
    return shown


def alert(user):
    buttons = user.window.findChildren(QPushButton)
    (button,) = (button for button in buttons if button.accessibleName() == "Urgent deadline")
    return button.accessibleDescription() if button.isVisible() else ""


def positions(user):
    widgets = user.find("Trade date"), user.find("Screens")
    return [(widget.mapTo(user.window, QPoint()), widget.size()) for widget in widgets]


def test_another_users_trip_is_shown_and_noticed_once_for_each_deadline(
    start, workspace, set_clock, notices
):
    set_clock(at("11:45"))
    user = start(single(id="A"), two_on_one(), prices(), day=DAY + timedelta(days=30))
    user.tab("Costs", "Prices")
    before = positions(user)
    store_all(workspace, out("GT2", "11:40", discovered=at("11:40"), nature="PLANT_TROUBLE"))
    user.wait_until(lambda: alert(user))
    assert alert(user).startswith("Due in 25 min · MESA #1: Give notice of the loss of 200 MW")
    assert positions(user) == before

    set_clock(at("11:46"))
    user.wait_until(lambda: "in 24 min" in alert(user))
    assert len(notices) == 1
    set_clock(at("12:12"))
    user.wait_until(lambda: alert(user).startswith("2 min late (+1 more)"))
    _, (tray_icon, text) = notices
    assert text.startswith("Due in 28 min · MESA #1: Report the loss of 200 MW by 12:40")

    tray_icon.messageClicked.emit()
    assert user.grid("Hours").text("HE13", "B PMax") == "out"
    user.menu("Outages", "Mark submitted: #1 GT2 out: Plant trouble")
    user.wait_until(lambda: not alert(user))
    assert len(notices) == 2


def test_time_alone_brings_the_alert_on_a_desktop_with_no_tray(start, set_clock):
    set_clock(at("18:29"))
    derate = card(hours(20, pmax=295), resource_id="SOLO", discovered=at("08:00"))
    user = start(single(id="A"), single(), prices(), derate)
    QTest.qWait(700)
    assert alert(user) == ""
    set_clock(at("18:30"))
    user.wait_until(lambda: alert(user).startswith("Due in 30 min"))
    user.window.resize(900, 500)  # This is a laptop's screen at 150%.
    assert "Due in 30 min" in user.find("Urgent deadline").text()
    assert user.find("Trade date").isVisible()
    user.press("Ctrl+Shift+D")
    assert (user.window.session.focus.resource_id, user.grid("Hours").current[0]) == ("SOLO", "HE1")


def test_a_typed_derate_alerts_with_no_read_and_one_notice_until_it_is_undone(
    start, set_clock, notices, monkeypatch
):
    set_clock(at("08:00"))
    user = start(single(), prices())
    user.tab("Outages", "Day sheet")
    watcher = user.window.findChild(DeadlineWatcher)
    user.wait_until(lambda: watcher.is_up_to_date)
    attention = user.window.session.workspace.attention
    monkeypatch.setattr(attention, "deadline_items", read := Mock(wraps=attention.deadline_items))

    user.grid("Hours").click("HE20", "PMax (MW)")
    user.type("200\n")
    user.wait_until(lambda: "Call the CAISO Control Center now: 100 MW" in alert(user))
    user.type("150\n")
    user.wait_until(lambda: "up to 150 MW" in alert(user))
    assert (read.call_count, len(notices)) == (0, 1)
    user.press("Ctrl+Z", "Ctrl+Z")
    user.wait_until(lambda: not alert(user))
