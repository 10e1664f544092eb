"""What a release has stored opens, whole, in every later one. Each new revision adds a dump of its own."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.support.cases import ROOT


@pytest.mark.parametrize(
    "dump", sorted((ROOT / "tests" / "data").glob("stored-*.sql")), ids=lambda dump: dump.stem
)
def test_an_earlier_database_opens_with_every_result(deploy, dump):
    deployment = deploy("embedded")
    deployment.data_dir.mkdir()
    with closing(sqlite3.connect(deployment.data_dir / "dualtier.sqlite")) as database:
        database.executescript(dump.read_text(encoding="utf-8"))
        stored = database.execute("SELECT id, result FROM jobs").fetchall()
    deployment.serve()

    assert len(stored) == 6
    for job_id, result in stored:
        job = deployment.job(job_id)
        assert deployment.result(job_id) == json.loads(result)
        for form in ("report", "result.xlsx"):
            assert deployment.http.get(f"/v1/jobs/{job_id}/{form}").status_code == 200
        again = {field: job[field] for field in ("kind", "scenario_id", "options")}
        deployment.ended(deployment.http.post("/v1/jobs", json=again).json()["id"])
