"""Each fault that a deployment on PostgreSQL and Redis must survive, on real processes."""

import signal
import time
from contextlib import closing

import pytest

from dualtier_service.broker import Broker
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.schema import LOCAL
from tests.support.cases import answers, case, some_tariffs
from tests.support.problems import assert_problem
from tests.support.processes import eventually
from tests.support.servers import PASSWORD

QUICK = case("tiny-home")
SLOW = case("tiny-home", {"/name": "slow"})


def assert_finished_once(deployment, job_id, attempts):
    assert deployment.ended(job_id)["attempts"] == attempts
    assert deployment.result(job_id)["objective"] == pytest.approx(
        answers("tiny-home")["reference"], rel=1e-4
    )
    assert eventually(lambda: deployment.log.count(f"Job {job_id} succeeded")) == 1
    assert PASSWORD not in deployment.log


def test_a_job_whose_worker_is_killed_finishes_once_on_another(deploy):
    deployment = deploy("celery").serve()
    worker = deployment.worker()
    deployment.under_way(job_id := deployment.submit(SLOW))
    worker.kill()
    deployment.worker()
    assert_finished_once(deployment, job_id, attempts=2)


def test_with_default_settings_a_dead_workers_job_runs_again_within_a_minute_with_no_api_process(deploy):
    deployment = deploy("celery")
    del deployment.env["DUALTIER_LEASE_SECONDS"]
    worker = deployment.serve().worker()
    deployment.under_way(job_id := deployment.submit(SLOW))
    worker.kill()
    deployment.server.kill()
    deployment.worker()
    eventually(lambda: f"Job {job_id} started: optimize, attempt 2" in deployment.log, seconds=60)


def test_the_late_result_of_a_worker_that_froze_is_discarded(deploy):
    deployment = deploy("celery").serve()
    sleeper = deployment.worker()
    deployment.under_way(job_id := deployment.submit(SLOW))
    sleeper.signal_all(signal.SIGSTOP)
    deployment.worker()
    job, result = deployment.ended(job_id), deployment.result(job_id)

    sleeper.signal_all(signal.SIGCONT)

    sleeper.says(f"Job {job_id} is no longer this worker's")
    assert (deployment.job(job_id), deployment.result(job_id)) == (job, result)
    assert_finished_once(deployment, job_id, attempts=2)


@pytest.mark.parametrize("to_all", [False, True], ids=["as Docker sends it", "as systemd does"])
def test_on_sigterm_a_worker_hands_back_its_job_at_once(deploy, to_all):
    deployment = deploy("celery", DUALTIER_LEASE_SECONDS=600).serve()
    worker = deployment.worker()
    deployment.under_way(job_id := deployment.submit(SLOW))

    (worker.signal_all if to_all else worker.popen.send_signal)(signal.SIGTERM)

    assert worker.popen.wait(30) == 0
    assert deployment.job(job_id)["status"] == "queued"
    assert deployment.http.get("/readyz").json()["checks"]["worker"] is False
    deployment.worker()
    assert_finished_once(deployment, job_id, attempts=1)


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_an_evaluation_under_joint_stops_on_cancel_and_is_handed_back_on_sigterm(deploy, mode):
    deployment = deploy(mode, DUALTIER_LEASE_SECONDS=600).up()
    scenario = case("tiny", {"/name": "endless", "/market/inter_spot_strategy": "joint"})
    first, second = (deployment.submit(scenario, "evaluate", tariffs=some_tariffs("tiny")) for _ in range(2))
    runner = deployment.processes[-1]

    runner.says(f"Job {first} started")
    deployment.http.post(f"/v1/jobs/{first}/cancel")
    deployment.ended(first, "cancelled")
    assert "search_cut_short" in [warning["code"] for warning in deployment.result(first)["warnings"]]

    runner.says(f"Job {second} started")
    runner.popen.send_signal(signal.SIGTERM)
    assert runner.popen.wait(30) == 0
    handed_back = Jobs(deployment.engine, LOCAL).get(second)
    assert (handed_back.status, handed_back.attempts) == ("queued", 0)


def test_a_message_that_arrives_again_and_again_runs_the_job_once(celery):
    job_id = celery.submit(SLOW)
    with closing(Broker(celery.redis.url)) as broker:
        while celery.job(job_id, wait=0.1)["finished_at"] is None:
            broker.wake_a_worker()
        eventually(lambda: broker.count_messages() == 0)
    assert_finished_once(celery, job_id, attempts=1)
    assert celery.log.count(f"Job {job_id} started") == 1


