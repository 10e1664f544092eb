"""The API speaks Chinese to those who ask for it, and nothing else about its answers changes."""

import json
import re
from importlib import import_module
from pkgutil import iter_modules

import pytest

from dualtier.files.tables.schema import ImportOptions
from dualtier.planning.search.options import SearchOptions
from dualtier_client import Client, JobFailed
from dualtier_service import api
from dualtier_service.api.fault_labels import LABELS
from dualtier_service.api.languages import TranslatedRoute, preferred, translated_result
from tests.library.test_frames import scenario
from tests.support.problems import assert_problem
from tests.support.processes import run

CHINESE = {"Accept-Language": "zh-CN,zh;q=0.9,en;q=0.8"}
HOURS = "time,value\n" + "".join(
    f"2026-03-0{day} {hour:02}:00,{300 + hour % 5}\n" for day in (1, 2, 3) for hour in range(24 - (day == 2))
)


def assert_chinese(*texts):
    assert texts
    for text in texts:
        assert re.search("[一-鿿]", text), text
        assert not re.search(r"[a-z]+ [a-z]+ [a-z]+", re.sub("`.*?`", "", text)), text


def per_kwh():
    """No purchase meets its limits, and its catalog price looks like a slip."""
    document = scenario(
        contracts=[{"name": "annual", "tier": "intra", "base_price": 365, "min_volume": 9000}]
    )
    document["retail"] |= {"catalog_price": 0.45, "discount": {"min": 0, "max": 0}}
    return document


@pytest.mark.parametrize(
    ("header", "language"),
    [
        ("", "en"),
        ("zh", "zh"),
        ("ZH-Hans-CN", "zh"),
        ("en-US,en;q=0.9,zh;q=0.8", "en"),
        ("en;q=0.3, zh-CN ; q=0.7", "zh"),
        ("zh, en", "zh"),
        ("en, zh", "en"),
        ("fr, zh;q=0.1", "zh"),
        ("fr", "en"),
        ("zh;q=0", "en"),
        ("*", "en"),
        ("en;q=0, *", "zh"),
        ("zh;q=0.5, *", "en"),
        ("zh;q=nan,,;", "en"),
        ("zha", "en"),
    ],
)
def test_the_language_is_the_one_that_is_most_wanted(header, language):
    assert preferred(header) == language


def test_a_fault_is_in_chinese_with_its_label_and_keeps_its_code_and_pointer(embedded):
    request = {"scenario": scenario(load=[1, 2, -3, 4]), "options": {"seed": "x"}}
    english, chinese = (embedded.http.post("/v1/jobs", json=request, headers=each) for each in ({}, CHINESE))
    faults = assert_problem(chinese, 422, "invalid_input")["errors"]

    assert [each["pointer"] for each in faults] == [each["pointer"] for each in english.json()["errors"]]
    assert_chinese(chinese.json()["detail"], *(each[key] for each in faults for key in ("detail", "label")))
    assert "Works" in faults[0]["label"]
    assert "12:00" in faults[0]["label"]
    assert english.json()["detail"].startswith("/scenario/customers/0/base_load/2: -3 is negative.")
    assert [each.headers["content-language"] for each in (english, chinese)] == ["en", "zh"]
    assert all("Accept-Language" in each.headers["vary"] for each in (english, chinese))


@pytest.mark.parametrize(
    "path", ["/nowhere", "/v1/jobs/none", "/v1/jobs?limit=x", "/v1/jobs?limit=0", "/v1/jobs?cursor=x"]
)
def test_other_problems_are_in_chinese(embedded, path):
    assert_chinese(embedded.http.get(path, headers=CHINESE).json()["detail"])


def test_a_job_and_its_result_are_in_the_language_of_each_request(embedded):
    document = scenario() | {"assumed": ["/retail/catalog_price"]}
    request = {"kind": "evaluate", "scenario": document, "options": {"tariffs": {"fixed": {"discount": 60}}}}
    job = embedded.http.post("/v1/jobs", json=request, headers=CHINESE).json()
    english = embedded.ended(job["id"])

    def chinese(path):
        return embedded.http.get(path, headers=CHINESE).json()

    result = chinese(f"/v1/jobs/{job['id']}/result")
    answers = job, result, chinese("/v1/jobs")["items"][0], chinese(f"/v1/scenarios/{job['scenario_id']}")
    for answer in answers:
        assert "目录电价" in answer["warnings"][0]["message"]
    assert_chinese(*(each["message"] for each in result["violations"]))
    assert "/retail/catalog_price. Replace them" in english["warnings"][0]["message"]
    assert result["tariffs"] == embedded.result(job["id"])["tariffs"]
    assert "期望利润" in embedded.http.get(f"/v1/jobs/{job['id']}/report", headers=CHINESE).text
    asked = embedded.http.get(f"/v1/jobs/{job['id']}/report?lang=en", headers=CHINESE)
    assert asked.headers["content-language"] == "en"
    assert "期望利润" not in asked.text


def test_a_message_that_was_stored_without_its_wording_still_shows():
    stored = {"warnings": [{"code": "few_days", "message": "Too few days."}], "objective": 0.1}
    assert json.loads(translated_result(json.dumps(stored), "zh")) == stored


def test_a_table_and_a_starter_are_in_chinese(embedded):
    table = embedded.http.post("/v1/tables", files={"file": HOURS}, headers=CHINESE).json()
    files = {"prices": HOURS, "load": HOURS.replace(",3", ",1")}
    starter = embedded.http.post("/v1/tables/scenario", files=files, headers=CHINESE).json()
    refused = embedded.http.post(
        "/v1/tables/scenario", files=files, data={"load_stamps": "x"}, headers=CHINESE
    )

    assert_chinese(table["skipped"][0]["reason"])
    assert_chinese(*(each["message"] for each in table["warnings"] + starter["warnings"]))
    assert_chinese(refused.json()["errors"][0]["label"])


def test_every_route_whose_answer_can_hold_a_message_is_translated():
    modules = [import_module(f"{api.__name__}.{each.name}") for each in iter_modules(api.__path__)]
    routes = [route for module in modules if hasattr(module, "router") for route in module.router.routes]
    worded = [
        route
        for route in routes
        if hasattr(route.response_model, "model_json_schema")
        and "Notice" in route.response_model.model_json_schema().get("$defs", ())
    ]
    assert worded
    assert [route.name for route in worded if not isinstance(route, TranslatedRoute)] == []


def test_the_options_of_any_job_and_of_any_file_have_labels():
    assert (SearchOptions.model_fields | ImportOptions.model_fields).keys() <= LABELS.keys()


def test_a_failed_search_carries_the_scenarios_warnings_through_the_service(embedded):
    with Client(embedded.url) as client, pytest.raises(JobFailed, match="looks per kWh") as raised:
        client.solve(per_kwh(), time_limit_seconds=0.2)
    error = embedded.http.get(f"/v1/jobs/{raised.value.job_id}", headers=CHINESE).json()["error"]

    assert "price_unit" in [each.code for each in raised.value.warnings]
    assert_chinese(*error["message"].splitlines(), *(each["message"] for each in error["warnings"]))


@pytest.mark.parametrize("document", [scenario(load=[1, 2, 3]), per_kwh()], ids=["fault", "failure"])
def test_the_command_speaks_chinese_with_or_without_a_server(embedded, document):
    for where in ([], ["--url", embedded.url]):
        ran = run("solve", "-", "--time-limit", 0.2, "--lang", "zh", *where, input=json.dumps(document))
        assert ran.returncode
        assert_chinese(*ran.stderr.splitlines())
        assert "负荷" in ran.stderr or "目录电价" in ran.stderr
