"""Puts a backup in the place of a damaged store: in one step, or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from core.model.errors import StoreError
from core.model.paths import reachable
from core.model.trade_day import now
from core.store.address import Address
from core.store.backups import Backup
from core.store.database import Database
from core.store.engines import cause_of


@contextmanager
def working_copy(backup: Backup, beside: Path | None = None) -> Iterator[Path]:
    """Checked in full, and migrated if it must be. The backup itself is left as it is."""
    with TemporaryDirectory(prefix="restoring-", dir=beside and beside.parent) as folder:
        copy = shutil.copyfile(backup.path, Path(folder, backup.path.name))
        try:
            database = Database(Address(copy), may_be_empty=False)
            with closing(database), database.reading() as connection:
                database.check_sound(connection)
        except StoreError as error:
            cause = str(error).replace(f"The store {copy}", "It").replace(str(copy), "It")
            raise StoreError(f"{backup.path.name} cannot be restored. {cause}") from error
        yield copy


def replace_damaged(path: Path, backup: Backup) -> Path:
    """Says where the damaged store is kept. No program may have it open."""
    path = reachable(path)
    aside = path.with_name(f"{path.name}.set-aside-{now():%Y%m%d-%H%M%S-%f}")
    try:
        with working_copy(backup, beside=path) as copy, ExitStack() as undo:
            with copy.open("r+b") as stream:
                os.fsync(stream.fileno())
            undo.callback(aside.unlink, missing_ok=True)
            _keep(path, aside)
            for suffix in ("-wal", "-shm"):  # SQLite would lay these over the new file
                if (part := Path(f"{path}{suffix}")).exists():
                    undo.callback(part.rename(f"{aside}{suffix}").rename, part)
            copy.replace(path)
            undo.pop_all()
    except OSError as error:
        raise StoreError(
            f"{path} was not replaced, and is as it was: {cause_of(error)}."
        ) from error
    return aside


def _keep(path: Path, aside: Path) -> None:
    """Under a second name, so that there is never a moment with no store."""
    try:
        aside.hardlink_to(path)
    except OSError:  # some file systems have no links
        shutil.copyfile(path, aside)
