"""This module connects to PostgreSQL so that neither side waits long for the other."""

from collections.abc import Generator
from time import monotonic
from typing import Any, TypeVar

import psycopg
from psycopg import errors
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import InvalidatePoolError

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

# The keepalives catch a connection that dies within a statement, when the session is not idle.
_BEGIN_WRITING = f"""
    SET LOCAL idle_in_transaction_session_timeout = '{_SILENT_WRITER_TIMEOUT}s';
    SET LOCAL tcp_user_timeout = '{_SILENT_WRITER_TIMEOUT}s';
    SET LOCAL tcp_keepalives_idle = 4;
    SET LOCAL tcp_keepalives_interval = 2;
    SET LOCAL tcp_keepalives_count = 2;
    SET LOCAL lock_timeout = '{_LOCK_TIMEOUT}s';
    SELECT pg_advisory_xact_lock({_WRITE_LOCK})
"""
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

    silence_timeout: float = _SILENT_SERVER_TIMEOUT

    def wait(self, gen: Generator[Any, Any, T], *args: Any, **kwargs: Any) -> T:
        """Run one exchange with the server, and close the connection if the server goes silent."""
        try:
            return super().wait(self._with_timeout(gen), *args, **kwargs)
        except _SilentServerError:
            self.pgconn.finish()
            raise

    def ping(self) -> None:
        """Raise OperationalError unless the server answers promptly."""
        self.silence_timeout = _PING_TIMEOUT
        self.autocommit = True
        self.execute("SELECT 1")
        self.silence_timeout = _SILENT_SERVER_TIMEOUT
        self.autocommit = False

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


def engine_for(url: URL) -> Engine:
    """Return an engine that pings a connection before use, and locks for each write."""
    engine = create_engine(url.set(drivername="postgresql+psycopg"))

    @event.listens_for(engine, "do_connect")
    def connect(
        _dialect: Any, _record: Any, args: Any, options: dict[str, Any]
    ) -> _TimedConnection:
        # A client cursor sends a statement as one message, so the server is never left within one.
        required = {"client_encoding": "utf8", "cursor_factory": psycopg.ClientCursor}
        return _TimedConnection.connect(
            *args, **{"connect_timeout": _CONNECT_TIMEOUT, **options, **required}
        )

    @event.listens_for(engine, "checkout")
    def ping(connection: _TimedConnection, *_: Any) -> None:
        try:
            connection.ping()
        except psycopg.OperationalError as error:
            raise InvalidatePoolError from error  # The pool then makes a new connection.

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql(
            _BEGIN_WRITING if writes else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        )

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
