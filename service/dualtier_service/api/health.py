"""/healthz and /readyz"""

from typing import Annotated, Literal

from fastapi import APIRouter, Request, Response

from dualtier import __version__
from dualtier.documents.fields import Answer, about
from dualtier.documents.messages import _, sentences
from dualtier_service.api.problems import Checks, documented, problem
from dualtier_service.api.state import Database
from dualtier_service.broker import Broker
from dualtier_service.store.database import UNAVAILABLE
from dualtier_service.store.presence import count_workers
from dualtier_service.store.writes import check_writes

router = APIRouter(tags=["Health"])

_MISSING = {
    "database": _("The database is away, locked, read-only or full."),
    "broker": _("Redis does not answer."),
    "worker": _("No worker is alive."),
}


class Health(Answer):
    """The service is up."""

    status: Annotated[Literal["ok"], about("Always `ok`.")] = "ok"
    version: Annotated[str, about("The version of dualtier.")]


class Readiness(Health):
    """A job sent now would be run."""

    checks: Annotated[Checks, about("What is there.")]


@router.get("/healthz")
async def get_health() -> Health:
    """Whether the process answers."""
    return Health(version=__version__)


@router.get(
    "/readyz",
    response_model=Readiness,
    responses=documented((503, "`not_ready`: `checks` says what is missing.")),
)
def get_readiness(engine: Database, request: Request) -> Readiness | Response:
    """Whether the database, the broker and a worker are there. Jobs are accepted while the database is."""
    broker: Broker | None = request.app.state.broker
    broker_is_there = broker.count_messages() is not None if broker else None
    try:
        check_writes(engine)
        checks = Checks(database=True, broker=broker_is_there, worker=count_workers(engine) > 0)
    except UNAVAILABLE:
        checks = Checks(database=False, broker=broker_is_there, worker=None)
    if missing := [part for part, is_there in checks if is_there is False]:
        detail = sentences(*(_MISSING[part] for part in missing), _("Accepted jobs are safe, and wait."))
        return problem(503, "not_ready", detail, checks=checks)
    return Readiness(version=__version__, checks=checks)
