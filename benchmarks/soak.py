"""10,000 small jobs from 20 clients, while workers and Redis are killed and PostgreSQL is stopped.

Meanwhile a book keeps changing, and one job in five settles it.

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
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from dualtier.kinds import KINDS
from dualtier_client import Client
from dualtier_service.books.merge_patch import patch_between
from dualtier_service.settings import Settings
from tests.support.cases import case, some_tariffs
from tests.support.deployment import Deployment
from tests.support.processes import eventually
from tests.support.servers import Postgres
from tests.support.stored_books import day

CLIENTS, WORKERS, VARIANTS = 20, 2, 50
KILLS, OUTAGES = 45, 5
OUTAGE_SECONDS = Settings().lease_seconds + 5
STUCK_AFTER_SECONDS, CHANGE_SECONDS = 300, 0.5
BOOK_DAYS = 60  # were it to grow without end, a slow machine would never catch up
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


class ChangingBook:
    """Change n adds day n, drops a day that is too old, corrects the oldest to n, and sets the fees."""

    def __init__(self, client: Client) -> None:
        self._client, self.changes, self._done = client, 1, threading.Event()
        self.id = client.books.store(self.after(1))
        self._first_version = client.books.get(self.id)["version"]
        self._writer = ThreadPoolExecutor(1).submit(self._keep_changing)

    @staticmethod
    def after(changes: int) -> dict:
        days = range(1, changes + 1)[-BOOK_DAYS:]
        meter = {day(number): [changes if number == days[0] else 1] * 4 for number in days}
        return {
            "name": "Made up",
            "real_time_price": dict.fromkeys(meter, [300] * 4),
            "customers": {key: {"meter": meter, "terms": [{"price": 400}]} for key in "AB"},
            "rules": {"fees": changes / 100},
        }

    def profit_at(self, version: int) -> float:
        """By hand. Half of a change would give another."""
        changes = version - self._first_version + 1
        return 2 * 4 * (changes + min(changes, BOOK_DAYS) - 1) * (400 - 300 - changes / 100)

    def is_whole(self) -> bool:
        stored = self._client.books.get(self.id, start=day(1))
        each_once = stored["version"] == self._first_version + self.changes - 1
        return each_once and stored["book"] == self.after(self.changes)

    def close(self) -> None:
        self._done.set()
        self._writer.result()

    def _keep_changing(self) -> None:
        while not self._done.wait(CHANGE_SECONDS):
            patch = patch_between(self.after(self.changes), self.after(self.changes + 1))
            self._client.books.change(self.id, patch)
            self.changes += 1


class Faults:
    def __init__(self, deployment: Deployment, postgres: Postgres, jobs: int) -> None:
        self._deployment, self._postgres, self._random = deployment, postgres, random.Random(0)
        self._workers = [deployment.worker() for _ in range(WORKERS)]
        kills = [self._kill_worker, self._kill_child, self._kill_redis] * (KILLS // 3)
        self._random.shuffle(kills)
        for place in reversed(range(0, KILLS, KILLS // OUTAGES)):
            kills.insert(place, self._stop_postgresql)
        self._due, self._every = kills, max(CLIENTS, jobs // (KILLS + OUTAGES + 1))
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


def send(client: Client, faults: Faults, book: ChangingBook, number: int) -> str:
    """How the job ended. One that is stuck is cancelled, and one that is lost raises."""
    on_book = number % 5 == 4
    kind, options = ("book.settle", {}) if on_book else request_of(number)
    job_id = client.submit(book.id if on_book else SCENARIO, kind, name=str(number), **options)
    stuck = threading.Timer(STUCK_AFTER_SECONDS, client.cancel, [job_id])
    stuck.start()
    try:
        result = client.result(job_id)
    finally:
        stuck.cancel()
    faults.note_ended_job()
    if on_book:
        expected = book.profit_at(client.job(job_id)["book_version"])
        return "right" if isclose(sum(month.profit for month in result.months), expected) else "wrong"
    return "right" if result.objective == objective_of(number % VARIANTS) else "wrong"


def soak(deployment: Deployment, postgres: Postgres, count: int) -> bool:
    assert len({objective_of(variant) for variant in range(VARIANTS)}) > 0.9 * VARIANTS  # a mix-up would show
    began = time.perf_counter()
    with Client(deployment.url, retry_seconds=STUCK_AFTER_SECONDS) as client:
        with (
            closing(ChangingBook(client)) as book,
            closing(Faults(deployment, postgres, count)) as faults,
            ThreadPoolExecutor(CLIENTS) as clients,
        ):
            results = Counter(clients.map(lambda number: send(client, faults, book, number), range(count)))
        jobs, is_whole = [*client.jobs(), *client.jobs(book_id=book.id)], book.is_whole()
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
    versions = {job["book_version"] for job in jobs if "book_version" in job}
    print(f"The book changed {book.changes - 1} times, with jobs on {len(versions)}. Whole: {is_whole}.")
    all_right = is_whole and statuses == {"succeeded": count} and results == {"right": count}
    return all_right and not doubled and bool(held) and not run_again


def was_run_again(job: dict, deployment: Deployment) -> bool:
    """Whether its last attempt came after the one whose result waited for the database."""
    last_held = rf"Job {job['id']} started: \S+, attempt {job['attempts']}\..*Job {job['id']} waits for"
    return not any(re.search(last_held, process.log, re.DOTALL) for process in deployment.processes)


if __name__ == "__main__":
    with (
        TemporaryDirectory() as unused,
        closing(Postgres()) as postgres,
        Deployment(Path(unused), postgres) as own,
    ):
        sys.exit(not soak(own.serve(), postgres, int(sys.argv[1]) if sys.argv[1:] else 10_000))
