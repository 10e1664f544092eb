"""/v1/jobs"""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from dualtier.kinds import BOOK, KINDS
from dualtier_service.api import samples
from dualtier_service.api.access import Tenant
from dualtier_service.api.admission import (
    Submission,
    admit_job,
    advice_on_a_large_job,
    fit_stored_book,
    fit_stored_scenario,
)
from dualtier_service.api.bodies import Body, JsonReader, takes
from dualtier_service.api.heavy import Heavy, Reservation
from dualtier_service.api.languages import TranslatedRoute, language, translated_result
from dualtier_service.api.parameters import IdempotencyKey, Paging, retry_of
from dualtier_service.api.problems import BAD_BODY, INVALID, MISSING, NO_RESULT, documented
from dualtier_service.api.requests import REQUESTS
from dualtier_service.api.state import Configuration, Database
from dualtier_service.kinds import AnyResult
from dualtier_service.records import AnyJob, BookJob, Job, Page, Status
from dualtier_service.store.book_versions import ALL_DAYS, NO_METERS
from dualtier_service.store.books import Books
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.scenarios import Scenarios

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"], route_class=TranslatedRoute)


async def _own_jobs(engine: Database, tenant: Tenant) -> Jobs:
    return Jobs(engine, tenant, with_options=False)


_OPTIONS = "False leaves out the options, which may hold a whole plan. Use it for polls and lists."


async def _shown_jobs(
    engine: Database, tenant: Tenant, options: Annotated[bool, Query(description=_OPTIONS)] = True
) -> Jobs:
    return Jobs(engine, tenant, options)


OwnJobs = Annotated[Jobs, Depends(_own_jobs)]
_ShownJobs = Annotated[Jobs, Depends(_shown_jobs)]
JobId = Annotated[str, Path(description="The job's id.")]
_Wait = Annotated[
    float,
    Query(
        ge=0, le=3600, description="Hold the answer until the job ends, for this long at most. Unit: seconds."
    ),
]


class _Filters(Paging):
    status: Annotated[Status | None, Field(description="Only jobs that stand so.")] = None
    scenario_id: Annotated[str | None, Field(description="Only jobs on this scenario.")] = None
    book_id: Annotated[str | None, Field(description="The jobs on this book. Without it, no book's.")] = None
    options: Annotated[bool, Field(description=_OPTIONS)] = True


def _require_room(jobs: OwnJobs, settings: Configuration, key: IdempotencyKey = None) -> None:
    """Before the body is read. A retry needs no room, as its job is already there."""
    if not (key and jobs.has_seen(key)):
        jobs.require_room(settings.max_queued_jobs)


@router.post(
    "",
    status_code=202,
    dependencies=[Depends(_require_room)],
    responses=documented(
        *BAD_BODY,
        (404, "`not_found`: no scenario has that `scenario_id`, or no book that `book_id`."),
        (429, "`too_many_queued_jobs` or `too_many_uploads`, with `Retry-After`."),
    ),
    openapi_extra=takes(*(request.__name__ for request in REQUESTS.values()), examples=samples.JOBS),
)
async def submit_job(
    body: Annotated[Body, Depends(JsonReader(advice_on_a_large_job))],
    heavy: Heavy,
    jobs: _ShownJobs,
    settings: Configuration,
    request: Request,
    response: Response,
    key: IdempotencyKey = None,
) -> AnyJob:
    """Check a job and queue it. Once it is accepted it is not lost. Poll the `Location` until it ends."""
    submission = await heavy.run(body.size, body.given_to(admit_job, settings))
    retry = retry_of(key, submission.digest)
    # Before the options are fitted, as the book may have changed since the first try.
    job = await run_in_threadpool(jobs.created_before, retry) if retry else None
    if job is None:
        await _fit_what_is_stored(submission, body.size, heavy, jobs)
        job = await run_in_threadpool(jobs.add, submission.job, settings.max_queued_jobs, retry)
    if broker := request.app.state.broker:
        broker.wake_a_worker()
    response.headers["Location"] = f"{settings.root_path}{router.prefix}/{job.id}"
    return _answer(job, request, response)


async def _fit_what_is_stored(submission: Submission, size: int, heavy: Reservation, jobs: Jobs) -> None:
    if not isinstance(given_id := submission.job.reads, str):
        return
    if KINDS[submission.job.kind].reads is BOOK:
        book = await run_in_threadpool(
            Books(jobs.engine, jobs.tenant).snapshot, given_id, ALL_DAYS, NO_METERS
        )
        await heavy.run(size + book.size, partial(fit_stored_book, submission.options, book))
        if submission.job.options.get("bands", []) is None:  # taken now, as a book keeps only its latest
            submission.job.options["bands"] = book.bands
    else:
        record, document = await run_in_threadpool(Scenarios(jobs.engine, jobs.tenant).get, given_id)
        await heavy.run(size + len(document), partial(fit_stored_scenario, submission.options, document))
        submission.job.reads = record.id


@router.get("", responses=documented(INVALID, (404, "`not_found`: no book has that `book_id`.")))
def list_jobs(
    wanted: Annotated[_Filters, Query()], engine: Database, tenant: Tenant
) -> Page[Job] | Page[BookJob]:
    """Your jobs on scenarios, or those on one book, newest first."""
    jobs = Jobs(engine, tenant, wanted.options)
    return jobs.page(wanted.after, wanted.limit, wanted.status, wanted.scenario_id, wanted.book_id)


@router.get("/{id}", responses=documented(MISSING, INVALID))
async def get_job(
    id: JobId, jobs: _ShownJobs, request: Request, response: Response, wait: _Wait = 0
) -> AnyJob:
    """Where a job stands. Until it has ended, `Retry-After` says when to ask again."""
    job = await run_in_threadpool(jobs.get, id)
    if wait and not job.ended:
        await request.app.state.waiting_room.until_ended(job.id, wait)
        job = await run_in_threadpool(jobs.get, id)
    return _answer(job, request, response)


@router.get("/{id}/result", response_model=AnyResult, responses=documented(MISSING, NO_RESULT))
def get_result(id: JobId, jobs: OwnJobs, request: Request) -> Response:
    """The result of a job that succeeded, or the best so far of one that was cancelled."""
    job, result = jobs.result(id)
    request.state.job_id = job.id
    return Response(translated_result(result, language.get()), media_type="application/json")


@router.post("/{id}/cancel", responses=documented(MISSING, INVALID))
def cancel_job(id: JobId, jobs: _ShownJobs, request: Request, response: Response) -> AnyJob:
    """Stop a job, and keep its best so far as its result. One that has ended stays as it is."""
    return _answer(jobs.cancel(id), request, response)


@router.delete("/{id}", status_code=204, responses=documented(MISSING, (409, "`job_not_ended`.")))
def delete_job(id: JobId, jobs: OwnJobs) -> None:
    """Delete a job that has ended, with its scenario if that came with a job and no other job uses it."""
    jobs.delete(id)


def _answer(job: AnyJob, request: Request, response: Response) -> AnyJob:
    request.state.job_id = job.id  # for the log
    if not job.ended:
        response.headers["Retry-After"] = "1"
    return job
