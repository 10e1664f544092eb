import json
import re
from io import BytesIO

import openpyxl
import pytest

from tests.support.cases import case, case_file
from tests.support.problems import assert_problem
from tests.support.processes import run
from tests.support.reports import ODD_NAMES, Page


def test_the_service_gives_a_jobs_report_workbook_and_comparison(service):
    first, second = (
        service.ended(service.submit(case("tiny", ODD_NAMES | {"/risk/aversion": each})))["id"]
        for each in (0, 3)
    )
    report = service.http.get(f"/v1/jobs/{first}/report?lang=zh")
    assert all(
        term in Page(report.content).text for term in ("中长期合约", "省内现货", "分时电价", "保底封顶")
    )
    workbook = service.http.get(f"/v1/jobs/{first}/result.xlsx")
    assert (
        workbook.headers["Content-Disposition"]
        == f'attachment; filename="dualtier-optimize-{first[:8]}.xlsx"'
    )
    assert openpyxl.load_workbook(BytesIO(workbook.content))["Summary"]["B4"].value == pytest.approx(
        service.result(first)["expected_profit"]
    )
    compared = Page(service.http.get(f"/v1/jobs/{first}/report?against={second}").content)
    assert re.search(r"Risk aversion\s*0\s*3", compared.text)
    totals = [f"{service.result(each)['contracts'][0]['total']:,.2f}" for each in (first, second)]
    assert re.search(rf"=1\+1\s*{totals[0]}\s*{totals[1]}", compared.text)
    study = service.ended(service.submit(case("tiny"), "frontier", aversions=[1]))["id"]
    assert_problem(service.http.get(f"/v1/jobs/{first}/report?against={study}"), 409, "not_comparable")


def test_the_command_writes_both_and_keeps_its_json_alone(tmp_path):
    solved = run(
        "solve",
        case_file("tiny"),
        "--json",
        "--report",
        "r.html",
        "--xlsx",
        "r.xlsx",
        "--lang",
        "zh",
        cwd=tmp_path,
    )
    assert (
        f"{json.loads(solved.stdout)['expected_profit']:,.0f}"
        in Page((tmp_path / "r.html").read_bytes()).text
    )
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames[0] == "摘要"
    assert run("solve", case_file("tiny"), "--report", tmp_path / "absent" / "r.html").returncode == 2


def test_a_comparison_calls_the_plans_by_their_jobs_names_or_else_tells_them_apart(service):
    def solved(**fields):
        job = service.http.post("/v1/jobs", json={"scenario": case("tiny"), **fields}).json()
        return service.ended(job["id"])["id"]

    named, first, second = solved(name="Dearer offers"), solved(), solved()
    name = case("tiny")["name"]
    assert (
        f"A: Dearer offers · B: {name}"
        in Page(service.http.get(f"/v1/jobs/{named}/report?against={first}").content).text
    )
    alike = Page(service.http.get(f"/v1/jobs/{first}/report?against={second}").content).text
    assert f"A: {name} ({first[:8]}) · B: {name} ({second[:8]})" in alike
    assert "The two plans have the same inputs." in alike


def test_a_point_of_a_frontier_opens_as_a_plan(service):
    job = service.ended(service.submit(case("tiny"), "frontier", aversions=[0, 3]))["id"]
    plan = service.result(job)["points"][1]["plan"]
    page = Page(service.http.get(f"/v1/jobs/{job}/report?point=1").content)
    workbook = openpyxl.load_workbook(
        BytesIO(service.http.get(f"/v1/jobs/{job}/result.xlsx?point=1").content), data_only=True
    )

    assert re.search(
        rf"Plan at risk aversion 3.*Expected profit\s*{plan['expected_profit']:,.0f}", page.text, re.DOTALL
    )
    assert list(workbook["Breakdown"].values)[-1][1] == pytest.approx(plan["expected_profit"])
    assert ("Risk aversion", 3) in [row[:2] for row in workbook["Inputs"].values]
    no_frontier = service.ended(service.submit(case("tiny")))["id"]
    assert service.http.get(f"/v1/jobs/{job}/report?point=1&against={no_frontier}").status_code == 200
    for path in (f"{job}/report?point=2", f"{job}/result.xlsx?point=-1", f"{no_frontier}/report?point=0"):
        assert_problem(refused := service.http.get(f"/v1/jobs/{path}"), 422, "invalid_input")
        assert refused.json()["errors"][0]["pointer"] == "/query/point"
