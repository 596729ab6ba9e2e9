"""Where a store is: a file, or a PostgreSQL database. Its text never holds a password."""

import ctypes
import re
import subprocess
import sys
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from urllib.parse import unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from core.model.errors import StoreError

_SERVER = re.compile(r"postgres(?:ql)?(?:\+\w+)?:/+(?:([^:/@]*):(.*)@(?=[^@]*$))?(.*)", re.I | re.S)
_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "webdav", "davfs", "fuse.sshfs", "9p")


@dataclass(frozen=True)
class Address:
    path: Path | None = None
    server: URL | None = None  # without its password
    password: str | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, written: "str | PathLike[str] | Address") -> "Address":
        if isinstance(written, Address):
            return written
        text = str(written).strip()
        if found := _SERVER.fullmatch(text):
            return cls._of_server(*found.groups())
        if re.match(r"[\w+]{2,}://", text):
            raise StoreError("A store is a file, or postgresql://user@host/database.")
        return cls(Path(written).expanduser())

    @classmethod
    def _of_server(cls, user: str | None, password: str | None, rest: str) -> "Address":
        try:
            url = make_url(f"postgresql://{f'{user}@' if user else ''}{rest}")
        except (ArgumentError, ValueError):
            # Its cause would quote the address, and so perhaps the password.
            raise StoreError(
                "That is not of the form postgresql://user@host:port/database."
            ) from None
        given = unquote(password) if password else url.query.get("password")
        secrets = [name for name in url.query if "password" in name]
        return cls(None, url.difference_update_query(secrets), str(given) if given else None)

    def __str__(self) -> str:
        return str(self.path or self.server)

    @property
    def name(self) -> str:
        if self.server is None:
            return Path(str(self.path)).name
        return f"{self.server.database} on {self.server.host or 'this computer'}"

    def with_password(self, password: str) -> "Address":
        return replace(self, password=password or self.password)

    @property
    def warning(self) -> str:
        if self.path is None or not _is_on_a_network(self.path.resolve()):
            return ""
        return (
            f"{self.path} is on a network drive, where this kind of store can be damaged. Keep it "
            "on this computer, or share a PostgreSQL store."
        )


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
