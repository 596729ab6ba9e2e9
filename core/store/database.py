"""Opens a store's database: creates it, brings it up to date, or refuses it untouched."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    Column,
    Connection,
    Engine,
    MetaData,
    String,
    Table,
    create_engine,
    event,
    inspect,
    select,
)
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel

from core.model.errors import StoreError
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE

# As Alembic would make it, so that opening a store that is current need not import Alembic.
_versions = Table(VERSION_TABLE, MetaData(), Column("version_num", String(32), primary_key=True))


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._engine = _sqlite_engine(path)
        try:
            with self._reported("opened"):
                path.parent.mkdir(parents=True, exist_ok=True)
                self._prepare()
        except StoreError:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._reported("read"), self._engine.begin() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that holds the write lock from its first read."""
        engine = self._engine.execution_options(begin="BEGIN IMMEDIATE")
        with self._reported("written"), engine.begin() as connection:
            yield connection

    def _prepare(self) -> None:
        with self._engine.begin() as connection:
            version = self._version(connection)
        if version == SCHEMA_VERSION:
            return
        with closing(self._engine.raw_connection()) as raw:
            raw.cursor().execute("PRAGMA journal_mode = WAL")
        if version is not None:
            self._back_up(self.path.with_name(f"{self.path.name}.before-{SCHEMA_VERSION}"))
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
            raise StoreError(f"{self.path} is a database, but not a Stagecard store.")
        if version > SCHEMA_VERSION:
            raise StoreError(
                f"{self.path} was written by a newer Stagecard (schema {version}; this one reads "
                f"up to {SCHEMA_VERSION}). Update Stagecard to open it."
            )
        return str(version)

    def _back_up(self, target: Path) -> None:
        with (
            closing(sqlite3.connect(self.path)) as source,
            closing(sqlite3.connect(target)) as copy,
        ):
            source.backup(copy)

    @contextmanager
    def _reported(self, verb: str) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            cause = getattr(error, "orig", None) or getattr(error, "strerror", None) or error
            raise StoreError(f"The store {self.path} could not be {verb}: {cause}.") from error


def _sqlite_engine(path: Path) -> Engine:
    engine = create_engine(URL.create("sqlite", database=str(path)))

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # Left to itself, the driver would run reads and schema changes outside the transaction.
        connection.isolation_level = None
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql(connection.get_execution_options().get("begin", "BEGIN"))

    return engine