@pytest.mark.parametrize("fault", ["dead", "frozen"])
def test_a_job_sent_while_redis_is_down_is_accepted_at_once_and_runs_when_it_is_back(deploy, fault):
    deployment = deploy("celery").up()
    deployment.ended(deployment.submit(QUICK))
    deployment.redis.process.signal_all(signal.SIGKILL if fault == "dead" else signal.SIGSTOP)

    answers = [deployment.http.post("/v1/jobs", json={"scenario": QUICK}, timeout=2) for _ in range(3)]
    deployment.server.says("Redis does not answer")
    deployment.redis.close()
    deployment.redis.start()

    for accepted in answers:
        assert_finished_once(deployment, accepted.json()["id"], attempts=1)


@pytest.mark.parametrize("fault", ["dead", "frozen"])
def test_a_worker_that_ends_a_job_while_redis_is_down_takes_the_next_when_it_is_back(deploy, fault):
    deployment = deploy("celery").up()
    deployment.under_way(job_id := deployment.submit(SLOW))
    deployment.redis.process.signal_all(signal.SIGKILL if fault == "dead" else signal.SIGSTOP)
    assert_finished_once(deployment, job_id, attempts=1)
    time.sleep(1)  # for the worker to acknowledge its message, which leaves no trace

    deployment.redis.close()
    deployment.redis.start()

    assert_finished_once(deployment, deployment.submit(QUICK), attempts=1)


def test_jobs_whose_messages_redis_has_lost_still_run(deploy):
    deployment = deploy("celery").serve()
    job_ids = [deployment.submit(QUICK) for _ in range(3)]
    with closing(Broker(deployment.redis.url)) as broker:
        eventually(lambda: broker.count_messages() >= 3)
    deployment.redis.close()
    deployment.redis.start()
    deployment.worker()
    for job_id in job_ids:
        assert_finished_once(deployment, job_id, attempts=1)


def test_while_postgresql_restarts_callers_get_a_quick_503_and_then_all_resumes(deploy, postgres):
    deployment = deploy("celery", DUALTIER_LEASE_SECONDS=60).serve()
    worker = deployment.worker()
    running, queued = deployment.submit(SLOW), deployment.submit(QUICK)
    deployment.under_way(running)

    postgres.stop()
    try:
        for method, path in (("GET", f"/v1/jobs/{running}?wait=30"), ("POST", "/v1/jobs")):
            refused = deployment.http.request(method, path, json={"scenario": QUICK}, timeout=3)
            assert_problem(refused, 503, "database_unavailable")
            assert refused.headers["Retry-After"]
        assert deployment.http.get("/readyz").json()["checks"]["database"] is False
        worker.says(f"Job {running} waits for the database")
    finally:
        postgres.start()

    for job_id in (running, queued, deployment.submit(QUICK)):
        assert_finished_once(deployment, job_id, attempts=1)


@pytest.mark.parametrize("mode", ["embedded", "celery"])
@pytest.mark.parametrize("name", ["deadly", "hanging"])
def test_a_job_that_kills_or_hangs_its_worker_fails_after_its_attempts_and_others_go_on(deploy, mode, name):
    deployment = deploy(mode, DUALTIER_MAX_ATTEMPTS=2, DUALTIER_STALL_SECONDS=2).up()
    bad, good = deployment.submit(case("tiny-home", {"/name": name})), deployment.submit(QUICK)
    job = deployment.ended(bad, "failed")
    assert (job["error"]["code"], job["attempts"]) == ("worker_lost", 2)
    for job_id in (good, deployment.submit(QUICK)):
        assert_finished_once(deployment, job_id, attempts=1)


def test_a_job_cancelled_after_its_worker_died_keeps_the_plan_that_was_saved(deploy):
    deployment = deploy("celery").serve()
    worker = deployment.worker()
    deployment.under_way(job_id := deployment.submit(SLOW))
    worker.kill()
    deployment.http.post(f"/v1/jobs/{job_id}/cancel")
    assert deployment.ended(job_id, "cancelled")["best_objective"] == deployment.result(job_id)["objective"]
