"""This fixture gives an analyst whose two plants CAISO has had since the new year."""

import pytest

from tests.core.changes.analyst import NEW_YEAR, Analyst
from tests.plants import msg, single, store_all


@pytest.fixture
def analyst(workspace):
    store_all(workspace, msg(), single())
    workspace.accept_all(NEW_YEAR)
    return Analyst(workspace)
