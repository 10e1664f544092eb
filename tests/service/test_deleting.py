import sqlite3
from contextlib import closing

from tests.support.cases import ROOT, case
from tests.support.dumps import restore
from tests.support.problems import assert_problem

QUICK = case("tiny-home")


def on_disk(deployment):
    return b"".join(file.read_bytes() for file in deployment.data_dir.iterdir())


def test_only_a_job_that_has_ended_can_be_deleted(service):
    path = f"/v1/jobs/{(job_id := service.submit(case('tiny-home', {'/name': 'endless'})))}"
    assert_problem(service.http.delete(path), 409, "job_not_ended")
    service.http.post(f"{path}/cancel")
    service.ended(job_id, "cancelled")
    counters = [line for line in service.http.get("/metrics").text.splitlines() if "cancelled" in line]

    assert service.http.delete(path).status_code == 204

    for gone in (service.http.get(path), service.http.get(f"{path}/result"), service.http.delete(path)):
        assert_problem(gone, 404, "not_found")
    assert set(counters) <= set(service.http.get("/metrics").text.splitlines())


def test_a_scenario_that_came_with_a_job_goes_with_its_last_job_and_a_stored_one_stays(service):
    def job_on(scenario_id):
        return service.ended(service.http.post("/v1/jobs", json={"scenario_id": scenario_id}).json()["id"])

    def is_kept_after_deleting(job):
        service.http.delete(f"/v1/jobs/{job['id']}").raise_for_status()
        return service.http.get(f"/v1/scenarios/{job['scenario_id']}").is_success

    first = service.ended(service.submit(QUICK))
    second = job_on(first["scenario_id"])
    third = job_on(service.http.post("/v1/scenarios", json=QUICK).json()["id"])
    assert [is_kept_after_deleting(job) for job in (first, second, third)] == [True, False, True]


def test_nothing_of_a_deleted_job_is_left_in_sqlites_files(embedded):
    secrets = {"scenario": "Secret Mill", "job": "Secret tender", "key": "secret-retry"}
    request = {"scenario": case("tiny-home", {"/name": secrets["scenario"]}), "name": secrets["job"]}
    accepted = embedded.http.post("/v1/jobs", json=request, headers={"Idempotency-Key": secrets["key"]})
    job_id = embedded.ended(accepted.json()["id"])["id"]
    assert all(secret.encode() in on_disk(embedded) for secret in secrets.values())

    embedded.http.delete(f"/v1/jobs/{job_id}").raise_for_status()

    assert not any(secret.encode() in on_disk(embedded) for secret in secrets.values())


def test_nor_is_anything_left_of_what_the_release_stored_and_overwrote(deploy):
    deployment = deploy("embedded")
    stored = restore(ROOT / "tests" / "data" / "stored-0001.sql", deployment)
    with closing(sqlite3.connect(deployment.data_dir / "dualtier.sqlite", isolation_level=None)) as release:
        release.execute("PRAGMA secure_delete = OFF")  # the default of most builds
        for result in (stored[0]["result"] * 200, stored[0]["result"]):
            release.execute("UPDATE jobs SET result = ? WHERE number = 1", [result])
    deployment.serve()
    assert b"tiny-home" in on_disk(deployment)

    for job in stored:
        deployment.http.delete(f"/v1/jobs/{job['id']}").raise_for_status()

    assert b"tiny-home" not in on_disk(deployment)
