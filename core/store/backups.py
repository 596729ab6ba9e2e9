"""This module makes and rotates backups. Each is a whole store in one SQLite file."""

import re
import sqlite3
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from core.model.edit import JournalEntry
from core.model.errors import StoreError
from core.model.trade_day import now, trade_day_of
from core.store.address import Address
from core.store.copying import clone_database
from core.store.database import Database
from core.store.engines import describe_failure, engine_for

AUTOMATIC = "automatic"
_TIME_FORMAT = "%Y%m%d-%H%M%S-%f"
_FILE_NAME = re.compile(r"(?P<time>\d{8}-\d{6}-\d{6}) (?P<occasion>.+)\.stagecard")
_INTERVAL = timedelta(hours=1)
_LATEST_KEPT = 5
_DAYS_KEPT = 10


class Backup(NamedTuple):
    """A backup is a file that is named for when and why it was made."""

    made_at: datetime
    occasion: str  # It is "automatic", or such as "before a migration".
    path: Path


@dataclass(frozen=True, slots=True)
class BackupFolder:
    """This class manages the folder that holds one store's backups."""

    path: Path

    def list_backups(self) -> list[Backup]:
        """Return the backups in the folder, newest first."""
        backups = []
        for path in sorted(self.path.glob("*"), reverse=True):
            if match := _FILE_NAME.fullmatch(path.name):
                made_at = datetime.strptime(match["time"], _TIME_FORMAT).replace(tzinfo=UTC)
                backups.append(Backup(made_at, match["occasion"], path))
        return backups

    def is_due(self, read_latest_edit: Callable[[], JournalEntry | None]) -> bool:
        """Return whether no backup was made within the hour, and the last may lack an edit.

        The latest edit is read only if that decides it, since a read may take a round trip.
        """
        backups = self._past_backups()
        if backups and now() - backups[0].made_at < _INTERVAL:
            return False
        latest = read_latest_edit()
        if latest is None:
            return False
        return not backups or latest.at >= backups[0].made_at.replace(microsecond=0)

    def back_up(self, database: Database, occasion: str = AUTOMATIC) -> None:
        """Copy the database to a new backup, then delete the old ones that are no longer kept.

        A damaged store is not backed up, so that it cannot push out the sound copies.
        """
        name = f"{now():{_TIME_FORMAT}} {occasion}.stagecard"
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=self.path) as scratch:
                unfinished = Path(scratch, name)
                _check_and_copy(database, unfinished)
                unfinished.replace(self.path / name)
            self._delete_old_backups()
        except OSError as error:
            if self.path.is_file():
                cause = "a file is in the folder's place"
            else:
                cause = describe_failure(error)
            when = "" if occasion == AUTOMATIC else f" {occasion}"
            raise StoreError(f"No backup could be made{when} in {self.path}: {cause}.") from error

    def _past_backups(self) -> list[Backup]:
        """Return the backups, newest first, less any that a wrong clock dated in the future."""
        return [backup for backup in self.list_backups() if backup.made_at <= now()]

    def _delete_old_backups(self) -> None:
        """Delete automatic backups, except the latest few and the first of each recent day in use.

        A backup from before a migration or a restore is never deleted. Those that are dated in the
        future are counted apart, so that they cannot push out the ones being made now.
        """
        automatic = [backup for backup in self.list_backups() if backup.occasion == AUTOMATIC]
        present = now()
        to_keep = _worth_keeping([backup for backup in automatic if backup.made_at <= present])
        to_keep += _worth_keeping([backup for backup in automatic if backup.made_at > present])
        for backup in automatic:
            if backup not in to_keep:
                backup.path.unlink(missing_ok=True)


def _worth_keeping(backups: list[Backup]) -> list[Backup]:
    """Return the latest few of these backups, and the first of each of their last days."""
    # They come newest first, so each day ends up with its earliest.
    first_by_day = {trade_day_of(backup.made_at): backup for backup in backups}
    return backups[:_LATEST_KEPT] + list(first_by_day.values())[:_DAYS_KEPT]


def _check_and_copy(database: Database, target: Path) -> None:
    """Copy the database to a new file, first checking it for damage if it is a file itself."""
    with database.reading(in_bulk=True) as source:
        if database.address.path:
            database.check_integrity(source)
        try:
            _copy_to_sqlite_file(source, target)
        except (sqlite3.Error, DBAPIError) as error:
            # As a database error, `reading` would report it as a failure to read the store.
            raise OSError(None, describe_failure(error)) from error


def _copy_to_sqlite_file(source: Connection, target: Path) -> None:
    if source.dialect.name == "sqlite":
        with closing(sqlite3.connect(target)) as copy:
            source.connection.backup(copy)
        return
    engine = engine_for(Address(target))
    try:
        with engine.begin() as connection:
            clone_database(source, connection)
    finally:
        engine.dispose()
