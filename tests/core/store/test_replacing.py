"""These tests restore a damaged store, also on a disk that has no room for it."""

from pathlib import Path

import pytest

from core import Workspace
from core.model.errors import DamagedStoreError, StoreError
from core.store.address import Address
from core.store.replacing import replace_damaged_store
from core.workspace.stores import list_backups_for
from tests.core.store.contents import EVERYTHING, contents
from tests.failures import no_file_larger_than
from tests.plants import msg, prices, single, store_all

NOISE = b"noise" * 999


@pytest.fixture
def path(tmp_path):
    """Return the path of a closed store, whose one backup has everything but the plant LATER."""
    with Workspace(path := tmp_path / "plants" / "own.stagecard") as workspace:
        store_all(workspace, *EVERYTHING)
        store_all(workspace, msg(id="LATER"))
    return path


def backup_of(path):
    return list_backups_for(Address(path))[0]


def files_beside(path):
    """Return the bytes of each file in the store's folder by name, and None for each folder."""
    return {
        file.name: file.read_bytes() if file.is_file() else None for file in path.parent.iterdir()
    }


def test_a_full_disk_is_not_taken_for_damage(path):
    with no_file_larger_than(0), pytest.raises(StoreError, match="disk is full") as refusal:
        Workspace(path)
    assert not isinstance(refusal.value, DamagedStoreError)
    with Workspace(path) as workspace:
        assert contents(workspace) == {*EVERYTHING, msg(id="LATER")}


def test_an_edit_on_a_full_disk_is_refused_whole_and_goes_in_when_there_is_room(path):
    large = single(name="x" * 200_000)
    with Workspace(path) as workspace:
        with no_file_larger_than(100_000), pytest.raises(StoreError, match="disk is full"):
            store_all(workspace, prices(region="R"), large)
        assert contents(workspace) == {*EVERYTHING, msg(id="LATER")}
        store_all(workspace, large)
        assert workspace.draft("SOLO") == large


@pytest.mark.parametrize("room", [0, 4096, 40_000])
def test_a_replacement_with_too_little_room_changes_nothing(path, room):
    path.write_bytes(NOISE)
    before = files_beside(path)
    with no_file_larger_than(room), pytest.raises(StoreError, match="is as it was"):
        replace_damaged_store(path, backup_of(path))
    assert files_beside(path) == before


@pytest.mark.parametrize("spoiled", [b"", NOISE], ids=["empty", "noise"])
def test_a_backup_that_is_itself_damaged_replaces_nothing(path, spoiled):
    backup_of(path).path.write_bytes(spoiled)
    with Workspace(path) as workspace:
        with pytest.raises(StoreError, match="cannot be restored"):
            workspace.backups.restore(backup_of(path))
        assert contents(workspace) == {*EVERYTHING, msg(id="LATER")}
    before = files_beside(path)
    with pytest.raises(StoreError, match="cannot be restored"):
        replace_damaged_store(path, backup_of(path))
    assert files_beside(path) == before


def test_an_empty_file_with_backups_is_damage_and_is_set_aside_with_its_log(path):
    path.write_bytes(b"")
    with pytest.raises(DamagedStoreError, match="its file is empty"):
        Workspace(path)
    Path(f"{path}-wal").write_bytes(NOISE)
    aside = replace_damaged_store(path, backup_of(path))
    assert (aside.read_bytes(), Path(f"{aside}-wal").read_bytes()) == (b"", NOISE)
    with Workspace(path) as workspace:
        assert contents(workspace) == set(EVERYTHING)


def test_a_new_store_in_the_place_of_a_deleted_one_points_to_the_backups(path):
    path.unlink()
    with Workspace(path) as workspace:
        assert "Backups of an earlier one" in workspace.warnings[0]


def test_a_store_found_damaged_while_open_can_still_be_restored(path):
    with Workspace(path) as workspace:
        workspace.close()
        data = path.read_bytes()
        path.write_bytes(data[:8192] + bytes(4096) + data[12288:])
        workspace.backups.restore(backup_of(path))
        assert contents(workspace) == set(EVERYTHING)
