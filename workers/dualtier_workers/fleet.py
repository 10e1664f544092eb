"""A Celery worker, of which an operator runs as many as the load needs."""

import logging
import os
import socket
from contextlib import ExitStack, closing
from ctypes import c_bool
from functools import cache
from multiprocessing.sharedctypes import RawValue

import sqlalchemy as sa
from celery import signals

from dualtier_service.broker import TASK, Broker, celery_app
from dualtier_service.settings import Settings
from dualtier_service.store.database import UNAVAILABLE, connect, reason
from dualtier_service.store.leases import Leases
from dualtier_service.sweeper import sweeping
from dualtier_workers.attempt import run_queued_jobs
from dualtier_workers.presence import present
from dualtier_workers.priority import lower_priority

log = logging.getLogger(__name__)


def run_worker(settings: Settings, database_url: sa.URL, broker_url: str, concurrency: int) -> int:
    """Work until a signal says to stop. Returns the exit code."""
    # Shared with the children, and with no lock that one could die holding.
    stopping = RawValue(c_bool, False)

    @cache
    def leases_of(process_id: int) -> Leases:
        """A connection cannot be shared across a fork."""
        return Leases(connect(database_url), settings)

    def look_at_the_queue() -> None:
        try:
            run_queued_jobs(leases_of(os.getpid()), lambda: stopping.value)
        except UNAVAILABLE as error:  # once it is back, the sweeper sends another message
            log.warning("The database does not answer: %s", reason(error))

    def announce(**_: object) -> None:
        chores.enter_context(present(leases_of(os.getpid())))
        log.info("Worker ready, with %d process(es).", concurrency)

    def hand_back(**_: object) -> None:
        stopping.value = True

    app = celery_app(broker_url)
    app.task(name=TASK)(look_at_the_queue)
    app.conf.update(
        task_acks_late=True,  # with a prefetch of 1, a busy worker leaves messages to the idle ones
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,  # a job needs no Redis to finish
        worker_enable_remote_control=False,
        worker_proc_alive_timeout=60,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
    )
    signals.setup_logging.connect(lambda **_: None, weak=False)  # any receiver keeps Celery off the log
    signals.worker_ready.connect(announce)
    signals.worker_shutting_down.connect(hand_back)
    os.environ.setdefault("C_FORCE_ROOT", "1")  # its objection is to pickle, which is not accepted
    with ExitStack() as chores:
        broker = chores.enter_context(closing(Broker(broker_url)))
        chores.enter_context(sweeping(leases_of(os.getpid()), broker))
        worker = app.Worker(
            hostname=f"dualtier-{os.getpid()}@{socket.gethostname()}",
            concurrency=concurrency,
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        lower_priority()
        worker.start()
        return int(worker.exitcode or 0)
