"""10,000 small jobs from 20 clients, while workers and Redis are killed and PostgreSQL is stopped.

python -m benchmarks.soak [JOBS]

Faults come after so many jobs and not so many seconds, so that a slow machine meets the same ones.
"""

import os
import random
import re
import signal
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from dualtier.kinds import KINDS
from dualtier_client import Client
from dualtier_service.settings import Settings
from tests.support.cases import case, some_tariffs
from tests.support.deployment import Deployment
from tests.support.processes import eventually
from tests.support.servers import Postgres

CLIENTS, WORKERS, VARIANTS = 20, 2, 50
KILLS, OUTAGES = 45, 5
OUTAGE_SECONDS = Settings().lease_seconds + 5
STUCK_AFTER_SECONDS = 300
SCENARIO = case("tiny-home")


def request_of(number: int) -> tuple[str, dict]:
    """One job in ten is a search. The others score a purchase, which is the cheapest job there is."""
    variant = number % VARIANTS
    if variant % 10 == 0:
        return "optimize", {"seed": variant}
    return "evaluate", {"tariffs": some_tariffs("tiny-home"), "volumes": {"home": [variant / 10] * 4}}


@cache
def objective_of(variant: int) -> float:
    kind, options = request_of(variant)
    return KINDS[kind].run(SCENARIO, **options).objective


class Faults:
    def __init__(self, deployment: Deployment, postgres: Postgres, jobs: int) -> None:
        self._deployment, self._postgres, self._random = deployment, postgres, random.Random(0)
        self._workers = [deployment.worker() for _ in range(WORKERS)]
        kills = [self._kill_worker, self._kill_child, self._kill_redis] * (KILLS // 3)
        self._random.shuffle(kills)
        for place in reversed(range(0, KILLS, KILLS // OUTAGES)):
            kills.insert(place, self._stop_postgresql)
        self._due, self._every = kills, max(40, jobs // (KILLS + OUTAGES + 1))
        self._ended, self._lock = 0, threading.Lock()
        self._runner, self._started = ThreadPoolExecutor(1), []
        self.made = Counter[str]()

    def note_ended_job(self) -> None:
        with self._lock:
            self._ended += 1
            if self._due and self._ended % self._every == 0:
                self._started.append(self._runner.submit(self._due.pop(0)))

    def close(self) -> None:
        self._runner.shutdown(cancel_futures=True)
        for fault in self._started:
            if not fault.cancelled():
                self.made[fault.result()] += 1

    def _kill_worker(self) -> str:
        self._workers.pop(self._random.randrange(WORKERS)).kill()
        self._workers.append(self._deployment.worker())
        return "workers killed"

    def _kill_child(self) -> str:
        for child in psutil.Process(self._random.choice(self._workers).popen.pid).children():
            with suppress(ProcessLookupError):
                os.kill(child.pid, signal.SIGKILL)
        return "workers' children killed"

    def _kill_redis(self) -> str:
        self._deployment.redis.close()
        time.sleep(self._random.uniform(0, 2))
        self._deployment.redis.start()
        return "Redis killed"

    def _stop_postgresql(self) -> str:
        """Just after a search has begun, so that its result has to be held."""
        begun = self._count_searches()
        eventually(lambda: self._count_searches() > begun)
        self._postgres.stop()
        time.sleep(OUTAGE_SECONDS)
        self._postgres.start()
        time.sleep(3)  # a result that is held must not be lost to the next kill
        return "PostgreSQL stopped"

    def _count_searches(self) -> int:
        return sum(worker.log.count("started: optimize") for worker in self._workers)


def send(client: Client, faults: Faults, number: int) -> str:
    """How the job ended. One that is stuck is cancelled, and one that is lost raises."""
    kind, options = request_of(number)
    job_id = client.submit(SCENARIO, kind, name=str(number), **options)
    stuck = threading.Timer(STUCK_AFTER_SECONDS, client.cancel, [job_id])
    stuck.start()
    try:
        plan = client.result(job_id)
    finally:
        stuck.cancel()
    faults.note_ended_job()
    return "right" if plan.objective == objective_of(number % VARIANTS) else "wrong"


def soak(deployment: Deployment, postgres: Postgres, count: int) -> bool:
    assert len({objective_of(variant) for variant in range(VARIANTS)}) > 0.9 * VARIANTS  # a mix-up would show
    began = time.perf_counter()
    with Client(deployment.url, retry_seconds=STUCK_AFTER_SECONDS) as client:
        with closing(Faults(deployment, postgres, count)) as faults, ThreadPoolExecutor(CLIENTS) as clients:
            results = Counter(clients.map(lambda number: send(client, faults, number), range(count)))
        jobs = list(client.jobs())
    statuses, log = Counter(job["status"] for job in jobs), deployment.log
    doubled = len(jobs) - len({job["name"] for job in jobs})
    doubled += sum(times > 1 for times in Counter(re.findall(r"Job (\S+) succeeded", log)).values())
    held = set(re.findall(r"Job (\S+) waits for the database", log))
    run_again = [job["id"] for job in jobs if job["id"] in held and was_run_again(job, deployment)]
    print(f"{count:,} jobs in {time.perf_counter() - began:.0f} s: {dict(statuses)}, {dict(results)}")
    print(
        f"{doubled} doubled. {len(held)} results held through an outage, of which {len(run_again)} were lost."
    )
    print(f"{dict(faults.made)}. Jobs by attempts: {dict(Counter(job['attempts'] for job in jobs))}")
    all_right = statuses == {"succeeded": count} and results == {"right": count}
    return all_right and not doubled and bool(held) and not run_again


def was_run_again(job: dict, deployment: Deployment) -> bool:
    """Whether its last attempt came after the one whose result waited for the database."""
    last_held = rf"Job {job['id']} started: \w+, attempt {job['attempts']}\..*Job {job['id']} waits for"
    return not any(re.search(last_held, process.log, re.DOTALL) for process in deployment.processes)


if __name__ == "__main__":
    with (
        TemporaryDirectory() as unused,
        closing(Postgres()) as postgres,
        Deployment(Path(unused), postgres) as own,
    ):
        sys.exit(not soak(own.serve(), postgres, int(sys.argv[1]) if sys.argv[1:] else 10_000))
