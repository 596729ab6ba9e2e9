"""This module restores a backup, by the user's choice or because the store will not open."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from core.model.errors import DamagedStoreError, InputError, StagecardError
from core.model.trade_day import pacific_text
from core.workspace.stores import Address, Backup, list_backups_for, replace_damaged_store
from desktopapp.session.session import Session
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dialogs import TaskDialog, ask_choice, form, show_warning
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.text import hint

_NOT_OPENED = "The database was not opened."


def ask_restore(session: Session, parent: QWidget) -> None:
    """Ask which backup to restore, and put the open store back to it."""

    def restore(backup: Backup) -> None:
        run_in_background(
            "Restoring", lambda _: session.workspace.backups.restore(backup), can_cancel=False
        )
        session.history.clear()
        session.reload()
        session.announce(f"Restored the backup of {pacific_text(backup.made_at)}.")

    backups = session.workspace.backups.list_backups()
    if not backups:
        raise InputError("There is no backup yet. One is made every hour in which you work.")
    effect = "The whole database goes back, for everyone who uses it. It is backed up first."
    _pick_backup(parent, backups, effect, restore)


def offer_replacement(
    parent: QWidget | None, address: Address | None, error: StagecardError
) -> bool:
    """Say why a store did not open and, if its file is damaged, offer a backup in its place.

    Return whether a backup has replaced the file.
    """
    # A store that failed in any other way is sound, so a backup would only lose its latest edits.
    path = address.path if address and isinstance(error, DamagedStoreError) else None
    backups = list_backups_for(address) if address and path else []
    if path is None or not backups:
        show_warning(parent, _NOT_OPENED, str(error))
        return False
    if ask_choice(parent, _NOT_OPENED, str(error), "Restore a backup…") is None:
        return False
    effect = f"{path.name} is kept in its folder, under a name that says it was set aside."
    return _pick_backup(parent, backups, effect, lambda backup: replace_damaged_store(path, backup))


def _pick_backup(
    parent: QWidget | None,
    backups: Sequence[Backup],
    effect: str,
    restore: Callable[[Backup], object],
) -> bool:
    """Ask for one of the backups, pass it to `restore`, and return False if the user cancels.

    `effect` is the sentence that tells the user what restoring will do.
    """
    options = [(backup, f"{pacific_text(backup.made_at)}, {backup.occasion}") for backup in backups]
    choice = DropDown("Backup", options)
    dialog = TaskDialog(parent, "Restore", "Restore", lambda: restore(choice.value))
    return dialog.run(form(choice), hint(effect))
