"""Deleting old jobs, for an operator who has asked for that."""

import sqlalchemy as sa

from dualtier_service.store.database import take_turns, transaction
from dualtier_service.store.schema import Now, jobs, scenarios, tallies
from dualtier_service.store.statistics import Tally, tally_of

_AT_ONCE = 200  # so that no other writer waits long


def expire_jobs(engine: sa.Engine, days: float) -> None:
    """Of those that ended so long ago and owe no callback, with the scenarios that only they needed."""
    with engine.connect() as connection:
        cutoff = (
            connection.execute(sa.select(Now())).scalar_one() - days * 86400
        )  # a number can use the index
        old = sa.select(jobs.c.id).where(jobs.c.finished_at < cutoff, jobs.c.callback_due_at.is_(None))
        if not (job_ids := connection.scalars(old.limit(_AT_ONCE)).all()):
            return
    expired = jobs.c.id.in_(job_ids)
    with transaction(engine) as connection:
        take_turns(connection, "expiry")
        for row in connection.execute(tally_of(expired)).all():
            _keep(connection, Tally(*row))
        used = connection.scalars(sa.select(jobs.c.scenario_id).where(expired)).all()
        connection.execute(jobs.delete().where(expired))
        unused = ~sa.exists().where(jobs.c.scenario_id == scenarios.c.id)
        connection.execute(
            scenarios.delete().where(scenarios.c.id.in_(used), scenarios.c.sent_with_job, unused)
        )


def _keep(connection: sa.Connection, tally: Tally) -> None:
    same = (tallies.c.kind == tally.kind, tallies.c.status == tally.status, tallies.c.bucket == tally.bucket)
    more = {"jobs": tallies.c.jobs + tally.jobs, "seconds": tallies.c.seconds + tally.seconds}
    if not connection.execute(tallies.update().where(*same).values(more)).rowcount:
        connection.execute(tallies.insert().values(vars(tally)))
