import gc
import weakref

from PySide6.QtWidgets import QApplication

from desktopapp.window.garbage import COLLECTIONS_BETWEEN_FULL, MAX_OBJECTS_TO_SCAN


class Cycle:
    def __init__(self):
        self.itself = self


def test_old_garbage_waits_until_the_user_is_elsewhere(start, qtbot):
    user = start()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is user.window)
    cycle = Cycle()
    seen = weakref.ref(cycle)
    for _ in range(COLLECTIONS_BETWEEN_FULL):
        gc.collect(0)
    del cycle
    young = weakref.ref(Cycle())
    qtbot.waitUntil(lambda: young() is None)
    assert seen() is not None

    user.window.hide()
    qtbot.waitUntil(lambda: seen() is None)


def test_a_heap_of_new_garbage_waits_too_and_is_not_forgotten(start, qtbot):
    user = start()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is user.window)
    frozen = gc.get_freeze_count()
    seen = weakref.ref([Cycle() for _ in range(2 * MAX_OBJECTS_TO_SCAN)].pop())
    qtbot.waitUntil(lambda: gc.get_freeze_count() > frozen)
    assert seen() is not None

    user.window.hide()
    qtbot.waitUntil(lambda: seen() is None)
