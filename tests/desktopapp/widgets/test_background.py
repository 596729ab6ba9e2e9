from threading import Event

from PySide6.QtCore import QTimer

from desktopapp.widgets.background import is_background_work_running, run_in_background


def test_timers_run_while_work_is_awaited_and_know_that_it_is_under_way(qtbot):
    ticked, seen = Event(), []

    def tick():
        seen.append(is_background_work_running())
        ticked.set()

    QTimer.singleShot(10, tick)
    assert run_in_background("Waiting", lambda _: ticked.wait(30))
    assert (seen, is_background_work_running()) == ([True], False)
