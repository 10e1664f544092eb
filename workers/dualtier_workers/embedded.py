"""The worker processes that `dualtier serve` runs by itself, which poll the table.

Each one's standard input is a pipe from the server. When that closes, as it does even after `kill -9`,
the worker hands back its job and exits.
"""

import logging
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dualtier_service.chores import repeating
from dualtier_service.logs import start_logging
from dualtier_service.settings import Settings
from dualtier_service.store.database import UNAVAILABLE, connect, reason
from dualtier_service.store.leases import Leases
from dualtier_workers.attempt import run_queued_jobs
from dualtier_workers.presence import present
from dualtier_workers.priority import lower_priority

log = logging.getLogger("dualtier_workers.embedded")  # __name__ is __main__ in a worker

_POLL_SECONDS = 0.025
_PATIENCE_SECONDS = 5  # for a worker to hand back its job


@contextmanager
def embedded_workers(count: int, data_dir: Path) -> Iterator[None]:
    """Keep this many workers running."""

    def start() -> subprocess.Popen[bytes]:
        # -P: a file in the operator's folder must not be imported in place of a library.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, data_dir.resolve()], stdin=subprocess.PIPE
        )

    def replace_the_dead() -> None:
        for index, worker in enumerate(workers):
            if worker.poll() is not None:
                log.warning("Worker %d exited with %d, and is replaced.", worker.pid, worker.returncode)
                _dismiss(worker)
                workers[index] = start()

    workers = [start() for _ in range(count)]
    try:
        with repeating(replace_the_dead, 1, at_once=False):
            yield
    finally:
        for worker in workers:
            _dismiss(worker)
        for worker in workers:
            try:
                worker.wait(_PATIENCE_SECONDS)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()


def _dismiss(worker: subprocess.Popen[bytes]) -> None:
    assert worker.stdin
    worker.stdin.close()


def _work(data_dir: Path) -> None:
    stopping = threading.Event()

    def stop_with_the_server() -> None:
        with open(0, "rb", buffering=0) as pipe:  # a buffered read would hold a lock that exiting needs
            pipe.read()
        stopping.set()

    def stop_on_signal(*_: object) -> None:
        threading.Thread(target=stopping.set).start()  # the interrupted thread may hold the event's lock

    threading.Thread(target=stop_with_the_server, daemon=True).start()
    signal.signal(signal.SIGINT, stop_on_signal)
    signal.signal(signal.SIGTERM, stop_on_signal)
    settings = Settings.from_environment()
    start_logging()
    leases = Leases(connect(settings.database(data_dir)), settings)
    with present(leases):
        lower_priority()
        while not stopping.wait(_POLL_SECONDS):
            try:
                run_queued_jobs(leases, stopping.is_set)
            except UNAVAILABLE as error:
                log.warning("The database does not answer, and will be tried again: %s", reason(error))
                stopping.wait(1)


if __name__ == "__main__":
    _work(Path(sys.argv[1]))
