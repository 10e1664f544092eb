import json
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest

from tests.support.cases import case
from tests.support.problems import assert_problem, pointers


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/scenarios"])
def test_retries_even_at_once_create_one_thing_and_another_body_is_refused(service, route):
    name = str(uuid4())

    def post(scenario, **layout):
        body = json.dumps({"scenario": scenario} if route == "/v1/jobs" else scenario, **layout)
        return service.http.post(route, content=body, headers={"Idempotency-Key": name})

    with ThreadPoolExecutor(12) as callers:
        answers = list(callers.map(post, [case("tiny-home", {"/name": name})] * 12))
    answers.append(post(case("tiny-home", {"/name": name}), sort_keys=True, indent=1))

    assert (
        len({(answer.status_code, answer.json()["id"], answer.headers["Location"]) for answer in answers})
        == 1
    )
    assert service.http.get("/v1/scenarios").text.count(name) == 1
    assert_problem(post(case("tiny")), 422, "idempotency_key_reused")


def test_a_refused_request_does_not_use_up_its_key(service):
    headers = {"Idempotency-Key": str(uuid4())}
    assert service.http.post("/v1/jobs", json={}, headers=headers).status_code == 422
    assert (
        service.http.post("/v1/jobs", json={"scenario": case("tiny-home")}, headers=headers).status_code
        == 202
    )


def test_an_overlong_key_is_refused(embedded):
    refused = embedded.http.post(
        "/v1/jobs", json={"scenario": case("tiny")}, headers={"Idempotency-Key": "k" * 256}
    )
    assert pointers(refused) == {"/header/Idempotency-Key"}
