"""Figures for monitoring. They come from the database, so every process reports the same."""

from dataclasses import dataclass

import sqlalchemy as sa

from dualtier_service.store.owned import Query
from dualtier_service.store.schema import Now, jobs, tallies

# Stored tallies refer to these by their place, so a change to them needs a migration.
BUCKET_SECONDS = (0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3600)


@dataclass(frozen=True)
class Tally:
    """Ended jobs of one kind and status, whose last attempts' durations fall in one bucket."""

    kind: str
    status: str
    bucket: int
    jobs: int
    seconds: float


@dataclass(frozen=True)
class Backlog:
    jobs: int
    oldest_seconds: float


def tally_of(which: sa.ColumnElement[bool]) -> Query:
    seconds = sa.func.coalesce(jobs.c.finished_at - jobs.c.started_at, 0)
    bucket = sa.case(
        *((seconds <= most, place) for place, most in enumerate(BUCKET_SECONDS)), else_=len(BUCKET_SECONDS)
    )
    each = (
        sa.select(jobs.c.kind, jobs.c.status, bucket.label("bucket"), seconds.label("seconds"))
        .where(which)
        .subquery()
    )
    groups = (each.c.kind, each.c.status, each.c.bucket)
    return sa.select(*groups, sa.func.count(), sa.func.sum(each.c.seconds)).group_by(*groups)


def all_ended(engine: sa.Engine) -> list[Tally]:
    """Kept and deleted alike, in one statement, so that a job that is being deleted counts once."""
    with engine.connect() as connection:
        query = sa.union_all(tally_of(jobs.c.finished_at.is_not(None)), tallies.select())
        return [Tally(*row) for row in connection.execute(query)]


def backlog(engine: sa.Engine, status: str) -> Backlog:
    age = sa.func.coalesce(Now() - sa.func.min(jobs.c.created_at), 0)
    with engine.connect() as connection:
        return Backlog(
            *connection.execute(sa.select(sa.func.count(), age).where(jobs.c.status == status)).one()
        )
