import time

from PySide6.QtCore import QCoreApplication, QEvent, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from desktopapp.widgets.background import in_background


def test_progress_outlives_a_dialog_that_has_just_closed(qtbot):
    qtbot.addWidget(window := QWidget())
    window.show()
    closed = QDialog(window)
    with qtbot.waitActive(closed):
        closed.show()
    closed.close()
    closed.deleteLater()
    owners = []

    def look():
        owners.append(QApplication.activeModalWidget().parentWidget())
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def work(_):
        while not owners:
            time.sleep(0.01)
        return "done"

    QTimer.singleShot(0, look)
    assert (in_background("Writing", work), owners) == ("done", [window])
