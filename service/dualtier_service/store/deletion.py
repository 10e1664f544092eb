"""Deleting jobs, for their owner or because they are old."""

from collections.abc import Sequence

import sqlalchemy as sa

from dualtier_service.store.database import empty_log, take_turns, transaction
from dualtier_service.store.schema import Now, jobs, scenarios, tallies
from dualtier_service.store.statistics import Tally, tally_of

_AT_ONCE = 200  # so that no other writer waits long


def expire_jobs(engine: sa.Engine, days: float) -> None:
    """Delete some of those that ended so long ago and owe no callback."""
    with engine.connect() as connection:
        now = connection.execute(sa.select(Now())).scalar_one()  # a number can use the index
        old = (jobs.c.finished_at < now - days * 86400, jobs.c.callback_due_at.is_(None))
        job_ids = connection.scalars(sa.select(jobs.c.id).where(*old).limit(_AT_ONCE)).all()
    if job_ids:
        delete_jobs(engine, job_ids)


def delete_jobs(engine: sa.Engine, job_ids: Sequence[str]) -> None:
    """Delete ended jobs, and the scenarios that came with a job and now have none."""
    these = jobs.c.id.in_(job_ids)
    with transaction(engine) as connection:
        take_turns(connection, "deleting")
        theirs = sa.select(scenarios.c.id).where(
            scenarios.c.id.in_(sa.select(jobs.c.scenario_id).where(these)), scenarios.c.sent_with_job
        )
        locked = connection.scalars(theirs.with_for_update()).all()  # against a job that is being added
        tally_and_delete(connection, these)
        unused = ~sa.exists().where(jobs.c.scenario_id == scenarios.c.id)
        connection.execute(scenarios.delete().where(scenarios.c.id.in_(locked), unused))
    empty_log(engine)


def tally_and_delete(connection: sa.Connection, these: sa.ColumnElement[bool]) -> None:
    take_turns(connection, "deleting")
    for row in connection.execute(tally_of(these)).all():
        _keep(connection, Tally(*row))
    connection.execute(jobs.delete().where(these))


def _keep(connection: sa.Connection, tally: Tally) -> None:
    same = (tallies.c.kind == tally.kind, tallies.c.status == tally.status, tallies.c.bucket == tally.bucket)
    more = {"jobs": tallies.c.jobs + tally.jobs, "seconds": tallies.c.seconds + tally.seconds}
    if not connection.execute(tallies.update().where(*same).values(more)).rowcount:
        connection.execute(tallies.insert().values(vars(tally)))
