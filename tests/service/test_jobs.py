import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

import dualtier
from tests.support.cases import REMOVED, answers, case, changed, some_tariffs
from tests.support.problems import assert_problem, pointers


def test_a_scenario_goes_in_and_the_librarys_plan_comes_out(service):
    accepted = service.http.post("/v1/jobs", json={"scenario": case("tiny"), "options": {"seed": 5}})
    job_id = accepted.json()["id"]
    assert (accepted.status_code, accepted.headers["Location"]) == (202, f"/v1/jobs/{job_id}")
    assert accepted.headers["Retry-After"] == "1"

    job, plan = service.ended(job_id), service.result(job_id)

    assert (job["kind"], job["progress"], job["attempts"], job["error"]) == ("optimize", 1, 1, None)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["best_objective"] == plan["objective"]
    expected = dualtier.solve(case("tiny"), seed=5).model_dump(mode="json")
    assert changed(plan, {"/search/seconds": 0}) == changed(expected, {"/search/seconds": 0})
    assert service.http.get(f"/v1/scenarios/{job['scenario_id']}").json()["scenario"] == case("tiny")


def test_an_evaluate_job_scores_tariffs_on_a_stored_scenario(service):
    known = answers("tiny")["evaluations"][0]
    stored = service.http.post("/v1/scenarios", json=case("tiny")).json()
    request = {
        "kind": "evaluate",
        "scenario_id": stored["id"],
        "options": {"tariffs": known["tariffs"], "seed": 1},
    }
    job = service.ended(service.http.post("/v1/jobs", json=request).json()["id"])
    assert service.result(job["id"])["objective"] == pytest.approx(known["objective"])


def test_an_evaluate_job_takes_the_traders_volumes(service):
    volumes = {"home": [10, 20, 30, 40]}
    job = service.ended(
        service.submit(case("tiny-home"), "evaluate", tariffs=some_tariffs("tiny-home"), volumes=volumes)
    )
    assert service.result(job["id"])["breakdown"]["contracts"] == -100 * 400


def test_a_search_with_no_feasible_plan_fails_with_the_closest_candidates_violations(service):
    job = service.ended(service.submit(case("tiny-home", {"/market/contracts/0/min_volume": 1000})), "failed")
    assert job["error"]["code"] == "infeasible"
    assert [each["contract"] for each in job["error"]["violations"]] == ["home"]
    assert_problem(service.http.get(f"/v1/jobs/{job['id']}/result"), 409, "job_failed")


def test_a_bug_fails_its_job_and_no_traceback_reaches_the_caller(service):
    job = service.ended(service.submit(case("tiny-home", {"/name": "buggy"})), "failed")
    assert job["error"]["code"] == "internal_error"
    assert "ZeroDivisionError" not in json.dumps(job)
    assert "ZeroDivisionError" in service.log


def test_a_time_limit_ends_a_job_with_its_best_plan(service):
    job = service.ended(service.submit(case("tiny-home", {"/name": "endless"}), time_limit_seconds=0.1))
    assert service.result(job["id"])["search"]["stop_reason"] == "time_limit"


def test_cancelling_keeps_a_running_jobs_best_plan_and_ends_a_queued_one_at_once(service):
    *running, queued = [service.submit(case("tiny-home", {"/name": "endless"})) for _ in range(3)]
    for job_id in running:
        service.under_way(job_id)
    assert_problem(service.http.get(f"/v1/jobs/{running[0]}/result"), 409, "result_not_ready")
    assert service.job(running[0], wait=0.1)["status"] == "running"

    assert service.http.post(f"/v1/jobs/{queued}/cancel").json()["status"] == "cancelled"
    assert_problem(service.http.get(f"/v1/jobs/{queued}/result"), 409, "job_cancelled")
    for job_id in running:
        service.http.post(f"/v1/jobs/{job_id}/cancel")
        assert service.job(job_id, wait=2)["status"] == "cancelled"
        plan = service.result(job_id)
        assert (plan["feasible"], plan["search"]["stop_reason"]) == (True, "cancelled")
    assert service.job(queued)["attempts"] == 0


