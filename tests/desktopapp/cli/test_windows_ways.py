"""These tests check what differs on Windows: code pages, long paths, wildcards and locks."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from core import StagecardError, Workspace
from core.model.paths import long_path
from desktopapp.cli.start import expand_wildcards
from tests.plants import DAY, changed, prices, store_all, two_on_one

on_windows = pytest.mark.skipif(os.name != "nt", reason="only Windows locks an open file")


def piped(*words):
    command = [sys.executable, "-m", "desktopapp", *(str(word) for word in words)]
    windows_environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    return subprocess.run(command, env=windows_environment, capture_output=True)


@contextmanager
def held(path, sharing):
    """Hold a file open as Excel does. Others may read it (`sharing` 1) or, if synced, not (0)."""
    import _winapi

    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, sharing, 0, 3, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


def test_piped_output_has_every_character(workspace):
    store_all(workspace, changed(two_on_one(), name="Čerro 風"), prices())
    assert "Čerro 風" in piped("--store", workspace.address, "list").stdout.decode()
    refused = piped("--store", workspace.address, "costs", "Łódź", "--date", DAY)
    assert "Łódź" in refused.stderr.decode()


def test_a_path_may_have_spaces_accents_and_great_length(tmp_path):
    folder = tmp_path.joinpath(*["Peñasco & Søn, 100% [Bürö] #1"] * 10)
    long_path(folder).mkdir(parents=True)
    with Workspace(folder / "first.stagecard") as first:
        store_all(first, two_on_one())
        first.export_rdt(folder / "own.xlsx")
        first.export_rdt(folder / "filled.xlsx", template=folder / "own.xlsx")
    with Workspace(folder / "second.stagecard") as second:
        second.import_files([folder / "filled.xlsx"])
        store_all(second, prices())
        assert (second.drafts(), second.warnings) == ([two_on_one()], [])
    assert any(long_path(folder / "second.stagecard.backups").iterdir())


def test_only_stars_and_question_marks_are_wildcards(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("card 1.csv", "card [1].csv", "card [1] b.csv"):
        write(name, "")
    words = ["card [1].csv", "%PATH%", "card [1]*", "none*", "card ?.csv"]
    assert expand_wildcards(words) == [
        "card [1].csv",
        "%PATH%",
        "card [1] b.csv",
        "card [1].csv",
        "none*",
        "card 1.csv",
    ]


@on_windows
def test_a_file_open_in_excel_is_read_but_not_replaced(workspace, tmp_path):
    store_all(workspace, two_on_one())
    workspace.export_rdt(path := tmp_path / "own.xlsx")
    before = path.read_bytes()
    with held(path, sharing=1):
        assert len(workspace.import_files([path]).resources) == 1
        with pytest.raises(StagecardError, match="open in Excel, close it"):
            workspace.export_rdt(path)
    assert list(tmp_path.glob("*.xlsx")) == [path]
    assert path.read_bytes() == before


@on_windows
def test_a_file_that_excel_will_not_share_says_so(workspace, write):
    path = write("a.csv", "")
    with held(path, sharing=0), pytest.raises(StagecardError, match="open in Excel, close it"):
        workspace.import_files([path])
    with pytest.raises(StagecardError, match="it is a folder"):
        workspace.import_files([path.parent])
