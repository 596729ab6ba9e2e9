"""A link to a PostgreSQL server, on which neither side waits long for the other."""

from collections.abc import Generator
from time import monotonic
from typing import Any, TypeVar

import psycopg
from psycopg import errors
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import InvalidatePoolError

T = TypeVar("T")

_WRITE_LOCK = 0x57A6ECA2D  # any number, so long as every Stagecard uses it
# Seconds. The server drops a silent writer before those who wait for its lock give up, and they
# hear of that before they take the server for silent. A ping and two addresses fit in 15.
_SERVER_PATIENCE, _LOCK_WAIT, _PATIENCE = 8, 10, 12
_PING, _CONNECTING = 3, 5

# The keepalives catch a link that dies within a statement, when the session is not idle.
_BEGIN_WRITING = f"""
    SET LOCAL idle_in_transaction_session_timeout = '{_SERVER_PATIENCE}s';
    SET LOCAL tcp_user_timeout = '{_SERVER_PATIENCE}s';
    SET LOCAL tcp_keepalives_idle = 4;
    SET LOCAL tcp_keepalives_interval = 2;
    SET LOCAL tcp_keepalives_count = 2;
    SET LOCAL lock_timeout = '{_LOCK_WAIT}s';
    SELECT pg_advisory_xact_lock({_WRITE_LOCK})
"""
NEEDS_UTF8 = (
    "Ask the administrator for a database made with: CREATE DATABASE ... ENCODING 'UTF8' "
    "TEMPLATE template0"
)
_GRANTS = (
    'GRANT CONNECT ON DATABASE "{database}" TO "{role}"; '
    'GRANT USAGE, CREATE ON SCHEMA public TO "{role}"; '
    'GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO "{role}"'
)


class _SilenceError(psycopg.OperationalError):
    pass


class _Link(psycopg.Connection[Any]):
    """Gives up on a silent server. libpq's own timeouts see only a link that is wholly dead."""

    patience: float = _PATIENCE

    def wait(self, gen: Generator[Any, Any, T], *args: Any, **kwargs: Any) -> T:
        try:
            return super().wait(self._watched(gen), *args, **kwargs)
        except _SilenceError:
            self.pgconn.finish()
            raise

    def ping(self) -> None:
        self.patience, self.autocommit = _PING, True
        self.execute("SELECT 1")
        self.patience, self.autocommit = _PATIENCE, False

    def _watched(self, steps: Generator[Any, Any, T]) -> Generator[Any, Any, T]:
        heard = monotonic()
        try:
            awaited = next(steps)
            while True:
                if ready := (yield awaited):
                    heard = monotonic()
                elif monotonic() - heard > self.patience:
                    raise _SilenceError
                awaited = steps.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result


def engine_for(url: URL) -> Engine:
    engine = create_engine(url.set(drivername="postgresql+psycopg"))

    @event.listens_for(engine, "do_connect")
    def connect(_dialect: Any, _record: Any, args: Any, options: dict[str, Any]) -> _Link:
        # A client cursor sends a statement as one message, so the server is never left within one.
        fixed = {"client_encoding": "utf8", "cursor_factory": psycopg.ClientCursor}
        return _Link.connect(*args, **{"connect_timeout": _CONNECTING, **options, **fixed})

    @event.listens_for(engine, "checkout")
    def check(link: _Link, *_: Any) -> None:
        try:
            link.ping()
        except psycopg.OperationalError as error:
            raise InvalidatePoolError from error  # the pool then makes a new link

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql(
            _BEGIN_WRITING if writes else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        )

    return engine


def cause_of(error: BaseException, url: URL) -> str:
    words = str(error).partition("\n")[0].rpartition("FATAL:")[2].strip()
    if isinstance(error, errors.LockNotAvailable):
        return "another program is writing to it; try again shortly"
    if isinstance(error, errors.UntranslatableCharacter):
        return f"its encoding lacks a character in this text. {NEEDS_UTF8}"
    if "must be owner" in words:
        return f"an upgrade needs its tables' owner ({words}). Have that role open it first"
    is_forbidden = isinstance(error, errors.InsufficientPrivilege | errors.InvalidSchemaName)
    if is_forbidden or "permission denied" in words:
        grants = _GRANTS.format(database=url.database, role=url.username or "your role")
        return f"your role lacks a privilege ({words}). Ask the administrator to run: {grants}"
    if isinstance(error, _SilenceError | errors.ConnectionTimeout):
        return "the server is not answering"
    is_cut = isinstance(error, errors.IdleInTransactionSessionTimeout) or (
        type(error) is psycopg.OperationalError and "FATAL:" not in str(error)
    )
    return f"the server is not answering ({words})" if is_cut else words
