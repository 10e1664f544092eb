"""What a job shows of itself: its name, its summary and its options."""

import json

import pytest
import sqlalchemy as sa

from dualtier.planning.evaluate import EvaluateOptions
from dualtier_service.api.admission import admit_job
from dualtier_service.settings import Settings
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.leases import Leases
from dualtier_service.store.migration import migrate
from dualtier_service.store.schema import LOCAL, bulky_options
from dualtier_workers.attempt import run_queued_jobs
from tests.support.cases import case, some_tariffs
from tests.support.problems import pointers

QUICK = case("tiny-home")


def test_a_job_shows_its_name_and_the_main_figures_of_its_plan(service):
    accepted = service.http.post("/v1/jobs", json={"scenario": QUICK, "name": "三月 <方案>"}).json()
    job, plan = service.ended(accepted["id"]), service.result(accepted["id"])
    assert (accepted["summary"], job["name"]) == (None, "三月 <方案>")
    figures = {name: plan[name] for name in ("margin", "load_kept", "bad_day_profit")}
    assert job["summary"] == figures | {"month_days": None}
    quote = service.ended(service.submit(QUICK, "quote", plan=plan, load=[1] * 4))
    assert quote["name"] is None
    assert quote["summary"] == pytest.approx(job["summary"] | {"bad_day_profit": None})
    stress = service.ended(service.submit(QUICK, "stress", plan=plan))
    assert stress["summary"] == pytest.approx(job["summary"])


def test_a_backtest_shows_what_was_delivered_and_a_frontier_no_figures(service):
    job = service.ended(service.submit(QUICK, "backtest", train_days=2, test_days=1))
    (made,) = service.result(job["id"])["strategies"]["plan"]["profit_by_day"]
    assert job["summary"]["bad_day_profit"] == pytest.approx(made)
    assert service.ended(service.submit(QUICK, "frontier", aversions=[0, 1]))["summary"] is None


def test_a_name_is_one_short_line(embedded):
    for name in ("", "a\0b", "x" * 201, 7):
        assert pointers(embedded.http.post("/v1/jobs", json={"scenario": QUICK, "name": name})) == {"/name"}


def test_options_are_shown_unless_the_caller_asks_otherwise(service):
    for query, shown in (({}, True), ({"options": "false"}, False)):
        accepted = service.http.post("/v1/jobs", json={"scenario": QUICK}, params=query).json()
        jobs = [
            accepted,
            service.http.get(f"/v1/jobs/{accepted['id']}", params=query).json(),
            service.http.get("/v1/jobs", params=query).json()["items"][0],
            service.http.post(f"/v1/jobs/{accepted['id']}/cancel", params=query).json(),
        ]
        options = {"seed": 0, "time_limit_seconds": None, "start_from": None} if shown else None
        assert [job["options"] for job in jobs] == [options] * 4


def test_bulky_options_reach_the_worker_are_never_shown_and_go_with_their_job(engine, monkeypatch):
    monkeypatch.setattr(EvaluateOptions, "bulky", frozenset({"volumes"}))
    migrate(engine)
    options = {"tariffs": some_tariffs("tiny-home"), "volumes": {"home": [1, 2, 3, 4]}}
    body = json.dumps({"kind": "evaluate", "scenario": QUICK, "options": options}).encode()
    jobs = Jobs(engine, LOCAL)
    job = jobs.add(admit_job(body, Settings()).job, most_queued=1)
    assert job.options.keys() == {"seed", "time_limit_seconds", "tariffs"}

    run_queued_jobs(Leases(engine, Settings()), lambda: False)

    assert json.loads(jobs.result(job.id)[1])["contracts"][0]["volume"] == [1, 2, 3, 4]
    jobs.delete(job.id)
    with engine.connect() as connection:
        assert connection.scalar(sa.select(sa.func.count()).select_from(bulky_options)) == 0
