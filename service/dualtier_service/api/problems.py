"""Every error as `application/problem+json` (RFC 9457), with a stable code."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Annotated, Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from dualtier import InvalidInput
from dualtier.documents.fields import PURE, Answer, about
from dualtier.findings import Fault, pointer
from dualtier_service.errors import Conflict, NotFound
from dualtier_service.store.database import UNAVAILABLE, reason

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"

# Python's own names for statuses change between its versions, and a code may not.
_CODES = {404: "not_found", 405: "method_not_allowed", 415: "unsupported_media_type"}


class Checks(Answer):
    """The parts that a job needs."""

    database: Annotated[bool, about("Whether the database answers.")]
    broker: Annotated[bool | None, about("Whether Redis answers. Null if the service uses none.")]
    worker: Annotated[bool | None, about("Whether a worker is alive. Null if the database cannot say.")]


class Problem(Answer):
    """Why a request was not carried out."""

    type: Annotated[str, about("Always `about:blank`: `code` tells problems apart.")] = "about:blank"
    title: Annotated[str, about("The name of the HTTP status.")]
    status: Annotated[int, about("The HTTP status.", PURE)]
    code: Annotated[str, about("A stable name for the kind of problem.")]
    detail: Annotated[str, about("What is wrong, and what to do about it.")]
    errors: Annotated[list[Fault], about("In a 422, each fault of the request.")] = []
    checks: Annotated[Checks | None, about("From `/readyz`, what is there.")] = None


def documented(*problems: tuple[int | str, str]) -> dict[int | str, dict[str, Any]]:
    """A route's problems for the spec, from pairs of status and description."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": description, "content": content} for status, description in problems}


INVALID = (422, "`invalid_input`: `errors` lists every fault, each with a JSON pointer.")
MISSING = (404, "`not_found`.")


def answer_errors_with_problems(app: FastAPI) -> None:
    expected = (InvalidInput, RequestValidationError, NotFound, Conflict, HTTPException, *UNAVAILABLE)
    for error in (*expected, Exception):
        app.add_exception_handler(error, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    match error:
        case InvalidInput():
            return _invalid(error.faults)
        case RequestValidationError():
            return _invalid(
                [Fault(pointer=pointer(*each["loc"]), detail=f"{each['msg']}.") for each in error.errors()]
            )
        case NotFound():
            return problem(404, "not_found", str(error))
        case Conflict():
            return problem(409, error.code, str(error))
        case HTTPException(status_code=status):
            detail = error.detail if status == 415 else f"{error.detail}. /docs lists the routes."
            return problem(status, _CODES.get(status, "bad_request"), detail, headers=error.headers)
        case _ if isinstance(error, UNAVAILABLE):
            log.warning("The database does not answer: %s", reason(error))
            detail = "The database does not answer. Accepted jobs are safe. Try again shortly."
            return problem(503, "database_unavailable", detail, headers={"Retry-After": "2"})
        case _:
            return problem(500, "internal_error", "The service has a bug. Its log has the details.")


def _invalid(faults: list[Fault]) -> Response:
    more = f" `errors` lists all {len(faults)} faults." if len(faults) > 1 else ""
    return problem(422, "invalid_input", f"{faults[0]}{more}", errors=faults)


def problem(
    status: int, code: str, detail: str, *, headers: Mapping[str, str] | None = None, **more: Any
) -> Response:
    body = Problem(title=HTTPStatus(status).phrase, status=status, code=code, detail=detail, **more)
    return Response(body.model_dump_json(), status, headers, MEDIA_TYPE)
