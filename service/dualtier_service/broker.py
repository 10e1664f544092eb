"""Waking Celery workers through Redis.

A message says only "look at the queue". The jobs table says what to run, so a message that arrives twice
does no harm, and one that is lost is made good by any other.
"""

import logging
from concurrent.futures import ThreadPoolExecutor

from celery import Celery
from kombu.exceptions import OperationalError
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

log = logging.getLogger(__name__)

TASK = "dualtier.run_queued_jobs"
QUEUE = "dualtier"

_TIMEOUTS = {"socket_connect_timeout": 1, "socket_timeout": 2}
_AWAY = (OperationalError, RedisError, OSError)


def celery_app(url: str) -> Celery:
    app = Celery("dualtier", set_as_current=False)
    app.conf.update(
        broker_read_url=url,  # unlike broker_url, these two do not yield to a stray CELERY_BROKER_URL
        broker_write_url=url,
        broker_transport_options={
            **_TIMEOUTS,
            "socket_keepalive": True,
            # An acknowledgement that fails while Redis is away would hold the worker's one place for ever.
            "ack_emulation": False,
        },
        task_default_queue=QUEUE,
        task_ignore_result=True,
    )
    if url.startswith("rediss:"):  # Celery's default is not to check the certificate
        app.conf.broker_use_ssl = {"ssl_cert_reqs": "required"}
    return app


class Broker:
    """No method raises or waits long when Redis is away."""

    def __init__(self, url: str) -> None:
        self._celery = celery_app(url)
        self._celery.conf.broker_transport_options["max_retries"] = 0
        self._redis = Redis.from_url(url, retry=Retry(NoBackoff(), 1), **_TIMEOUTS)
        self._sender = ThreadPoolExecutor(max_workers=1)
        self._away = False

    def wake_a_worker(self) -> None:
        """Returns at once, and sends the message in the background."""
        self._sender.submit(self._send)

    def count_messages(self) -> int | None:
        """How many are waiting for a worker, or None if Redis does not answer."""
        try:
            waiting = self._redis.llen(QUEUE)
        except _AWAY as error:
            self._note_away(error)
            return None
        if self._away:
            log.info("Redis is back.")
        self._away = False
        return waiting

    def close(self) -> None:
        self._sender.shutdown(cancel_futures=True)
        self._celery.close()
        self._redis.close()

    def _send(self) -> None:
        if self._away:
            return  # the sweeper sees Redis come back, and sends what is missing
        try:
            self._celery.send_task(TASK, retry=False)
        except _AWAY as error:
            self._note_away(error)

    def _note_away(self, error: Exception) -> None:
        if not self._away:
            log.warning("Redis does not answer. Jobs are still accepted, and wait for it: %s", error)
        self._away = True
