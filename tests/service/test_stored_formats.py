"""What a release has stored opens, whole, in every later one. Each new revision adds a dump of its own."""

import json
import sqlite3
from contextlib import closing

import pytest

from dualtier.book import Book
from tests.support.book_cases import book_case
from tests.support.cases import ROOT
from tests.support.dumps import restore
from tests.support.processes import run

DATA = ROOT / "tests" / "data"
JOBS = {"stored-0001": 6, "stored-0002": 8}  # one of each kind that its release had


@pytest.mark.parametrize("dump", [DATA / f"{name}.sql" for name in JOBS], ids=list(JOBS))
@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_an_earlier_database_opens_with_every_result(deploy, dump, mode):
    deployment = deploy(mode)
    stored = restore(dump, deployment)
    assert run("migrate", "--data-dir", deployment.data_dir, env=deployment.env).returncode == 0
    deployment.up()

    with closing(sqlite3.connect(":memory:")) as source:
        source.executescript(dump.read_text(encoding="utf-8"))
        for scenario_id, document in source.execute("SELECT id, document FROM scenarios"):
            opened = deployment.http.get(f"/v1/scenarios/{scenario_id}").json()
            assert opened["scenario"] == json.loads(document)
    with deployment.engine.connect() as connection:  # what a job holds but does not show
        bulky = dict(connection.exec_driver_sql("SELECT job_id, document FROM bulky_options").all())
    assert len({row["kind"] for row in stored}) == JOBS[dump.stem]
    listed = deployment.http.get("/v1/jobs").json()["items"]
    assert [job["id"] for job in reversed(listed)] == [row["id"] for row in stored]
    for row in map(dict, stored):
        job, result = deployment.job(job_id := row["id"]), json.loads(row["result"])
        assert (job["name"], job["options"]) == (row.get("name"), json.loads(row["options"]))
        assert deployment.result(job_id) == result
        for form in ("report", "result.xlsx"):
            assert deployment.http.get(f"/v1/jobs/{job_id}/{form}").status_code == 200
        again = {field: job[field] for field in ("kind", "scenario_id", "options")}
        again["options"] |= json.loads(bulky.get(job_id, "{}"))
        today = deployment.ended(deployment.http.post("/v1/jobs", json=again).json()["id"])
        if "summary" in row:
            assert json.loads(row["summary"] or "{}").items() <= (job["summary"] or {}).items()
        else:  # the migration makes one for each plan
            assert (job["summary"] is None) == (job["kind"] not in ("optimize", "evaluate"))
        if job["kind"] == "evaluate":
            unknown = {} if "summary" in row else {"load_kept": None}
            assert job["summary"] == pytest.approx(today["summary"] | unknown)


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_a_stored_book_opens_with_every_reading_and_result(deploy, mode):
    deployment, (book, _options, known) = deploy(mode), book_case("made-up-1", "settle")
    stored = restore(DATA / "stored-0003.sql", deployment)
    assert run("migrate", "--data-dir", deployment.data_dir, env=deployment.env).returncode == 0
    http = deployment.up().http

    [book_id] = [each["id"] for each in http.get("/v1/books").json()["items"]]
    opened = http.get(f"/v1/books/{book_id}", params={"start": "2026-01-01", "end": "2026-12-31"}).json()
    assert Book.model_validate(opened["book"]) == Book.model_validate(book)
    assert len({row["kind"] for row in stored if row["book_id"]}) == 6
    for row in stored:
        assert deployment.result(row["id"]) == json.loads(row["result"])
        for form in ("report", "result.xlsx"):
            assert http.get(f"/v1/jobs/{row['id']}/{form}").status_code == 200
    again = deployment.ended(
        http.post("/v1/jobs", json={"kind": "book.settle", "book_id": book_id}).json()["id"]
    )
    profits = [
        [month["profit"] for month in each["months"]] for each in (deployment.result(again["id"]), known)
    ]
    assert profits[0] == pytest.approx(profits[1])
