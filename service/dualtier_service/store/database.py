"""Connecting to the database.

Each statement commits by itself unless it is inside `transaction`. A worker uses no transaction, so one
that freezes holds no lock that would keep its job from the others.
"""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any

import sqlalchemy as sa

from dualtier_service.store import deadline

# The database is away, busy or read-only, and the same statement may work later.
UNAVAILABLE = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)

WAIT_SECONDS = 10  # for a lock, for a silent server, or for a free connection
_PRAGMAS = (
    "PRAGMA foreign_keys = ON",
    "PRAGMA synchronous = FULL",  # a job outlives a power cut
    "PRAGMA secure_delete = ON",  # what is deleted is overwritten
)
_BEGIN = {
    "sqlite": "BEGIN IMMEDIATE",  # it waits its turn for a write lock only if it asks for it at the start
    "postgresql": "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '30s'",
}
_BEGIN_READING = {
    "sqlite": "BEGIN",
    "postgresql": _BEGIN["postgresql"].replace("BEGIN", "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"),
}


class _Pool(sa.QueuePool):
    """Waits for a free connection in short spells, so that it can give up at a request's deadline."""

    def connect(self) -> sa.PoolProxiedConnection:
        until = time.monotonic() + min(WAIT_SECONDS, deadline.seconds_left())
        while True:
            try:
                return super().connect()
            except sa.exc.TimeoutError:
                if time.monotonic() > until:
                    raise


def connect(url: sa.URL, wait_seconds: float = WAIT_SECONDS) -> sa.Engine:
    on_sqlite = url.get_backend_name() == "sqlite"
    engine = sa.create_engine(
        url,
        isolation_level="AUTOCOMMIT",
        connect_args={"timeout": wait_seconds} if on_sqlite else {},
        pool_pre_ping=not on_sqlite,
        poolclass=_Pool,
        pool_size=10,
        max_overflow=0,
        pool_timeout=0.25,
        hide_parameters=True,  # they are customers' data, which must stay out of errors and so out of logs
    )
    if on_sqlite:
        sa.event.listen(engine, "connect", _set_pragmas)
        sa.event.listen(engine, "checkout", partial(_set_patience, wait_seconds))
    else:
        from dualtier_service.store import postgresql  # its driver is slow to load

        postgresql.configure(engine, wait_seconds)
    return engine


def _set_pragmas(connection: Any, _record: object) -> None:
    for statement in _PRAGMAS:
        connection.execute(statement)


def _set_patience(wait_seconds: float, connection: Any, _record: object, _proxy: object) -> None:
    connection.execute(f"PRAGMA busy_timeout = {1000 * deadline.patience(wait_seconds):.0f}").close()


def transaction(engine: sa.Engine) -> AbstractContextManager[sa.Connection]:
    """All of the statements take effect, or none."""
    return _begun(engine, _BEGIN[engine.name])


def one_view(engine: sa.Engine) -> AbstractContextManager[sa.Connection]:
    """All of the queries see the database as it was at the first. No writer waits for them."""
    return _begun(engine, _BEGIN_READING[engine.name])


@contextmanager
def _begun(engine: sa.Engine, begin: str) -> Iterator[sa.Connection]:
    with engine.connect() as connection:
        connection.exec_driver_sql(begin)
        try:
            yield connection
        except BaseException:
            connection.rollback()
            raise
        connection.exec_driver_sql("COMMIT")


def take_turns(connection: sa.Connection, purpose: str) -> None:
    """Wait until no other transaction has asked for the same. On SQLite, transactions take turns anyway."""
    if connection.dialect.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(f"dualtier: {purpose}"))))


def empty_log(engine: sa.Engine) -> None:
    """SQLite's write-ahead log holds earlier copies of deleted rows until it is emptied.

    Writers wait while this waits for readers, so it gives up soon on a long one, such as a backup.
    """
    if engine.name == "sqlite":
        with engine.connect() as connection:
            connection.exec_driver_sql("PRAGMA busy_timeout = 2000")  # until its next checkout
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").close()


def place(engine: sa.Engine) -> str:
    """Where the database is, without its password."""
    url = engine.url
    if engine.name == "sqlite":
        return str(url.database)
    host, port = url.query.get("host", url.host), url.query.get("port", url.port)
    return f"{host or ''}:{port or 5432}/{url.database or ''}"


def reason(error: Exception) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
