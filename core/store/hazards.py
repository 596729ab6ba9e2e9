"""This module detects the places where a SQLite store can be damaged: shared or synced ones."""

import ctypes
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from core.model.paths import resolve_path

_NETWORK_FILE_SYSTEMS = ("nfs", "cifs", "smb", "afp", "webdav", "davfs", "fuse.sshfs", "9p")
_SYNCED_FOLDERS = {
    "OneDrive": r"OneDrive( ?- ?.+)?",
    "Dropbox": r"Dropbox( \(.+\)|-.+)?|.+ Dropbox",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Shared drives",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
}
_ONEDRIVE_VARIABLES = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")
_MACOS_MOUNT = re.compile(r".+? on (?P<folder>.+) \((?P<file_system>\w+)")
_LINUX_MOUNT = re.compile(r"\S+ (?P<folder>\S+) (?P<file_system>\S+)")


def describe_hazard(path: Path) -> str:
    """Return what is unsafe about the file's place, such as "on a network drive", or else ""."""
    service = _syncing_service(path.absolute()) or _syncing_service(resolve_path(path))
    if service:
        return f"in a folder that {service} syncs"
    return "on a network drive" if _is_on_network_drive(resolve_path(path)) else ""


def _syncing_service(path: Path) -> str:
    """Return the name of the service that syncs a folder above this path, or "" if none does.

    A synced folder can be renamed, so this also looks for the marks that a service leaves.
    """
    onedrive_roots = {Path(root) for name in _ONEDRIVE_VARIABLES if (root := os.environ.get(name))}
    for folder in path.parents:
        for service, pattern in _SYNCED_FOLDERS.items():
            if re.fullmatch(pattern, folder.name, re.IGNORECASE):
                return service
        if folder in onedrive_roots:
            return "OneDrive"
        with suppress(OSError):
            if (folder / ".dropbox").is_file():  # A folder of that name holds only its settings.
                return "Dropbox"
    return ""


def is_network_mount(path: Path, mounts: str) -> bool:
    """Return whether the nearest mount point above the path has a network file system.

    `mounts` is the text of Linux's /proc/mounts, or what macOS's `mount` prints.
    """
    file_systems = {}
    for line in mounts.splitlines():
        if match := _MACOS_MOUNT.match(line) or _LINUX_MOUNT.match(line):
            mount_point = Path(match["folder"].replace("\\040", " "))
            file_systems[mount_point] = match["file_system"]
    for folder in path.parents:
        if folder in file_systems:
            return file_systems[folder].startswith(_NETWORK_FILE_SYSTEMS)
    return False


def _is_on_network_drive(path: Path) -> bool:
    if sys.platform == "win32":
        remote_drive = 4  # This is DRIVE_REMOTE in the Windows API.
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
