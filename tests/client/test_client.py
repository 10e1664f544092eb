import threading

import httpx
import numpy as np
import pytest

import dualtier
from dualtier_client import Client, JobFailed, ServiceError, Unreachable
from tests.support.cases import answers, case, some_tariffs
from tests.support.processes import free_port


@pytest.fixture
def client(embedded):
    with Client(embedded.url) as client:
        yield client


def test_the_client_returns_the_plan_that_the_library_would(client):
    scenario = dualtier.Scenario.model_validate(case("tiny"))
    assert client.solve(scenario, seed=2).tariffs == dualtier.solve(scenario, seed=2).tariffs
    arguments = case("tiny-home"), some_tariffs("tiny-home"), {"home": np.arange(4.0)}
    assert client.evaluate(*arguments) == dualtier.evaluate(*arguments)


def test_a_refusal_carries_the_problems_details(client):
    with pytest.raises(ServiceError, match="is NaN") as raised:
        client.solve(case("tiny", {"/risk/aversion": float("nan")}))
    assert (raised.value.status, raised.value.code) == (422, "invalid_input")
    assert [fault.pointer for fault in raised.value.faults] == ["/scenario/risk/aversion"]


def test_a_failed_job_carries_its_code_and_violations(client):
    with pytest.raises(JobFailed) as raised:
        client.solve(case("tiny-home", {"/market/contracts/0/min_volume": 1000}))
    assert (raised.value.code, raised.value.violations[0].contract) == ("infeasible", "home")


def test_a_caller_sees_progress_and_can_cancel(client):
    seen = []
    plan = client.solve(
        case("tiny-home", {"/name": "endless"}),
        on_progress=seen.append,
        cancelled=lambda: any(job["best_objective"] for job in seen),
    )
    assert (plan.search.stop_reason, seen[-1]["status"]) == ("cancelled", "cancelled")


def test_a_service_that_is_not_there_is_a_plain_error():
    with Client(f"http://127.0.0.1:{free_port()}", retry_seconds=0.3) as client, pytest.raises(Unreachable):
        client.solve(case("tiny"))


def test_the_client_waits_out_a_restart_of_the_service(deploy):
    deployment, port, plans = deploy("embedded"), free_port(), []
    deployment.serve(port=port)
    with Client(deployment.url) as client:
        caller = threading.Thread(
            target=lambda: plans.append(client.solve(case("tiny-home", {"/name": "slow"})))
        )
        caller.start()
        deployment.server.says("started")
        deployment.server.kill()
        deployment.serve(port=port)
        caller.join()
    assert plans[0].objective == pytest.approx(answers("tiny-home")["reference"], rel=1e-4)


def test_a_submission_whose_answer_is_lost_is_sent_again_and_makes_one_job(embedded, client, monkeypatch):
    send, lost = httpx.Client.send, []

    def lose_the_first_answer(http, request, **options):
        response = send(http, request, **options)
        if not lost:
            lost.append(response.json()["id"])
            raise httpx.ReadError("The connection broke.")
        return response

    monkeypatch.setattr(httpx.Client, "send", lose_the_first_answer)
    assert client.solve(case("tiny-home")).feasible
    assert embedded.http.get("/v1/jobs?limit=1").json()["items"][0]["id"] == lost[0]
