import gc
import weakref

from PySide6.QtWidgets import QApplication

from desktopapp.window.garbage import MOST_LOOKED_THROUGH, ROUNDS_BETWEEN_FULL


class Knot:
    def __init__(self):
        self.itself = self


def test_old_garbage_waits_until_the_user_is_elsewhere(start, qtbot):
    user = start()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is user.window)
    knot = Knot()
    seen = weakref.ref(knot)
    for _ in range(ROUNDS_BETWEEN_FULL):
        gc.collect(0)
    del knot
    young = weakref.ref(Knot())
    qtbot.waitUntil(lambda: young() is None)
    assert seen() is not None

    user.window.hide()
    qtbot.waitUntil(lambda: seen() is None)


def test_a_heap_of_new_garbage_waits_too_and_is_not_forgotten(start, qtbot):
    user = start()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is user.window)
    frozen = gc.get_freeze_count()
    seen = weakref.ref([Knot() for _ in range(2 * MOST_LOOKED_THROUGH)].pop())
    qtbot.waitUntil(lambda: gc.get_freeze_count() > frozen)
    assert seen() is not None

    user.window.hide()
    qtbot.waitUntil(lambda: seen() is None)
