"""This module opens a store, and backs it up, copies it or restores it as a whole."""

import re
from contextlib import closing

from core.model.errors import DamagedStoreError, InputError, StoreError
from core.model.trade_day import clock_text
from core.store.address import Address
from core.store.backups import Backup, BackupFolder
from core.store.replacing import replace_damaged_store, working_copy
from core.store.store import Store
from core.workspace.locations import data_folder
from core.workspace.use_cases import UseCases

# The front ends may not import core.store, so they get these names from here.
__all__ = ["Address", "Backup", "replace_damaged_store"]


def backup_folder_for(address: Address) -> BackupFolder:
    """Return a store's backup folder: beside its file or, for a server, in the data folder."""
    if file := address.file:
        return BackupFolder(file.with_name(f"{file.name}.backups"))
    folder_name = re.sub(r"\W+", "-", str(address))
    return BackupFolder(data_folder() / "backups" / folder_name)


def open_store(address: Address) -> Store:
    """Open the store at an address, and create it if there is none."""
    return Store(address, backup_folder_for(address))


def list_backups_for(address: Address) -> list[Backup]:
    """Return a store's backups, newest first, without opening the store."""
    return backup_folder_for(address).list_backups()


class Backups(UseCases):
    """These use cases back up, copy and restore the open store."""

    def list_backups(self) -> list[Backup]:
        """Return the store's backups, newest first."""
        return self._store.backups.list_backups()

    def back_up_if_due(self) -> None:
        self._store.back_up_if_due()

    def disable_backup_before_writes(self) -> None:
        """Stop edits from waiting for a backup. The caller must call `back_up_if_due` itself."""
        self._store.backs_up_before_writing = False

    def copy_to(self, target: Address) -> None:
        """Copy everything into another store, which must be new or empty."""
        with closing(open_store(target)) as target_store:
            if target_store.latest_edit():
                raise InputError(
                    f"{target} already holds Stagecard's data. Copy to a new or empty database."
                )
            target_store.copy_from(self._store, f"Copy from {self._store.address.name}")

    def restore(self, backup: Backup) -> None:
        """Replace the store's contents with a backup's.

        The store as it is now is backed up first or, if its file is damaged, set aside.
        """
        store = self._store
        label = f"Restore the backup of {clock_text(backup.made_at)}"
        try:
            with working_copy(backup) as path, closing(open_store(Address(path))) as backup_store:
                store.copy_from(backup_store, label)
        except OSError as error:
            raise StoreError(f"{backup.path} cannot be restored: {error.strerror}.") from error
        except DamagedStoreError:
            if store.address.path is None:
                raise
            store.close()  # It opens again when it is next read.
            replace_damaged_store(store.address.path, backup)
