"""Going back to a backup: by choice, or because the store will not open."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from core.model.errors import DamageError, InputError, StagecardError
from core.model.trade_day import clock_text
from core.workspace.stores import Address, Backup, backups_beside, replace_damaged
from desktopapp.session.session import Session
from desktopapp.widgets.background import in_background
from desktopapp.widgets.dialogs import TaskDialog, choose, form, tell
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.text import hint

_NOT_OPENED = "The store was not opened."


def ask_restore(session: Session, parent: QWidget) -> None:
    def go_back(backup: Backup) -> None:
        in_background(
            "Restoring", lambda _: session.workspace.safekeeping.restore(backup), can_cancel=False
        )
        session.history.clear()
        session.catch_up()
        session.announce(f"Restored the backup of {clock_text(backup.made)} Pacific.")

    backups = session.workspace.safekeeping.backups()
    if not backups:
        raise InputError("There is no backup yet. One is made every hour in which you work.")
    effect = (
        "The whole store goes back, for everyone who uses it. It is backed up first, as it is now."
    )
    _pick(parent, backups, effect, go_back)


def offer_replacement(
    parent: QWidget | None, address: Address | None, error: StagecardError
) -> bool:
    """True if a backup now stands in the place of the store that would not open."""
    # Any other store is sound, and a backup would only lose its latest edits.
    path = address.path if address and isinstance(error, DamageError) else None
    backups = backups_beside(address) if address and path else []
    if path is None or not backups:
        tell(parent, _NOT_OPENED, str(error))
        return False
    if choose(parent, _NOT_OPENED, str(error), "Restore a backup…") is None:
        return False
    effect = f"{path.name} is kept in its folder, under a name that says it was set aside."
    return _pick(parent, backups, effect, lambda backup: replace_damaged(path, backup))


def _pick(
    parent: QWidget | None, backups: Sequence[Backup], effect: str, use: Callable[[Backup], object]
) -> bool:
    choice = Choice(
        "Backup", ((each, f"{clock_text(each.made)} Pacific, {each.occasion}") for each in backups)
    )
    return TaskDialog(parent, "Restore", "Restore", lambda: use(choice.value)).run(
        form(choice), hint(effect)
    )
