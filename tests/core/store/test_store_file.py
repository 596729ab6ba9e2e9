"""These tests replace, move and delete the file of a store that is open."""

import shutil
import sys
from pathlib import Path

import pytest

from core import Workspace
from core.model.errors import ConflictError, StoreError
from core.store.replacing import replace_damaged_store
from tests.core.store.contents import contents
from tests.plants import msg, prices, single, store_all

renames_open_files = pytest.mark.skipif(sys.platform == "win32", reason="Windows refuses that")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "own.stagecard"


@pytest.fixture
def opened(path):
    """Return an open store of MESA and SOLO, whose one backup has only MESA."""
    with Workspace(path) as workspace:
        store_all(workspace, msg())
        store_all(workspace, single())
        workspace.fleet()
        yield workspace


def restore(path, backup):
    replace_damaged_store(path, backup)


def move_over(path, backup):
    Path(shutil.copyfile(backup.path, path.with_name("spare"))).replace(path)


def copy_over(path, backup):
    shutil.copyfile(backup.path, path)


@renames_open_files
@pytest.mark.parametrize("put_in_place", [restore, move_over, copy_over])
def test_an_edit_goes_to_the_file_that_took_the_stores_place(opened, path, put_in_place):
    outdated = opened.registrations.edit_to_change("Name", single(), single(name="Lone"))
    put_in_place(path, opened.backups.list_backups()[0])
    with pytest.raises(ConflictError):
        opened.commit(outdated)
    store_all(opened, prices())
    with Workspace(path) as other:
        assert contents(other) == contents(opened) == {msg(), prices()}
    assert put_in_place is copy_over or "replaced while it was open" in opened.warnings[0]


@renames_open_files
def test_a_moved_store_is_whole_and_is_refused_until_it_is_back(opened, path):
    moved = path.rename(path.with_name("moved.stagecard"))
    for use in (opened.fleet, opened.latest_edit, lambda: store_all(opened, prices())):
        with pytest.raises(StoreError, match="moved or deleted"):
            use()
    assert not path.exists()
    with Workspace(shutil.copyfile(moved, path.with_name("copy.stagecard"))) as copy:
        assert contents(copy) == {msg(), single()}
    moved.rename(path)
    store_all(opened, prices())
    assert contents(opened) == {msg(), single(), prices()}


@renames_open_files
@pytest.mark.parametrize("content", [b"", b"noise" * 999], ids=["empty", "noise"])
def test_a_file_that_is_no_store_is_refused_and_left_alone(opened, path, content):
    path.unlink()
    path.write_bytes(content)
    with pytest.raises(StoreError):
        store_all(opened, prices())
    assert path.read_bytes() == content


def test_a_restore_that_the_system_refuses_says_to_close_the_other_window(
    opened, path, monkeypatch
):
    def refuse(*_):
        raise PermissionError(13, "The file is being used by another process")

    monkeypatch.setattr(Path, "rename", refuse)
    with pytest.raises(StoreError, match=r"is as it was.*Close any other window"):
        restore(path, opened.backups.list_backups()[0])
    assert not list(path.parent.glob("*set-aside*"))
    assert contents(opened) == {msg(), single()}
