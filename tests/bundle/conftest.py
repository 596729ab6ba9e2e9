"""`.ci/installed folder` and `.ci/windows` build what these tests need, and name it."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def installation(tmp_path_factory):
    """It replaces any Stagecard that this user has installed."""
    if not (setup := os.environ.get("STAGECARD_TEST_SETUP")):
        pytest.skip("needs Windows, and a built installer named in STAGECARD_TEST_SETUP")
    made = Installation(Path(setup).resolve(), tmp_path_factory.mktemp("in") / "Prögram files")
    assert made.install() == 0
    yield made
    assert made.uninstall() == 0


@pytest.fixture
def folder(request):
    if built := os.environ.get("STAGECARD_TEST_FOLDER"):
        return Path(built)
    if "STAGECARD_TEST_SETUP" not in os.environ:
        pytest.skip("needs a built folder, named in STAGECARD_TEST_FOLDER")
    return request.getfixturevalue("installation").folder


class Installation:
    """NSIS takes a folder only at the end of its command line, and without quotes."""

    def __init__(self, setup, folder):
        self.setup, self.folder = setup, folder

    def install(self):
        return subprocess.call(f'"{self.setup}" /S /D={self.folder}')

    def uninstall(self):
        return subprocess.call(f'"{self.folder / "uninstall.exe"}" /S _?={self.folder}')
