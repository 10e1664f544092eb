"""Announcing the end of a job to its caller, signed as the Standard Webhooks specification says."""

import hmac
import json
import logging
import time
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import httpx
import sqlalchemy as sa

from dualtier.documents.messages import _
from dualtier_service.chores import repeating
from dualtier_service.records import Job
from dualtier_service.settings import Settings, setting_name
from dualtier_service.store.callbacks import Callbacks, Delivery
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.keys import Keys

log = logging.getLogger(__name__)

_SENDERS = 4  # so that one slow receiver does not hold up the others
_TIMEOUT_SECONDS = 5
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
    def send_all_due() -> None:
        while not stopping and (delivery := Callbacks(engine).claim_due(4 * _TIMEOUT_SECONDS)):
            _deliver(engine, settings, delivery)

    stopping = False
    with ExitStack() as senders:
        for _sender in range(_SENDERS if settings.callback_hosts else 1):
            senders.enter_context(repeating(send_all_due, 0.5))
        try:
            yield
        finally:
            stopping = True


def _deliver(engine: sa.Engine, settings: Settings, delivery: Delivery) -> None:
    callbacks, job = Callbacks(engine), Jobs(engine, delivery.tenant).get(delivery.job_id)
    if objection(str(job.callback_url), settings):
        failure: str | None = "its host is no longer allowed"
    else:
        failure = _post(job, Keys(engine).callback_secret(delivery.tenant))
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


def _post(job: Job, secret: str) -> str | None:
    """Returns what went wrong, if anything did. No redirect is followed, and no answer's body is read."""
    data = job.model_dump(mode="json", include={"id", "kind", "status", "scenario_id", "finished_at"})
    body = json.dumps({"type": f"job.{job.status}", "timestamp": data["finished_at"], "data": data})
    message_id, now = f"msg_{job.id}", str(int(time.time()))
    signature = hmac.digest(
        b64decode(secret.removeprefix("whsec_")), f"{message_id}.{now}.{body}".encode(), "sha256"
    )
    headers = {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": now,
        "webhook-signature": f"v1,{b64encode(signature).decode()}",
    }
    try:
        with httpx.stream(
            "POST", str(job.callback_url), content=body, headers=headers, timeout=_TIMEOUT_SECONDS
        ) as answer:
            return None if answer.is_success else f"status {answer.status_code}"
    except httpx.HTTPError as error:
        return type(error).__name__