def test_a_search_the_size_of_a_month_stops_within_two_seconds_of_a_cancel(service):
    job_id = service.submit(changed(dualtier.example("paper"), {"/name": "endless"}))
    service.under_way(job_id)
    service.http.post(f"/v1/jobs/{job_id}/cancel")
    assert service.job(job_id, wait=2)["status"] == "cancelled"


def test_cancelling_a_job_that_has_ended_changes_nothing(service):
    job = service.ended(service.submit(case("tiny-home")))
    assert service.http.post(f"/v1/jobs/{job['id']}/cancel").json() == job


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"/scenario/risk/aversion": "1", "/options/seed": -1}, {"/scenario/risk/aversion", "/options/seed"}),
        (
            {"/scenario/market/dates": [], "/options/volumes": {"x": [1] * 4}},
            {"/scenario/market/dates", "/options/volumes/x"},
        ),
        ({"/options/tariffs/fixed": REMOVED}, {"/options/tariffs/fixed"}),
        ({"/options": REMOVED}, {"/options"}),
        ({"/kind": "optimise"}, {"/kind"}),
        ({"/kind": ["evaluate"]}, {"/kind"}),
        ({"/kind": "optimize"}, {"/options/tariffs"}),
        ({"/scenario": REMOVED}, {"/scenario"}),
        ({"/scenario_id": "also"}, {"/scenario"}),
    ],
)
def test_a_bad_job_is_refused_before_it_is_queued(service, changes, expected):
    request = {"kind": "evaluate", "scenario": case("tiny"), "options": {"tariffs": some_tariffs("tiny")}}
    newest = service.http.get("/v1/scenarios?limit=1").json()
    assert pointers(service.http.post("/v1/jobs", json=changed(request, changes))) == expected
    assert service.http.get("/v1/scenarios?limit=1").json() == newest


@pytest.mark.parametrize("unknown", [str(uuid.UUID(int=1)), "1", "%00", "%F0%9F%92%A1"])
def test_an_unknown_job_is_not_found(service, unknown):
    for method, path in (("GET", ""), ("GET", "?wait=5"), ("GET", "/result"), ("POST", "/cancel")):
        assert_problem(service.http.request(method, f"/v1/jobs/{unknown}{path}"), 404, "not_found")


def test_a_job_on_an_unknown_scenario_is_not_found(service):
    assert_problem(service.http.post("/v1/jobs", json={"scenario_id": "none"}), 404, "not_found")


@pytest.mark.parametrize(
    "query",
    [
        "/x?wait=-1",
        "/x?wait=nan",
        "?limit=0",
        "?status=done",
        "?state=failed",
        "?cursor=abc",
        f"?cursor={10**30}",
    ],
)
def test_a_bad_query_is_refused(service, query):
    [pointer] = pointers(service.http.get(f"/v1/jobs{query}"))
    assert pointer.startswith("/query/")


def test_jobs_are_listed_by_status_and_by_scenario(service):
    first = service.ended(service.submit(case("tiny-home")))
    again = {"scenario_id": first["scenario_id"], "options": {"seed": 1}}
    second = service.ended(service.http.post("/v1/jobs", json=again).json()["id"])
    failed = service.ended(service.submit(case("tiny-home", {"/name": "buggy"})), "failed")

    def listed(**filters):
        return service.http.get("/v1/jobs", params=filters).json()["items"]

    assert listed(scenario_id=first["scenario_id"]) == [second, first]
    assert listed(status="failed", limit=1) == [failed]
    assert listed(status="succeeded", limit=1) == [second]
    assert listed(status="failed", scenario_id=first["scenario_id"]) == []


def test_more_callers_can_wait_than_there_are_threads_or_connections(service):
    job_id = service.submit(case("tiny-home", {"/name": "endless"}))
    with ThreadPoolExecutor(80) as callers:
        waiting = [callers.submit(service.job, job_id, wait=60) for _ in range(80)]
        service.under_way(job_id)
        service.http.post(f"/v1/jobs/{job_id}/cancel", timeout=10)
    assert {each.result()["status"] for each in waiting} == {"cancelled"}
