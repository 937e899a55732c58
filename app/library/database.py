"""Connections to PostgreSQL, and its failures as our own errors."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, LiteralString, cast

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from sqlalchemy import Connection, Engine, create_engine, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from app.errors import CannotStart, StorageFull, Unavailable
from app.library.tables import SCHEMA_VERSION

_CONNECTION_DEFAULTS = {"connect_timeout": "5", "tcp_user_timeout": "15000", "application_name": "motionsearch"}
_WRITE_PATIENCE_SECONDS = 30
_RAISE_REVISION = text(
    "UPDATE library SET revision = revision + 1 RETURNING revision, (SELECT version_num FROM alembic_version)"
)
_LIBRARY_HELD = "A long write, such as a restore, holds the library. Try again shortly."


class Database:
    def __init__(self, url: str) -> None:
        self.conninfo = _conninfo(url)
        self._writing = threading.Lock()  # writers wait here, where they hold no connection
        self.engine = self._engine(pool_pre_ping=True)
        self._autocommit = self._engine(isolation_level="AUTOCOMMIT", pool_reset_on_return=None)

    def _engine(self, **options: Any) -> Engine:
        return create_engine(
            "postgresql+psycopg://",
            creator=lambda: psycopg.connect(self.conninfo),
            pool_size=8,
            max_overflow=12,
            pool_timeout=10,
            pool_use_lifo=True,
            hide_parameters=True,
            **options,
        )

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        with _translated(), self.engine.begin() as connection:
            yield connection

    @contextmanager
    def frozen(self) -> Iterator[Connection]:
        """A connection that sees the database as it was at its first query."""
        with _translated(), self.engine.connect() as connection:
            yield connection.execution_options(isolation_level="REPEATABLE READ")

    @contextmanager
    def write(self) -> Iterator[tuple[Connection, int]]:
        """A transaction that changes what searches see, and its revision. Such transactions run one at a time."""
        if not self._writing.acquire(timeout=_WRITE_PATIENCE_SECONDS):
            raise Unavailable(_LIBRARY_HELD)
        try:
            with self.transaction() as connection:
                connection.execute(text(f"SET LOCAL lock_timeout = '{_WRITE_PATIENCE_SECONDS}s'"))
                yield connection, _if_schema_is_ours(*connection.execute(_RAISE_REVISION).one())
        finally:
            self._writing.release()

    def fetch(self, query: LiteralString, parameters: Sequence[Any] = ()) -> list[Any]:
        """One read with the least overhead. After a restart of the database, it connects again."""
        with _translated():
            try:
                return self._fetch(query, parameters)
            except psycopg.OperationalError:
                self._autocommit.dispose()
                return self._fetch(query, parameters)

    def _fetch(self, query: LiteralString, parameters: Sequence[Any]) -> list[Any]:
        pooled = self._autocommit.raw_connection()
        try:
            return _binary_rows(pooled.driver_connection, query, parameters)
        except psycopg.OperationalError:
            pooled.invalidate()
            raise
        finally:
            pooled.close()

    def revision(self) -> int:
        return _if_schema_is_ours(*self.fetch("SELECT revision, version_num FROM library, alembic_version")[0])

    def close(self) -> None:
        self.engine.dispose()
        self._autocommit.dispose()


class Within:
    """Offers `fetch` inside one transaction."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def fetch(self, query: LiteralString, parameters: Sequence[Any] = ()) -> list[Any]:
        with _translated():
            return _binary_rows(self._connection.connection.driver_connection, query, parameters)


Reader = Database | Within


def _if_schema_is_ours(revision: int, schema_version: str) -> int:
    if schema_version != SCHEMA_VERSION:
        raise Unavailable(
            f"A newer release has moved the database to schema {schema_version}. Upgrade this server too.",
            code="server_outdated",
        )
    return revision


def _binary_rows(connection: Any, query: LiteralString, parameters: Sequence[Any]) -> list[Any]:
    """The binary protocol spares large arrays a trip through hexadecimal text."""
    return cast(psycopg.Connection[Any], connection).execute(query, parameters or None, binary=True).fetchall()


def _conninfo(url: str) -> str:
    try:
        given = conninfo_to_dict(url.replace("postgresql+psycopg://", "postgresql://", 1))
    except psycopg.ProgrammingError:
        raise CannotStart("The database URL is not valid. Write it as postgresql://user:password@host/name.") from None
    return make_conninfo("", **{**_CONNECTION_DEFAULTS, **given})


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except PoolTimeout as error:
        raise Unavailable("Every database connection is busy. Try again shortly.") from error
    except (DBAPIError, psycopg.Error) as error:
        cause = error.orig if isinstance(error, DBAPIError) else error
        if isinstance(cause, psycopg.errors.DiskFull) or "No space left on device" in str(cause):
            raise StorageFull(
                "The database's disk is full, so nothing was changed. Free some space, then try again."
            ) from cause
        if isinstance(cause, psycopg.errors.LockNotAvailable):
            raise Unavailable(_LIBRARY_HELD) from cause
        if isinstance(cause, psycopg.OperationalError | psycopg.InterfaceError | psycopg.errors.ReadOnlySqlTransaction):
            raise Unavailable(
                "The database is not answering. Try again shortly: the server reconnects by itself.",
                code="database_unavailable",
            ) from cause
        raise
