"""Jobs, as their callers see them."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from dualtier_service.errors import Conflict, NotFound
from dualtier_service.records import Job, Kind, Page
from dualtier_service.store.database import transaction
from dualtier_service.store.paging import newest_first
from dualtier_service.store.scenarios import NewScenario
from dualtier_service.store.schema import Now, has_id, jobs, new_id, scenarios

_RECORDS = sa.select(
    jobs.c.number, scenarios.c.warnings, *(column for column in jobs.c if column.name in Job.model_fields)
).join_from(jobs, scenarios)


@dataclass(frozen=True)
class Jobs:
    engine: sa.Engine

    def add(self, kind: Kind, scenario: NewScenario | str, options: dict[str, Any]) -> Job:
        """Queue a job on a stored scenario's id, or on a new scenario, which is stored with it."""
        try:
            with transaction(self.engine) as connection:
                scenario_id = scenario if isinstance(scenario, str) else scenario.insert(connection)
                row = {
                    "id": (job_id := new_id()),
                    "kind": kind,
                    "scenario_id": scenario_id,
                    "options": options,
                }
                connection.execute(jobs.insert().values(created_at=Now()), row)
                return _read(connection, job_id)
        except sa.exc.IntegrityError:  # it was deleted after the job was checked against it
            raise NotFound("scenario", scenario_id) from None

    def get(self, job_id: str) -> Job:
        with self.engine.connect() as connection:
            return _read(connection, job_id)

    def page(self, cursor: int | None, limit: int) -> Page[Job]:
        return newest_first(self.engine, _RECORDS, Job, cursor, limit)

    def result(self, job_id: str) -> str:
        """As JSON, exactly as its worker wrote it."""
        with self.engine.connect() as connection:
            job = _read(connection, job_id)
            if not job.ended:
                raise Conflict("result_not_ready", f"The job is {job.status}. Poll it until it ends.")
            if job.error:
                raise Conflict("job_failed", f"The job failed with {job.error.code}: {job.error.message}")
            result: str | None = connection.scalar(sa.select(jobs.c.result).where(jobs.c.id == job.id))
        if result is None:
            raise Conflict("job_cancelled", "The job was cancelled before it had a plan. Submit it again.")
        return result

    def cancel(self, job_id: str) -> Job:
        """A queued job ends at once, and a running one when its worker sees the flag."""
        queued = jobs.c.status == "queued"
        with self.engine.connect() as connection:
            connection.execute(
                jobs.update()
                .where(has_id(jobs, job_id), jobs.c.status.in_(["queued", "running"]))
                .values(
                    cancel_requested=True,
                    status=sa.case((queued, "cancelled"), else_=jobs.c.status),
                    finished_at=sa.case((queued, Now())),
                )
            )
            return _read(connection, job_id)


def ended_among(engine: sa.Engine, job_ids: set[str]) -> set[str]:
    unfinished = sa.select(jobs.c.id).where(jobs.c.id.in_(job_ids), jobs.c.finished_at.is_(None))
    with engine.connect() as connection:
        return job_ids - set(connection.scalars(unfinished))


def _read(connection: sa.Connection, job_id: str) -> Job:
    row = connection.execute(_RECORDS.where(has_id(jobs, job_id))).mappings().first()
    if row is None:
        raise NotFound("job", job_id)
    return Job.model_validate(row)
