"""Connects to a store of either kind, and puts its failures into words."""

import sqlite3
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from core.model.errors import StoreError
from core.store.address import Address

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
        return _sqlite(Path(str(address.file)))
    try:
        from core.store import postgresql
    except ImportError as error:
        raise StoreError(
            "A PostgreSQL store needs the postgres extra. In Stagecard's folder, run: "
            "pip install '.[postgres]'"
        ) from error
    return postgresql.engine_for(address.server.set(password=address.password))


def cause_of(error: BaseException, address: Address | None = None) -> str:
    error = _original(error)
    if address and address.server and not isinstance(error, OSError | sqlite3.Error):
        from core.store import postgresql

        return postgresql.cause_of(error, address.server)
    return (
        _SQLITE_CAUSES.get(_sqlite_name(error))
        or getattr(error, "strerror", None)
        or str(error).partition("\n")[0]
    )


def is_damage(error: BaseException) -> bool:
    return _sqlite_name(_original(error)) in ("SQLITE_CORRUPT", "SQLITE_NOTADB")


def _original(error: BaseException) -> BaseException:
    return getattr(error, "orig", None) or error


def _sqlite_name(error: BaseException) -> str:
    return "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])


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
        connection.execute("PRAGMA temp_store = MEMORY")  # or each large insert writes a file too

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine
