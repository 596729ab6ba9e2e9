"""Opens a store's database: creates it, brings it up to date, or refuses it untouched."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from sqlalchemy import Column, Connection, Engine, MetaData, String, Table, inspect, select
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel

from core.model.errors import DamageError, StoreError
from core.store.address import Address
from core.store.engines import cause_of, engine_for, is_damage
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE

# As Alembic would make it, so that opening a store that is current need not import Alembic.
_versions = Table(VERSION_TABLE, MetaData(), Column("version_num", String(32), primary_key=True))
_CHECKED_ON_OPENING = 16 << 20  # bytes; a larger file is checked when it is backed up


class Database:
    def __init__(
        self,
        address: Address,
        before_migration: Callable[["Database"], object] = lambda _: None,
        *,
        may_be_empty: bool = True,
    ) -> None:
        self.address, self.warning = address, ""
        self._engine, self._open = engine_for(address), threading.local()
        self._writer = self._engine.execution_options(writes=True)
        try:
            with self.reported("opened"):
                self._prepare(before_migration, may_be_empty)
        except StoreError:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()

    @property
    def open_connection(self) -> Connection | None:
        """This thread's, while it is in a transaction."""
        return getattr(self._open, "connection", None)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Reads nested within this one share its transaction, and so see the same moment."""
        if (shared := self.open_connection) is not None:
            yield shared
            return
        with self.reported("read"), self._shared(self._engine) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that holds the write lock from its first read."""
        with self.reported("written"), self._shared(self._writer) as connection:
            yield connection

    @contextmanager
    def reported(self, verb: str) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            cause = cause_of(error, self.address)
            kind = DamageError if is_damage(error) else StoreError
            raise kind(f"The store {self.address} could not be {verb}: {cause}.") from error

    def check_sound(self, connection: Connection) -> None:
        if (verdict := connection.exec_driver_sql("PRAGMA quick_check(1)").scalar()) != "ok":
            detail = str(verdict).splitlines()[-1]
            raise DamageError(f"The store {self.address} is damaged ({detail}).")

    @contextmanager
    def _shared(self, engine: Engine) -> Iterator[Connection]:
        outer = self.open_connection
        with engine.begin() as self._open.connection:
            try:
                yield self._open.connection
            finally:
                self._open.connection = outer

    def _check_encoding(self, connection: Connection, is_new: bool) -> None:
        """A store that is already in another encoding must still open, to be copied out."""
        from core.store.postgresql import NEEDS_UTF8

        if (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
            self.warning = (
                f"This database's encoding is {encoding}. A store needs UTF8, to hold any text. "
                f"{NEEDS_UTF8}."
            )
            if is_new:
                raise StoreError(f"No store was made in {self.address}. {self.warning}")

    def _prepare(
        self, before_migration: Callable[["Database"], object], may_be_empty: bool
    ) -> None:
        if path := self.address.file:
            path.parent.mkdir(parents=True, exist_ok=True)
        with self._engine.begin() as connection:
            version = self._version(connection)
            if version is None and not may_be_empty:
                raise DamageError(f"The store {self.address} is damaged: its file is empty.")
            if path is None:
                self._check_encoding(connection, is_new=version is None)
            elif version and path.stat().st_size <= _CHECKED_ON_OPENING:
                self.check_sound(connection)
        if version == SCHEMA_VERSION:
            return
        if version is not None:
            before_migration(self)
        if path:
            with closing(self._engine.raw_connection()) as raw:
                raw.cursor().execute("PRAGMA journal_mode = WAL")
        with self.writing() as connection:
            version = self._version(connection)  # another program may have got there first
            if version is None:
                SQLModel.metadata.create_all(connection)
                _versions.create(connection)
                connection.execute(_versions.insert().values(version_num=SCHEMA_VERSION))
            elif version != SCHEMA_VERSION:
                from core.store.migrations import upgrade

                upgrade(connection)

    def _version(self, connection: Connection) -> str | None:
        """The schema version, or None for a database with nothing in it."""
        tables = inspect(connection).get_table_names()
        if not tables:
            return None
        version = connection.scalar(select(_versions)) if VERSION_TABLE in tables else None
        if version is None:
            raise StoreError(f"{self.address} is a database, but not a Stagecard store.")
        if version > SCHEMA_VERSION:
            raise StoreError(
                f"{self.address} was written by a newer Stagecard (schema {version}; this one "
                f"reads up to {SCHEMA_VERSION}). Update Stagecard to open it."
            )
        return str(version)
