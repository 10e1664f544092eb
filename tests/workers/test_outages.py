"""While the database takes no writes, no lease can be renewed. That must cost no result."""

import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import psutil
import psycopg
import pytest

from tests.support.cases import case
from tests.support.problems import assert_problem
from tests.support.processes import eventually

LEASE_SECONDS = 6
QUICK, SLOW = case("tiny-home"), case("tiny-home", {"/name": "slow"})


@contextmanager
def stopped(deployment, postgres):
    postgres.stop()
    try:
        yield
    finally:
        postgres.start()


@contextmanager
def read_only(deployment, postgres):
    """Connections that are made meanwhile stay read-only, as do those to a primary that was demoted."""
    name = deployment.engine.url.database
    postgres.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    postgres.execute(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'")
    yield
    postgres.execute(f"ALTER DATABASE {name} RESET default_transaction_read_only")


@contextmanager
def locked(deployment, postgres):
    with psycopg.connect(deployment.env["DUALTIER_DATABASE_URL"]) as connection:
        connection.execute("LOCK TABLE jobs")
        yield


@contextmanager
def disk_full(deployment, postgres):
    if sys.platform != "linux":
        pytest.skip("Only Linux can limit the files of a process that is running.")
    server = psutil.Process(deployment.server.popen.pid)
    processes, usual = [server, *server.children()], server.rlimit(psutil.RLIMIT_FSIZE)
    for process in processes:
        process.rlimit(psutil.RLIMIT_FSIZE, (0, usual[1]))
    yield
    for process in processes:
        process.rlimit(psutil.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize("outage", [stopped, read_only, locked, disk_full])
def test_in_an_outage_longer_than_a_lease_callers_get_503_and_no_result_is_lost(deploy, request, outage):
    postgres = None if outage is disk_full else request.getfixturevalue("postgres")
    deployment = deploy("celery" if postgres else "embedded", DUALTIER_LEASE_SECONDS=LEASE_SECONDS).up()
    deployment.under_way(job_id := deployment.submit(SLOW))
    worker = psutil.Process(int(deployment.processes[-1].says(r'"process": (\d+), "message": "Job')[1]))

    with outage(deployment, postgres):
        began = time.monotonic()
        refused = deployment.http.post("/v1/jobs", json={"scenario": QUICK}, timeout=40)
        assert_problem(refused, 503, "database_unavailable")
        assert refused.headers["Retry-After"]
        assert assert_problem(deployment.http.get("/readyz"), 503, "not_ready")["checks"]["database"] is False
        time.sleep(max(0, began + LEASE_SECONDS + 1 - time.monotonic()))
        worker.send_signal(signal.SIGSTOP)  # so that the sweepers are sure to come first
    time.sleep(1.5)
    worker.send_signal(signal.SIGCONT)

    eventually(lambda: deployment.http.get("/readyz").is_success)
    assert deployment.ended(job_id)["attempts"] == 1
    assert [job["id"] for job in deployment.http.get("/v1/jobs").json()["items"]] == [job_id]
    deployment.ended(deployment.submit(QUICK))


def test_a_crowd_before_a_locked_table_does_not_sit_out_one_anothers_waits(deploy, postgres):
    """They outnumber the threads and the connections. One after another, the last would wait 50 s."""
    deployment = deploy("celery").serve()
    crowd = httpx.Client(base_url=deployment.url, timeout=19, limits=httpx.Limits(max_connections=120))
    with crowd, locked(deployment, postgres), ThreadPoolExecutor(120) as callers:
        for answer in callers.map(crowd.get, ["/v1/jobs"] * 120):
            assert_problem(answer, 503, "database_unavailable")
    assert deployment.http.get("/v1/jobs").status_code == 200
