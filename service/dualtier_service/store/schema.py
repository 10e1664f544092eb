"""The tables. Times are seconds since 1970 by the database's clock, so that hosts need not agree on one."""

from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
    }
)

_Id = sa.String(36)
_Tenant = sa.String(64)
_Digest = sa.String(64)  # SHA-256
_Number = sa.BigInteger().with_variant(sa.Integer(), "sqlite")  # the order of arrival

LOCAL = "local"  # the tenant of all that is stored while the service is open

tenants = sa.Table(
    "tenants",
    metadata,
    sa.Column("name", _Tenant, primary_key=True),
    sa.Column("callback_secret", sa.Text, nullable=False),
    sa.Column("last_served_at", sa.Double, nullable=False, default=0),
)

keys = sa.Table(
    "keys",
    metadata,
    sa.Column("id", _Id, primary_key=True),
    sa.Column("tenant", _Tenant, sa.ForeignKey(tenants.c.name), nullable=False),
    sa.Column("digest", _Digest, nullable=False, unique=True),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("revoked_at", sa.Double),
)


def _owned(table: str) -> list[sa.schema.SchemaItem]:
    """The columns of what a tenant creates with a POST."""
    return [
        sa.Column("number", _Number, primary_key=True),
        sa.Column("id", _Id, nullable=False, unique=True),
        sa.Column("tenant", _Tenant, sa.ForeignKey(tenants.c.name), nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("idempotency_key", sa.String(255)),
        sa.Column("request_digest", _Digest),
        sa.UniqueConstraint("idempotency_key", "tenant"),
        sa.Index(f"ix_{table}_tenant", "tenant", "number"),
    ]


scenarios = sa.Table(
    "scenarios",
    metadata,
    *_owned("scenarios"),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("sent_with_job", sa.Boolean, nullable=False),  # if so, it is deleted with its last job
    sa.Column("warnings", sa.JSON, nullable=False),
    sa.Column("document", sa.Text, nullable=False),
    sqlite_autoincrement=True,
)

books = sa.Table(
    "books",
    metadata,
    *_owned("books"),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("changed_at", sa.Double, nullable=False),
    sa.Column("periods", sa.Integer, nullable=False),
    sa.Column("readings", sa.BigInteger, nullable=False),
    sa.Column("bands", sa.JSON, nullable=False),  # of each period, if its file named them
    sqlite_autoincrement=True,
)


def _versioned(table: str, *keys: sa.Column[str]) -> list[sa.schema.SchemaItem]:
    """The columns of a row that is part of a book from one version, and up to but not in another."""
    return [
        sa.Column("book_id", _Id, sa.ForeignKey(books.c.id, ondelete="CASCADE"), primary_key=True),
        *keys,
        sa.Column("since", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("until", sa.Integer),
        sa.Index(f"ix_{table}_until", "until"),
    ]


book_documents = sa.Table(
    "book_documents",
    metadata,
    *_versioned("book_documents"),
    sa.Column("document", sa.Text, nullable=False),  # JSON of all but the series
)

book_days = sa.Table(
    "book_days",
    metadata,
    *_versioned(
        "book_days",
        sa.Column("series", sa.String(20), primary_key=True),
        sa.Column("date", sa.String(10), primary_key=True),
    ),
    sa.Column("ids", sa.Text, nullable=False),  # a JSON list of the customers, or [""]
    sa.Column("readings", sa.LargeBinary, nullable=False),  # [ids][periods] of little-endian doubles
)

jobs = sa.Table(
    "jobs",
    metadata,
    *_owned("jobs"),
    sa.Column("kind", sa.String(20), nullable=False),
    sa.Column("scenario_id", _Id, sa.ForeignKey(scenarios.c.id)),  # or else it has a book
    sa.Column("status", sa.String(20), nullable=False, default="queued"),
    sa.Column("progress", sa.Double, nullable=False, default=0),
    sa.Column("best_objective", sa.Double),
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("cancel_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("lease", _Id),  # known only to the attempt that holds it
    sa.Column("lease_expires_at", sa.Double),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("callback_url", sa.Text),
    sa.Column("callback_status", sa.String(20)),
    sa.Column("callback_attempts", sa.Integer, nullable=False, default=0),
    sa.Column("callback_due_at", sa.Double),  # null unless it is pending
    sa.Column("name", sa.Text),
    sa.Column("summary", sa.JSON(none_as_null=True)),
    sa.Column("book_id", _Id, sa.ForeignKey(books.c.id)),
    sa.Column("book_version", sa.Integer),
    # The large ones come last, since SQLite reaches a column by reading through those before it.
    sa.Column("options", sa.JSON, nullable=False),
    sa.Column("error", sa.JSON(none_as_null=True)),
    sa.Column("result", sa.Text),  # until the job ends, its best plan so far
    sa.Index("ix_jobs_status", "status", "number"),
    sa.Index("ix_jobs_tenant_status", "tenant", "status", "number"),
    sa.Index("ix_jobs_finished_at", "finished_at"),
    sa.Index("ix_jobs_callback_due_at", "callback_due_at"),
    sa.Index("ix_jobs_scenario", "scenario_id", "tenant", "number"),
    sa.Index("ix_jobs_scenario_status", "scenario_id", "tenant", "status", "number"),
    sa.Index("ix_jobs_book", "book_id", "tenant", "number"),
    sqlite_autoincrement=True,
)

# Apart from the job's row, which is read on every poll and written on every renewal of its lease.
bulky_options = sa.Table(
    "bulky_options",
    metadata,
    sa.Column("job_id", _Id, sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("document", sa.Text, nullable=False),
)

# What is left of deleted jobs, so that the metrics' counters never fall.
tallies = sa.Table(
    "tallies",
    metadata,
    sa.Column("kind", sa.String(20), primary_key=True),
    sa.Column("status", sa.String(20), primary_key=True),
    sa.Column("bucket", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("jobs", sa.BigInteger, nullable=False),
    sa.Column("seconds", sa.Double, nullable=False),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("id", _Id, primary_key=True),
    sa.Column("expires_at", sa.Double, nullable=False),
)

# One row, which is written to find out whether the database takes writes.
write_check = sa.Table("write_check", metadata, sa.Column("written_at", sa.Double, nullable=False))


def new_id() -> str:
    return str(uuid4())


def is_id(column: sa.Column[str], given: str) -> sa.ColumnElement[bool]:
    """Text that is no id matches nothing, and never reaches a database that might refuse it."""
    try:
        return column == str(UUID(given))
    except ValueError:
        return sa.false()


class Now(FunctionElement[float]):
    type = sa.Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _now_on_sqlite(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400)"


@compiles(Now, "postgresql")
def _now_on_postgresql(*_: Any, **__: Any) -> str:
    return "date_part('epoch', clock_timestamp())"
