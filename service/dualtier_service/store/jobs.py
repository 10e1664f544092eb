"""Jobs, as their callers see them."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from dualtier.documents.messages import _, sentences
from dualtier.kinds import BOOK, KINDS
from dualtier_service.errors import Refused, not_found
from dualtier_service.kinds import KindName
from dualtier_service.records import AnyJob, BookJob, Job, Page, Status
from dualtier_service.settings import setting_name
from dualtier_service.store.books import Books
from dualtier_service.store.database import take_turns, transaction
from dualtier_service.store.deletion import delete_jobs
from dualtier_service.store.owned import Owned, Query, Retry
from dualtier_service.store.scenarios import NewScenario, Scenarios
from dualtier_service.store.schema import Now, books, bulky_options, is_id, jobs, scenarios

_SHOWN = (Job.model_fields.keys() | BookJob.model_fields.keys()) - {"options"}
_RECORDS = sa.select(
    jobs.c.number,
    scenarios.c.warnings,
    scenarios.c.name.label("scenario_name"),
    books.c.name.label("book_name"),
    *(column for column in jobs.c if column.name in _SHOWN),
).select_from(jobs.outerjoin(scenarios).outerjoin(books))
_WITH_OPTIONS = _RECORDS.add_columns(jobs.c.options)


@dataclass
class NewJob:
    kind: KindName
    reads: NewScenario | str  # a scenario to store with it, or the id of the tenant's scenario or book
    options: dict[str, Any]
    callback_url: str | None = None
    name: str | None = None
    bulky_options: str | None = None  # as JSON, which only the worker reads


@dataclass(frozen=True)
class Jobs(Owned):
    table = jobs

    with_options: bool = True

    def add(self, job: NewJob, most_queued: int, retry: Retry | None = None) -> AnyJob:
        callback = {"callback_url": job.callback_url, "callback_status": "pending", "callback_due_at": 0}
        row: dict[str, Any] = {"kind": job.kind, "name": job.name, "options": job.options}
        row |= callback if job.callback_url else {}
        with transaction(self.engine) as connection:
            take_turns(connection, f"jobs of {self.tenant}")
            if earlier := self._created_before(connection, retry):
                return self._read(connection, earlier)
            self._require_room(connection, most_queued)
            job_id = self._insert_with_input(connection, retry, job.reads, row)
            if job.bulky_options:
                connection.execute(bulky_options.insert(), {"job_id": job_id, "document": job.bulky_options})
            return self._read(connection, job_id)

    def require_room(self, most_queued: int) -> None:
        with self.engine.connect() as connection:
            self._require_room(connection, most_queued)

    def get(self, job_id: str) -> AnyJob:
        with self.engine.connect() as connection:
            return self._read(connection, job_id)

    def created_before(self, retry: Retry) -> AnyJob | None:
        with self.engine.connect() as connection:
            earlier = self._created_before(connection, retry)
            return self._read(connection, earlier) if earlier else None

    def page(
        self,
        cursor: int | None,
        limit: int,
        status: Status | None,
        scenario_id: str | None,
        book_id: str | None,
    ) -> Page[Job] | Page[BookJob]:
        query = self._records.where(jobs.c.status == status) if status else self._records
        if scenario_id is not None:
            query = query.where(is_id(jobs.c.scenario_id, scenario_id))
        if book_id is not None:
            Books(self.engine, self.tenant).get(book_id)
            return self._page(query.where(is_id(jobs.c.book_id, book_id)), BookJob, cursor, limit)
        return self._page(query.where(jobs.c.scenario_id.is_not(None)), Job, cursor, limit)

    def result(self, job_id: str) -> tuple[AnyJob, str]:
        """The job, and its result as JSON, exactly as its worker wrote it."""
        with self.engine.connect() as connection:
            row = self._one(connection, _RECORDS.add_columns(jobs.c.result), job_id)
        job = _record(row)
        if not job.ended:
            stands = _("The job is queued.") if job.status == "queued" else _("The job is running.")
            raise Refused(409, "result_not_ready", sentences(stands, _("Poll it until it ends.")))
        if job.error:
            message = _(
                "The job failed with {code}: {message}", code=job.error.code, message=job.error.message
            )
            raise Refused(409, "job_failed", message)
        if row["result"] is None:
            raise Refused(
                409, "job_cancelled", _("The job was cancelled before it had a result. Submit it again.")
            )
        return job, row["result"]

    def cancel(self, job_id: str) -> AnyJob:
        """A queued job ends at once, and a running one when its worker sees the flag."""
        queued = jobs.c.status == "queued"
        with self.engine.connect() as connection:
            connection.execute(
                jobs.update()
                .where(self._this(job_id), jobs.c.status.in_(["queued", "running"]))
                .values(
                    cancel_requested=True,
                    status=sa.case((queued, "cancelled"), else_=jobs.c.status),
                    finished_at=sa.case((queued, Now())),
                )
            )
            return self._read(connection, job_id)

    def delete(self, job_id: str) -> None:
        """Its idempotency key and any callback that it still owes go with it."""
        if not (job := self.get(job_id)).ended:
            raise Refused(409, "job_not_ended", _("The job has not ended. Cancel it, or wait for it, first."))
        delete_jobs(self.engine, [job.id])

    @property
    def _records(self) -> Query:
        return _WITH_OPTIONS if self.with_options else _RECORDS

    def _read(self, connection: sa.Connection, job_id: str) -> AnyJob:
        return _record(self._one(connection, self._records, job_id))

    def _insert_with_input(
        self, connection: sa.Connection, retry: Retry | None, reads: NewScenario | str, row: dict[str, Any]
    ) -> str:
        if isinstance(reads, NewScenario):
            reads = Scenarios(self.engine, self.tenant).add_for_job(connection, reads)
        if (
            KINDS[row["kind"]].reads is BOOK
        ):  # locked, or the rows of this version might go before the job is in
            book = Books(self.engine, self.tenant).locked(connection, reads)
            return self._insert(connection, retry, book_id=book.id, book_version=book.version, **row)
        try:
            return self._insert(connection, retry, scenario_id=reads, **row)
        except sa.exc.IntegrityError:  # it was deleted after the job was checked against it
            raise not_found("scenario", reads) from None

    def _require_room(self, connection: sa.Connection, most_queued: int) -> None:
        queued = sa.select(sa.func.count()).where(self.mine, jobs.c.status == "queued")
        if connection.execute(queued).scalar_one() >= most_queued:
            message = _(
                "You have {count:,} jobs queued, which is the limit ({setting}). "
                "Wait for some, or cancel some.",
                count=most_queued,
                setting=setting_name("max_queued_jobs"),
            )
            raise Refused(429, "too_many_queued_jobs", message)


def _record(row: sa.RowMapping) -> AnyJob:
    return (BookJob if row["book_id"] else Job).model_validate(row)


def ended_among(engine: sa.Engine, job_ids: set[str]) -> set[str]:
    unfinished = sa.select(jobs.c.id).where(jobs.c.id.in_(job_ids), jobs.c.finished_at.is_(None))
    with engine.connect() as connection:
        return job_ids - set(connection.scalars(unfinished))
