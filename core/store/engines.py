"""What differs between SQLite and PostgreSQL: connecting, locking, and the words for a failure."""

import sqlite3
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from core.model.errors import StoreError
from core.store.address import Address

_WRITE_LOCK = 0x57A6ECA2D  # any number, so long as every Stagecard uses it
_SECONDS_TO_WAIT = 10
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


def engine_for(address: Address) -> Engine:
    """A transaction begun with the option `writes` holds the one write lock from the start."""
    if address.server is None:
        return _sqlite(Path(str(address.path)))
    return _postgresql(address.server.set(password=address.password))


def cause_of(error: BaseException) -> str:
    error = getattr(error, "orig", None) or error
    name = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
    return (
        _SQLITE_CAUSES.get(name)
        or getattr(error, "strerror", None)
        or str(error).partition("\n")[0]
    )


def _sqlite(path: Path) -> Engine:
    url = URL.create("sqlite", database=str(path))
    engine = create_engine(url, connect_args={"timeout": _SECONDS_TO_WAIT})

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # Left to itself, the driver would run reads and schema changes outside the transaction.
        connection.isolation_level = None
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA cache_size = -32000")  # kB; less makes a large import spill

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def _postgresql(url: URL) -> Engine:
    try:
        engine = create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            connect_args={"connect_timeout": _SECONDS_TO_WAIT},
        )
    except ImportError as error:
        raise StoreError(
            "A PostgreSQL store needs the postgres extra. In Stagecard's folder, run: "
            "pip install '.[postgres]'"
        ) from error

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        if connection.get_execution_options().get("writes"):
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_SECONDS_TO_WAIT}s'")
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        else:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")

    return engine
