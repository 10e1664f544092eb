import json
from datetime import date, timedelta

import pytest

from dualtier.files.tables.schema import Limits
from tests.support.cases import case
from tests.support.exports import as_text, as_xlsx, made_up_values, stamped
from tests.support.problems import assert_problem, pointers
from tests.support.processes import run

PRICES = as_xlsx(stamped(made_up_values(96)))
LOAD = as_text(stamped([[20.5] * 24], header="MWh"))


def test_an_upload_is_answered_with_what_import_prints(embedded, tmp_path):
    (tmp_path / "prices.xlsx").write_bytes(PRICES)
    printed = run("import", tmp_path / "prices.xlsx", "--periods", 24, "--unit", "元/千瓦时", "--json").stdout
    options = {"periods": 24, "unit": "元/千瓦时", "sheet": ""}
    assert embedded.http.post("/v1/tables", files={"file": PRICES}, data=options).json() == json.loads(
        printed
    )


@pytest.mark.parametrize(
    ("files", "options", "pointer"),
    [
        ({"file": PRICES[:999]}, {}, "/file"),
        ({"file": (None, "/etc/hostname")}, {}, "/file"),
        ({"column": (None, "price")}, {}, "/file"),
        ({"file": PRICES}, {"column": "wind"}, "/column"),
        ({"file": PRICES}, {"colum": "price"}, "/colum"),
        ({"file": PRICES}, {"periods": "seven"}, "/periods"),
        ({"file": PRICES}, {"periods": 7}, "/periods"),
        ({"file": PRICES}, {"stamps": "middle"}, "/stamps"),
        ({"file": PRICES}, {"unit": ["kW", "MW"]}, "/unit"),
        ({"file": PRICES, "unit": b"kW"}, {}, "/unit"),
    ],
)
def test_a_fault_points_at_its_field(embedded, files, options, pointer):
    assert pointers(embedded.http.post("/v1/tables", files=files, data=options)) == {pointer}


def test_a_body_that_is_not_a_form_is_refused(embedded):
    assert_problem(embedded.http.post("/v1/tables", json={"file": "a.csv"}), 415, "unsupported_media_type")
    for content_type in ("multipart/form-data", "multipart/form-data; boundary=b"):
        assert pointers(
            embedded.http.post("/v1/tables", content=LOAD, headers={"Content-Type": content_type})
        )


def test_an_upload_beyond_the_limit_is_refused(embedded):
    answer = embedded.http.post("/v1/tables", files={"file": bytes(Limits().file_bytes + 200_000)})
    assert "DUALTIER_MAX_FILE_BYTES" in assert_problem(answer, 413, "body_too_large")["detail"]


def test_a_large_upload_is_read_apart_with_the_same_answers(embedded):
    days = made_up_values(96, days=180)
    dates = [date(2026, 4, 1) + timedelta(days=day) for day in range(180)]
    assert (
        embedded.http.post("/v1/tables", files={"file": as_text(stamped(days, dates))}).json()["values"]
        == days
    )
    assert pointers(embedded.http.post("/v1/tables", files={"file": b"no table\n" * 50_000})) == {"/file"}


def test_two_uploads_make_a_scenario_that_solves(embedded):
    starter = embedded.http.post("/v1/tables/scenario", files={"prices": PRICES, "load": LOAD}).json()
    assert starter["scenario"]["customers"][0]["base_load"] == [20.5] * 24
    assert "/retail/catalog_price" in [each["pointer"] for each in starter["assumed"]]
    assert embedded.result(embedded.ended(embedded.submit(starter["scenario"]))["id"])["feasible"]


def test_a_fault_names_which_of_the_two_files_it_is_in(embedded):
    for files, pointer in (
        ({"prices": LOAD, "load": LOAD}, "/prices_column"),
        ({"prices": PRICES, "load": b"x"}, "/load"),
    ):
        assert pointers(embedded.http.post("/v1/tables/scenario", files=files)) == {pointer}


def test_the_service_opens_no_path_that_a_scenario_names(embedded, tmp_path):
    (tmp_path / "load.csv").write_bytes(LOAD)
    scenario = case("tiny", {"/customers/0/base_load": {"file": str(tmp_path / "load.csv")}})
    assert pointers(embedded.http.post("/v1/scenarios", json=scenario)) == {"/customers/0/base_load"}
