"""The window on a server that is far away, goes silent, or is cut off."""

import pytest
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core.model.trade_day import DAY as ONE_DAY
from tests.desktopapp.window.day_sheet import FORM, PMAX, stored_values
from tests.plants import DAY, card, hours, msg, prices, single


def idle(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def test_two_hundred_values_at_ten_keys_a_second_are_stored_as_typed(on_server):
    user, proxy, direct = on_server(msg(), prices())
    user.tab("Outage cards")
    grid = user.grid("Hours")
    user.waits_for_saves = False
    proxy.delay = 0.06
    levels = {"Plant": None, "A": "A", "B": "B", "C": "C"}
    columns = [(level, limit) for level in levels for limit in ("PMin", "PMax")]
    typed = {}
    # There are 192 cells, so the last eight values replace the first eight.
    for number in range(200):
        level, limit = columns[number // 24 % 8]
        if number % 24 == 0:
            grid.click("HE1", f"{level} {limit}")
        value = 10 + number * 7 % 89
        typed.setdefault((levels[level], limit.lower()), {})[number % 24 + 1] = value
        for key in f"{value}\n":
            user.type(key)
            assert QApplication.activeModalWidget() is None
            idle(100)
    assert user.window.close()
    (stored,) = direct.cards.for_resource("MESA")
    assert {key: stored_values(stored, *key) for key in typed} == typed
    assert (stored.name, len(user.window.session.history.done)) == ("", 200)


@pytest.mark.parametrize(
    ("tabs", "name", "cell", "texts"),
    [
        (["Outage cards"], "Hours", ("HE1", PMAX), ["250", "240", "230"]),
        (["Outage cards", "Details and spans"], "Spans", (0, "PMax (MW)"), ["250", "240", "230"]),
        (["Registration"], FORM, ("PMax (MW)",), ["310", "320", "330"]),
        (["Prices"], "Price list", (0, 2), ["5", "6", "7"]),
        (["Day plan"], "Plan", ("HE1", 0), ["A", "B", "A"]),
    ],
)
def test_an_entry_takes_at_most_five_round_trips(on_server, tabs, name, cell, texts):
    user, proxy, _ = on_server(msg(ra_obligation=250), single(), prices(), card(hours(9, pmax=200)))
    user.tab(*tabs)
    user.window._store_watcher.stop()  # Its polls come by the clock, and belong to no entry.
    for text in texts:
        user.grid(name).click(*cell)
        proxy.round_trips = 0
        user.type(f"{text}\n")
        idle(400 if text is texts[-1] else 0)
    assert len(user.window.session.history.done) == len(texts)
    assert proxy.round_trips <= 5


@pytest.mark.parametrize(
    "act",
    [
        lambda user: user.tab("Prices"),
        lambda user: user.tab("Today"),
        lambda user: user.pick("SOLO"),
        lambda user: user.click("Next day"),
    ],
    ids=["tab", "today", "resource", "date"],
)
def test_the_window_says_that_it_is_waiting_for_a_silent_server(on_server, act):
    def answer_once_it_says_so():
        if "Waiting for the store" in user.reads():
            dialogs.append(QApplication.activeModalWidget())
            timer.stop()
            proxy.silent.clear()

    user, proxy, _ = on_server(msg(), single(), prices(DAY + ONE_DAY))
    user.tab("Registration")
    dialogs, timer = [], QTimer(interval=20)
    timer.timeout.connect(answer_once_it_says_so)
    timer.start()
    proxy.silent.set()
    act(user)
    assert (dialogs, user.message) == ([None], "")
    assert "Waiting" not in user.reads()
