import json

import pytest

from tests.support.cases import ROOT, case
from tests.support.deployment import Deployment
from tests.support.problems import assert_problem
from tests.support.processes import run
from tests.support.stored_books import run_job, small_book, store

SPEC = json.loads((ROOT / "openapi" / "openapi.json").read_bytes())
ROUTES = [(method, path) for path, operations in SPEC["paths"].items() for method in operations]


@pytest.fixture(scope="module", params=["embedded", "celery"])
def secured(request, tmp_path_factory):
    """With a job from before the first key, and one of the tenant `owner`, who is the default caller."""
    postgres = request.getfixturevalue("postgres") if request.param == "celery" else None
    with Deployment(tmp_path_factory.mktemp("data"), postgres) as deployment:
        deployment.early_job = deployment.up().submit(case("tiny-home"))
        deployment.stranger = deployment.new_key("stranger")
        deployment.http.headers.update(deployment.new_key("owner"))
        deployment.own_job = deployment.ended(deployment.submit(case("tiny-home", {"/name": "Trade secret"})))
        deployment.own_book = store(deployment, small_book(name="Trade secret"))
        deployment.book_job = run_job(deployment, deployment.own_book, "book.declare")
        yield deployment


def test_every_route_but_those_of_health_needs_a_key(secured):
    for method, path in ROUTES:
        for header in ("", "Bearer wrong", "Basic b3duZXI6"):
            answer = secured.http.request(method, path, headers={"Authorization": header})
            if path in ("/healthz", "/readyz"):
                assert answer.status_code == 200
            else:
                assert_problem(answer, 401, "unauthorized")
                assert answer.headers["WWW-Authenticate"] == "Bearer"


def test_on_every_route_another_tenants_resource_is_not_found(secured):
    job = secured.own_job
    ids = {"jobs": job["id"], "scenarios": job["scenario_id"], "books": secured.own_book}
    for method, path in ROUTES:
        if "{" in path and path != "/v1/examples/{name}":  # a new kind of resource must be added to `ids`
            place = path.format(id=ids[path.split("/")[2]])
            assert_problem(secured.http.request(method, place, headers=secured.stranger), 404, "not_found")
            if method != "delete" or "scenarios" in path:  # the other routes need the job and the book
                assert secured.http.request(method, place).status_code in (200, 409, 415, 422)
        elif method == "get":
            seen = secured.http.get(path, headers=secured.stranger).text
            assert not any(secret in seen for secret in (*ids.values(), "Trade secret", "owner"))
    own = secured.http.post(
        "/v1/jobs", json={"scenario": case("tiny-home")}, headers=secured.stranger
    ).json()["id"]
    secured.http.get(f"/v1/jobs/{own}?wait=60", headers=secured.stranger)
    compared = secured.http.get(f"/v1/jobs/{own}/report?against={job['id']}", headers=secured.stranger)
    assert_problem(compared, 404, "not_found")
    on_theirs = {"scenario_id": job["scenario_id"]}
    assert_problem(secured.http.post("/v1/jobs", json=on_theirs, headers=secured.stranger), 404, "not_found")
    assert secured.http.get("/v1/jobs", params=on_theirs, headers=secured.stranger).json()["items"] == []
    on_theirs = {"kind": "book.settle", "book_id": secured.own_book}
    assert_problem(secured.http.post("/v1/jobs", json=on_theirs, headers=secured.stranger), 404, "not_found")
    listed = secured.http.get(f"/v1/jobs?book_id={secured.own_book}", headers=secured.stranger)
    assert_problem(listed, 404, "not_found")
    for part in ("", "/result", "/report", "/result.xlsx", "/table.csv"):
        place = f"/v1/jobs/{secured.book_job['id']}{part}"
        assert secured.http.get(place).status_code == 200
        assert_problem(secured.http.get(place, headers=secured.stranger), 404, "not_found")
    for method, part in (
        ("get", "book.xlsx"),
        ("get", "scenario?month=2026-04"),
        *(("post", each) for each in ("book.xlsx", "offers", "prospects")),
    ):
        answer = secured.http.request(
            method, f"/page/books/{secured.own_book}/{part}", headers=secured.stranger
        )
        assert_problem(answer, 404, "not_found")
    secrets = {secured.http.get("/v1/callback-secret", headers=each).text for each in ({}, secured.stranger)}
    assert len(secrets) == 2


