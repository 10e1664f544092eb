import json

import pytest

from tests.support.cases import case
from tests.support.problems import assert_problem, pointers

AS_JSON = {"Content-Type": "application/json"}


def test_a_scenario_is_kept_as_it_was_sent_until_it_is_deleted(service):
    scenario = case("tiny-home", {"/name": "山东 '; DROP TABLE jobs; -- <b>"})
    stored = service.http.post("/v1/scenarios", json=scenario)
    place = stored.headers["Location"]
    assert (stored.status_code, place) == (201, f"/v1/scenarios/{stored.json()['id']}")
    assert [warning["code"] for warning in stored.json()["warnings"]] == ["few_days"]
    assert service.http.get(place).json() == {**stored.json(), "scenario": scenario}

    assert service.http.delete(place).status_code == 204
    assert_problem(service.http.get(place), 404, "not_found")
    assert_problem(service.http.delete(place), 404, "not_found")


def test_a_scenario_that_a_job_uses_is_not_deleted_and_the_result_stays_readable(service):
    job = service.ended(service.submit(case("tiny-home")))
    assert_problem(service.http.delete(f"/v1/scenarios/{job['scenario_id']}"), 409, "scenario_in_use")
    assert service.result(job["id"])["feasible"]


def test_validating_gives_the_warnings_and_stores_nothing(service):
    newest = service.http.get("/v1/scenarios?limit=1").json()
    answer = service.http.post("/v1/scenarios/validate", json=case("tiny-home"))
    assert [warning["code"] for warning in answer.json()["warnings"]] == ["few_days"]
    assert service.http.get("/v1/scenarios?limit=1").json() == newest


def test_pages_neither_skip_nor_repeat_while_scenarios_are_added(service):
    def store():
        return service.http.post("/v1/scenarios", json=case("tiny-home")).json()["id"]

    stored, listed, query = [store() for _ in range(5)], [], {"limit": 2}
    while query.get("cursor", "first"):
        page = service.http.get("/v1/scenarios", params=query).json()
        listed += [item["id"] for item in page["items"]]
        query["cursor"] = page["next_cursor"]
        store()
    assert listed[:5] == stored[::-1]
    assert len(set(listed)) == len(listed)


@pytest.mark.parametrize("route", ["/v1/scenarios", "/v1/scenarios/validate"])
def test_every_fault_gets_a_pointer_even_nan(service, route):
    changes = {"/market/intra_spot_price/0/1": float("nan"), "/name": "\ud800", "/risk/confidnce": 0.9}
    body = json.dumps(case("tiny", changes))
    assert pointers(service.http.post(route, content=body, headers=AS_JSON)) == changes.keys()


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"null", b"\xff\xfe\x00", b'{"\\ud800": 1}'])
@pytest.mark.parametrize("route", ["/v1/scenarios", "/v1/jobs"])
def test_a_body_that_is_no_document_is_a_422(embedded, route, body):
    assert pointers(embedded.http.post(route, content=body, headers=AS_JSON))


def test_errors_of_routing_are_problems_too(embedded):
    assert_problem(embedded.http.get("/v2/jobs"), 404, "not_found")
    assert_problem(embedded.http.put("/v1/jobs"), 405, "method_not_allowed")
    assert_problem(embedded.http.post("/v1/jobs", data={"a": "b"}), 415, "unsupported_media_type")


def test_each_example_can_be_posted_as_it_is(embedded):
    names = [item["name"] for item in embedded.http.get("/v1/examples").json()["items"]]
    assert names == ["desk", "paper", "month"]
    for name in names:
        example = embedded.http.get(f"/v1/examples/{name}").json()
        assert embedded.http.post("/v1/scenarios/validate", json=example).json() == {"warnings": []}
    assert_problem(embedded.http.get("/v1/examples/other"), 404, "not_found")
