import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, Qt

from tests.desktopapp.user import User
from tests.plants import DAY, store_all


@pytest.fixture
def start(qtbot, workspace):
    """Return a function that stores values and opens the window on them, at the tests' date."""
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    users = []

    def started(*values, day=DAY):
        store_all(workspace, *values)
        users.append(user := User(workspace.address.path))
        if day:
            if user.window.session.draft:
                user.set_date(day)
            else:  # The welcome page has no trade date.
                user.window.session.change_focus(day=day)
        return user

    yield started
    for user in users:
        entries = user.window.session.entries
        entries.discard(entries.failed)
        user.window.close()
        user.window.deleteLater()
        # Left to Python, its running timer could be destroyed by a collection on another thread.
        user.launcher.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()  # the window had taken collection over
