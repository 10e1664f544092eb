"""1,000 small jobs from 20 clients, while workers and Redis are killed at random.

python -m benchmarks.soak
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
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

import dualtier
from tests.support.cases import case
from tests.support.deployment import Deployment
from tests.support.servers import Postgres

JOBS, CLIENTS, WORKERS, SEEDS = 1000, 20, 2, 10
STUCK_AFTER_SECONDS = 80


def wreak_havoc(deployment: Deployment, done: threading.Event, killed: Counter[str]) -> None:
    rng = random.Random(0)
    workers = [deployment.worker() for _ in range(WORKERS)]
    while not done.wait(rng.uniform(0.5, 3)):
        victim, index = rng.choice(["workers", "worker children", "Redis"]), rng.randrange(WORKERS)
        killed[victim] += 1
        if victim == "workers":
            workers[index].kill()
            workers[index] = deployment.start("worker", "--concurrency", 1)
        elif victim == "worker children":
            for child in psutil.Process(workers[index].popen.pid).children():
                with suppress(ProcessLookupError):
                    os.kill(child.pid, signal.SIGKILL)
        else:
            deployment.redis.close()
            time.sleep(rng.uniform(0, 2))
            deployment.redis.start()


def soak(deployment: Deployment) -> bool:
    scenario, killed, done = case("tiny-home"), Counter[str](), threading.Event()
    expected = [dualtier.solve(scenario, seed=seed).objective for seed in range(SEEDS)]

    def send(number: int) -> dict:
        return deployment.job(deployment.submit(scenario, seed=number % SEEDS), wait=STUCK_AFTER_SECONDS)

    began = time.perf_counter()
    with ThreadPoolExecutor(1) as havoc, ThreadPoolExecutor(CLIENTS) as clients:
        wreaking = havoc.submit(wreak_havoc, deployment, done, killed)
        try:
            jobs = list(clients.map(send, range(JOBS)))
        finally:
            done.set()
        wreaking.result()
    seconds = time.perf_counter() - began

    outcomes = Counter(job["status"] for job in jobs)
    written = Counter(re.findall(r"Job (\S+) succeeded", deployment.log))
    twice = sum(written[job["id"]] > 1 or deployment.job(job["id"]) != job for job in jobs)
    wrong = sum(
        deployment.result(job["id"])["objective"] != expected[job["options"]["seed"]]
        for job in jobs
        if job["status"] == "succeeded"
    )
    print(f"{JOBS} jobs in {seconds:.0f} s: {dict(outcomes)}; {twice} with two results; {wrong} wrong")
    print(f"Killed: {dict(killed)}. Jobs by attempts: {dict(Counter(job['attempts'] for job in jobs))}")
    return outcomes == {"succeeded": JOBS} and not twice and not wrong


if __name__ == "__main__":
    with (
        TemporaryDirectory() as unused,
        closing(Postgres()) as postgres,
        Deployment(Path(unused), postgres) as own,
    ):
        sys.exit(not soak(own.serve()))
