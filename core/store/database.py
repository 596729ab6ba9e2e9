"""This module opens a store's database: it creates it, migrates it, or refuses it untouched."""

import sqlite3
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import Context
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import Column, Connection, MetaData, String, Table, inspect, select
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel

from core.model.errors import DamagedStoreError, StoreError
from core.store.address import Address
from core.store.batching import LastReadBatch, ReadBatch, SharedReads, StoreChangedError, WriteBatch
from core.store.engines import describe_failure, empty_sqlite_log, engine_for, is_damage
from core.store.recent_reads import RecentReads
from core.store.store_file import FileState, read_file_state
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE
from core.store.waiting import Waiter, wait_on_this_thread

T = TypeVar("T")
# This is the table as Alembic makes it, so that opening a current store need not import Alembic.
_VERSIONS = Table(VERSION_TABLE, MetaData(), Column("version_num", String(32), primary_key=True))
_MAX_BYTES_CHECKED_ON_OPENING = 16 * 1024 * 1024  # A larger file is checked when it is backed up.


class _ThreadState(threading.local):
    """This class holds what one thread is in the middle of."""

    connection: Connection | None = None
    takes_last_read = False
    checks_once = False
    checked_reads: RecentReads | None = None  # They were found current since `checks_once` began.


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
        self.waiter: Waiter = wait_on_this_thread
        self._engine = engine_for(address, self._wait_for_server)
        self._shared_reads = SharedReads()
        self._thread_state = _ThreadState()
        self._file_state: FileState | None = None  # It is None until the file is open.
        self._file_lock = threading.Lock()
        self._is_opening = True
        try:
            with self._reporting_failures("opened"):
                version = self._check_usable(may_be_empty)
                if version != SCHEMA_VERSION:
                    if version is not None:
                        before_migration(self)
                    self._create_or_migrate()
                self._is_opening = False
                self._follow_file()
        except StoreError:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()
        self._file_state = None

    def empty_log(self) -> None:
        """Move the edits in a file's write-ahead log into the file, unless that must wait.

        The file is then whole if it is moved, and no log is left to garble one put in its place.
        """
        path = self.address.file
        if path is None or self.open_connection is not None:
            return
        # The edits are as safe in the log, and the next read reports what is wrong.
        with suppress(StoreError, DBAPIError, sqlite3.Error, OSError):
            if Path(f"{path}-wal").stat().st_size:
                self._follow_file()
                with self._file_lock:
                    empty_sqlite_log(self._engine)
                    self._file_state = read_file_state(path, str(self.address))

    @property
    def open_connection(self) -> Connection | None:
        """Return the connection of this thread's transaction, or None if it is in none."""
        return self._thread_state.connection

    @contextmanager
    def reading(self, *, in_bulk: bool = False) -> Iterator[Connection]:
        """Yield a connection to read with. Nested reads share it, and so see the same moment.

        `in_bulk` is for reading whole tables, whose rows a server then sends a part at a time.
        """
        if self.open_connection is not None:
            yield self.open_connection
            return
        batch: ReadBatch | None = None
        if self._thread_state.takes_last_read and not in_bulk:
            batch = LastReadBatch(self._shared_reads)
        elif self.address.server and not in_bulk:
            batch = ReadBatch(self._shared_reads, holds_transaction=True)
        with self._transaction("read", batch=batch) as connection:
            yield connection

    def read_together(self, read: Callable[[], T]) -> T:
        """Call a function whose reads must see one moment, and return its result.

        On a server this takes one round trip, and one more for each query that is not a recent
        one. If someone writes between those, the function is called again, in a transaction.
        """
        state = self._thread_state
        if self.address.server and state.connection is None and not state.takes_last_read:
            batch = ReadBatch(
                self._shared_reads, holds_transaction=False, reads=state.checked_reads
            )
            state.checked_reads = None
            with suppress(StoreChangedError), self._transaction("read", batch=batch):
                result = read()
                if state.checks_once:
                    state.checked_reads = batch.reads
                return result
        with self.reading():
            return read()

    @contextmanager
    def as_last_read(self) -> Iterator[None]:
        """Answer the block's reads from a server's recent ones, without asking if they hold."""
        state = self._thread_state
        took_last_read = state.takes_last_read
        state.takes_last_read = self.address.server is not None
        try:
            yield
        finally:
            state.takes_last_read = took_last_read

    @contextmanager
    def checking_once(self) -> Iterator[None]:
        """Ask a server only once in the block whether the recent reads still hold.

        It is for reads that are checked again under the write lock.
        """
        state = self._thread_state
        was_checking_once = state.checks_once
        state.checks_once = True
        try:
            yield
        finally:
            state.checks_once = was_checking_once
            if not was_checking_once:
                state.checked_reads = None

    @contextmanager
    def writing(self, tables: Collection[str] = ()) -> Iterator[Connection]:
        """Yield a connection in a new transaction that holds the write lock from its first read.

        Given the names of all the `tables` that it changes, a server's statements are batched.
        """
        batch = None
        if self.address.server and tables:
            from core.store.postgresql import BEGIN_WRITING

            batch = WriteBatch(self._shared_reads, BEGIN_WRITING, tables)
        self._thread_state.checked_reads = None
        with self._transaction("written", writes=True, batch=batch) as connection:
            file_written = self._file_state
            yield connection
        if file_written and (path := self.address.file):
            with self._reporting_failures("written"):
                if read_file_state(path, str(self.address)).identity != file_written.identity:
                    raise StoreError(
                        f"The database {self.address} was replaced while this edit was being "
                        "saved, so the edit was not made."
                    )

    def check_integrity(self, connection: Connection) -> None:
        """Raise DamageError if SQLite's quick check finds a fault in the file."""
        verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar()
        if verdict != "ok":
            detail = str(verdict).splitlines()[-1]
            raise DamagedStoreError(f"The database {self.address} is damaged ({detail}).")

    def _wait_for_server(self, exchange: Callable[[], T]) -> T:
        """Have the waiter run an exchange, with what this thread is in the middle of set aside.

        A window's timer may read meanwhile, and must not join this transaction or its premises.
        """
        state = vars(self._thread_state)
        set_aside = dict(state)
        state.clear()
        try:
            return Context().run(self.waiter, exchange)
        finally:
            state.update(set_aside)

    @contextmanager
    def _reporting_failures(self, participle: str) -> Iterator[None]:
        """Turn a failure in the block into a StoreError: "... could not be `participle`"."""
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            self._shared_reads.forget()  # One of them may be what fails, each time it is repeated.
            cause = describe_failure(error, self.address)
            error_type = DamagedStoreError if is_damage(error) else StoreError
            message = f"The database {self.address} could not be {participle}: {cause}."
            raise error_type(message) from error

    @contextmanager
    def _transaction(self, participle: str, **options: Any) -> Iterator[Connection]:
        """Begin a transaction, and make it this thread's open connection until it ends.

        `participle` is for the message if it fails, and `options` are its execution options.
        """
        outer_connection = self.open_connection
        with self._reporting_failures(participle):
            self._follow_file()
        with (
            self._reporting_failures(participle),
            self._engine.connect() as connection,
            connection.execution_options(**options).begin(),
        ):
            self._thread_state.connection = connection
            try:
                yield connection
            finally:
                self._thread_state.connection = outer_connection

    def _follow_file(self) -> None:
        """Connect afresh if the file is not as it was left, or raise StoreError if it is unusable.

        A change of date alone is usually another window's doing, but may be a copy made over it.
        """
        path = self.address.file
        if path is None or self._is_opening:
            return
        with self._file_lock:
            known = self._file_state
            state = read_file_state(path, str(self.address))
            if known and state != known:
                self._engine.dispose()
                with self._engine.begin() as connection:
                    if self._schema_version(connection) != SCHEMA_VERSION:
                        raise StoreError(
                            f"The database {self.address} has been replaced by a file that is "
                            "empty or in an older format. Open it again."
                        )
                if state.identity != known.identity:
                    self.warning = (
                        "The database's file was replaced while it was open. The new one is now "
                        "in use, and may lack edits that were made before."
                    )
            self._file_state = state

    def _check_usable(self, may_be_empty: bool) -> str | None:
        """Raise StoreError if the database cannot be used. Return its version, or None if empty."""
        path = self.address.file
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
        with self._engine.begin() as connection:
            version = self._schema_version(connection)
            if version is None and not may_be_empty:
                raise DamagedStoreError(
                    f"The database {self.address} is damaged: its file is empty."
                )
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
                f"This database's encoding is {encoding}. Stagecard needs UTF8, to hold any "
                f"text. {UTF8_ADVICE}."
            )
            if is_new:
                raise StoreError(
                    f"No Stagecard database was made in {self.address}. {self.warning}"
                )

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
            raise StoreError(f"{self.address} is a database, but not one of Stagecard's.")
        if version > SCHEMA_VERSION:
            raise StoreError(
                f"{self.address} was written by a newer Stagecard (schema {version}; this one "
                f"reads up to {SCHEMA_VERSION}). Update Stagecard to open it."
            )
        return str(version)
