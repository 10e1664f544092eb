"""Every error as `application/problem+json` (RFC 9457), with a stable code."""

import errno
import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Annotated, Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from dualtier import InvalidInput
from dualtier.documents.explanations import explain
from dualtier.documents.fields import PURE, Answer, about
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import Text, _, sentences
from dualtier_service.api.fault_labels import with_label
from dualtier_service.api.languages import language
from dualtier_service.errors import Refused
from dualtier_service.store.database import UNAVAILABLE, reason

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"

# Python's own names for statuses change between its versions, and a code may not.
_CODES = {404: "not_found", 405: "method_not_allowed"}
_PHRASES = {404: _("Not Found"), 405: _("Method Not Allowed")}


class Checks(Answer):
    """The parts that a job needs."""

    database: Annotated[bool, about("Whether the database answers, and takes writes.")]
    broker: Annotated[bool | None, about("Whether Redis answers. Null if the service uses none.")]
    worker: Annotated[bool | None, about("Whether a worker is alive. Null if the database cannot say.")]


class Problem(Answer):
    """Why a request was not carried out."""

    type: Annotated[str, about("Always `about:blank`: `code` tells problems apart.")] = "about:blank"
    title: Annotated[str, about("The name of the HTTP status.")]
    status: Annotated[int, about("The HTTP status.", PURE)]
    code: Annotated[str, about("A stable name for the kind of problem.")]
    detail: Annotated[Text, about("What is wrong, and what to do about it.")]
    errors: Annotated[list[Fault], about("In a 422, each fault of the request.")] = []
    checks: Annotated[Checks | None, about("From `/readyz`, what is there.")] = None


def documented(*problems: tuple[int | str, str]) -> dict[int | str, dict[str, Any]]:
    """A route's problems for the spec, from pairs of status and description."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": description, "content": content} for status, description in problems}


INVALID = (422, "`invalid_input`: `errors` lists every fault, each with a JSON pointer.")
MISSING = (404, "`not_found`: there is none, or it is another tenant's.")
NO_RESULT = (409, "`result_not_ready`, `job_failed`, or `job_cancelled` before it had a result.")
BAD_BODY = (
    (413, "`body_too_large`: `detail` names the limit."),
    (415, "`unsupported_media_type`."),
    (422, f"{INVALID[1]} Or `idempotency_key_reused`."),
)
ANYWHERE = (
    (400, "`bad_request`."),
    (401, "`unauthorized`: a key is needed, or this one is not valid."),
    (403, "`not_local`: the service has no keys yet, and the caller is not on its machine."),
    (429, "`too_many_uploads`, with `Retry-After`."),
    (503, "`database_unavailable`, `busy`, `out_of_memory` or `out_of_disk_space`, with `Retry-After`."),
)

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}, 503: {"Retry-After": "2"}}


def answer_errors_with_problems(app: FastAPI) -> None:
    for error in (
        InvalidInput,
        RequestValidationError,
        Refused,
        HTTPException,
        MemoryError,
        OSError,
        *UNAVAILABLE,
    ):
        app.add_exception_handler(error, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    match error:
        case InvalidInput():
            return _invalid(error.faults)
        case RequestValidationError():
            faults = [Fault(pointer=pointer(*each["loc"]), detail=explain(each)) for each in error.errors()]
            return _invalid(list(dict.fromkeys(faults)))
        case Refused():
            return problem(error.status, error.code, error.message)
        case HTTPException(status_code=status):
            reason_phrase = _PHRASES.get(status, str(error.detail))
            detail = _("{reason}. /docs lists the routes.", reason=reason_phrase)
            return problem(status, _CODES.get(status, "bad_request"), detail, headers=error.headers)
        case MemoryError() | OSError(errno=errno.ENOMEM):
            log.warning("A request ran out of memory.")
            detail = _("The service ran out of memory while it read the request. Try again, or send less.")
            return problem(503, "out_of_memory", detail)
        case OSError():
            if error.errno not in _NO_SPACE and "No usable temporary directory" not in str(error):
                raise error
            log.warning("The temporary folder is full: %s", error.strerror)
            detail = _(
                "The service has no room on its disk for this request. Try again, or tell its operator."
            )
            return problem(503, "out_of_disk_space", detail)
        case _:
            log.warning("The database does not answer: %s", reason(error))
            return problem(
                503,
                "database_unavailable",
                _("The database is away, locked, read-only or full. Accepted jobs are safe."),
            )


def _invalid(faults: list[Fault]) -> Response:
    faults = [with_label(fault) for fault in faults]
    more = _("`errors` lists all {count} faults.", count=len(faults)) if len(faults) > 1 else None
    return problem(422, "invalid_input", sentences(faults[0].text, more), errors=faults)


def problem(
    status: int, code: str, detail: str, *, headers: Mapping[str, str] | None = None, **more: Any
) -> Response:
    body = Problem(title=HTTPStatus(status).phrase, status=status, code=code, detail=detail, **more)
    content = body.model_dump_json(context={"language": language.get()})
    return Response(content, status, headers or _HEADERS.get(status), MEDIA_TYPE)
