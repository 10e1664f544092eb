import io
import json

import openpyxl
import pytest

import dualtier
from tests.support.cases import case
from tests.support.problems import assert_problem, pointers

YAML = """\
name: 007
market: {intra_spot_price: [[200, 300, 500, 320]]}
retail:
  catalog_price: 450
  packages: [split]
  split_ratio: {min: 0, max: 1}
  bands: {谷: [18:00-06:00], 峰: [06:00-18:00]}
customers:
  - {name: Works, base_load: [1, 2, 3, 4], self_elasticity: -0.2, weights: {price: 1, risk: 0, comfort: 0}}
"""


def upload(service, content):
    return service.http.post("/v1/scenario-files", files={"file": content})


def test_a_scenario_comes_back_from_its_workbook(embedded):
    scenario = case("tiny")
    response = embedded.http.post("/v1/scenario-files/xlsx?lang=zh", json=scenario)
    assert openpyxl.load_workbook(io.BytesIO(response.content)).sheetnames[0] == "设置与规则"
    assert response.headers["content-disposition"] == 'attachment; filename="scenario.xlsx"'
    assert upload(embedded, response.content).json()["scenario"] == scenario


def test_a_stored_scenario_can_be_had_as_a_workbook(embedded):
    stored = embedded.http.post("/v1/scenarios", json=case("tiny")).json()
    workbook = embedded.http.get(f"/v1/scenarios/{stored['id']}/scenario.xlsx").content
    assert upload(embedded, workbook).json()["scenario"] == case("tiny")
    assert embedded.http.get("/v1/scenarios/none/scenario.xlsx").status_code == 404


def test_yaml_is_answered_as_plain_json_with_its_warnings(embedded):
    answer = upload(embedded, YAML.encode("gb18030")).json()
    assert answer["scenario"]["name"] == "007"
    assert answer["scenario"]["retail"]["bands"] == ["谷", "峰", "峰", "谷"]
    checked = embedded.http.post("/v1/scenarios/validate", json=answer["scenario"]).json()
    assert answer["warnings"] == checked["warnings"] != []
    assert upload(embedded, json.dumps(answer["scenario"]).encode()).json() == answer


def test_a_file_that_an_upload_names_is_not_opened(embedded, tmp_path):
    (load := tmp_path / "load.csv").write_text("time,MWh\n00:00,1\n06:00,2\n12:00,3\n18:00,4\n")
    response = upload(embedded, YAML.replace("[1, 2, 3, 4]", f"{{file: {load}}}").encode())
    assert pointers(response) == {"/customers/0/base_load"}
    assert "dualtier convert" in response.text


def test_a_fault_in_a_workbook_has_its_pointer_and_its_cell(embedded):
    written = embedded.http.post("/v1/scenario-files/xlsx", json=dualtier.example("desk")).content
    workbook = openpyxl.load_workbook(io.BytesIO(written))
    [row] = [row for row in workbook["Settings and rules"].rows if row[0].value == "Risk aversion"]
    row[1].value = -1
    workbook.save(changed := io.BytesIO())
    response = upload(embedded, changed.getvalue())
    assert pointers(response) == {"/risk/aversion"}
    assert f"cell {row[1].coordinate}" in response.text


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", b"\x00\x01\x02", b"[1]", b"a: &a [*a]"])
def test_a_file_that_is_no_scenario_is_refused(embedded, content):
    assert_problem(upload(embedded, content), 422, "invalid_input")


def test_a_scenario_with_a_fault_gets_no_workbook(embedded):
    response = embedded.http.post("/v1/scenario-files/xlsx", json=case("tiny") | {"customers": []})
    assert pointers(response) == {"/customers"}


def test_the_workbook_and_its_warnings_follow_accept_language(embedded):
    chinese = {"Accept-Language": "zh-CN"}
    scenario = case("tiny") | {"assumed": ["/risk"]}
    workbook = embedded.http.post("/v1/scenario-files/xlsx", json=scenario, headers=chinese).content
    assert openpyxl.load_workbook(io.BytesIO(workbook)).sheetnames[0] == "设置与规则"
    answer = embedded.http.post("/v1/scenario-files", files={"file": workbook}, headers=chinese).json()
    assert answer["scenario"] == scenario
    assert "假设" in answer["warnings"][0]["message"]
