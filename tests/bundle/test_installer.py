import ctypes
import os
import subprocess
import time
from pathlib import Path

import pytest

from core import Workspace
from tests.plants import store_all, two_on_one

winreg = pytest.importorskip("winreg", reason="needs Windows")
LISTING = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\Stagecard"
CLOSE = 0x10


def registered(key, name=""):
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except FileNotFoundError:
        return ""


def register_path(path):
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        winreg.SetValueEx(key, "Path", 0, winreg.REG_EXPAND_SZ, path)


def traces():
    shortcut = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/Stagecard.lnk")
    keys = (r"Software\Classes\.stagecard", ""), (LISTING, "DisplayName")
    return [shortcut.exists(), *(bool(registered(*key)) for key in keys)]


def double_click(path):
    """As Explorer would. Wine's own shell ignores the file types that are one user's."""
    kind = registered(rf"Software\Classes\{path.suffix}")
    command = registered(rf"Software\Classes\{kind}\shell\open\command")
    return subprocess.Popen(command.replace("%1", str(path)))


def soon(look):
    for _ in range(600):
        if found := look():
            return found
        time.sleep(0.1)
    raise AssertionError("it did not happen in a minute")


def a_store(path):
    with Workspace(path) as workspace:
        store_all(workspace, two_on_one())
    return path


def test_a_double_click_opens_a_store_and_setup_waits_for_it_to_close(
    installation, tmp_path, home, monkeypatch
):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    user32 = ctypes.windll.user32
    running = double_click(a_store(tmp_path / "Peñasco plants.stagecard"))
    window = soon(lambda: user32.FindWindowW(None, "Peñasco plants – Stagecard"))
    try:
        assert (installation.install(), installation.uninstall()) == (2, 2)
    finally:
        user32.PostMessageW(window, CLOSE, 0, 0)
        assert running.wait(60) == 0
    assert traces() == [True] * 3
    assert not (home / "stagecard.log").exists()


def test_an_upgrade_and_an_uninstall_leave_stores_and_the_rest_of_the_path(installation, request):
    folder, own_path = installation.folder, registered("Environment", "Path")
    request.addfinalizer(installation.install)
    request.addfinalizer(lambda: register_path(own_path))
    others = ";".join(f"%USERPROFILE%\\Program {n}" for n in range(100))
    register_path(f"{others};{folder}")
    stores = [a_store(place / "mine.stagecard") for place in (folder, folder / "_internal")]
    before = [store.read_bytes() for store in stores]

    assert installation.install() == 0
    assert registered("Environment", "Path") == f"{others};{folder}"
    assert subprocess.check_output([folder / "stagecard", "--version"]).startswith(b"Stagecard 0.")

    assert installation.uninstall() == 0
    assert (traces(), registered("Environment", "Path")) == ([False] * 3, others)
    assert [store.read_bytes() for store in stores] == before
    left = {
        path.name for path in folder.rglob("*") if path.is_file() and ".stagecard" not in path.name
    }
    assert left == {"uninstall.exe"}  # which cannot remove itself while it is waited for
