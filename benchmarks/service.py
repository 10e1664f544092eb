"""What the service adds to a solve, and how many jobs it runs a second, beside the bare library.

python -m benchmarks.service
"""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import dualtier
from tests.support.cases import case
from tests.support.deployment import Deployment
from tests.support.servers import Postgres

SCENARIO = case("tiny-home")
JOBS, CLIENTS, TIMED_ALONE = 300, 20, 60


def library_rate() -> float:
    began = time.perf_counter()
    for seed in range(TIMED_ALONE):
        dualtier.solve(SCENARIO, seed=seed)
    return TIMED_ALONE / (time.perf_counter() - began)


def overhead(deployment: Deployment, seed: int) -> float:
    """From before the POST until the result has been read, less the search's own seconds."""
    began = time.perf_counter()
    plan = deployment.result(deployment.ended(deployment.submit(SCENARIO, seed=seed))["id"])
    return time.perf_counter() - began - plan["search"]["seconds"]


def service_rate(deployment: Deployment) -> float:
    began = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        list(clients.map(lambda number: overhead(deployment, number % TIMED_ALONE), range(JOBS)))
    return JOBS / (time.perf_counter() - began)


def main() -> None:
    alone = library_rate()
    print(f"The library, in one process: {alone:.1f} solves a second\n")
    print("| mode | worker processes | jobs a second | against the library | overhead, median | p95 |")
    print("| --- | --- | --- | --- | --- | --- |")
    with closing(Postgres()) as postgres:
        for mode, database in (("SQLite", None), ("Celery", postgres)):
            for workers in (1, 2):
                with TemporaryDirectory() as data_dir, Deployment(Path(data_dir), database) as deployment:
                    deployment.up(workers)
                    added = [1000 * overhead(deployment, seed) for seed in range(TIMED_ALONE)]
                    rate, (median, p95) = service_rate(deployment), np.percentile(added, [50, 95])
                speed = f"{rate:.1f} | {rate / alone:.2f}×"
                print(f"| {mode} | {workers} | {speed} | {median:.0f} ms | {p95:.0f} ms |")


if __name__ == "__main__":
    main()
