"""A job's name and summary, its bulky options, and the row that shows whether the database takes writes."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    # SQLite reaches a column by reading through those before it, so these go ahead of options and results.
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    with op.batch_alter_table(
        "jobs", recreate="always" if on_sqlite else "never", table_kwargs={"sqlite_autoincrement": True}
    ) as jobs:
        for column in (sa.Column[str]("name", sa.Text), sa.Column[str]("summary", sa.JSON)):
            jobs.add_column(column, insert_before="options" if on_sqlite else None)
    _summarise_stored_plans()
    op.create_table(
        "bulky_options",
        sa.Column("job_id", sa.String(36)),
        sa.Column("document", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("job_id", name="pk_bulky_options"),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_bulky_options_job_id", ondelete="CASCADE"),
    )
    write_check = op.create_table("write_check", sa.Column("written_at", sa.Double, nullable=False))
    op.bulk_insert(write_check, [{"written_at": 0}])


def _summarise_stored_plans() -> None:
    """One at a time, as results may not fit in memory together. They hold no `load_kept`."""
    connection = op.get_bind()
    jobs = sa.table(
        "jobs", *map(sa.column, ("number", "kind", "status", "result")), sa.column("summary", sa.JSON)
    )
    planned = (
        jobs.c.kind.in_(["optimize", "evaluate"]),
        jobs.c.status != "failed",
        jobs.c.result.is_not(None),
    )
    for number in connection.scalars(sa.select(jobs.c.number).where(*planned)).all():
        this_job = jobs.c.number == number
        plan = json.loads(connection.execute(sa.select(jobs.c.result).where(this_job)).scalar_one())
        profit, energy = plan["expected_profit"], sum(plan["demand"])
        summary = {
            "margin": profit / energy if profit is not None and energy else None,
            "load_kept": None,
            "bad_day_profit": plan["bad_day_profit"],
            "month_days": None,
        }
        connection.execute(jobs.update().where(this_job).values(summary=summary))
