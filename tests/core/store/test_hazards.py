"""These tests check the warnings for a store on a network drive or in a synced folder."""

from pathlib import Path

import pytest

from core import Workspace
from core.store.hazards import is_network_mount


@pytest.mark.parametrize(
    ("mounts", "expected"),
    [
        ("/dev/a / ext4 rw 0 0\n//nas/x /mnt/control\\040room cifs rw 0 0", True),
        ("nas:/x /mnt nfs4 rw 0 0\n/dev/b /mnt/control\\040room ext4 rw 0 0", False),
        ("/dev/disk1 on / (apfs, local)\n//nas/x on /mnt/control room (smbfs, nodev)", True),
    ],
)
def test_a_network_drive_is_recognized_from_the_mounts(mounts, expected):
    assert is_network_mount(Path("/mnt/control room/fleet.stagecard"), mounts) is expected


@pytest.mark.parametrize(
    ("folder", "service"),
    [
        ("OneDrive/Documents", "OneDrive"),
        ("OneDrive - Mesa Power/Documents", "OneDrive"),
        ("Dropbox (Personal)", "Dropbox"),
        ("Mesa Power Dropbox/Desk", "Dropbox"),
        ("My Drive", "Google Drive"),
        ("Renamed/Documents", "OneDrive"),
        ("Marked", "Dropbox"),
        ("Documents", None),
        ("Dropboxes", None),
    ],
)
def test_a_store_in_a_synced_folder_is_warned_of(tmp_path, monkeypatch, folder, service):
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path / "Renamed"))
    for name in (".dropbox", "Marked"):
        (tmp_path / name).mkdir()
    (tmp_path / "Marked" / ".dropbox").touch()
    with Workspace(tmp_path / folder / "own.stagecard") as workspace:
        first_sentences = [warning.partition(". ")[0] for warning in workspace.warnings]
    assert first_sentences == (
        [f"This database is in a folder that {service} syncs"] if service else []
    )
