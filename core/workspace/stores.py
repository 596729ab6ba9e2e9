"""A store as a whole: where it is, its backups, and copies of it."""

import re
from contextlib import closing

from core.model.errors import DamageError, InputError, StoreError
from core.model.trade_day import clock_text
from core.store.address import Address
from core.store.backups import Backup, Backups
from core.store.replacing import replace_damaged, working_copy
from core.store.store import Store
from core.workspace.locations import data_folder
from core.workspace.use_cases import UseCases

__all__ = ["Address", "Backup", "Safekeeping", "backups_beside", "open_store", "replace_damaged"]


def backups_of(address: Address) -> Backups:
    """Beside a store that is a file; in the user's data folder for one on a server."""
    if file := address.file:
        return Backups(file.with_name(f"{file.name}.backups"))
    return Backups(data_folder() / "backups" / re.sub(r"\W+", "-", str(address)))


def open_store(address: Address) -> Store:
    return Store(address, backups_of(address))


def backups_beside(address: Address) -> list[Backup]:
    return backups_of(address).listed()


class Safekeeping(UseCases):
    def backups(self) -> list[Backup]:
        """Newest first."""
        return self._store.backups.listed()

    def back_up_if_due(self) -> None:
        self._store.back_up_if_due()

    def take_over_backups(self) -> None:
        """The caller will call `back_up_if_due` itself, so no edit need wait for a backup."""
        self._store.backs_up_before_writing = False

    def copy_to(self, target: Address) -> None:
        with closing(open_store(target)) as copy:
            if copy.latest_edit():
                raise InputError(
                    f"{target} already holds a store's data. Copy to a new or empty one."
                )
            copy.copy_from(self._store, f"Copy from {self._store.address.name}")

    def restore(self, backup: Backup) -> None:
        """The store as it is now is backed up first or, if it is damaged, set aside."""
        store, label = self._store, f"Restore the backup of {clock_text(backup.made)}"
        try:
            with working_copy(backup) as copy, closing(open_store(Address(copy))) as source:
                store.copy_from(source, label)
        except OSError as error:
            raise StoreError(f"{backup.path} cannot be restored: {error.strerror}.") from error
        except DamageError:
            if store.address.path is None:
                raise
            store.close()  # it opens again when it is next read
            replace_damaged(store.address.path, backup)
