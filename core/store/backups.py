"""A store's backups: each a whole store in one file, named for when and why it was made."""

import re
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from core.model.errors import StoreError
from core.model.trade_day import day_of, now
from core.store.address import Address
from core.store.copying import clone
from core.store.database import Database
from core.store.engines import cause_of, engine_for

ROUTINE = "automatic"
_STAMP = "%Y%m%d-%H%M%S-%f"
_NAME = re.compile(r"(\d{8}-\d{6}-\d{6}) (.+)\.stagecard")
_EVERY, _LATEST_KEPT, _DAYS_KEPT = timedelta(hours=1), 5, 10


class Backup(NamedTuple):
    made: datetime
    occasion: str
    path: Path


@dataclass(frozen=True, slots=True)
class Backups:
    folder: Path

    def listed(self) -> list[Backup]:
        """Newest first."""
        named = (
            (_NAME.fullmatch(path.name), path)
            for path in sorted(self.folder.glob("*"), reverse=True)
        )
        return [
            Backup(datetime.strptime(found[1], _STAMP).replace(tzinfo=UTC), found[2], path)
            for found, path in named
            if found
        ]

    def are_older_than(self, last_edit: datetime) -> bool:
        """Whether there is an edit that none of them has, and the latest is an hour old."""
        made = next((each.made for each in self.listed()), None)
        return made is None or (last_edit >= made.replace(microsecond=0) and now() - made >= _EVERY)

    def make(self, database: Database, occasion: str = ROUTINE) -> None:
        """A damaged store is not backed up, so that it cannot push out the sound copies."""
        name = f"{now():{_STAMP}} {occasion}.stagecard"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=self.folder) as scratch:
                _copy(database, draft := Path(scratch, name))
                draft.replace(self.folder / name)
            self._rotate()
        except OSError as error:
            cause = "a file is in the folder's place" if self.folder.is_file() else cause_of(error)
            when = "" if occasion == ROUTINE else f" {occasion}"
            raise StoreError(f"No backup could be made{when} in {self.folder}: {cause}.") from error

    def _rotate(self) -> None:
        """Keeps the latest few, the first of each recent day in use, and any before a migration."""
        routine = [each for each in self.listed() if each.occasion == ROUTINE]
        first_of_day = {day_of(each.made): each for each in routine}
        kept = {*routine[:_LATEST_KEPT], *[*first_of_day.values()][:_DAYS_KEPT]}
        for each in set(routine) - kept:
            each.path.unlink(missing_ok=True)


def _copy(database: Database, target: Path) -> None:
    with database.reading() as source:
        if database.address.path:
            database.check_sound(source)
        try:
            _copy_rows(source, target)
        except (sqlite3.Error, DBAPIError) as error:  # or it would pass for a failure to read
            raise OSError(None, cause_of(error)) from error


def _copy_rows(source: Connection, target: Path) -> None:
    if source.dialect.name == "sqlite":
        with closing(sqlite3.connect(target)) as copy:
            source.connection.backup(copy)
        return
    engine = engine_for(Address(target))
    try:
        with engine.begin() as connection:
            clone(source, connection)
    finally:
        engine.dispose()
