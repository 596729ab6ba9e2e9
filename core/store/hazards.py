"""Places in which a store that is a file can be damaged."""

import ctypes
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from core.model.paths import resolved

_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "webdav", "davfs", "fuse.sshfs", "9p")
_SYNCED_FOLDERS = {
    "OneDrive": r"OneDrive( ?- ?.+)?",
    "Dropbox": r"Dropbox( \(.+\)|-.+)?|.+ Dropbox",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Shared drives",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
}
_ONEDRIVE_ROOTS = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")


def hazard_of(path: Path) -> str:
    """Such as 'on a network drive', or nothing."""
    if service := _syncing_service(path.absolute()) or _syncing_service(resolved(path)):
        return f"in a folder that {service} syncs"
    return "on a network drive" if _is_on_a_network(resolved(path)) else ""


def _syncing_service(path: Path) -> str:
    """By its folder's name or, since that can be changed, by the marks that it leaves."""
    roots = {Path(root) for name in _ONEDRIVE_ROOTS if (root := os.environ.get(name))}
    for folder in path.parents:
        for service, names in _SYNCED_FOLDERS.items():
            if re.fullmatch(names, folder.name, re.IGNORECASE):
                return service
        if folder in roots:
            return "OneDrive"
        with suppress(OSError):
            if (folder / ".dropbox").is_file():  # a folder of that name is only its settings
                return "Dropbox"
    return ""


def is_network_mount(path: Path, mounts: str) -> bool:
    """From a table of mounts as Linux keeps it, or as macOS's `mount` prints it."""
    rows = (re.match(r".+? on (.+) \((\w+)|\S+ (\S+) (\S+)", line) for line in mounts.splitlines())
    systems = {Path((r[1] or r[3]).replace("\\040", " ")): r[2] or r[4] for r in rows if r}
    return next((systems[each] for each in path.parents if each in systems), "").startswith(
        _NETWORK_SYSTEMS
    )


def _is_on_a_network(path: Path) -> bool:
    if sys.platform == "win32":
        remote_drive = 4
        return (
            path.drive.startswith("\\\\")
            or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == remote_drive
        )
    try:
        if sys.platform == "darwin":
            return is_network_mount(path, subprocess.check_output(["mount"], text=True))
        return is_network_mount(path, Path("/proc/mounts").read_text(errors="replace"))
    except (OSError, subprocess.CalledProcessError):
        return False
