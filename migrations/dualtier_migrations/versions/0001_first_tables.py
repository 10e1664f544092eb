"""Tenants and their keys, scenarios, jobs, tallies and workers."""

from base64 import b64encode
from secrets import token_bytes

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    _create_tenants()
    _create_owned(
        "scenarios",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("sent_with_job", sa.Boolean, nullable=False),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
    )
    _create_jobs()
    op.create_table(
        "tallies",
        sa.Column("kind", sa.String(20)),
        sa.Column("status", sa.String(20)),
        sa.Column("bucket", sa.Integer, autoincrement=False),
        sa.Column("jobs", sa.BigInteger, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("kind", "status", "bucket", name="pk_tallies"),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.String(36)),
        sa.Column("expires_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_workers"),
    )


def _create_tenants() -> None:
    tenants = op.create_table(
        "tenants",
        sa.Column("name", sa.String(64)),
        sa.Column("callback_secret", sa.Text, nullable=False),
        sa.Column("last_served_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_tenants"),
    )
    secret = f"whsec_{b64encode(token_bytes(32)).decode()}"
    op.bulk_insert(tenants, [{"name": "local", "callback_secret": secret, "last_served_at": 0}])
    op.create_table(
        "keys",
        sa.Column("id", sa.String(36)),
        sa.Column("tenant", sa.String(64), nullable=False),
        sa.Column("digest", sa.String(64), nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("revoked_at", sa.Double),
        sa.PrimaryKeyConstraint("id", name="pk_keys"),
        sa.UniqueConstraint("digest", name="uq_keys_digest"),
        sa.ForeignKeyConstraint(["tenant"], ["tenants.name"], name="fk_keys_tenant"),
    )


def _create_jobs() -> None:
    _create_owned(
        "jobs",
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("scenario_id", sa.String(36), nullable=False),
        sa.Column("status", sa.String(20), nullable=False),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("best_objective", sa.Double),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("cancel_requested", sa.Boolean, nullable=False),
        sa.Column("lease", sa.String(36)),
        sa.Column("lease_expires_at", sa.Double),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.Column("callback_url", sa.Text),
        sa.Column("callback_status", sa.String(20)),
        sa.Column("callback_attempts", sa.Integer, nullable=False),
        sa.Column("callback_due_at", sa.Double),
        sa.Column("options", sa.JSON, nullable=False),
        sa.Column("error", sa.JSON),
        sa.Column("result", sa.Text),
        sa.ForeignKeyConstraint(["scenario_id"], ["scenarios.id"], name="fk_jobs_scenario_id"),
    )
    op.create_index("ix_jobs_status", "jobs", ["status", "number"])
    op.create_index("ix_jobs_tenant_status", "jobs", ["tenant", "status", "number"])
    op.create_index("ix_jobs_finished_at", "jobs", ["finished_at"])
    op.create_index("ix_jobs_callback_due_at", "jobs", ["callback_due_at"])
    op.create_index("ix_jobs_scenario", "jobs", ["scenario_id", "tenant", "number"])
    op.create_index("ix_jobs_scenario_status", "jobs", ["scenario_id", "tenant", "status", "number"])


def _create_owned(table: str, *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        table,
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite")),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("tenant", sa.String(64), nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("idempotency_key", sa.String(255)),
        sa.Column("request_digest", sa.String(64)),
        *columns,
        sa.PrimaryKeyConstraint("number", name=f"pk_{table}"),
        sa.UniqueConstraint("id", name=f"uq_{table}_id"),
        sa.UniqueConstraint("idempotency_key", "tenant", name=f"uq_{table}_idempotency_key"),
        sa.ForeignKeyConstraint(["tenant"], ["tenants.name"], name=f"fk_{table}_tenant"),
        sqlite_autoincrement=True,
    )
    op.create_index(f"ix_{table}_tenant", table, ["tenant", "number"])
