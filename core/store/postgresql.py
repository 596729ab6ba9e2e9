"""This module connects to PostgreSQL so that neither side waits long for the other."""

from collections.abc import Generator, Iterator, Sequence
from functools import partial
from selectors import EVENT_READ, DefaultSelector
from time import monotonic, time
from typing import Any, TypeVar, cast

import psycopg
from psycopg import errors
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import InvalidatePoolError

from core.store.batching import BEGIN_READING, StatementBatch
from core.store.recent_reads import Answer
from core.store.waiting import Waiter, wait_on_this_thread

T = TypeVar("T")

_WRITE_LOCK = 0x57A6ECA2D  # Any number will do, so long as every Stagecard uses the same.
# These timeouts are in seconds, and the first three must rise. The server drops a silent writer
# before those who wait for its lock give up, and they give up before they take the server for dead.
_SILENT_WRITER_TIMEOUT = 8
_LOCK_TIMEOUT = 10
_SILENT_SERVER_TIMEOUT = 12
# A ping, and then an attempt to connect to each of two addresses, fit in 15 seconds.
_PING_TIMEOUT = 3
_CONNECT_TIMEOUT = 5
_IDLE_SECONDS_BEFORE_PING = 30  # A firewall, or sleep, may end an idle connection without a word.

# The keepalives catch a connection that dies within a statement, when the session is not idle.
BEGIN_WRITING = (
    "BEGIN ISOLATION LEVEL READ COMMITTED",
    f"SET LOCAL idle_in_transaction_session_timeout = '{_SILENT_WRITER_TIMEOUT}s'",
    f"SET LOCAL tcp_user_timeout = '{_SILENT_WRITER_TIMEOUT}s'",
    "SET LOCAL tcp_keepalives_idle = 4",
    "SET LOCAL tcp_keepalives_interval = 2",
    "SET LOCAL tcp_keepalives_count = 2",
    f"SET LOCAL lock_timeout = '{_LOCK_TIMEOUT}s'",
    f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})",
)
UTF8_ADVICE = (
    "Ask the administrator for a database made with: CREATE DATABASE ... ENCODING 'UTF8' "
    "TEMPLATE template0"
)
_GRANTS = (
    'GRANT CONNECT ON DATABASE "{database}" TO "{role}"; '
    'GRANT USAGE, CREATE ON SCHEMA public TO "{role}"; '
    'GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO "{role}"'
)


class _SilentServerError(psycopg.OperationalError):
    """The server sent nothing for longer than the timeout."""


class _TimedConnection(psycopg.Connection[Any]):
    """This connection gives up on a silent server. libpq's own timeouts see only a dead link."""

    waiter: Waiter = staticmethod(wait_on_this_thread)
    silence_timeout: float = _SILENT_SERVER_TIMEOUT
    _last_used = 0.0  # It is by the wall clock, which runs on while the computer sleeps.

    def wait(self, gen: Generator[Any, Any, T], *args: Any, **kwargs: Any) -> T:
        """Run one exchange with the server, and close the connection if the server goes silent."""
        self._last_used = time()
        try:
            return self.waiter(partial(super().wait, self._with_timeout(gen), *args, **kwargs))
        except _SilentServerError:
            self.pgconn.finish()
            raise

    def may_be_lost(self) -> bool:
        """Return whether the connection has long been idle, or the server seems to have hung up."""
        if self.closed or abs(time() - self._last_used) > _IDLE_SECONDS_BEFORE_PING:
            return True
        with DefaultSelector() as selector:
            selector.register(self.fileno(), EVENT_READ)
            return bool(selector.select(timeout=0))

    def ping(self) -> None:
        """Raise OperationalError unless the server answers promptly."""
        self.silence_timeout = _PING_TIMEOUT
        self.execute("SELECT 1")
        self.silence_timeout = _SILENT_SERVER_TIMEOUT

    def _with_timeout(self, steps: Generator[Any, Any, T]) -> Generator[Any, Any, T]:
        """Relay psycopg's steps, and raise _SilentServerError if the socket stays idle too long.

        Each step yields what it waits for on the socket, and is sent what became ready, if any.
        """
        last_heard = monotonic()
        try:
            awaited = next(steps)
            while True:
                ready = yield awaited
                if ready:
                    last_heard = monotonic()
                elif monotonic() - last_heard > self.silence_timeout:
                    raise _SilentServerError
                awaited = steps.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result


