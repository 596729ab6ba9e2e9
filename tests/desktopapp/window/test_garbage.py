import gc
import weakref

from PySide6.QtWidgets import QApplication

from desktopapp.window.garbage import ROUNDS_BETWEEN_FULL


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
