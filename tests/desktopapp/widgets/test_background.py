from threading import Event

from PySide6.QtCore import QTimer

from desktopapp.widgets.background import in_background, is_working


def test_timers_run_while_work_is_awaited_and_know_that_it_is_under_way(qtbot):
    ticked, seen = Event(), []

    def tick():
        seen.append(is_working())
        ticked.set()

    QTimer.singleShot(10, tick)
    assert in_background("Waiting", lambda _: ticked.wait(30))
    assert (seen, is_working()) == ([True], False)
