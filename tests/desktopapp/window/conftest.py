import sqlite3
from contextlib import closing, contextmanager

import pytest
from PySide6.QtCore import QTimer

from core import Workspace
from desktopapp.session.session import Session
from tests.failures import DelayingProxy
from tests.plants import DAY, store_all


@pytest.fixture
def held_up(workspace, monkeypatch):
    """Return a context in which the user types on, while another program holds the write lock."""
    monkeypatch.setattr(Session, "brief_wait_seconds", 0)

    @contextmanager
    def holding(user, release_after_ms=None):
        user.waits_for_saves = False
        with closing(sqlite3.connect(workspace.address.path)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            if release_after_ms:
                QTimer.singleShot(release_after_ms, connection.rollback)
            yield
        user.waits_for_saves = True
        user.wait_until_saved()

    return holding


@pytest.fixture
def on_server(start, postgres):
    """Return a function that opens the window through a proxy, and gives the ways to the store."""
    with Workspace(postgres) as direct, DelayingProxy(postgres) as proxy:

        def opened(*values):
            store_all(direct, *values)
            user = start(day=None)
            assert user.launcher.open(proxy.address)
            user.set_date(DAY)
            return user, proxy, direct

        yield opened