class _BatchingConnection(_TimedConnection):
    """This connection hands a transaction's statements to its batch, if it has one."""

    batch: StatementBatch | None = None

    def cursor(self, *args: Any, **kwargs: Any) -> Any:
        return _BatchCursor(self, self.batch) if self.batch else super().cursor(*args, **kwargs)

    def commit(self) -> None:
        if self.batch:
            self.batch.commit(self.send)
        self.batch = None
        super().commit()

    def rollback(self) -> None:
        self.batch = None
        super().rollback()

    def send(self, statements: Sequence[str]) -> list[Answer]:
        """Send statements as one message, and return the answer to each."""
        with psycopg.ClientCursor(self) as cursor:
            cursor.execute(";\n".join(statements).encode())
            answers = []
            for _ in statements:
                description = cursor.description
                answers.append(Answer(description, cursor.fetchall() if description else ()))
                cursor.nextset()
        return answers


class _BatchCursor:
    """This is as much of a DB-API cursor as SQLAlchemy needs to read a batch's answers."""

    rowcount = -1  # A write is not sent at once, so this is never known.

    def __init__(self, connection: _BatchingConnection, batch: StatementBatch) -> None:
        self.connection = connection
        self.description: Sequence[Any] | None = None
        self._batch = batch
        self._rows: Iterator[tuple[Any, ...]] = iter(())

    def execute(self, query: str, parameters: Any = None) -> None:
        with psycopg.ClientCursor(self.connection) as cursor:
            statement = cursor.mogrify(query, parameters)
        answer = self._batch.execute(statement, self.connection.send)
        self.description = answer.description
        self._rows = iter(answer.rows)

    def executemany(self, query: str, parameter_sets: Sequence[Any]) -> None:
        for parameters in parameter_sets:
            self.execute(query, parameters)

    def fetchone(self) -> tuple[Any, ...] | None:
        return next(self._rows, None)

    def fetchall(self) -> list[tuple[Any, ...]]:
        return list(self._rows)

    def close(self) -> None:
        self._rows = iter(())


def engine_for(url: URL, waiter: Waiter) -> Engine:
    """Return an engine that locks for each write, and replaces a connection that was lost.

    A transaction begun with the execution option `batch` leaves it to that batch to begin and end.
    """
    # Taking the connection that was used last leaves the fewest that need a ping.
    engine = create_engine(url.set(drivername="postgresql+psycopg"), pool_use_lifo=True)

    @event.listens_for(engine, "do_connect")
    def connect(
        _dialect: Any, _record: Any, args: Any, options: dict[str, Any]
    ) -> _TimedConnection:
        # A client cursor sends a statement as one message, so the server is never left within one.
        required = {"client_encoding": "utf8", "cursor_factory": psycopg.ClientCursor}
        # With autocommit, psycopg sends no BEGIN of its own, which would take a round trip.
        options = {"connect_timeout": _CONNECT_TIMEOUT, **options, **required, "autocommit": True}
        connection = waiter(partial(_BatchingConnection.connect, *args, **options))
        connection.waiter = waiter
        return connection

    @event.listens_for(engine, "checkout")
    def ping(connection: _TimedConnection, *_: Any) -> None:
        try:
            if connection.may_be_lost():
                connection.ping()
        except psycopg.OperationalError as error:
            raise InvalidatePoolError from error  # The pool then makes a new connection.

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        options = connection.get_execution_options()
        if batch := options.get("batch"):
            cast(_BatchingConnection, connection.connection.driver_connection).batch = batch
        else:
            begin = ";".join(BEGIN_WRITING) if options.get("writes") else BEGIN_READING
            connection.exec_driver_sql(begin)

    return engine


def describe_failure(error: BaseException, url: URL) -> str:
    """Return the cause of a psycopg error as a clause for a message, with any advice."""
    first_line = str(error).partition("\n")[0]
    detail = first_line.rpartition("FATAL:")[2].strip()
    if isinstance(error, errors.LockNotAvailable):
        return "another program is writing to it; try again shortly"
    if isinstance(error, errors.UntranslatableCharacter):
        return f"its encoding lacks a character in this text. {UTF8_ADVICE}"
    if "must be owner" in detail:
        return f"an upgrade needs its tables' owner ({detail}). Have that role open it first"
    is_forbidden = isinstance(error, errors.InsufficientPrivilege | errors.InvalidSchemaName)
    if is_forbidden or "permission denied" in detail:
        grants = _GRANTS.format(database=url.database, role=url.username or "your role")
        return f"your role lacks a privilege ({detail}). Ask the administrator to run: {grants}"
    if isinstance(error, _SilentServerError | errors.ConnectionTimeout):
        return "the server is not answering"
    is_disconnected = isinstance(error, errors.IdleInTransactionSessionTimeout) or (
        type(error) is psycopg.OperationalError and "FATAL:" not in str(error)
    )
    return f"the server is not answering ({detail})" if is_disconnected else detail
