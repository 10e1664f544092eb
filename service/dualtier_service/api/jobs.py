"""/v1/jobs"""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from dualtier import Plan
from dualtier_service.api import samples
from dualtier_service.api.inputs import Database, JsonBody, Paging, takes
from dualtier_service.api.problems import INVALID, MISSING, documented
from dualtier_service.api.submissions import REQUESTS, check_submission
from dualtier_service.records import Job, Page
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.scenarios import Scenarios

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])

_Id = Annotated[str, Path(description="The job's id.")]
_Wait = Annotated[
    float,
    Query(
        ge=0, le=3600, description="Hold the answer until the job ends, for this long at most. Unit: seconds."
    ),
]
_NO_RESULT = (409, "`result_not_ready`, `job_failed`, or `job_cancelled` before it had a plan.")


@router.post(
    "",
    status_code=202,
    responses=documented(INVALID, (404, "`not_found`: no scenario has that `scenario_id`.")),
    openapi_extra=takes(*(request.__name__ for request in REQUESTS.values()), examples=samples.JOBS),
)
def submit_job(body: JsonBody, engine: Database, request: Request, response: Response) -> Job:
    """Check a job and queue it. Once it is accepted it is not lost. Poll the `Location` until it ends."""
    submission = check_submission(body, Scenarios(engine))
    job = Jobs(engine).add(submission.kind, submission.scenario, submission.options)
    if broker := request.app.state.broker:
        broker.wake_a_worker()
    response.headers["Location"] = f"{router.prefix}/{job.id}"
    return _with_retry_hint(job, response)


@router.get("", responses=documented(INVALID))
def list_jobs(paging: Paging, engine: Database) -> Page[Job]:
    """The jobs, newest first."""
    return Jobs(engine).page(paging.after, paging.limit)


@router.get("/{id}", responses=documented(MISSING, INVALID))
async def get_job(id: _Id, engine: Database, request: Request, response: Response, wait: _Wait = 0) -> Job:
    """Where a job stands. Until it has ended, `Retry-After` says when to ask again."""
    job = await run_in_threadpool(Jobs(engine).get, id)
    if wait and not job.ended:
        await request.app.state.waiting_room.until_ended(job.id, wait)
        job = await run_in_threadpool(Jobs(engine).get, id)
    return _with_retry_hint(job, response)


@router.get("/{id}/result", response_model=Plan, responses=documented(MISSING, _NO_RESULT))
def get_result(id: _Id, engine: Database) -> Response:
    """The plan of a job that succeeded, or the best plan so far of one that was cancelled."""
    return Response(Jobs(engine).result(id), media_type="application/json")


@router.post("/{id}/cancel", responses=documented(MISSING))
def cancel_job(id: _Id, engine: Database, response: Response) -> Job:
    """Stop a job, and keep its best plan so far as its result. One that has ended stays as it is."""
    return _with_retry_hint(Jobs(engine).cancel(id), response)


def _with_retry_hint(job: Job, response: Response) -> Job:
    if not job.ended:
        response.headers["Retry-After"] = "1"
    return job
