from PySide6.QtWidgets import QApplication, QDialog, QWidget

from desktopapp.widgets.dialogs import front_window


def test_a_dialog_that_has_just_closed_is_not_made_the_owner_of_the_next(qtbot, monkeypatch):
    qtbot.addWidget(window := QWidget())
    window.show()
    closed = QDialog(window)
    monkeypatch.setattr(QApplication, "activeWindow", lambda: closed)  # as on Windows, for a moment
    assert front_window() is window
