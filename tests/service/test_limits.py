import json
import socket
from itertools import chain, repeat

import psutil
import pytest

from dualtier_service.api.bodies import _Gauge
from dualtier_service.settings import Settings
from tests.support.cases import case, some_tariffs
from tests.support.made_up import largest_scenario
from tests.support.problems import assert_problem, pointers
from tests.support.processes import eventually
from tests.support.stored_books import small_book, store, whole
from tests.support.stored_books import submit as submit_on_book

AS_JSON = {"Content-Type": "application/json"}
MEGABYTE = 10**6


def answer_to_headers_alone(deployment, path, length, media_type="application/json"):
    with socket.create_connection(("127.0.0.1", deployment.http.base_url.port), timeout=20) as connection:
        head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: {media_type}"
        connection.sendall(f"{head}\r\nContent-Length: {length}\r\n\r\n".encode())
        return int(connection.recv(100).split()[1])


def test_the_defaults_admit_731_days_96_periods_20_contracts_and_100_classes(service):
    body = json.dumps(largest_scenario())
    stored = service.http.post("/v1/scenarios", content=body, headers=AS_JSON)
    assert stored.status_code == 201, stored.text
    misfit = {"kind": "evaluate", "scenario_id": stored.json()["id"], "options": {"tariffs": {}}}
    assert "/options/tariffs/fixed" in pointers(service.http.post("/v1/jobs", json=misfit))
    assert service.http.delete(stored.headers["Location"]).status_code == 204


def test_a_body_that_is_declared_too_large_is_refused_unread(embedded):
    assert answer_to_headers_alone(embedded, "/v1/jobs", 10**10) == 413
    assert answer_to_headers_alone(embedded, "/v1/tables", 10**10, "multipart/form-data; boundary=x") == 413


@pytest.mark.parametrize(
    ("start", "piece", "status", "limit"),
    [
        (b'{"name": "', b"x", 413, "DUALTIER_MAX_BODY_BYTES"),
        (b"[", b"[],", 413, "DUALTIER_MAX_VALUES"),
        (b"", b"[", 422, "DUALTIER_MAX_NESTING"),
        (b"", b'{"a":', 422, "DUALTIER_MAX_NESTING"),
    ],
)
def test_an_endless_body_is_refused_under_a_memory_cap(deploy, start, piece, status, limit):
    deployment = deploy("embedded").serve()
    deployment.http.post("/v1/jobs", json={})
    server = psutil.Process(deployment.server.popen.pid)
    cap = server.memory_info().data + 80 * MEGABYTE
    server.rlimit(psutil.RLIMIT_DATA, (cap, cap))
    body = chain([start], repeat(piece * (MEGABYTE // len(piece)), 300))
    refused = deployment.http.post("/v1/jobs", content=body, headers=AS_JSON)
    assert (refused.status_code, limit in refused.json()["detail"]) == (status, True)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 1000])
def test_brackets_and_commas_in_text_do_not_count_however_the_body_is_cut(size):
    text = json.dumps([{"name": '[[[[[[[[[[,,,\\"[[[[[[[[[\\'}, [[[1, 2]]]]).encode()
    gauge = _Gauge(Settings(max_nesting=8, max_values=7))
    for start in range(0, len(text), size):
        gauge.feed(text[start : start + size])
    with pytest.raises(Exception, match="over 7 values"):
        gauge.feed(b",")


def test_an_operators_limits_are_kept_and_named(deploy):
    limits = {"DAYS": 2, "PERIODS": 3, "CONTRACTS": 1, "SEARCH_SECONDS": 1}
    deployment = deploy("embedded", **{f"DUALTIER_MAX_{name}": most for name, most in limits.items()}).serve()
    refused = deployment.http.post(
        "/v1/jobs", json={"scenario": case("tiny"), "options": {"time_limit_seconds": 2}}
    )
    for fault, name in zip(assert_problem(refused, 422, "invalid_input")["errors"], limits, strict=True):
        assert f"DUALTIER_MAX_{name}" in fault["detail"]


def test_a_search_with_no_time_limit_gets_the_operators(deploy):
    deployment = deploy("embedded", DUALTIER_MAX_SEARCH_SECONDS=1).serve()
    job = deployment.ended(deployment.submit(case("tiny-home", {"/name": "endless"})))
    assert deployment.result(job["id"])["search"]["stop_reason"] == "time_limit"


def test_a_full_queue_is_a_429_for_its_own_tenant_alone_and_not_for_a_retry(deploy):
    deployment = deploy("celery", DUALTIER_MAX_QUEUED_JOBS=2).serve()

    def submit(**headers):
        return deployment.http.post("/v1/jobs", json={"scenario": case("tiny-home")}, headers=headers)

    first, _, refused = submit(**{"Idempotency-Key": "1"}), submit(), submit()
    assert "DUALTIER_MAX_QUEUED_JOBS" in assert_problem(refused, 429, "too_many_queued_jobs")["detail"]
    assert refused.headers["Retry-After"]
    assert answer_to_headers_alone(deployment, "/v1/jobs", 1000) == 429
    assert submit(**{"Idempotency-Key": "1"}).json() == first.json()
    assert submit(**deployment.new_key("other")).status_code == 202


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_old_jobs_expire_if_the_operator_says_so_and_the_counters_do_not_fall(deploy, mode):
    deployment = deploy(mode, DUALTIER_KEEP_JOBS_DAYS=1 / 86400).up()
    kept = deployment.http.post("/v1/scenarios", json=case("tiny-home")).json()["id"]
    submit_on_book(deployment, book_id := store(deployment, small_book()))
    deployment.http.post("/v1/jobs", json={"scenario_id": kept})
    deployment.submit(case("tiny-home"), "evaluate", tariffs=some_tariffs("tiny-home"))
    running = deployment.job(deployment.submit(case("tiny-home", {"/name": "endless"})))

    def listed(resource):
        return [item["id"] for item in deployment.http.get(f"/v1/{resource}").json()["items"]]

    eventually(lambda: listed("jobs") == [running["id"]])
    assert listed("scenarios") == [running["scenario_id"], kept]
    assert (listed(f"jobs?book_id={book_id}"), whole(deployment, book_id)) == ([], small_book())
    for kind in ("optimize", "book.settle"):
        assert f'ended_total{{kind="{kind}",status="succeeded"}} 1.0' in deployment.http.get("/metrics").text


def test_a_plan_with_warnings_can_be_sent_back_whole(embedded):
    scenario = case("tiny", {"/assumed": ["/customers/0/weights", "/risk"]})
    plan = embedded.result(embedded.ended(embedded.submit(scenario))["id"])
    assert "assumed_values" in {warning["code"] for warning in plan["warnings"]}
    embedded.ended(embedded.submit(scenario, "stress", plan=plan))
