"""Moves a store's whole contents: to another store, or back from a backup."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from core.model.errors import InputError
from core.model.trade_day import clock_text
from core.store.address import Address
from core.store.backups import Backup
from core.workspace.workspace import Workspace


def copy_store(source: Workspace, target: Address) -> None:
    with Workspace(target) as copy:
        if copy.store.latest_edit():
            raise InputError(f"{target} already holds a store's data. Copy to a new or empty one.")
        copy.store.copy_from(source.store, f"Copy from {source.store.address.name}")


def restore(workspace: Workspace, backup: Backup) -> None:
    """Through a scratch copy, so that an older version's backup is migrated and left as it is."""
    with TemporaryDirectory() as folder:
        try:
            scratch = shutil.copyfile(backup.path, Path(folder, backup.path.name))
        except OSError as error:
            raise InputError(f"{backup.path} cannot be read: {error.strerror}.") from error
        with Workspace(scratch) as source:
            workspace.store.copy_from(
                source.store, f"Restore the backup of {clock_text(backup.made)}"
            )
