"""An id for each request, and a line in the log, which has its route but never its path or body."""

import logging
import re
import time
from dataclasses import dataclass
from uuid import uuid4

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dualtier.documents.messages import _
from dualtier_service.api.problems import problem
from dualtier_service.logs import request_id

log = logging.getLogger(__name__)

_QUIET = ("/healthz", "/readyz", "/metrics")  # unless they fail


@dataclass(frozen=True)
class Tracing:
    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        given = Headers(scope=scope).get("x-request-id", "")
        request_id.set(own_id := given if re.fullmatch(r"[\w.-]{1,64}", given, re.ASCII) else uuid4().hex)
        began, status = time.perf_counter(), 0

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                headers["X-Request-Id"] = own_id
                headers["X-Content-Type-Options"] = "nosniff"
            await send(message)

        try:
            await self.app(scope, receive, send_with_id)
        except Exception:
            log.exception("A request met a bug.")
            if not status:
                detail = _(
                    "The service has a bug. Its log has the details, under the request id {id}.", id=own_id
                )
                await problem(500, "internal_error", detail)(scope, receive, send_with_id)
        route, state = getattr(scope.get("route"), "path", None), scope.get("state", {})
        if route not in _QUIET or status >= 400:
            fields = {"method": scope["method"], "route": route, "status": status}
            fields |= {"tenant": state.get("tenant"), "job_id": state.get("job_id")}
            fields["milliseconds"] = round(1000 * (time.perf_counter() - began), 1)
            log.info("%s %s %d", scope["method"], route or "(no route)", status, extra=fields)
        return None
