"""Jobs, as their workers see them. Every change of status is one atomic update.

A worker writes to a job only under the lease that it got by claiming it. Once the sweeper has taken that
lease away, whatever the worker still sends matches no row.
"""

from dataclasses import dataclass
from typing import Any, Literal

import sqlalchemy as sa

from dualtier import Plan
from dualtier.documents.messages import _
from dualtier.documents.results import Result
from dualtier_service.kinds import KindName
from dualtier_service.records import JobError, Summary
from dualtier_service.settings import Settings
from dualtier_service.store.schema import Now, bulky_options, jobs, new_id, scenarios, tenants

_NO_LEASE = {"lease": None, "lease_expires_at": None}
_QUEUED = jobs.c.status == "queued"
_ANY_QUEUED = sa.select(sa.exists().where(_QUEUED))

# The turn is that of the tenant with the fewest jobs running, and among those, the one served longest ago.
_ITS_OWN = jobs.c.tenant == tenants.c.name
_ITS_OLDEST = sa.select(jobs.c.id).where(_ITS_OWN, _QUEUED).order_by(jobs.c.number).limit(1).scalar_subquery()
_ITS_RUNNING = sa.select(sa.func.count()).where(_ITS_OWN, jobs.c.status == "running").scalar_subquery()
_NEXT = (
    sa.select(_ITS_OLDEST, tenants.c.name)
    .where(_ITS_OLDEST.is_not(None))
    .order_by(_ITS_RUNNING, tenants.c.last_served_at)
    .limit(1)
)


@dataclass(frozen=True)
class Claim:
    job_id: str
    lease: str
    attempt: int
    kind: KindName
    scenario: str | None  # as JSON
    book_id: str | None
    book_version: int
    options: dict[str, Any]
    bulky_options: str | None  # as JSON

    @property
    def held(self) -> sa.ColumnElement[bool]:
        return (jobs.c.id == self.job_id) & (jobs.c.lease == self.lease)


@dataclass(frozen=True)
class Leases:
    engine: sa.Engine
    settings: Settings

    def claim_next(self) -> Claim | None:
        """Start the job whose turn it is, if any is queued."""
        work = sa.select(
            jobs.c.id,
            jobs.c.lease,
            jobs.c.attempts,
            jobs.c.kind,
            scenarios.c.document,
            jobs.c.book_id,
            jobs.c.book_version,
            jobs.c.options,
            bulky_options.c.document,
        ).select_from(jobs.outerjoin(scenarios).outerjoin(bulky_options))
        with self.engine.connect() as connection:
            while connection.scalar(_ANY_QUEUED) and (turn := connection.execute(_NEXT).first()):
                job_id, tenant = turn
                connection.execute(
                    tenants.update().where(tenants.c.name == tenant).values(last_served_at=Now())
                )
                lease, this_job = new_id(), jobs.c.id == job_id
                start = {"status": "running", "attempts": jobs.c.attempts + 1, "started_at": Now()}
                claim = jobs.update().where(this_job, _QUEUED)
                connection.execute(claim.values(**start, lease=lease, lease_expires_at=self._expiry))
                if won := connection.execute(work.where(this_job, jobs.c.lease == lease)).first():
                    return Claim(*won)  # or else another worker was quicker
        return None

    def renew(
        self, claim: Claim, progress: float, best: Result | None
    ) -> Literal["held", "cancelled", "lost"]:
        furthest = sa.case((jobs.c.progress < progress, progress), else_=jobs.c.progress)
        self._change(jobs.update().where(claim.held).values(lease_expires_at=self._expiry, progress=furthest))
        self._keep_if_better(claim, best)
        with self.engine.connect() as connection:
            cancelled = connection.scalar(sa.select(jobs.c.cancel_requested).where(claim.held))
        return "lost" if cancelled is None else "cancelled" if cancelled else "held"

    def succeed(self, claim: Claim, result: Result) -> bool:
        """False if the lease was lost. So it is with the other ways to end an attempt."""
        return bool(self._change(_end(claim.held, "succeeded", progress=1, **_as_result(result))))

    def fail(self, claim: Claim, error: JobError) -> bool:
        return bool(self._change(_fail(claim.held, error)))

    def stop(self, claim: Claim, best: Result | None) -> bool:
        """End the job if it was cancelled, or else hand it back, which does not count as an attempt."""
        self._keep_if_better(claim, best)
        attempts = sa.case((jobs.c.cancel_requested, jobs.c.attempts), else_=jobs.c.attempts - 1)
        return bool(self._change(_release(claim.held).values(attempts=attempts)))

    def sweep(self, as_of: float | None = None) -> int:
        """Take back the jobs whose leases had run out by then, or have by now. Returns how many."""
        expired = (jobs.c.status == "running") & (jobs.c.lease_expires_at < (as_of or Now()))
        with self.engine.connect() as connection:
            if not connection.scalar(sa.select(sa.exists().where(expired))):
                return 0
        most = self.settings.max_attempts
        hopeless = (jobs.c.attempts >= most) & ~jobs.c.cancel_requested
        error = JobError(
            code="worker_lost",
            message=_(
                "The job's worker died or hung on each of {count} attempts. It may need more "
                "memory or time than workers have: ask the operator to look at their logs.",
                count=most,
            ),
        )
        failed = self._change(_fail(expired & hopeless, error))
        return failed + self._change(_release(expired & ~hopeless))

    def count_overdue(self, seconds: float, most: int) -> int:
        """How many queued jobs were accepted longer ago than this, counting no further than `most`."""
        overdue = sa.select(jobs.c.number).where(_QUEUED, jobs.c.created_at < Now() - seconds).limit(most)
        with self.engine.connect() as connection:
            return connection.execute(sa.select(sa.func.count()).select_from(overdue.subquery())).scalar_one()

    @property
    def _expiry(self) -> sa.ColumnElement[float]:
        return Now() + self.settings.lease_seconds

    def _keep_if_better(self, claim: Claim, result: Result | None) -> None:
        """An earlier attempt may have come further than this one has yet."""
        if result:
            kept = _as_result(result)
            beaten = jobs.c.best_objective.is_(None) | (
                jobs.c.best_objective <= (kept["best_objective"] or 0)
            )
            self._change(jobs.update().where(claim.held, beaten).values(kept))

    def _change(self, update: sa.Update) -> int:
        with self.engine.connect() as connection:
            return connection.execute(update).rowcount


def _end(which: sa.ColumnElement[bool], status: str, **outcome: Any) -> sa.Update:
    return jobs.update().where(which).values(status=status, finished_at=Now(), **_NO_LEASE, **outcome)


def _fail(which: sa.ColumnElement[bool], error: JobError) -> sa.Update:
    return _end(which, "failed", error=error.model_dump(), summary=None)


def _release(which: sa.ColumnElement[bool]) -> sa.Update:
    status = sa.case((jobs.c.cancel_requested, "cancelled"), else_="queued")
    finished_at = sa.case((jobs.c.cancel_requested, Now()))
    return jobs.update().where(which).values(status=status, finished_at=finished_at, **_NO_LEASE)


def _as_result(result: Result) -> dict[str, Any]:
    figures = {name: getattr(result, name, None) for name in Summary.model_fields}
    return {
        "result": result.model_dump_json(),
        "best_objective": result.objective if isinstance(result, Plan) else None,
        "summary": figures if hasattr(result, "margin") else None,
    }