def test_what_was_stored_before_the_first_key_belongs_to_the_tenant_local(secured):
    place = f"/v1/jobs/{secured.early_job}/result"
    assert secured.http.get(place).status_code == 404
    assert secured.http.get(place, headers=secured.new_key("local")).json()["feasible"]


def test_idempotency_keys_are_each_tenants_own(secured):
    def submit(scenario, caller):
        headers = {"Idempotency-Key": "monday", **caller}
        return secured.http.post("/v1/jobs", json={"scenario": case(scenario)}, headers=headers).json()["id"]

    assert submit("tiny", {}) != submit("tiny-home", secured.stranger)


def test_the_log_is_json_with_request_and_job_ids_and_no_keys_or_customer_data(secured):
    job_id = secured.own_job["id"]
    answer = secured.http.get(f"/v1/jobs/{job_id}", headers={"X-Request-Id": "trace-7"})
    secured.server.says("trace-7")
    entries = [json.loads(line) for line in secured.log.splitlines()]
    [entry] = [entry for entry in entries if entry.get("request_id") == answer.headers["X-Request-Id"]]
    assert (
        entry.items()
        >= {"job_id": job_id, "tenant": "owner", "route": "/v1/jobs/{id}", "status": 200}.items()
    )
    assert any(entry.get("job_id") == job_id and "succeeded" in entry["message"] for entry in entries)
    assert secured.http.headers["Authorization"][-64:] not in secured.log
    assert "Trade secret" not in secured.log


def test_a_key_is_stored_hashed_and_revoking_the_last_does_not_open_the_service(deploy):
    deployment = deploy("embedded")
    made = deployment.keys("create", "--tenant", "山东 desk")
    http, headers = deployment.serve().http, {"Authorization": f"Bearer {made['key']}"}
    assert http.get("/v1/jobs", headers=headers).status_code == 200
    assert not any(made["key"][-64:].encode() in file.read_bytes() for file in deployment.data_dir.iterdir())

    deployment.keys("revoke", made["id"])

    [listed] = deployment.keys("list")["items"]
    assert (listed["tenant"], bool(listed["revoked_at"]), "key" in listed) == ("山东 desk", True, False)
    assert [http.get("/v1/jobs", headers=each).status_code for each in (headers, {})] == [401, 401]
    assert run("keys", "revoke", "0" * 12, "--data-dir", deployment.data_dir).returncode == 2


def test_the_command_sends_its_key(secured, tmp_path):
    command = ["solve", ROOT / "tests" / "data" / "tiny-home.json", "--url", secured.url]
    refused, key = run(*command), secured.stranger["Authorization"].split()[1]
    assert (refused.returncode, "401 unauthorized" in refused.stderr) == (1, True)
    assert run(*command, env=secured.env | {"DUALTIER_KEY": key}).returncode == 0


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "localhost.example:8000"},
        {"Origin": "http://page.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"X-Forwarded-For": "203.0.113.9"},
    ],
    ids=str,
)
def test_an_open_service_is_out_of_reach_of_web_pages_and_proxies(embedded, headers):
    assert_problem(embedded.http.get("/v1/jobs", headers=headers), 403, "not_local")


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_an_open_service_answers_its_own_origin(embedded, host):
    assert (
        embedded.http.get("/v1/jobs", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200
    )


def test_with_no_key_the_service_listens_only_on_loopback(tmp_path):
    refused = run("serve", "--host", "0.0.0.0", "--port", 0, cwd=tmp_path)
    assert refused.returncode == 2
    assert "dualtier keys create --tenant NAME" in refused.stderr
