import os
import signal

import psutil
import pytest

from tests.support.cases import case
from tests.support.processes import eventually

SLOW = case("tiny-home", {"/name": "slow"})


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_after_kill_9_and_a_restart_every_job_finishes_and_every_result_is_there(deploy):
    deployment = deploy("embedded").up()
    finished = deployment.ended(deployment.submit(case("tiny-home")))["id"]
    result = deployment.result(finished)
    running, queued = deployment.submit(SLOW), deployment.submit(case("tiny-home"))
    deployment.under_way(running)

    deployment.server.kill()
    deployment.up()

    assert deployment.ended(running)["attempts"] == 2
    assert deployment.ended(queued)["attempts"] == 1
    assert deployment.result(finished) == result


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_however_the_server_ends_its_workers_hand_back_their_jobs_and_exit(deploy, ending):
    deployment = deploy("embedded", DUALTIER_LEASE_SECONDS=600).up()
    deployment.under_way(job_id := deployment.submit(SLOW))
    [worker] = psutil.Process(deployment.server.popen.pid).children()

    deployment.server.popen.send_signal(ending)

    assert deployment.server.popen.wait(30) == (-ending if ending == signal.SIGKILL else 0)
    eventually(lambda: is_gone(worker))
    assert deployment.up().ended(job_id)["attempts"] == 1
    assert "Traceback" not in deployment.log


def test_no_solve_runs_in_the_web_process_and_a_killed_worker_is_replaced(deploy):
    deployment = deploy("embedded").up()
    deployment.under_way(job_id := deployment.submit(SLOW))
    solver = int(deployment.server.says(rf'"process": (\d+), "message": "Job {job_id} started')[1])
    assert psutil.Process(solver).ppid() == deployment.server.popen.pid

    os.kill(solver, signal.SIGKILL)

    assert deployment.ended(job_id)["attempts"] == 2
