"""This module puts a backup in the place of a damaged store, in one step or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from core.model.errors import StoreError
from core.model.paths import long_path
from core.model.trade_day import now
from core.store.address import Address
from core.store.backups import Backup
from core.store.database import Database
from core.store.engines import describe_failure


@contextmanager
def working_copy(backup: Backup, beside: Path | None = None) -> Iterator[Path]:
    """Yield the path of a temporary copy of the backup, checked for damage and migrated if need be.

    The backup itself is left as it is. Given `beside`, the copy is made under that file's folder,
    so that it can be renamed into place.
    """
    parent = beside.parent if beside else None
    with TemporaryDirectory(prefix="restoring-", dir=parent) as folder:
        copy = shutil.copyfile(backup.path, Path(folder, backup.path.name))
        try:
            database = Database(Address(copy), may_be_empty=False)
            with closing(database), database.reading() as connection:
                database.check_integrity(connection)
        except StoreError as error:
            cause = str(error).replace(f"The database {copy}", "It").replace(str(copy), "It")
            raise StoreError(f"{backup.path.name} cannot be restored. {cause}") from error
        yield copy


def replace_damaged_store(path: Path, backup: Backup) -> Path:
    """Replace the store at `path` with a backup, and return where the damaged file is now kept.

    If this fails, every file is left as it was. On Windows it fails while another program has the
    store open, and elsewhere that program takes up the new file.
    """
    path = long_path(path)
    aside = path.with_name(f"{path.name}.set-aside-{now():%Y%m%d-%H%M%S-%f}")
    try:
        with working_copy(backup, beside=path) as copy, ExitStack() as undo:
            with copy.open("r+b") as stream:
                os.fsync(stream.fileno())
            for suffix in ("-wal", "-shm"):  # SQLite would apply these to the new file.
                side_file = Path(f"{path}{suffix}")
                if side_file.exists():
                    moved = side_file.rename(f"{aside}{suffix}")
                    undo.callback(moved.rename, side_file)
            undo.callback(aside.unlink, missing_ok=True)
            _link_or_copy(path, aside)
            copy.replace(path)
            undo.pop_all()  # It worked, so nothing is undone.
    except OSError as error:
        message = f"{path} was not replaced, and is as it was: {describe_failure(error)}."
        if isinstance(error, PermissionError):
            message += " Close any other window or program that has it open, and try again."
        raise StoreError(message) from error
    return aside


def _link_or_copy(path: Path, aside: Path) -> None:
    """Give the file a second name. Moving it would leave a moment with no store."""
    try:
        aside.hardlink_to(path)
    except OSError:  # Some file systems have no links.
        shutil.copyfile(path, aside)
