"""Recovery. Every API process and every Celery worker sweeps, so there is no process to forget."""

import logging
from contextlib import AbstractContextManager
from functools import partial

from dualtier_service.broker import Broker
from dualtier_service.chores import repeating
from dualtier_service.store.deleting import expire_jobs
from dualtier_service.store.leases import Leases

log = logging.getLogger(__name__)

_EVERY_SECONDS = 1
_MOST_MESSAGES = 32  # a woken worker runs jobs until none is left, so a long queue needs no more


def sweeping(leases: Leases, broker: Broker | None) -> AbstractContextManager[None]:
    return repeating(partial(_sweep, leases, broker), _EVERY_SECONDS)


def _sweep(leases: Leases, broker: Broker | None) -> None:
    if expired := leases.sweep():
        log.warning("Took back %d job(s) whose worker died or hung.", expired)
    if days := leases.settings.keep_jobs_days:
        expire_jobs(leases.engine, days)
    if broker and (messages := broker.count_messages()) is not None:
        for _ in range(leases.count_overdue(_EVERY_SECONDS, _MOST_MESSAGES) - messages):
            broker.wake_a_worker()
