import os
import threading
from itertools import islice

import httpx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import dualtier
from dualtier_client import Client, JobFailed, ServiceError, Unreachable
from tests.library import test_frames as frames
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
    assert seen[-1]["options"]["seed"] == 0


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


def test_a_job_is_submitted_by_one_client_and_resumed_reported_and_deleted_by_another(
    embedded, client, tmp_path
):
    with Client(embedded.url) as first:
        job_id = first.submit(case("tiny-home"), name="三月", seed=3)

    client.write_report(job_id, tmp_path / "plan.html", lang="zh")
    client.write_report(job_id, tmp_path / "plan.xlsx")

    assert client.result(job_id).tariffs == dualtier.solve(case("tiny-home"), seed=3).tariffs
    assert 'lang="zh' in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames
    assert (client.job(job_id)["name"], client.job(job_id)["options"]["seed"]) == ("三月", 3)
    client.delete(job_id)
    with pytest.raises(ServiceError, match="404"):
        client.delete(job_id)


def test_the_list_of_jobs_runs_across_pages_and_leaves_out_options(client):
    tariffs = some_tariffs("tiny-home")
    job_ids = [client.submit(case("tiny-home"), "evaluate", tariffs=tariffs) for _ in range(51)]
    listed = list(islice(client.jobs(), 51))
    assert [(job["id"], job["options"]) for job in listed] == [(each, None) for each in reversed(job_ids)]
    assert {job["status"] for job in client.jobs("cancelled")} <= {"cancelled"}


def test_a_deletion_whose_answer_is_lost_is_no_error(client, monkeypatch):
    client.result(job_id := client.submit(case("tiny-home")))
    send = httpx.Client.send

    def lose_a_success(http, request, **options):
        if (response := send(http, request, **options)).is_success:
            raise httpx.ReadError("The connection broke.")
        return response

    monkeypatch.setattr(httpx.Client, "send", lose_a_success)
    client.delete(job_id)
    with pytest.raises(ServiceError, match="404"):
        client.job(job_id)


@pytest.fixture
def set_proxy(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return monkeypatch.setenv


@pytest.mark.parametrize(("name", "scheme"), [("HTTP_PROXY", "http"), ("ALL_PROXY", "socks5")])
@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_a_service_on_this_machine_is_never_called_through_a_proxy(embedded, set_proxy, name, scheme, host):
    set_proxy(name, f"{scheme}://127.0.0.1:{free_port()}")
    with Client(embedded.url.replace("127.0.0.1", host), retry_seconds=0) as client:
        assert client.solve(case("tiny-home")).feasible


@pytest.mark.parametrize(
    ("scheme", "cause"),
    [("socks5", "SOCKS"), ("socks4", "cannot be read"), ("http", "through this machine's proxy")],
)
def test_a_proxy_that_cannot_be_used_is_named_as_the_cause(set_proxy, scheme, cause):
    """The service's name is never looked up: only the proxy, on a closed port, is tried."""
    set_proxy("ALL_PROXY", f"{scheme}://user:hidden@127.0.0.1:{free_port()}")
    with (
        pytest.raises(Unreachable, match=cause) as raised,
        Client("http://desk.invalid", retry_seconds=0) as client,
    ):
        next(client.jobs())
    assert "hidden" not in str(raised.value)
    assert "代理" in raised.value.translated("zh")


def test_frames_mean_to_the_client_what_they_do_to_the_library(client):
    prices = pd.DataFrame(frames.PRICES, frames.DAYS)
    arguments = frames.scenario(prices), frames.FIXED, pd.DataFrame({"annual": [10, 20, 30, 40]})
    accounts = [{"name": "Works", "load": prices / 10, "tariffs": frames.FIXED}]

    assert client.evaluate(*arguments) == dualtier.evaluate(*arguments)
    assert client.settle(frames.scenario(prices), accounts).months[0].energy == pytest.approx(473)
    with pytest.raises(dualtier.InvalidInput, match="transpose"):
        client.solve(frames.scenario(prices.T))
