import json

import pytest

import dualtier
from tests.support.cases import case, case_file, some_tariffs
from tests.support.exports import as_text, stamped
from tests.support.processes import run

PLAN = dualtier.evaluate(case("tiny"), some_tariffs("tiny"))
SHOCKS = [{"name": "[red]mine", "price_shift": 50}]


@pytest.fixture
def folder(tmp_path):
    files = {"plan.json": PLAN.model_dump(mode="json"), "load.json": [6, 12, 18, 24], "shocks.json": SHOCKS}
    for name, document in files.items():
        (tmp_path / name).write_text(json.dumps(document))
    return tmp_path


def without_timing(result):
    for point in result.get("points", ()):
        del point["plan"]["search"]["seconds"]
    return result


@pytest.mark.parametrize(
    ("command", "arguments", "shown"),
    [
        ("frontier --aversions 0,2", [[0, 2]], "What does safety cost?"),
        ("backtest --train-days 2 --test-days 1", [2, 1], "modelled, not observed"),
        ("stress --plan plan.json --shocks shocks.json", [PLAN, SHOCKS], "[red]mine"),
        ("quote --plan plan.json --load load.json", [PLAN, [6, 12, 18, 24]], "Break-even price"),
    ],
    ids=["frontier", "backtest", "stress", "quote"],
)
def test_a_study_gives_the_librarys_result_on_a_server_and_a_summary_here(
    service, folder, command, arguments, shown
):
    kind, *flags = command.split()
    expected = getattr(dualtier, kind)(case("tiny"), *arguments).model_dump(mode="json")
    remote = run(kind, case_file("tiny"), *flags, "--json", "--url", service.url, cwd=folder)
    assert without_timing(json.loads(remote.stdout)) == without_timing(expected)
    assert shown in " ".join(run(kind, case_file("tiny"), *flags, cwd=folder).stdout.split())


def test_a_prospects_meter_readings_become_a_typical_day_in_the_scenarios_periods(folder):
    days = [
        [kilowatts * scale for kilowatts in (1000, 2000, 3000, 4000) for _ in range(6)]
        for scale in (0.5, 1.5)
    ]
    (folder / "meter.csv").write_bytes(as_text(stamped(days, header="kW")))
    quoted = run(
        "quote", case_file("tiny"), "--plan", "plan.json", "--load", "meter.csv", "--json", cwd=folder
    )
    assert json.loads(quoted.stdout)["load"] == pytest.approx([6, 12, 18, 24])


def test_what_cannot_be_done_exits_2_and_names_the_flag_or_file(embedded, folder):
    for where in ([], ["--url", embedded.url]):
        refused = run("backtest", case_file("tiny"), "--train-days", 3, "--test-days", 1, *where)
        assert (refused.returncode, refused.stderr.startswith("--train-days: leaves none")) == (2, True)
        refused = run("stress", case_file("tiny-home"), "--plan", "plan.json", *where, cwd=folder)
        assert (refused.returncode, "plan.json: /contracts: are not those" in refused.stderr) == (2, True)


def test_a_cancelled_frontier_job_keeps_the_points_that_it_has(service):
    job_id = service.submit(dualtier.example("paper"), "frontier", aversions=list(range(50)))
    while service.job(job_id, wait=0.05)["progress"] < 0.1:
        pass
    service.http.post(f"/v1/jobs/{job_id}/cancel")
    service.ended(job_id, "cancelled")
    assert 0 < len(service.result(job_id)["points"]) < 50


@pytest.mark.parametrize("command", ["stress", "quote --load load.json"])
def test_a_study_with_no_plan_solves_first(folder, command):
    kind, *flags = command.split()
    found = json.loads(run(kind, case_file("tiny"), *flags, "--json", cwd=folder).stdout)
    assert found["margin"] == pytest.approx(dualtier.solve(case("tiny")).margin)


def test_a_plans_workbook_is_refused_with_what_to_give_instead(folder):
    dualtier.write_report(PLAN, case("tiny"), folder / "plan.xlsx")
    refused = run("stress", case_file("tiny"), "--plan", "plan.xlsx", cwd=folder)
    assert (refused.returncode, "`dualtier solve --json`" in refused.stderr) == (2, True)
