"""This module notices when an open store's file is replaced, written over, moved or deleted.

SQLite would go on using the file that it opened, so edits would go where nobody looks for them.
"""

from pathlib import Path
from typing import NamedTuple

from core.model.errors import StoreError


class FileState(NamedTuple):
    """A state says which file a path leads to, and when that was last written."""

    identity: tuple[int, int]  # It is the device and the file's number on it.
    size: int
    modified: int


def read_file_state(path: Path, shown_as: str) -> FileState:
    """Return the state of a store's file, or raise StoreError if the file is gone."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        raise StoreError(
            f"The database {shown_as} has been moved or deleted since it was opened. Put it "
            "back, or open it where it is now."
        ) from None
    return FileState((status.st_dev, status.st_ino), status.st_size, status.st_mtime_ns)
