"""How quickly the API answers: with 200 clients polling, during a large upload, and at 100,000 jobs.

python -m benchmarks.polling

The peer is the same request, sent alone to the same service with nothing to do.
"""

import asyncio
import json
import random
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np
import sqlalchemy as sa

import dualtier
from benchmarks.measuring import header, row
from dualtier_service.store.database import transaction
from dualtier_service.store.schema import jobs, new_id
from tests.support.cases import case
from tests.support.deployment import Deployment
from tests.support.made_up import largest_scenario
from tests.support.servers import Postgres

CLIENTS, SECONDS, JOBS = 200, 20, 100_000


def timed(deployment: Deployment, path: str) -> float:
    began = time.perf_counter()
    deployment.http.get(path).raise_for_status()
    return time.perf_counter() - began


async def polled(deployment: Deployment, job_ids: list[str]) -> list[float]:
    """Each client asks once a second, as `Retry-After` says, on a connection of its own. An error raises."""

    async def client(job_id: str) -> list[float]:
        seconds = []
        async with httpx.AsyncClient(
            base_url=deployment.url, headers=deployment.http.headers, verify=False
        ) as http:
            await asyncio.sleep(1 + random.random())
            for _ in range(SECONDS):
                began = time.perf_counter()
                (await http.get(f"/v1/jobs/{job_id}")).raise_for_status()
                seconds.append(time.perf_counter() - began)
                await asyncio.sleep(1 - seconds[-1])
        return seconds

    return np.concatenate(await asyncio.gather(*map(client, job_ids))).tolist()


def upload(url: str, headers: dict[str, str], file: Path) -> None:
    httpx.post(
        f"{url}/v1/scenarios", content=file.read_bytes(), headers=headers, timeout=120
    ).raise_for_status()


def during_an_upload(deployment: Deployment, path: str, file: Path) -> list[float]:
    with ProcessPoolExecutor(1) as other:
        uploading, seconds = other.submit(upload, deployment.url, dict(deployment.http.headers), file), []
        while not uploading.done():
            seconds.append(timed(deployment, path))
            time.sleep(0.02)
        uploading.result()
    return seconds


def fill_up(deployment: Deployment, like: str) -> None:
    with transaction(deployment.engine) as connection:
        job = dict(connection.execute(jobs.select().where(jobs.c.id == like)).mappings().one())
        del job["number"]
        for _ in range(JOBS // 1000):
            connection.execute(jobs.insert(), [job | {"id": new_id()} for _ in range(1000)])
        connection.execute(sa.text("ANALYZE") if deployment.redis else sa.select(1))  # as autovacuum would


def measure(mode: str, deployment: Deployment, largest: Path) -> None:
    deployment.http.headers.update(deployment.new_key("benchmark"))
    first = deployment.ended(deployment.submit(case("tiny-home")))
    path = f"/v1/jobs/{first['id']}"
    alone = np.median([timed(deployment, path) for _ in range(200)])

    def report(what: str, seconds: list[float]) -> None:
        p50, p99 = np.percentile(seconds, [50, 99])
        row(
            mode,
            what,
            f"{len(seconds):,}",
            f"{1000 * p50:.0f} ms ({p50 / alone:.1f}×)",
            f"{1000 * p99:.0f} ms",
        )

    report("a job, during an upload of the largest scenario", during_an_upload(deployment, path, largest))
    busy = [deployment.submit(dualtier.example("paper"), seed=seed) for seed in range(CLIENTS)]
    report(f"a job, by {CLIENTS} clients while both workers solve", asyncio.run(polled(deployment, busy)))
    for job_id in reversed(busy):
        deployment.http.post(f"/v1/jobs/{job_id}/cancel")
    fill_up(deployment, first["id"])
    other = deployment.job(busy[0])["scenario_id"]
    filters = ["", "status=failed", "status=succeeded&cursor=500", f"scenario_id={first['scenario_id']}"]
    filters += [f"scenario_id={other}", f"scenario_id={other}&status=succeeded"]
    report(f"lists, among {JOBS:,} jobs", [timed(deployment, f"/v1/jobs?{each}") for each in filters * 20])
    report(f"`/metrics`, among {JOBS:,} jobs", [timed(deployment, "/metrics") for _ in range(10)])


def main() -> None:
    header("mode", "request", "answers, all without error", "p50", "p99")
    with closing(Postgres()) as postgres, TemporaryDirectory() as folder:
        (largest := Path(folder) / "largest.json").write_text(json.dumps(largest_scenario()))
        for mode, database in (("SQLite", None), ("Celery", postgres)):
            with Deployment(Path(folder) / mode, database) as deployment:
                measure(mode, deployment.up(workers=2, own_session=True), largest)


if __name__ == "__main__":
    main()
