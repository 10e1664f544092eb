"""Announcing the end of a job to its caller, signed as the Standard Webhooks specification says."""

import asyncio
import hmac
import json
import logging
import socket
import threading
import time
from base64 import b64decode, b64encode
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager, suppress
from functools import cache
from typing import Any

import httpx
import sqlalchemy as sa

from dualtier.documents.messages import _
from dualtier_service.chores import repeating
from dualtier_service.errors import Refused
from dualtier_service.records import AnyJob
from dualtier_service.settings import Settings, setting_name
from dualtier_service.store.callbacks import Callbacks, Delivery
from dualtier_service.store.database import UNAVAILABLE
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.keys import Keys
from dualtier_service.urls import is_loopback

log = logging.getLogger(__name__)

_tls_context = cache(httpx.create_ssl_context)  # reading the certificates takes longer than a call

_SENDERS_PER_TENANT = 4
_DEADLINE_SECONDS = 5
_CLAIM_SECONDS = 4 * _DEADLINE_SECONDS
_PAUSES_SECONDS = (1, 3, 10, 30, 60, 300, 900, 1800, 3600, 3 * 3600, 6 * 3600, 12 * 3600)


def objection(url: str, settings: Settings) -> str | None:
    """Why no callback may go there. The library that will call the URL reads it, so both see one host."""
    try:
        parsed = httpx.URL(url)
        host = parsed.raw_host.decode()
    except (httpx.InvalidURL, ValueError):
        return _("is not a URL. Write it as https://host/path.")
    if parsed.scheme not in ("http", "https") or not host or parsed.userinfo:
        return _("must be http:// or https://, with a host and with no password.")
    host = f"[{host}]" if ":" in host else host
    port = parsed.port or {"http": 80, "https": 443}[parsed.scheme]
    if not 0 < port < 2**16 or not {host, f"{host}:{port}"} & settings.callback_hosts:
        return _(
            "is on a host that the operator has not allowed. Ask for it in {setting}.",
            setting=setting_name("callback_hosts"),
        )
    return None


@contextmanager
def calling_back(engine: sa.Engine, settings: Settings) -> Iterator[None]:
    with closing(_Senders(engine, settings)) as senders, repeating(senders.start_for_due, 0.5):
        yield


class _Senders:
    """Each tenant has threads of its own, so that a slow receiver holds up no other tenant's callbacks."""

    def __init__(self, engine: sa.Engine, settings: Settings) -> None:
        self._callbacks, self._settings = Callbacks(engine), settings
        self._threads: list[tuple[str, threading.Thread]] = []
        self._stopping = False

    def start_for_due(self) -> None:
        self._threads = [(tenant, thread) for tenant, thread in self._threads if thread.is_alive()]
        busy = Counter(tenant for tenant, _thread in self._threads)
        for tenant in self._callbacks.tenants_with_due():
            for _free in range(_SENDERS_PER_TENANT - busy[tenant]):
                thread = threading.Thread(target=self._send_all_due, args=[tenant], daemon=True)
                thread.start()
                self._threads.append((tenant, thread))

    def close(self) -> None:
        """A call that is still under way after a second is left. It falls due again."""
        self._stopping, deadline = True, time.monotonic() + 1
        for _tenant, thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))

    def _send_all_due(self, tenant: str) -> None:
        with suppress(*UNAVAILABLE):  # `start_for_due` meets that too, and logs it
            while not self._stopping and (delivery := self._callbacks.claim_due(tenant, _CLAIM_SECONDS)):
                _deliver(self._callbacks, self._settings, delivery)


def _deliver(callbacks: Callbacks, settings: Settings, delivery: Delivery) -> None:
    try:
        job = Jobs(callbacks.engine, delivery.tenant, with_options=False).get(delivery.job_id)
    except Refused:
        return  # it has just been deleted
    if objection(str(job.callback_url), settings):
        failure: str | None = "its host is no longer allowed"
    else:
        failure = _post(job, Keys(callbacks.engine).callback_secret(delivery.tenant))
    about = {"job_id": job.id}
    if not failure:
        callbacks.settle(delivery, "delivered")
        log.info("Job %s was announced.", job.id, extra=about)
    elif delivery.attempt > len(_PAUSES_SECONDS) or failure == "status 410":
        callbacks.settle(delivery, "abandoned")
        log.warning("Job %s cannot be announced, and will not be: %s.", job.id, failure, extra=about)
    else:
        callbacks.retry(delivery, _PAUSES_SECONDS[delivery.attempt - 1])
        log.warning("Job %s cannot be announced yet: %s.", job.id, failure, extra=about)


class _Loop(asyncio.SelectorEventLoop):
    """Can leave a name lookup behind. asyncio's own waits for it as it closes, and so does Python's exit."""

    async def getaddrinfo(self, host: Any, port: Any, **hints: int) -> Any:
        addresses: Future[Any] = Future()
        addresses.set_running_or_notify_cancel()

        def look_up() -> None:
            try:
                addresses.set_result(socket.getaddrinfo(host, port, **hints))
            except Exception as error:
                addresses.set_exception(error)

        threading.Thread(target=look_up, daemon=True).start()
        return await asyncio.wrap_future(addresses)


def _post(job: AnyJob, secret: str) -> str | None:
    """Returns what went wrong, if anything did."""
    try:
        with asyncio.Runner(loop_factory=_Loop) as runner:
            status = runner.run(_status_of(httpx.URL(str(job.callback_url)), *_signed(job, secret)))
    except Exception as error:  # not all are httpx's own: a host's name or a proxy's address can raise others
        return type(error).__name__
    return None if httpx.codes.is_success(status) else f"status {status}"


def _signed(job: AnyJob, secret: str) -> tuple[str, dict[str, str]]:
    """The body and the headers."""
    data = job.model_dump(
        mode="json", include={"id", "kind", "status", "scenario_id", "book_id", "finished_at"}
    )
    body = json.dumps({"type": f"job.{job.status}", "timestamp": data["finished_at"], "data": data})
    message_id, now = f"msg_{job.id}", str(int(time.time()))
    signature = hmac.digest(
        b64decode(secret.removeprefix("whsec_")), f"{message_id}.{now}.{body}".encode(), "sha256"
    )
    return body, {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": now,
        "webhook-signature": f"v1,{b64encode(signature).decode()}",
    }


async def _status_of(url: httpx.URL, body: str, headers: dict[str, str]) -> int:
    """No redirect is followed, and no answer's body is read.

    httpx's own timeouts count only silence, so a receiver that trickles its answer would never meet them.
    """
    async with (
        httpx.AsyncClient(verify=_tls_context(), trust_env=not is_loopback(url.host), timeout=None) as http,
        asyncio.timeout(_DEADLINE_SECONDS),
        http.stream("POST", url, content=body, headers=headers) as answer,
    ):
        return answer.status_code
