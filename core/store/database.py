"""This module opens a store's database: it creates it, migrates it, or refuses it untouched."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from sqlalchemy import Column, Connection, Engine, MetaData, String, Table, inspect, select
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel

from core.model.errors import DamagedStoreError, StoreError
from core.store.address import Address
from core.store.engines import describe_failure, engine_for, is_damage
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE

# This is the table as Alembic makes it, so that opening a current store need not import Alembic.
_VERSIONS = Table(VERSION_TABLE, MetaData(), Column("version_num", String(32), primary_key=True))
_MAX_BYTES_CHECKED_ON_OPENING = 16 * 1024 * 1024  # A larger file is checked when it is backed up.


class Database:
    """A database gives out transactions on a store that is at the current schema version."""

    def __init__(
        self,
        address: Address,
        before_migration: Callable[["Database"], object] = lambda _: None,
        *,
        may_be_empty: bool = True,
    ) -> None:
        """Open the database, and create or migrate its tables if need be.

        One with no tables becomes a new store if `may_be_empty`, and otherwise counts as damaged.
        """
        self.address = address
        self.warning = ""
        self._engine = engine_for(address)
        self._writing_engine = self._engine.execution_options(writes=True)
        self._thread_state = threading.local()
        try:
            with self._reporting_failures("opened"):
                version = self._check_usable(may_be_empty)
                if version != SCHEMA_VERSION:
                    if version is not None:
                        before_migration(self)
                    self._create_or_migrate()
        except StoreError:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()

    @property
    def open_connection(self) -> Connection | None:
        """Return the connection of this thread's transaction, or None if it is in none."""
        return getattr(self._thread_state, "connection", None)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Yield a connection to read with. Nested reads share it, and so see the same moment."""
        if self.open_connection is not None:
            yield self.open_connection
            return
        with self._reporting_failures("read"), self._transaction(self._engine) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Yield a connection in a new transaction that holds the write lock from its first read."""
        with (
            self._reporting_failures("written"),
            self._transaction(self._writing_engine) as connection,
        ):
            yield connection

    def check_integrity(self, connection: Connection) -> None:
        """Raise DamageError if SQLite's quick check finds a fault in the file."""
        verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar()
        if verdict != "ok":
            detail = str(verdict).splitlines()[-1]
            raise DamagedStoreError(f"The store {self.address} is damaged ({detail}).")

    @contextmanager
    def _reporting_failures(self, participle: str) -> Iterator[None]:
        """Turn a failure in the block into a StoreError: "... could not be `participle`"."""
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            cause = describe_failure(error, self.address)
            error_type = DamagedStoreError if is_damage(error) else StoreError
            message = f"The store {self.address} could not be {participle}: {cause}."
            raise error_type(message) from error

    @contextmanager
    def _transaction(self, engine: Engine) -> Iterator[Connection]:
        """Begin a transaction, and make it this thread's open connection until it ends."""
        outer_connection = self.open_connection
        with engine.begin() as connection:
            self._thread_state.connection = connection
            try:
                yield connection
            finally:
                self._thread_state.connection = outer_connection

    def _check_usable(self, may_be_empty: bool) -> str | None:
        """Raise StoreError if the database cannot be used. Return its version, or None if empty."""
        path = self.address.file
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
        with self._engine.begin() as connection:
            version = self._schema_version(connection)
            if version is None and not may_be_empty:
                raise DamagedStoreError(f"The store {self.address} is damaged: its file is empty.")
            if path is None:
                self._check_encoding(connection, is_new=version is None)
            elif version and path.stat().st_size <= _MAX_BYTES_CHECKED_ON_OPENING:
                self.check_integrity(connection)
        return version

    def _check_encoding(self, connection: Connection, is_new: bool) -> None:
        """Refuse to make a store in a PostgreSQL database that is not UTF8, and warn of an old one.

        A store that is already in another encoding must still open, to be copied out.
        """
        from core.store.postgresql import UTF8_ADVICE

        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding != "UTF8":
            self.warning = (
                f"This database's encoding is {encoding}. A store needs UTF8, to hold any text. "
                f"{UTF8_ADVICE}."
            )
            if is_new:
                raise StoreError(f"No store was made in {self.address}. {self.warning}")

    def _create_or_migrate(self) -> None:
        if self.address.file:
            with closing(self._engine.raw_connection()) as raw_connection:
                raw_connection.cursor().execute("PRAGMA journal_mode = WAL")
        with self.writing() as connection:
            version = self._schema_version(connection)  # Another program may have got there first.
            if version is None:
                SQLModel.metadata.create_all(connection)
                _VERSIONS.create(connection)
                connection.execute(_VERSIONS.insert().values(version_num=SCHEMA_VERSION))
            elif version != SCHEMA_VERSION:
                from core.store.migrations import upgrade

                upgrade(connection)

    def _schema_version(self, connection: Connection) -> str | None:
        """Return the schema version, or None for a database with no tables.

        It raises StoreError for another program's database, or for a newer Stagecard's.
        """
        tables = inspect(connection).get_table_names()
        if not tables:
            return None
        version = connection.scalar(select(_VERSIONS)) if VERSION_TABLE in tables else None
        if version is None:
            raise StoreError(f"{self.address} is a database, but not a Stagecard store.")
        if version > SCHEMA_VERSION:
            raise StoreError(
                f"{self.address} was written by a newer Stagecard (schema {version}; this one "
                f"reads up to {SCHEMA_VERSION}). Update Stagecard to open it."
            )
        return str(version)
