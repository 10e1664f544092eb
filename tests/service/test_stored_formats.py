"""What a release has stored opens, whole, in every later one. Each new revision adds a dump of its own."""

import json

import pytest

from tests.support.cases import ROOT
from tests.support.dumps import restore
from tests.support.processes import run


@pytest.mark.parametrize(
    "dump", sorted((ROOT / "tests" / "data").glob("stored-*.sql")), ids=lambda dump: dump.stem
)
@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_an_earlier_database_opens_with_every_result(deploy, dump, mode):
    deployment = deploy(mode)
    stored = restore(dump, deployment)
    assert run("migrate", "--data-dir", deployment.data_dir, env=deployment.env).returncode == 0
    deployment.up()

    assert len(stored) == 6
    listed = deployment.http.get("/v1/jobs").json()["items"]
    assert [job["id"] for job in reversed(listed)] == [row["id"] for row in stored]
    for row in stored:
        job, result = deployment.job(job_id := row["id"]), json.loads(row["result"])
        assert (job["name"], job["options"]) == (None, json.loads(row["options"]))
        assert deployment.result(job_id) == result
        for form in ("report", "result.xlsx"):
            assert deployment.http.get(f"/v1/jobs/{job_id}/{form}").status_code == 200
        again = {field: job[field] for field in ("kind", "scenario_id", "options")}
        today = deployment.ended(deployment.http.post("/v1/jobs", json=again).json()["id"])
        if job["kind"] == "evaluate":
            assert job["summary"] == pytest.approx(today["summary"] | {"load_kept": None})
        assert (job["summary"] is None) == (job["kind"] not in ("optimize", "evaluate"))
