"""Connecting to the database.

Each statement commits by itself unless it is inside `transaction`. A worker uses no transaction, so one
that freezes holds no lock that would keep its job from the others.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

# The database is away or busy, and the same statement may work later.
UNAVAILABLE = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)

_ON_CONNECT = {
    "sqlite": [
        "PRAGMA foreign_keys = ON",
        "PRAGMA synchronous = FULL",  # a job outlives a power cut
        "PRAGMA secure_delete = ON",  # what is deleted is overwritten
    ],
    "postgresql": ["SET idle_in_transaction_session_timeout = '30s'"],
}
# Without these, a server that has vanished from the network is waited for for a quarter of an hour.
_LIBPQ = {"connect_timeout": 2, "tcp_user_timeout": 5000, "keepalives_idle": 2, "keepalives_interval": 1}


def connect(url: sa.URL) -> sa.Engine:
    backend = url.get_backend_name()
    arguments = {"timeout": 10} if backend == "sqlite" else _LIBPQ
    engine = sa.create_engine(
        url,
        isolation_level="AUTOCOMMIT",
        connect_args={name: value for name, value in arguments.items() if name not in url.query},
        pool_pre_ping=backend == "postgresql",
        pool_size=10,
        max_overflow=0,
        pool_timeout=10,
        hide_parameters=True,  # they are customers' data, which must stay out of errors and so out of logs
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        for statement in _ON_CONNECT[backend]:
            connection.execute(statement)

    return engine


@contextmanager
def transaction(engine: sa.Engine) -> Iterator[sa.Connection]:
    """All of the statements take effect, or none."""
    with engine.connect() as connection:
        # SQLite waits its turn for a write lock only if it asks for it at the start.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if engine.name == "sqlite" else "BEGIN")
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
    """SQLite's write-ahead log holds earlier copies of deleted rows until it is emptied."""
    if engine.name == "sqlite":
        with engine.connect() as connection:
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")


def place(engine: sa.Engine) -> str:
    """Where the database is, without its password."""
    url = engine.url
    return (
        str(url.database)
        if engine.name == "sqlite"
        else f"{url.host or ''}:{url.port or 5432}/{url.database or ''}"
    )


def reason(error: Exception) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
