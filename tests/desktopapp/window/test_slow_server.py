"""The window on a server that is far away, goes silent, or is cut off."""

from contextlib import contextmanager

import pytest
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core.model.trade_day import DAY as ONE_DAY
from desktopapp.window.deadlines import DeadlineWatcher
from tests.desktopapp.window.day_sheet import FORM, PMAX, change, stored_values
from tests.plants import DAY, card, hours, msg, prices, single


def idle(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def test_two_hundred_values_at_ten_keys_a_second_are_stored_as_typed(on_server):
    user, proxy, direct = on_server(msg(), prices())
    user.tab("Outages", "Day sheet")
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
        (["Outages", "Day sheet"], "Hours", ("HE1", PMAX), ["250", "240", "230"]),
        (
            ["Outages", "Card details"],
            "Start and end times",
            (0, "PMax (MW)"),
            ["250", "240", "230"],
        ),
        (["Master File"], FORM, ("PMax (MW)",), ["310", "320", "330"]),
        (["Costs", "Prices"], "Price list", (0, 2), ["5", "6", "7"]),
        (["Market"], "Plan", ("HE1", 0), ["A", "B", "A"]),
    ],
)
def test_an_entry_takes_at_most_five_round_trips(on_server, tabs, name, cell, texts):
    """That holds for the first entry, the next, and one just after another user's edit."""
    user, proxy, direct = on_server(
        msg(ra_obligation=250), single(), prices(), card(hours(9, pmax=200))
    )
    user.tab(*tabs)
    user.window._store_watcher.stop()  # Its polls come by the clock, and belong to no entry.
    deadlines = user.window.findChild(DeadlineWatcher)
    user.wait_until(lambda: deadlines.is_up_to_date)
    idle(400)  # The page's own later reads belong to none either.
    counts = []
    for number, text in enumerate(texts):
        is_last = number == len(texts) - 1
        if is_last:
            # Another user's edit has the fleet's deadlines read again, with or without an entry.
            deadlines._timer.timeout.disconnect()
            change(direct, single(), single(name="Renamed"))
        user.grid(name).click(*cell)
        proxy.round_trips = 0
        user.type(f"{text}\n")
        idle(400 if is_last else 0)
        counts.append(proxy.round_trips)
    assert len(user.window.session.history.done) == len(texts)
    assert max(counts) <= 5


@pytest.mark.parametrize(
    "act",
    [
        lambda user: user.tab("Costs", "Prices"),
        lambda user: user.tab("Today"),
        lambda user: user.pick("SOLO"),
        lambda user: user.click("Next day"),
    ],
    ids=["tab", "today", "resource", "date"],
)
def test_the_window_says_that_it_is_waiting_for_a_silent_server(on_server, act):
    def answer_once_it_says_so():
        if "Waiting for the database" in user.reads():
            dialogs.append(QApplication.activeModalWidget())
            timer.stop()
            proxy.silent.clear()

    user, proxy, _ = on_server(msg(), single(), prices(DAY + ONE_DAY))
    user.tab("Master File", "Transitions")  # This page shows the trade date.
    dialogs, timer = [], QTimer(interval=20)
    timer.timeout.connect(answer_once_it_says_so)
    timer.start()
    proxy.silent.set()
    act(user)
    assert (dialogs, user.message) == ([None], "")
    assert "Waiting" not in user.reads()


@contextmanager
def silent_until_the_window_says_so(user, proxy):
    """Keep the server silent until a timer, which needs a live window, sees the notice."""

    def look():
        if "Waiting for the database" in user.reads() + user.front.windowTitle():
            proxy.silent.clear()

    timer = QTimer(interval=20)
    timer.timeout.connect(look)
    timer.start()
    proxy.silent.set()
    yield
    timer.stop()
    assert not proxy.silent.is_set()
    assert "Waiting" not in user.reads() + user.front.windowTitle()


def test_a_command_that_reads_for_itself_says_that_it_is_waiting(on_server):
    user, proxy, _ = on_server(msg())
    with silent_until_the_window_says_so(user, proxy), user.answering(lambda: user.click("Close")):
        user.press("Ctrl+,")
    assert user.message == ""


def test_a_dialog_that_reads_for_itself_says_that_it_is_waiting(on_server):
    def set_range():
        user.type("HE3-4\t250")
        with silent_until_the_window_says_so(user, proxy):
            user.press("Return")

    user, proxy, direct = on_server(msg())
    user.tab("Outages", "Day sheet")
    with user.answering(set_range):
        user.press("Ctrl+R")
    assert stored_values(direct.cards.for_resource("MESA")[0]) == {3: 250, 4: 250}


def test_a_timer_may_read_the_store_while_the_window_waits_for_it(on_server):
    def read_meanwhile():
        proxy.silent.clear()
        fleets.append(workspace.fleet())

    user, proxy, _ = on_server(msg())
    workspace, fleets = user.window.session.workspace, []
    proxy.silent.set()
    QTimer.singleShot(0, read_meanwhile)
    assert workspace.prices.rows() == []
    assert [entry.id for entry in fleets[0]] == ["MESA"]


@pytest.mark.parametrize(
    ("is_stored", "then"),
    [(True, "retry"), (False, "retry"), (True, "poll"), (True, "retype"), (True, "next day")],
)
def test_a_row_whose_commit_goes_unanswered_is_added_once(on_server, is_stored, then):
    user, proxy, direct = on_server(single(heat=()), prices())
    user.tab("Costs", "Prices")
    if then != "poll":
        user.window._store_watcher.stop()
    grid = user.grid("Price list")
    grid.click("+", 0)
    proxy.cut_at, proxy.cuts_after_server_acts = b"INSERT INTO journal", is_stored
    user.type("2025-07-03\t")
    assert "Not saved: '2025-07-03'" in user.reads()
    assert len(direct.prices.rows()) == (2 if is_stored else 1)
    if then == "retry":
        user.press("F9")
    elif then == "poll":
        user.wait_until(lambda: "Not saved" not in user.reads())
    elif then == "retype":
        user.press("Left")
        user.type("2025-07-03\t")
    else:
        user.press("Alt+Right")
    user.type("\t3\n")
    assert [(row.day.day, row.gas) for row in direct.prices.rows()] == [(3, 3), (15, 4)]
    assert "Not saved" not in user.reads()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert direct.prices.rows() == [prices()]


def test_retry_adds_no_second_point_to_a_curve(on_server):
    user, proxy, direct = on_server(single())
    user.tab("Curves")
    user.window._store_watcher.stop()
    point_count = len(single().heat)
    user.grid("Heat rate").click("+", 1)
    proxy.cut_at = b"INSERT INTO journal"
    user.type("7100\n")
    user.press("F9")
    user.press("F9")
    assert (len(direct.draft("SOLO").heat), "Not saved" in user.reads()) == (point_count + 1, False)


def test_a_dialog_says_that_its_unanswered_commit_was_saved(on_server):
    def set_range():
        proxy.cut_at = b"INSERT INTO journal"
        user.type("HE3-4\t250\n")
        assert "may have been saved" in user.reads()
        user.press("Return")
        assert "was saved before the link failed" in user.reads()
        user.click("Cancel")

    mine = card(hours(9, pmax=200))
    user, proxy, direct = on_server(msg(), mine)
    user.tab("Outages", "Day sheet")
    with user.answering(set_range):
        user.press("Ctrl+R")
    assert [stored_values(stored) for stored in direct.cards.for_resource("MESA")] == [
        {3: 250, 4: 250, 9: 200}
    ]
    user.press("Ctrl+Z")
    assert direct.cards.for_resource("MESA") == [mine]
