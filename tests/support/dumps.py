"""A database as an earlier version left it, from a dump of SQLite."""

import sqlite3
from contextlib import closing

import sqlalchemy as sa
from alembic import command
from alembic.config import Config


def restore(dump, deployment):
    """Put it in place of the deployment's database, and return the rows of its jobs."""
    deployment.data_dir.mkdir()
    with closing(sqlite3.connect(deployment.data_dir / "dualtier.sqlite")) as source:
        source.row_factory = sqlite3.Row
        source.executescript(dump.read_text(encoding="utf-8"))
        if deployment.engine.name == "postgresql":
            with deployment.engine.connect() as connection:
                _copy(source, connection)
        return source.execute("SELECT * FROM jobs ORDER BY number").fetchall()


def _copy(source, connection):
    connection.exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "dualtier_migrations:")
    command.upgrade(config, source.execute("SELECT version_num FROM alembic_version").fetchone()[0])
    connection.exec_driver_sql("DELETE FROM tenants")
    (tables := sa.MetaData()).reflect(connection, only=lambda name, _: name != "alembic_version")
    for table in tables.sorted_tables:
        for row in source.execute(f"SELECT * FROM {table.name}"):
            values = tuple(
                value if isinstance(value, bytes | None) else str(value) for value in row
            )  # PostgreSQL casts text
            columns, places = ", ".join(row.keys()), ", ".join(["%s"] * len(row))
            connection.exec_driver_sql(f"INSERT INTO {table.name} ({columns}) VALUES ({places})", values)
        if "number" in table.c:
            sequence = sa.func.pg_get_serial_sequence(table.name, "number")
            connection.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.number))))
