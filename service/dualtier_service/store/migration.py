"""Bringing a database to this version's tables."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from dualtier import __version__
from dualtier_service.errors import CannotStart
from dualtier_service.store.database import connect, place, reason, take_turns, transaction


def open_database(url: sa.URL) -> sa.Engine:
    """SQLite is migrated now. A shared database is migrated when its operator says so."""
    engine = connect(url)
    if engine.name == "sqlite":
        migrate(engine)
    else:
        _require_current(engine)
    return engine


def migrate(engine: sa.Engine) -> str:
    """Upgrade in one transaction, under a lock, so that it is safe to run twice or twice at once.

    Returns the revision reached.
    """
    config = _config()
    with _explained(engine):
        if engine.name == "sqlite":
            _prepare_file(engine)
            _drop_free_pages(engine)
        with transaction(engine) as connection:
            _require_unicode(connection)
            take_turns(connection, "migrating")
            _revision(connection)
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
            return str(_revision(connection))


def _require_current(engine: sa.Engine) -> None:
    with _explained(engine), engine.connect() as connection:
        _require_unicode(connection)
        if _revision(connection) != ScriptDirectory.from_config(_config()).get_current_head():
            raise CannotStart(
                f"The database at {place(engine)} does not have the tables of dualtier {__version__}. "
                "Run `dualtier migrate` first."
            )


def _require_unicode(connection: sa.Connection) -> None:
    if connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar_one()
        if encoding != "UTF8":
            raise CannotStart(
                f"The database at {place(connection.engine)} has the encoding {encoding}, but names in any "
                "language need UTF8. Make one with `createdb --encoding UTF8 --template template0 NAME`, "
                "and move any data there with pg_dump."
            )


@contextmanager
def _explained(engine: sa.Engine) -> Iterator[None]:
    try:
        yield
    except (sa.exc.DBAPIError, OSError) as error:
        raise CannotStart(f"Cannot use the database at {place(engine)}: {reason(error)}") from None


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", "dualtier_migrations:")
    return config


def _revision(connection: sa.Connection) -> str | None:
    revision = MigrationContext.configure(connection).get_current_revision()
    known = {script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()}
    if revision and revision not in known:
        raise CannotStart(
            f"The database is at revision {revision}, which is newer than dualtier {__version__} knows. "
            "Upgrade dualtier. Nothing was changed."
        )
    return revision


def _drop_free_pages(engine: sa.Engine) -> None:
    """Revision 0001 left copies of rows in free space, where they would outlive their job's deletion."""
    with engine.connect() as connection:
        if _revision(connection) == "0001":
            connection.exec_driver_sql("VACUUM")


def _prepare_file(engine: sa.Engine) -> None:
    """Write-ahead logging lets polls read while a worker writes."""
    Path(str(engine.url.database)).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    deadline = time.monotonic() + 10
    while True:  # SQLite does not wait for the lock that this change needs
        try:
            with engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except sa.exc.OperationalError as error:
            if "locked" not in reason(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
