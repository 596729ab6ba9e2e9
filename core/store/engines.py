"""This module connects to a SQLite or PostgreSQL store, and puts its failures into words."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from core.model.errors import StoreError
from core.store.address import Address
from core.store.waiting import Waiter, wait_on_this_thread

_LOCK_WAIT_SECONDS = 10
_READ_ONLY = "the file or its folder is read-only, or is not there"
_DAMAGED = "it is damaged"
_SQLITE_CAUSES = {
    "SQLITE_FULL": "the disk is full",
    "SQLITE_IOERR": "the disk is full or failing",
    "SQLITE_READONLY": _READ_ONLY,
    "SQLITE_CANTOPEN": _READ_ONLY,
    "SQLITE_BUSY": "another program is writing to it; try again shortly",
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_NOTADB": "it is not a database, or it is damaged",
}


def engine_for(address: Address, waiter: Waiter = wait_on_this_thread) -> Engine:
    """Return an engine for the store.

    A transaction begun with the execution option `writes` holds the one write lock from the start.
    """
    if address.server is None:
        return _sqlite_engine(Path(str(address.file)))
    try:
        from core.store import postgresql
    except ImportError as error:
        raise StoreError(
            "A PostgreSQL database needs the postgres extra. In Stagecard's folder, run: pip "
            "install '.[postgres]'"
        ) from error
    return postgresql.engine_for(address.server.set(password=address.password), waiter)


def empty_sqlite_log(engine: Engine) -> None:
    """Checkpoint a file's write-ahead log, without waiting for anyone who is using it."""
    with closing(engine.raw_connection()) as connection:
        cursor = connection.cursor()
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {_LOCK_WAIT_SECONDS * 1000}")
            cursor.close()


def describe_failure(error: BaseException, address: Address | None = None) -> str:
    """Return the cause of a database or file error, as a clause for a message.

    A PostgreSQL error is put into plain words only if its server's `address` is given.
    """
    error = _driver_error(error)
    if address and address.server and not isinstance(error, OSError | sqlite3.Error):
        from core.store import postgresql

        return postgresql.describe_failure(error, address.server)
    return (
        _SQLITE_CAUSES.get(_sqlite_error_name(error))
        or getattr(error, "strerror", None)
        or str(error).partition("\n")[0]
    )


def is_damage(error: BaseException) -> bool:
    """Return whether the error says that a SQLite file is corrupt, or is no database at all."""
    return _sqlite_error_name(_driver_error(error)) in ("SQLITE_CORRUPT", "SQLITE_NOTADB")


def _driver_error(error: BaseException) -> BaseException:
    """Return the driver's own error if SQLAlchemy has wrapped it, or else the error itself."""
    return getattr(error, "orig", None) or error


def _sqlite_error_name(error: BaseException) -> str:
    """Return the primary name, such as SQLITE_IOERR for SQLITE_IOERR_WRITE, or else ""."""
    words = getattr(error, "sqlite_errorname", "").split("_")
    return "_".join(words[:2])


def _sqlite_engine(path: Path) -> Engine:
    url = URL.create("sqlite", database=str(path))
    engine = create_engine(url, connect_args={"timeout": _LOCK_WAIT_SECONDS})

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # Left to itself, the driver would run reads and schema changes outside the transaction.
        connection.isolation_level = None
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA cache_size = -32000")  # With fewer kB, a large import spills.
        connection.execute("PRAGMA temp_store = MEMORY")  # Or a large insert writes a file too.

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine
