"""These fixtures run every test of the store on SQLite and on PostgreSQL."""

import pytest

from core import Workspace


@pytest.fixture(params=["sqlite", "postgresql"])
def address(request, tmp_path):
    """Return the address of an empty store of each kind."""
    is_file = request.param == "sqlite"
    return tmp_path / "test.stagecard" if is_file else request.getfixturevalue("postgres")


@pytest.fixture
def workspace(address):
    with Workspace(address) as opened:
        yield opened
