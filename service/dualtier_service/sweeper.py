"""Recovery. Every API process and every Celery worker sweeps, so there is no process to forget."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from dualtier_service.broker import Broker
from dualtier_service.chores import repeating
from dualtier_service.store.book_versions import drop_all_unneeded
from dualtier_service.store.database import empty_log
from dualtier_service.store.deletion import expire_jobs
from dualtier_service.store.leases import Leases
from dualtier_service.store.writes import check_writes

log = logging.getLogger(__name__)

_EVERY_SECONDS = 1
_MOST_MESSAGES = 32  # a woken worker runs jobs until none is left, so a long queue needs no more


@contextmanager
def sweeping(leases: Leases, broker: Broker | None) -> Iterator[None]:
    sweeper = Sweeper(leases)

    def tidy() -> None:
        if not sweeper.database_takes_writes:
            return
        if days := leases.settings.keep_jobs_days:
            expire_jobs(leases.engine, days)
        if broker and (messages := broker.count_messages()) is not None:
            for _ in range(leases.count_overdue(_EVERY_SECONDS, _MOST_MESSAGES) - messages):
                broker.wake_a_worker()

    def clear_away() -> None:
        drop_all_unneeded(leases.engine)
        empty_log(leases.engine)  # also if a reader was in a deletion's way

    with (
        repeating(sweeper.sweep, min(_EVERY_SECONDS, leases.settings.lease_seconds / 8)),
        repeating(tidy, _EVERY_SECONDS),
        repeating(clear_away, 60, at_once=False),
    ):
        yield


class Sweeper:
    """Takes back expired leases, but only once the database has taken writes for a whole lease.

    While it takes none, live workers cannot renew either, and may hold finished results.
    """

    def __init__(self, leases: Leases) -> None:
        self._leases = leases
        self._writable_since: float | None = None
        self._checked_at = 0.0

    @property
    def database_takes_writes(self) -> bool:
        return self._writable_since is not None

    def sweep(self) -> None:
        lease = self._leases.settings.lease_seconds
        try:
            now = check_writes(self._leases.engine)
            # A long gap is an outage too: the check waited for a lock, or for a frozen server.
            if self._writable_since is None or now - self._checked_at > lease / 2:
                self._writable_since = now
            self._checked_at = now
            if now - self._writable_since >= lease and (expired := self._leases.sweep(now)):
                log.warning("Took back %d job(s) whose worker died or hung.", expired)
        except Exception:
            self._writable_since = None
            raise
